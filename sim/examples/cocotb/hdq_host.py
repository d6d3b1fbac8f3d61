"""An HDQ host for cocotb."""

from typing import Any

from cocotb.triggers import FallingEdge, Timer, with_timeout

BREAK_US, RECOVERY_US, ONE_US, ZERO_US, CYCLE_US, SAMPLE_US = 200, 50, 40, 120, 200, 65


class HdqHost:
    def __init__(self, dq: Any, pull: Any, sample: Any = None) -> None:
        """Takes signals of the design. `sample` is toggled as each bit is taken."""
        self._dq, self._pull, self._sample = dq, pull, sample
        pull.value = 0

    async def write(self, address: int, value: int) -> None:
        await self._pulse(BREAK_US, BREAK_US + RECOVERY_US)
        await self._send(value << 8 | 0x80 | address, 16)

    async def read(self, address: int) -> int:
        await self._pulse(BREAK_US, BREAK_US + RECOVERY_US)
        await self._send(address, 7)
        await self._pulse(ZERO_US, ZERO_US + 1)  # the answer may start within this bit's cycle
        value = 0
        for i in range(8):
            await with_timeout(FallingEdge(self._dq), 1, "ms")
            await Timer(SAMPLE_US, "us")
            value |= int(self._dq.value) << i
            if self._sample is not None:
                self._sample.value = 1 - int(self._sample.value)
        await Timer(CYCLE_US - SAMPLE_US, "us")
        return value

    async def read_pair(self, low_address: int) -> int:
        """A counter may carry between its two bytes: then the low one is read again."""
        first_high = await self.read(low_address + 1)
        low = await self.read(low_address)
        high = await self.read(low_address + 1)
        if high != first_high:
            low = await self.read(low_address)
        return high << 8 | low

    async def _send(self, bits: int, count: int) -> None:
        for i in range(count):
            await self._pulse(ONE_US if bits >> i & 1 else ZERO_US, CYCLE_US)

    async def _pulse(self, low_us: int, period_us: int) -> None:
        self._pull.value = 1
        await Timer(low_us, "us")
        self._pull.value = 0
        await Timer(period_us - low_us, "us")
