"""bqemu rtl."""

import shutil
import unittest

from command import BQEMU, ROOT, CommandTest


def listed(name, root=ROOT):
    return [str(root / line) for line in (ROOT / f"rtl/{name}.f").read_text().split()]


class Rtl(CommandTest):
    def test_a_chip_is_its_file_list_in_absolute_paths(self):
        for chip in ("bq2019", "bq2023", "bq2016"):
            self.assertEqual(self.bqemu("rtl", chip).stdout.splitlines(), listed(chip))

    def test_two_chips_keep_their_order_and_share_their_common_files(self):
        files = self.bqemu("rtl", "bq2023", "BQ2016", "bq2023").stdout.splitlines()
        self.assertEqual(files, list(dict.fromkeys(listed("bq2023") + listed("bq2016"))))
        self.program("verilator", "--lint-only", "--top-module", "bq2016", *files)

    def test_the_checkers_come_beside_a_chip(self):
        files = self.bqemu("rtl", "bq2019", "checkers").stdout.splitlines()
        self.assertEqual(files, list(dict.fromkeys(listed("bq2019") + listed("checkers"))))

    def test_an_unknown_name_prints_no_file(self):
        self.assertIn("did you mean 'bq2019'", self.refusal("rtl", "bq2023", "qb2019"))
        self.assertIn("no RTL is named", self.refusal("rtl", "../fpga/board"))

    def test_an_unpacked_package_lists_its_own_files_also_through_a_link(self):
        prefix = self.folder.resolve() / "usr"
        (prefix / "bin").mkdir(parents=True)
        (self.folder / "link").symlink_to(shutil.copy(BQEMU, prefix / "bin"))
        self.assertIn("the RTL is not in", self.program("./link", "rtl", "bq2019", status=2).stderr)
        shutil.copytree(ROOT / "rtl", prefix / "share/bqemu/rtl")
        files = self.program("./link", "rtl", "bq2019").stdout.splitlines()
        self.assertEqual(files, listed("bq2019", prefix / "share/bqemu"))


if __name__ == "__main__":
    unittest.main()
