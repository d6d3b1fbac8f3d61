"""The port, with drivers in the shapes that people write for pyserial."""

import time
import types

import bqemu
import digitemp.master
import pytest
import serial

ASK_FOR_CLR = bytes(0xFE if 0x63 >> i & 1 else 0xC0 for i in range(8))


def hdq_value(characters):
    assert len(characters) == 8
    return sum((character >= 0xF8) << i for i, character in enumerate(characters))


@pytest.mark.parametrize("style", ["send_break", "slow zero", "real sleep"])
def test_hdq(bqemu_bench, style):
    bench = bqemu_bench("chip bq2019")
    with bench.serial("COM3", 57600, stopbits=serial.STOPBITS_TWO, timeout=1) as port:
        if style == "send_break":
            port.send_break(0.001)
        elif style == "slow zero":
            port.baudrate = 9600
            port.write(b"\0")
            port.baudrate = 57600
        else:
            port.setBreak(True)
            time.sleep(0.001)
            port.setBreak(False)
        port.flushInput()
        assert port.write(ASK_FOR_CLR) == 8
        received = port.read(port.in_waiting if style == "real sleep" else 16)
    assert received[:8] == ASK_FOR_CLR
    assert (hdq_value(received[8:]), bench.warnings) == (0x60, [])


def read_rom(port, baudrate):
    port.baudrate = 9600
    port.write(b"\xf0")
    assert port.read() != b"\xf0"
    port.baudrate = baudrate
    port.write([0xFF * (byte >> i & 1) for byte in b"\x33" + b"\xff" * 8 for i in range(8)])
    bits = port.read(72)[8:]
    return sum((echo == 0xFF) << i for i, echo in enumerate(bits)).to_bytes(8, "little")


def test_one_wire_at_the_right_and_a_wrong_rate(bqemu_bench):
    bench = bqemu_bench("chip bq2023 id=289BCFC8000000")
    assert read_rom(bench.serial(), 115200).hex() == "289bcfc80000003f"
    assert bench.warnings == []
    bench = bqemu_bench("chip bq2023")
    read_rom(bench.serial(), 57600)
    assert "57600" in bench.causes[0]


def test_pydigitemp_finds_two_chips_unchanged(bqemu_bench):
    bench = bqemu_bench("chip bq2023 id=289BCFC8000000\nchip bq2023 id=021CB801000000")
    with bench.patch(digitemp.master):
        adapter = digitemp.master.UART_Adapter("/dev/ttyUSB0")
        assert sorted(adapter.get_connected_ROMs()) == ["021CB801000000A2", "289BCFC80000003F"]
        adapter.close()
    assert bench.warnings == []


def test_time_is_that_of_the_frames_and_the_timeouts():
    with bqemu.Bench("chip bq2019\nfault absent") as bench:
        port = bench.serial(baudrate=10000, bytesize=7, parity="E", stopbits=1.5, timeout=30)
        port.write(b"ab\ncd")
        assert bench.now == pytest.approx(5 * 1.05e-3)
        assert port.readline() == b"ab\n"
        assert port.read(3) == b"cd"
        assert bench.now == pytest.approx(30 + 5 * 1.05e-3)
        port.timeout = None
        with pytest.raises(serial.SerialException, match="would never end"):
            port.read()


def test_a_refused_setting_changes_nothing_and_a_closed_port_is_deaf():
    with bqemu.Bench("chip bq2019") as bench:
        port = bench.serial(baudrate=57600, timeout=0)
        with pytest.raises(ValueError):
            port.stopbits = 3
        assert port.get_settings()["stopbits"] == 1
        port.close()
        with pytest.raises(serial.SerialException):
            port.write(b"\0")
        bench.read("CLR")
        with port:
            assert port.read() == b""
        port.open()
    port.close()


def test_patch_reaches_each_way_of_importing_and_is_undone():
    driver = types.ModuleType("driver")
    exec(
        "import serial, time as t\nfrom time import sleep\nfrom serial import Serial", vars(driver)
    )
    with bqemu.Bench("chip bq2019") as bench, bench.patch(driver):
        driver.sleep(600)
        driver.t.sleep(60)
        assert driver.t.monotonic() == 660
        assert isinstance(driver.Serial("/dev/ttyUSB0"), bqemu.Serial)
        assert isinstance(driver.serial.serial_for_url("loop://"), bqemu.Serial)
        assert driver.serial.STOPBITS_TWO == 2
        assert time.sleep != driver.sleep
    assert (driver.t, driver.sleep, driver.Serial) == (time, time.sleep, serial.Serial)
