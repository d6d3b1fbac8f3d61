"""bqemu board load, against the virtual board."""

import json
import unittest

from command import CommandTest
from serial_host import Hdq, OneWire

BOARD = ("board", "--port", "control")
FLAGS = ("--board", "icebreaker", "--control", "control", "--spi-flash", "spi.bin")


class BoardLoad(CommandTest):
    def pack(self, chip, **members):
        return self.write("pack.json", json.dumps({"format": 1, "chip": chip, **members}))

    def test_a_bq2019_has_the_pack_s_id_and_flash_after_a_power_cycle(self):
        server = self.serve("chip bq2019\n", *FLAGS)
        pack = self.pack(
            "bq2019",
            id="A1B2C3D4E5F60718",
            flash={"0x00": "5A", "0x20": "12 34"},
            registers={"DCR": 99},
            settings={"corner": "slow"},
        )
        loaded = self.json(*BOARD, "load", pack)
        self.assertEqual(loaded["kept"], ["id", "flash"])
        self.assertEqual(loaded["need_bitstream"], ["corner"])
        self.assertEqual(loaded["left_behind"], ["registers"])
        self.stop(server)
        self.serve("chip bq2019\n", *FLAGS)
        self.assertEqual(self.json(*BOARD, "status")["id"], "A1B2C3D4E5F60718")
        with Hdq(self.folder / "bus") as hdq:
            found = [hdq.read(address) for address in (0x78, 0x7F, 0x00, 0x21, 0x22)]
        self.assertEqual(found, [0xA1, 0x18, 0x5A, 0x34, 0xFF])

    def test_a_bq2023_sends_the_pack_s_rom_with_its_crc(self):
        self.serve("chip bq2023\n", *FLAGS)
        self.bqemu(*BOARD, "load", self.pack("bq2023", id="021CB801000000"))
        with OneWire(self.folder / "bus") as sdq:
            sdq.reset()
            # The example of Maxim's application note 27.
            self.assertEqual(bytes(sdq.exchange([0x33] + [0xFF] * 8)[1:]).hex(), "021cb801000000a2")

    def test_a_bq2016_restarts_with_the_pack_s_levels_and_another_chip_s_pack_is_refused(self):
        self.serve("chip bq2016\n", *FLAGS)
        loaded = self.json(*BOARD, "load", self.pack("bq2016", settings={"vpfc": 3}))
        self.assertEqual(loaded["kept"], [])
        self.assertIn("vpfc", loaded["until_power_off"])
        with Hdq(self.folder / "bus") as hdq:
            self.assertEqual(hdq.read(0x05), 162)  # LMD; Table 2 has 41472 at level 3
        self.assertIn("bq2019", self.refusal(*BOARD, "load", self.pack("bq2019")))


if __name__ == "__main__":
    unittest.main()
