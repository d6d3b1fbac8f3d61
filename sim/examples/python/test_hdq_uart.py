"""Run with pytest. Each test runs at the three corners, and one that fails keeps its waveform."""

import hdq_uart
import pytest

CLR, DCR = 0x63, 0x6D


@pytest.fixture
def bench(bqemu_bench):
    bench = bqemu_bench("chip bq2019 rsense=20mOhm")
    with bench.patch(hdq_uart):
        yield bench


def test_reads_and_clears_the_charge_of_a_minute(bench):
    gauge = hdq_uart.Gauge("/dev/ttyUSB0")
    bench.run("set current -1A\nwait 1min\nset current 0A")
    assert gauge.read_counter(DCR) == pytest.approx(109.2, abs=1)  # 3.0525 uVh a count
    gauge.write(CLR, 0x61)
    assert gauge.read_counter(DCR) == 0
    assert bench.warnings == []


def test_notices_a_missing_gauge(bench):
    bench.run("fault absent")
    with pytest.raises(TimeoutError):
        hdq_uart.Gauge("/dev/ttyUSB0").read(CLR)
