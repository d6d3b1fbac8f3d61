"""Discharges a bq2019 for +seconds=N of gauge time, and reads the count over HDQ."""

import cocotb
from cocotb.triggers import Timer
from hdq_host import HdqHost

CLR, DCR = 0x63, 0x6D
VOLT_HOURS_A_COUNT = 3.0525e-6


@cocotb.test()
async def discharge_is_counted(dut):
    seconds = int(cocotb.plusargs.get("seconds", 3600))
    host = HdqHost(dut.dq, dut.host_pull)
    dut.sense.value = 0
    dut.rst.value = 1
    await Timer(1, "us")
    dut.rst.value = 0
    await Timer(500, "us")  # the power-on delay, in gauge time
    await host.write(CLR, 0x3F)  # clear the counters and POR

    dut.sense.value = -244_200  # 24.42 mV of discharge
    await Timer(seconds, "ms")  # GaugeSpeed is 1000
    dut.sense.value = 0

    count = await host.read_pair(DCR)
    expected = 24.42e-3 * seconds / 3600 / VOLT_HOURS_A_COUNT
    dut._log.info(f"DCR = {count} after {seconds} s; the datasheet gives {expected:.1f}")
    assert abs(count - expected) <= 1.001
    assert dut.violations.value == 0, "the host left the datasheet"
