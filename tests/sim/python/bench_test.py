"""The Bench, as a test engineer uses it. A count of DCR is 3.0525 uVh."""

import os
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import bqemu
import pytest

PACK = "chip bq2019 rsense=20mOhm"


def test_statements_registers_and_true_values():
    with bqemu.Bench(PACK, corner="fast") as bench:
        assert bench.run("set current -1A\nwait 1h") == []
        assert bench.now == 3600
        assert bench.peek("discharge_mah") == pytest.approx(1000)
        assert bench.read("DCR") == 6552
        bench.write("CLR", 0x21)
        assert bench.read(0x6D) == 0
        assert bench.transfers[-1].endswith("read DCRL = 0x00")
        assert [(it.name, it.value) for it in bench.run("read CLR")] == [("CLR", 0x20)]
    assert bench.warnings == bench.causes == []


def test_a_failed_check_and_bad_input_leave_the_bench_usable():
    with bqemu.Bench(PACK) as bench:
        with pytest.raises(bqemu.CheckFailed, match=r"run:2: .* expected 1 .*, got 96 "):
            bench.run("wait 1s\nread CLR = 0x01")
        with pytest.raises(bqemu.InputError, match="run:1: .*'wiat'"):
            bench.run("wiat 1s")
        assert bench.read("CLR") == 0x60
        bench.run("fault absent")
        with pytest.raises(bqemu.CheckFailed, match="no answer"):
            bench.read("CLR")
        assert bench.causes
    with pytest.raises(bqemu.InputError, match="closed"):
        bench.read("CLR")


@pytest.mark.parametrize(
    "misuse",
    [
        lambda bench: bench.read("CLR\nfault absent"),
        lambda bench: bench.read("NOSUCH"),
        lambda bench: bench.write("CLR", 256),
        lambda bench: bench.peek("nothing"),
        lambda bench: bench.sleep(-1),
        lambda bench: bench.sleep(float("inf")),
        lambda bench: bench.delay_us(float("nan")),
        lambda bench: bench.after_us(-1, print),
        lambda bench: bench.record("wave.txt"),
        lambda bench: bench.serial(57600),
        lambda bench: bench.serial(baudrate=0),
        lambda bench: bench.serial(parity="X"),
        lambda bench: bqemu.Bench(PACK, corner="quick"),
        lambda bench: bqemu.Bench(""),
    ],
)
def test_misuse_is_an_input_error(misuse):
    with bqemu.Bench(PACK) as bench:
        with pytest.raises(bqemu.InputError):
            misuse(bench)
        assert bench.now == 0


def test_a_script_file_keeps_its_flash_beside_it(tmp_path):
    script = tmp_path / "pack.bq"
    script.write_text("chip bq2019 flash=pack.hex\n")
    for save_flash, expected in ((False, 0xFF), (True, 0x5A)):
        with bqemu.Bench(script, save_flash=save_flash) as bench:
            bench.run("write FPA 0x20\nwrite FPD 0x5A\nwrite FCMD 0x0F\nwait 1ms")
        with bqemu.Bench(str(script)) as bench:
            assert bench.read(0x20) == expected


def test_select_picks_one_of_two_chips():
    first, second = "09010000000000", "09020000000000"
    with bqemu.Bench(f"chip bq2023 id={first}\nchip bq2023 id={second}") as bench:
        bench.write(0xE0, 1, select=first)
        bench.write(0xE0, 2, select=second)
        assert [bench.read(0xE0, select=it) for it in (first, second)] == [1, 2]


def test_a_bench_that_is_dropped_still_writes_its_waveform(tmp_path):
    bqemu.Bench(PACK, record=tmp_path / "bus.vcd").read("CLR")
    assert "$enddefinitions" in (tmp_path / "bus.vcd").read_text()
    assert (tmp_path / "bus.gtkw").exists()


def ask_for_clr(bench):
    for low_us, period_us in [(200, 250)] + [(40 if 0x63 >> i & 1 else 120, 200) for i in range(7)]:
        bench.pull_low()
        bench.delay_us(low_us)
        bench.release()
        bench.delay_us(period_us - low_us)
    bench.pull_low()
    bench.delay_us(120)
    bench.release()


def test_a_polling_driver(bqemu_bench):
    bench = bqemu_bench(PACK)
    ask_for_clr(bench)
    value = 0
    for i in range(8):
        while bench.read_pin():
            pass
        bench.delay_us(65)
        value |= bench.read_pin() << i
        assert bench.wait_for_pin(1, 200)
    assert (value, bench.warnings) == (0x60, [])


@pytest.mark.parametrize("latency_us", [0, 20])
def test_an_interrupt_driven_driver(bqemu_bench, latency_us):
    bench, bits = bqemu_bench(PACK), []
    bench.set_interrupt_latency_ns(latency_us * 1000)
    ask_for_clr(bench)
    bench.on_edge(lambda high: high or bench.after_us(60, lambda: bits.append(bench.read_pin())))
    while bench.wait_for_interrupt(1000):
        pass
    if latency_us:
        assert "samples the chip's bit 100us after its fall" in bench.warnings[0]
    else:
        assert (bits, bench.warnings) == ([0, 0, 0, 0, 0, 1, 1, 0], [])


def test_a_handler_s_exception_comes_out_of_the_wait():
    with bqemu.Bench(PACK) as bench:
        bench.after_us(2e6, lambda: 1 / 0)
        bench.cancel_timer(bench.after_us(1, lambda: [][0]))
        with pytest.raises(ZeroDivisionError):
            bench.run("wait 1min")
        assert bench.now == 2
        bench.after_us(1, bench.close)
        with pytest.raises(bqemu.InputError, match="a handler cannot close"):
            bench.sleep(1)


def test_benches_are_apart_in_one_thread_and_in_many():
    benches = [bqemu.Bench(f"{PACK}\nset current -{amps}A") for amps in (1, 2, 3, 4)]
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda bench: bench.run("wait 3min"), benches * 2))  # two threads a bench
    assert [bench.read("DCR") for bench in benches] == [655, 1310, 1965, 2620]


def test_another_thread_can_send_ctrl_c_during_a_long_wait():
    def press_ctrl_c():
        time.sleep(0.2)
        os.kill(os.getpid(), signal.SIGINT)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    with bqemu.Bench(f"{PACK}\nset current -1mA") as bench:
        with pytest.raises(KeyboardInterrupt):
            bench.after_us(0, threading.Thread(target=press_ctrl_c).start)
            bench.run("wait 100d")
        assert 0 < bench.now < 100 * 86400
        assert bench.read("CLR") == 0x60
    signal.signal(signal.SIGINT, before)
