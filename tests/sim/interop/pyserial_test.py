"""pyserial on `bqemu serve --rfc2217`."""

import re
import signal
import socket
import unittest
from urllib.parse import urlsplit

import serial
from command import BQEMU, CommandTest
from serial_host import frames, from_bits

ROM = bytes.fromhex("289BCFC80000003F")
SDQ = f"chip bq2023 id={ROM.hex()}\n"
CLR = 0x63


def echo(port, data):
    port.write(bytes(data))
    return port.read(len(data))


class Rfc2217(CommandTest):
    def listen(self, script, *flags):
        self.server = self.start(BQEMU, "serve", self.write("a.bq", script), "--rfc2217=0", *flags)
        self.url = re.search(r"rfc2217://[^;]+", self.server.stderr.readline())[0]
        self.address = (urlsplit(self.url).hostname, urlsplit(self.url).port)

    def open(self, **settings):
        return serial.serial_for_url(self.url, timeout=30, **settings)

    def read_rom(self, **settings):
        with self.open(baudrate=9600) as port:
            port.dtr = True
            self.assertTrue(port.dsr)
            self.assertNotEqual(echo(port, b"\xf0"), b"\xf0")
            port.apply_settings({"baudrate": 115200, **settings})
            port.reset_input_buffer()
            slots = echo(port, frames(b"\x33" + b"\xff" * 8, 0xFF, 0x00))
            return from_bits([slot & 1 for slot in slots])[1:]

    def test_it_listens_on_loopback_and_clients_read_the_rom_in_turn(self):
        self.listen(SDQ, "--strict")
        self.assertEqual(self.address[0], "127.0.0.1")
        self.assertEqual(self.read_rom(), ROM)
        self.assertEqual(self.read_rom(bytesize=6), ROM)
        self.stop(self.server)

    def test_the_parity_bit_is_on_the_wire(self):
        self.listen("chip bq2019\n")
        with self.open(baudrate=57600, stopbits=2, parity="E") as port:
            self.assertEqual(echo(port, b"\x00"), b"\x00")
        self.server.send_signal(signal.SIGINT)
        self.assertIn("the break is 173.6", self.server.communicate()[1])  # ten bits of 17.36 us

    def test_a_break_and_a_new_speed_come_in_order_with_the_bytes(self):
        self.listen("chip bq2019\n", "--trace", "--strict")
        command = bytes(frames([CLR], 0xFE, 0xC0))
        with self.open(baudrate=57600, stopbits=2) as port:
            port.write(command[:3])  # which the break must cancel
            port.send_break(0.001)
            port.write(command)
            first = port.read(3 + 1 + 16)
            port.baudrate = 50  # a frame takes longer than the change of speed that follows it
            port.write(b"\x00\x00\x00\x00")
            port.baudrate = 57600
            port.write(command)
            second = port.read(4 + 16)
        self.assertEqual(first[:12], command[:3] + b"\x00" + command)
        for received in (first, second):
            self.assertEqual(from_bits([frame > 0xF8 for frame in received[-8:]]), b"\x60")
        self.assertEqual(self.stop(self.server).count("read CLR = 0x60"), 2)

    def test_every_setting_of_pyserial_s_is_acknowledged(self):
        self.listen(SDQ, "--speed", "0")
        for settings in ({"rtscts": True}, {"xonxoff": True}, {"dsrdtr": True, "stopbits": 1.5}):
            with self.subTest(settings), self.open(**settings) as port:
                self.assertTrue(port.cts)
        with self.open() as port:
            choices = {"baudrate": (50, 4_000_000, 31_250), "bytesize": port.BYTESIZES}
            choices |= {"parity": port.PARITIES, "stopbits": port.STOPBITS}
            choices |= dict.fromkeys(("rtscts", "xonxoff", "rts", "dtr"), (True, False))
            for name, values in choices.items():
                for value in values:
                    setattr(port, name, value)  # raises unless the server answers with that value
            port.reset_output_buffer()
            self.assertEqual((port.cd, port.dsr, port.ri), (True, True, False))
            with self.assertRaisesRegex(ValueError, "rejected"):
                port.baudrate = 49

    def test_xoff_is_data(self):
        self.listen(SDQ + "fault absent\n")
        with self.open(xonxoff=True) as port:
            self.assertEqual(echo(port, b"\x13\x11\x13\xff"), b"\x13\x11\x13\xff")

    def test_one_and_a_half_stop_bits_are_on_the_wire(self):
        self.listen("chip bq2019\n")
        with self.open(baudrate=57600, stopbits=1.5) as port:
            port.send_break(0.01)
            port.read(1)
            self.assertEqual(echo(port, b"\xfe" * 4), b"\xfe" * 4)
        self.server.send_signal(signal.SIGINT)
        self.assertRegex(self.server.communicate()[1], r"t\(CYCH\).* 182\.[23]")  # 10.5 x 17.36 us

    def test_at_speed_0_a_break_is_long_enough_for_a_reset(self):
        self.listen(SDQ, "--speed", "0", "--strict")
        with self.open(baudrate=115200) as port:
            port.send_break(0.001)
            port.reset_input_buffer()
            slots = echo(port, frames(b"\x33" + b"\xff" * 8, 0xFF, 0x00))
        self.assertEqual(from_bits([slot & 1 for slot in slots])[1:], ROM)
        self.stop(self.server)

    def test_a_second_client_is_turned_away_and_a_rude_one_does_no_harm(self):
        self.listen(SDQ)
        with self.open() as port:
            with socket.create_connection(self.address, timeout=30) as second:
                self.assertEqual(second.recv(1), b"")
            port.break_condition = True
        with socket.create_connection(self.address) as rude:
            rude.sendall(b"\xff\xfa\x2c\x01" + b"\x01" * 3000 + b"\xff\xf0\xff\xfa\xff\xf0\xff")
            rude.shutdown(socket.SHUT_WR)
            while rude.recv(4096):
                pass
        self.assertEqual(self.read_rom(), ROM)

    def test_a_bad_or_busy_place_is_refused(self):
        self.listen(SDQ)
        serve = ("serve", "a.bq", "--rfc2217")
        self.assertIn("in use", self.refusal(*serve, str(self.address[1])))
        for place in ("65536", "-1", ":2217", "127.0.0.1", "127.0.0.1:x", "[127.0.0.1]:0"):
            self.assertIn("no place to listen", self.refusal(*serve[:2], f"--rfc2217={place}"))
        self.assertIn("--pty PATH", self.refusal(*serve[:2]))


if __name__ == "__main__":
    unittest.main()
