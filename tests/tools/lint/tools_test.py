"""The build's own checks and safeguards, each on a small tree with a fault put in."""

import re
import shutil
import subprocess
import sys
import tempfile
import textwrap
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[2]


class TreeTest(unittest.TestCase):
    def setUp(self):
        self.tree = Path(self.enterContext(tempfile.TemporaryDirectory(prefix="bqemu ")))

    def write(self, name, text):
        (self.tree / name).parent.mkdir(parents=True, exist_ok=True)
        (self.tree / name).write_text(text)

    def output(self, *command, passes=True):
        result = subprocess.run(command, cwd=self.tree, capture_output=True, text=True)
        self.assertEqual(result.returncode == 0, passes, result.stdout + result.stderr)
        return result.stdout + result.stderr


class Layers(TreeTest):
    def test_each_use_of_a_higher_layer_is_named(self):
        self.write(
            "tests/tools/lint/layers.txt",
            "sim/src/low:\nsim/src/high: high.hpp\nrtl/low:\nrtl/high:\n",
        )
        self.write("sim/include/bqemu/high.hpp", '#include "low/a.hpp"\n')
        self.write("sim/src/low/a.hpp", "")
        self.write("sim/src/high/b.hpp", '#include "low/a.hpp"\n')
        self.write("rtl/low/cell.sv", "// Used by core\n")
        self.write("rtl/high/core.sv", "cell u_cell ();\n")
        self.output(sys.executable, HERE / "layers.py")

        for name, text, cause in (
            ("sim/src/low/a.cpp", '#include "high/b.hpp"', ":1: sim/src/high/b.hpp is in a higher"),
            ("sim/src/low/b.cpp", '#include "../high/b.hpp"', ":1: sim/src/high/b.hpp"),
            ("sim/src/low/c.cpp", "#include <bqemu/high.hpp>", ":1: sim/include/bqemu/high.hpp"),
            ("sim/src/low/d.cpp", "#include <Vbq2019_die.h>", ":1: only sim/src/verilated"),
            ("sim/src/loose.cpp", "", ": give it a layer"),
            ("rtl/low/other.sv", "\ncore u_core ();", ":2: rtl/high/core.sv"),
        ):
            self.write(name, text)
            faults = self.output(sys.executable, HERE / "layers.py", passes=False)
            self.assertIn(name + cause, faults)


class Enums(TreeTest):
    def check(self, members, passes):
        self.write("enums.hpp", '{"bq_a.state_e", " Idle  Busy "},')
        self.write("sim/src/probes.cpp", 'words("bq_a.state_e")')
        self.write("rtl/bq_a.f", "rtl/bq_a.sv")
        self.write(
            "rtl/bq_a.sv",
            f"module bq_a; typedef enum logic [1:0] {{{members}}} state_e; state_e q; endmodule\n",
        )
        return self.output(sys.executable, HERE / "enums.py", "enums.hpp", "bq_a", passes=passes)

    def test_names_and_values_must_be_those_that_verilator_finds(self):
        self.check("Idle, Busy", passes=True)
        self.assertIn("the RTL has {0: 'Busy', 1: 'Idle'}", self.check("Busy, Idle", passes=False))
        self.assertIn("{0: 'Idle', 2: 'Busy'}", self.check("Idle, Busy = 2", passes=False))


class SmallProject(TreeTest):
    """The project's own CMake files around other sources."""

    def configure(self, sim, *flags):
        shutil.copy(ROOT / "CMakeLists.txt", self.tree)
        self.write("rtl/chips.txt", "")
        self.write("sim/CMakeLists.txt", sim)
        self.output("cmake", "-B", "build", "-G", "Ninja", *flags)


class FolderBuild(SmallProject):
    def test_a_clash_of_local_names_is_an_error(self):
        for name in ("one", "two"):
            self.write(f"src/{name}.cpp", f"static int local;\nint {name}() {{ return local; }}\n")
        sim = "add_library(both ../src/one.cpp ../src/two.cpp)\nbqemu_compile_by_folder(both)\n"
        self.configure(sim, "-DBQEMU_BUILD_TESTS=OFF")
        self.assertIn("redefinition", self.output("ninja", "-C", "build", passes=False))


class Verdicts(SmallProject):
    """What CTest says of tests that skip, fail or check nothing."""

    CATCH = """
        #include "support/catch.hpp"
        #include "support/files.hpp"
        using bqemu::test::skip;
        TEST_CASE("passes") { CHECK(true); }
        TEST_CASE("skips") { skip("why"); }
        TEST_CASE("skips_and_fails") { skip("why"); CHECK(false); }
        TEST_CASE("checks_nothing") {}
    """
    PYTHON = """
        from unittest import TestCase
        class Passes(TestCase):
            def test_a(self): pass
        class SkipTest(TestCase):
            def test_a(self): self.skipTest("SKIPPED: why")
        class Skips(SkipTest):
            def test_b(self): pass
        class SkipsAndFails(SkipTest):
            def test_b(self): self.fail()
        class FailingTest(TestCase):
            def test_a(self): self.fail()
    """

    def test_a_skip_hides_no_failure(self):
        self.write("tests/a/b/CMakeLists.txt", "bqemu_test_topic(c)\nbqemu_command_tests(py)\n")
        self.write("tests/a/b/b_test.cpp", self.CATCH)
        self.write("tests/a/b/b_test.py", textwrap.dedent(self.PYTHON))
        shutil.copy(ROOT / "tests/CMakeLists.txt", self.tree / "tests")
        (self.tree / "tests/support").mkdir()
        for name in ("catch.hpp", "files.hpp", "files.cpp", "run_class.py"):
            shutil.copy(ROOT / "tests/support" / name, self.tree / "tests/support")
        self.write("sim/main.c", "int main(void) { return 0; }\n")
        sim = "add_library(bqemu INTERFACE)\nadd_executable(bqemu_cli main.c)\n"
        self.configure(sim, "-DCMAKE_BUILD_TYPE=Plain")
        self.output("ninja", "-C", "build")

        report = self.output("ctest", "--test-dir", "build", passes=False)
        self.assertEqual(
            dict(re.findall(r"Test +#\d+: (\S+) \.+[* ]+(\w+)", report)),
            {
                "c:passes": "Passed",
                "c:skips": "Skipped",
                "c:skips_and_fails": "Failed",
                "c:checks_nothing": "Failed",
                "py:Passes": "Passed",
                "py:Skips": "Skipped",
                "py:SkipsAndFails": "Failed",
                "py:FailingTest": "Failed",
            },
        )


class Clean(TreeTest):
    def test_it_stops_at_a_mount(self):
        private = ("unshare", "--map-root-user", "--mount")
        if subprocess.run([*private, "true"], capture_output=True).returncode != 0:
            self.skipTest("this user may not make a mount namespace")
        self.write("precious/file", "")
        self.write("build/a root/file", "")
        remove = ROOT / ".ci/remove-folder"
        script = 'mount --bind precious "build/a root" && "$0" build'
        refusal = self.output(*private, "sh", "-c", script, remove, passes=False)
        self.assertIn("a root is mounted", refusal)
        self.output(remove, "build")
        self.assertEqual([path.name for path in self.tree.rglob("*")], ["precious", "file"])


if __name__ == "__main__":
    unittest.main()
