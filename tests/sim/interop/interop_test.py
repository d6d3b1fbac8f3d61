"""Host programs that know nothing of this project, on the simulated bus."""

import os
import socket
import unittest

from command import CommandTest

TEXT = "Thirty-two bytes of flash page 1"
PAIR = "chip bq2023 id=09A1B2C3D4E5F6 flash=part.hex\nchip bq2023 id=289BCFC8000000\n"


class Interop(CommandTest):
    def setUp(self):
        super().setUp()
        self.write("part.hex", f"@20 {TEXT.encode().hex(' ')}\n")

    def test_digitemp_lists_the_chips(self):
        self.serve(PAIR)
        listing = self.program("digitemp_DS9097", "-s", self.folder / "bus", "-w").stdout
        self.assertIn("09A1B2C3D4E5F6", listing)
        self.assertIn("289BCFC80000003F", listing)

    def test_owfs_lists_the_chips_and_reads_flash_with_its_page_crc(self):
        self.serve(PAIR)
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = probe.getsockname()[1]
        address = f"127.0.0.1:{port}"
        flags = ("--foreground", "--nozero", f"--passive={self.folder / 'bus'}", "-p", address)
        self.start(os.environ["OWSERVER"], *flags)

        def listening():
            with socket.socket() as client:
                return client.connect_ex(("127.0.0.1", port)) == 0

        self.wait_until(listening)
        listing = self.program("owdir", "-s", address, "/").stdout.split()
        self.assertLessEqual({"/09.A1B2C3D4E5F6", "/28.9BCFC8000000"}, set(listing))
        page = self.program("owread", "-s", address, "/09.A1B2C3D4E5F6/pages/page.1").stdout
        self.assertEqual(page, TEXT)

    def test_sigrok_decodes_a_waveform_without_a_timing_warning(self):
        script = self.write("a.bq", PAIR + "wait 1ms\nsearch\nselect 09A1B2C3D4E5F6\nread 0x3F\n")
        self.bqemu("run", script, "--wave", "a.vcd")
        decode = ("sigrok-cli", "-i", "a.vcd", "-I", "vcd:downsample=100")
        decode += ("-P", "onewire_link:owr=dq,onewire_network", "-A")
        decoded = self.program(*decode, "onewire_network").stdout
        for expected in ("'Search ROM'", "ROM: 0x3f000000c8cf9b28", "'Match ROM'", "Data: 0x31"):
            self.assertIn(expected, decoded)
        self.assertEqual(self.program(*decode, "onewire_link=warnings").stdout, "")


if __name__ == "__main__":
    unittest.main()
