"""bqemu check --against a pack file, and --ignore."""

import json
import unittest

from command import CommandTest
from wire import Hdq, Sdq


def with_crc(data):
    crc = 0
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ (0x8C if crc & 1 else 0)
    return bytes([*data, crc])


class AgainstAPack(CommandTest):
    def check(self, wire, chip, *flags, status=0, **members):
        pack = self.write('a "pack".json', json.dumps({"format": 1, "chip": chip, **members}))
        capture = self.write("wire.csv", wire.csv())
        return self.json("check", *flags, capture, "--against", pack, status=status)

    def test_an_hdq_counter_that_has_moved_is_passed_over_but_flash_is_not(self):
        wire = Hdq().read(0x6D, 0x35).read(0x20, 0x5A)
        pack = {"registers": {"DCR": 0x34}, "flash": {"0x20": "5A"}}
        result = self.check(wire, "bq2019", status=1, **pack)
        self.assertEqual(result["difference"]["position"], "bit 0 of DCRL")
        for names in ("moving", "TEMP,dcr", "0x6D"):
            result = self.check(wire, "bq2019", "--ignore", names, **pack)
            self.assertEqual((result["matching_bits"], result["uncompared_bits"]), (8, 8))
        result = self.check(wire, "bq2019", "--ignore", "moving", status=1)
        self.assertEqual(result["difference"]["position"], "bit 0 of 0x20")

    def test_only_the_crc_that_covers_an_ignored_register_is_passed_over(self):
        def read(wire, address, answer):
            header = with_crc([0xC3, address & 0xFF, address >> 8])
            return wire.reset().send(b"\xcc" + header[:3]).answer(header[3:] + answer)

        moved = read(Sdq(), 0x10E, with_crc([0x12, 0x34]))
        self.check(moved, "bq2023", status=1)
        self.assertEqual(self.check(moved, "bq2023", "--ignore", "moving")["uncompared_bits"], 24)
        wrong_crc = read(Sdq(), 0x1F, with_crc([0x12]) + b"\xff" * 32 + b"\x00")
        result = self.check(wrong_crc, "bq2023", "--ignore", "0x1F", status=1)
        self.assertIn("the data's CRC", result["difference"]["position"])
        self.assertGreater(result["matching_bits"], 32 * 8)

    def test_a_bad_name_or_pack_is_refused(self):
        capture = self.write("wire.csv", Hdq().read(0x20, 0xFF).csv())
        pack = self.write("pack.json", '{"format": 1,\n"chip": "bq2019"}')
        errors = self.refusal("check", capture, "--against", pack, "--ignore", "DRC")
        self.assertRegex(errors, "--ignore: .*'DCR'")
        self.write(pack, '{"format": 1,\n"chip": "bq9"}')
        self.assertRegex(self.refusal("check", capture, "--against", pack), "^pack.json.*'bq9'")


if __name__ == "__main__":
    unittest.main()
