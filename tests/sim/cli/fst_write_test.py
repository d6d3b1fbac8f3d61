"""An FST file that cannot be written whole."""

import unittest

from command import BQEMU, CommandTest


class FstWrite(CommandTest):
    def test_a_failed_write_keeps_the_old_file_and_leaves_no_other(self):
        self.write("a.bq", "chip bq2019\nset sense -90mV\nwait 2min\nread DCR\n")
        self.bqemu("run", "a.bq", "--wave", "a.fst")
        good = (self.folder / "a.fst").read_bytes()
        for room in (0, 400, len(good) - 1):  # in the header, the changes and the names
            limited = ("env", "--ignore-signal=XFSZ", "prlimit", f"--fsize={room}")
            result = self.program(*limited, BQEMU, "run", "a.bq", "--wave", "a.fst", status=2)
            self.assertIn("a.fst: error: cannot write", result.stderr)
            self.assertEqual((self.folder / "a.fst").read_bytes(), good)
            self.assertEqual({path.name for path in self.folder.iterdir()}, {"a.bq", "a.fst"})


if __name__ == "__main__":
    unittest.main()
