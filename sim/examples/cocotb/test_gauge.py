"""Reads a bq2019 over HDQ at each corner, and discharges it for +seconds=N of gauge time."""

import cocotb
from cocotb.triggers import Timer
from hdq_host import HdqHost

TEMP, CLR, DCR = 0x60, 0x63, 0x6D
TYPICAL, FAST, SLOW = range(3)
VOLT_HOURS_A_COUNT = 3.0525e-6
SENSE_OHMS = 0.02


async def start(dut, corner):
    host = HdqHost(dut.dq, dut.host_pull, dut.host_sample)
    await Timer(1, "us")
    dut.corner.value = corner
    await Timer(500, "us")  # the power-on delay, in gauge time
    return host


@cocotb.test()
async def each_corner_is_read(dut):
    for corner in (SLOW, FAST, TYPICAL):
        host = await start(dut, corner)
        dut.celsius.value = 30 + corner
        assert await host.read_pair(TEMP) == 303 + corner
    assert dut.violations.value == 0, "the host left the datasheet"


@cocotb.test()
async def discharge_is_counted(dut):
    seconds = int(cocotb.plusargs.get("seconds", 3600))
    host = await start(dut, TYPICAL)
    await host.write(CLR, 0x3F)  # clear the counters and POR

    dut.milliamps.value = -1221
    await Timer(seconds, "ms")  # GaugeSpeed is 1000
    dut.milliamps.value = 0

    count = await host.read_pair(DCR)
    expected = 1.221 * SENSE_OHMS * seconds / 3600 / VOLT_HOURS_A_COUNT
    dut._log.info(f"DCR = {count} after {seconds} s; the datasheet gives {expected:.1f}")
    assert abs(count - expected) <= 1.001
    assert dut.violations.value == 0, "the host left the datasheet"
