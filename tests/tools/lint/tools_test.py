"""The build's own checks and safeguards, each on a small tree with a fault put in."""

import shutil
import subprocess
import sys
import tempfile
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


class FolderBuild(TreeTest):
    def test_two_files_may_use_one_local_name(self):
        local = '#include "{0}.hpp"\nnamespace {{ int local() {{ return VALUE; }} }}\n'
        local += "int {0}() {{ return local(); }}\n"
        for name, value in (("tens", 10), ("ones", 1)):
            self.write(f"src/{name}.cpp", local.format(name).replace("VALUE", name.upper()))
            self.write(f"src/{name}.hpp", f"#define {name.upper()} {value}\n")
        self.write(
            "src/main.cpp",
            '#include <cstdio>\nint tens(), ones();\nint main() { printf("%d", tens() + ones()); }',
        )
        shutil.copytree(ROOT / "sim/cmake", self.tree / "sim/cmake")
        shutil.copy(ROOT / "CMakeLists.txt", self.tree)
        self.write(
            "sim/CMakeLists.txt",
            "file(GLOB sources ../src/*.cpp)\nadd_executable(sum ${sources})\n"
            "bqemu_compile_by_folder(sum)\n",
        )
        self.output("cmake", "-B", "build", "-G", "Ninja", "-DBQEMU_BUILD_TESTS=OFF")
        self.assertNotIn("error", self.output("ninja", "-C", "build"))
        self.assertEqual(self.output("build/sim/sum"), "11")
        self.assertIn("no work to do", self.output("ninja", "-C", "build").lower())

        self.write("src/tens.hpp", "#define TENS 20\n")
        self.output("ninja", "-C", "build")
        self.assertEqual(self.output("build/sim/sum"), "21")

        self.write("src/ones.hpp", "#define ONES missing\n")
        errors = self.output("ninja", "-C", "build", passes=False)
        self.assertIn("missing", errors)
        self.assertNotIn("redefinition", errors)


class Clean(TreeTest):
    def test_it_stops_at_a_mount(self):
        private = ("unshare", "--map-root-user", "--mount")
        if subprocess.run([*private, "true"], capture_output=True).returncode != 0:
            self.skipTest("SKIPPED: this user may not make a mount namespace")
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
