"""Help, and what a misspelt word is answered with."""

import re
import shlex
import shutil
import subprocess
import unittest

from command import BQEMU, EXAMPLES, CommandTest

COMMANDS = ("run", "replay", "serve", "tell", "check", "dump", "compare", "board", "rtl", "help")


def examples(text):
    return [shlex.split(line) for line in re.findall(r"^ +bqemu (.*)", text, re.MULTILINE)]


class Help(CommandTest):
    def test_bqemu_alone_shows_an_example_of_each_command(self):
        text = self.bqemu(status=2).stdout
        self.assertEqual(tuple(words[0] for words in examples(text)), COMMANDS)
        self.assertEqual(self.bqemu("help").stdout, text)
        self.assertEqual(self.bqemu("--help").stdout, text)

    def test_each_command_has_help_with_an_example(self):
        for words in [*([command] for command in COMMANDS), ["board", "flash", "read"]]:
            text = self.bqemu("help", *words).stdout
            self.assertIn(f"Usage: bqemu {' '.join(words)} ", text)
            self.assertEqual(examples(text)[-1][0], words[0])
            self.assertEqual(self.bqemu(*words, "--help").stdout, text)

    def test_the_examples_lack_only_their_files(self):
        for words in examples(self.bqemu("help").stdout):
            words = [word.removeprefix("/dev/") for word in words]  # never a real port
            if words[0] in ("rtl", "help"):
                self.bqemu(*words)
            else:
                file = next(word for word in words[1:] if not word.startswith("-"))
                self.assertRegex(self.refusal(*words), f"{file}.*[Nn]o such (file|device)")

    def test_the_example_script_passes(self):
        commands = self.bqemu("help", "script").stdout.partition("Example:")[2]
        result = self.program("sh", "-ec", f'bqemu() {{ "$0" "$@"; }}; {commands}', BQEMU)
        self.assertIn("PASS hour.bq: 1 check", result.stdout)

    def listed_statements(self):
        text = self.bqemu("help", "script").stdout.partition("Example:")[0]
        return [line.split("#")[0].strip() for line in text.splitlines() if line.startswith("  ")]

    def test_help_lists_every_statement_and_fault_that_the_parser_knows(self):
        listed = "\n".join(self.listed_statements())
        for lead in ("", "fault "):
            advice = self.refusal("run", self.write("a.bq", f"chip bq2019\n{lead}?\n"))
            names = re.split(", | or ", advice.strip().partition(": use ")[2])
            self.assertGreater(len(names), 10, advice)
            for name in names:
                self.assertRegex(listed, f"(?m)^{lead}{name}( |$)")

    def test_some_chip_takes_each_statement_as_listed(self):
        shutil.copy(EXAMPLES / "phone-day.csv", self.folder / "day.csv")
        for statement in self.listed_statements():
            # A loop of no rounds is checked, and takes no time.
            body = {"repeat": f"{statement}\nend", "end": "", "chip": ""}.get(
                statement.split()[0], statement
            )
            chips = [
                f"chip {name} name=A rsense=20mOhm\ncell liion 1800mAh"
                for name in ("bq2019", "bq2023")
            ]
            results = [
                subprocess.run(
                    [BQEMU, "run", self.write("a.bq", f"{chip}\nrepeat 0\n{body}\nend\n")],
                    cwd=self.folder,
                    capture_output=True,
                    check=False,
                )
                for chip in ([statement] if statement.startswith("chip") else chips)
            ]
            self.assertIn(0, [result.returncode for result in results], results)


class Misspelling(CommandTest):
    def test_a_command_or_flag(self):
        for typed, meant in {
            "rnu a.bq --wave a.fst": "run",
            "--verison": "--version",
            "help scirpt": "script",
            "help board stauts": "status",
            "run --wav a.fst a.bq": "--wave",
            "replay a.csv --chpi=bq2019": "--chip",
            "board --port none stauts": "status",
            "board --port none flash raed a.hex": "read",
            "board --port none status --jsno": "--json",
            "board status --prot none": "--port",
        }.items():
            with self.subTest(typed):
                self.assertIn(f"did you mean '{meant}'?", self.refusal(*typed.split()))

    def test_a_word_far_from_any_gets_the_choices_and_no_guess(self):
        self.assertIn("unknown command 'hour.bq': use run, replay", self.refusal("hour.bq"))

    def test_a_flag_before_its_command(self):
        self.assertIn("--json must come after 'run'", self.refusal("--json", "run", "a.bq"))

    def test_a_statement_key_or_register(self):
        for script, meant in {
            "chpi bq2019": "chip",
            "chip qb2019": "bq2019",
            "chip bq2019 ofset=1mV": "offset",
            "chip bq2019\nwiat 1s": "wait",
            "chip bq2019\nset sence 1mV": "sense",
            "chip bq2019\nset sense 1mV perod=1ms duty=5%": "period",
            "chip bq2019\nhost recovry=50us": "recovery",
            "chip bq2019\nhost nominl": "nominal",
            "chip bq2019\nfault glicth 1us": "glitch",
            "chip bq2019\nread DRC": "DCR",
            "chip bq2023\nwrite CRL 1": "CLR",
            "chip bq2016\nread NCA": "NAC",
        }.items():
            with self.subTest(script):
                errors = self.refusal("run", self.write("a.bq", script))
                self.assertRegex(errors, rf"^a.bq:\d: error: .*did you mean [^?]*'{meant}'")


if __name__ == "__main__":
    unittest.main()
