"""Adafruit's INA228 driver against the model, bit by bit. The argument is libina228_pins.so."""

import ctypes
import sys
import types
import unittest

# The driver expects CircuitPython, and names these in its annotations.
for name in ("micropython", "busio", "circuitpython_typing", "circuitpython_typing.device_drivers"):
    sys.modules[name] = module = types.ModuleType(name)
    module.__getattr__ = lambda _: object
sys.modules["micropython"].const = lambda value: value

from adafruit_ina228 import INA228, AveragingCount, ConversionTime, Mode  # noqa: E402

MODEL = ctypes.CDLL(sys.argv.pop(1))
MODEL.ina228_set.argtypes = [ctypes.c_double] * 3
MODEL.ina228_hold.restype = ctypes.c_bool


def hold(scl, sda, microseconds=1):
    """Returns SDA."""
    return not MODEL.ina228_hold(scl, sda, microseconds) and sda


def wait(microseconds):
    hold(1, 1, microseconds)


class I2c:
    """What the driver needs of busio.I2C. A bit takes 3 us."""

    def try_lock(self):
        return True

    def unlock(self):
        pass

    def bit(self, level):
        hold(0, level)
        seen = hold(1, level)
        hold(0, level)
        return int(seen)

    def start(self, address, reading):
        for scl, sda in ((0, 1), (1, 1), (1, 0), (0, 0)):
            hold(scl, sda)
        self.send([address << 1 | reading])

    def stop(self):
        for scl, sda in ((0, 0), (1, 0), (1, 1)):
            hold(scl, sda)

    def send(self, data):
        for byte in data:
            for place in reversed(range(8)):
                self.bit(byte >> place & 1)
            if self.bit(1):
                self.stop()
                raise OSError("no acknowledgement")

    def writeto(self, address, buffer, *, start=0, end=None):
        self.start(address, 0)
        self.send(buffer[start:end])
        self.stop()

    def readfrom_into(self, address, buffer, *, start=0, end=None):
        self.start(address, 1)
        places = range(len(buffer))[start:end]
        for index in places:
            buffer[index] = sum(self.bit(1) << place for place in reversed(range(8)))
            self.bit(index == places[-1])
        self.stop()

    def writeto_then_readfrom(self, address, out, into, *, out_start, out_end, in_start, in_end):
        self.start(address, 0)
        self.send(out[out_start:out_end])
        self.readfrom_into(address, into, start=in_start, end=in_end)


class Driver(unittest.TestCase):
    def setUp(self):
        self.sensor = INA228(I2c())  # resets it, and checks both IDs
        self.sensor.averaging_count = AveragingCount.COUNT_1
        self.sensor.bus_voltage_conv_time = ConversionTime.TIME_50_US
        self.sensor.shunt_voltage_conv_time = ConversionTime.TIME_4120_US
        self.sensor.temp_conv_time = ConversionTime.TIME_50_US

    def test_no_other_address_answers(self):
        with self.assertRaises(ValueError):
            INA228(I2c(), 0x41)

    def test_it_reads_what_the_model_is_given(self):
        for shunt, bus, degrees in ((0.02442, 3.7, 25.5), (-0.16, 48.0, -20.25)):
            MODEL.ina228_set(shunt, bus, degrees)
            wait(10_000)
            self.assertAlmostEqual(self.sensor.shunt_voltage, shunt, delta=313e-9)
            self.assertAlmostEqual(self.sensor.bus_voltage, bus, delta=196e-6)
            self.assertEqual(self.sensor.die_temperature, degrees)

    def test_the_narrow_range_ends_at_41_millivolts(self):
        self.sensor.adc_range = 1
        MODEL.ina228_set(0.1, 0, 25)
        wait(10_000)
        self.assertAlmostEqual(self.sensor.shunt_voltage, 0.04096, delta=1e-6)

    def test_its_settings_are_the_word_that_the_board_writes(self):
        word = bytearray(2)
        I2c().writeto(0x40, [0x01])
        I2c().readfrom_into(0x40, word)
        self.assertEqual(word.hex(), "f1c0")

    def test_a_latched_ready_flag_is_set_once_a_conversion(self):
        self.sensor.alert_latch = 1
        self.sensor.mode = Mode.CONTINUOUS
        wait(3900)
        self.assertFalse(self.sensor.conversion_ready)
        wait(300)
        self.assertTrue(self.sensor.conversion_ready)
        self.assertFalse(self.sensor.conversion_ready)


if __name__ == "__main__":
    unittest.main()
