import math

from ._native import InputError

SECOND, MICROSECOND = 10**9, 10**3
_LONGEST = 2**62  # the library refuses far less, in its own words


def nanoseconds(time: float, unit: int) -> int:
    if math.isnan(time):
        raise InputError("a time cannot be NaN")
    return round(max(-_LONGEST, min(time * unit, _LONGEST)))
