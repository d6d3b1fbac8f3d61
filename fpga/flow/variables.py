"""Turns the variables of `make bitstream` into the parameters of a board top."""

import re
import struct
import sys
import zlib
from collections.abc import Mapping
from fractions import Fraction
from pathlib import Path

from chips import CHIPS

sys.path.append(str(Path(__file__).resolve().parents[2] / "rtl"))
from flash_image import BadImage, read_image

VOLTS = {"uV": Fraction(1, 10**6), "mV": Fraction(1, 1000), "V": Fraction(1)}
AMPERES = {"uA": Fraction(1, 10**6), "mA": Fraction(1, 1000), "A": Fraction(1)}
OHMS = {"uOhm": Fraction(1, 10**6), "mOhm": Fraction(1, 1000), "Ohm": Fraction(1)}
SECONDS = {"ns": Fraction(1, 10**9), "us": Fraction(1, 10**6), "ms": Fraction(1, 1000)}
ZERO_CELSIUS = 273
STEPS_PER_VOLT = 10**7
POWER_PDET_DISP = 0b1101
MEASURE_SENSE_TEMP_SB = (0x10, 0x20, 0x40)
FILTER_MHZ = 12  # FILTER counts periods of this clock on every board

CORNERS = ("typical", "fast", "slow")  # in the order of the parameter Corner

COMMON = {
    "SENSE": "0V",
    "CURRENT": "",
    "RSENSE": "",
    "TEMP": "25C",
    "OFFSET": "0V",
    "FILTER": "2",
    "CORNER": "typical",
    "SENSOR": "none",
    "ADDRESS": "0x40",
    "DIVIDER": "1",
}
DEFAULTS = {
    name: {**COMMON, **chip.variables, **({"RESPONSE": ""} if chip.responses else {})}
    for name, chip in CHIPS.items()
}


class InputError(Exception):
    """Bad input or usage."""


class Variables:
    def __init__(self, chip: str, given: Mapping[str, str], pack: bytes | None = None) -> None:
        """`pack` is the flash of a pack file, unless FLASH is given."""
        self._pack = pack
        for name in given.keys() - DEFAULTS[chip].keys():
            raise InputError(f"the {chip} takes no {name}, only {', '.join(DEFAULTS[chip])}")
        if ("CURRENT" in given) != ("RSENSE" in given) or {"CURRENT", "SENSE"} <= given.keys():
            raise InputError("give either SENSE, or CURRENT with RSENSE")
        sensor = given.get("SENSOR", "none").lower()
        if sensor not in ("none", "ina228"):
            raise InputError(f"SENSOR={given['SENSOR']} is not one of none, ina228")
        self.has_sensor = sensor != "none"
        for name in given.keys() & (
            {"SENSE", "CURRENT"} if self.has_sensor else {"ADDRESS", "DIVIDER"}
        ):
            raise InputError(f"{name} has no effect with SENSOR={sensor}")
        self._name, self._chip = chip, CHIPS[chip]
        self._given = given.keys()
        self._by_current = "CURRENT" in given
        self._text = {**DEFAULTS[chip], **given}
        if self._chip.responses and "RESPONSE" not in given:
            self._text["RESPONSE"] = self._chip.responses[self._corner()]

    def parameters(
        self, folder: Path, has_store: bool, clock_mhz: float = 12
    ) -> dict[str, str | Path]:
        """Also writes the checked flash image to `folder`."""
        filter_clocks = int(self._whole("FILTER", 1, 12) * clock_mhz // FILTER_MHZ)
        found: dict[str, str | Path] = {
            "Settings": f"128'h{self._settings()[::-1].hex()}",
            "FilterClocks": str(max(1, filter_clocks)),
        }
        # Only when asked for, so that a top needs no parameter that it has no use for.
        if self._corner() != 0:
            found["Corner"] = str(self._corner())
        if self.has_sensor:
            found |= self._sensor()
        if "ID" in self._text:
            found["Id"] = f"64'h{self._id()[::-1].hex()}"
        if "RESPONSE" in self._text:
            found["ResponseUs"] = str(self._steps("RESPONSE", SECONDS, 10**6, "190us", "450us"))
        if image := self._image():
            folder.mkdir(parents=True, exist_ok=True)
            (folder / "flash.hex").write_text(image.hex("\n") + "\n")
            found["FlashInit"] = folder / "flash.hex"
            if has_store:
                # Two packs may have the same flash, and must not share what a host has changed.
                named = image + (self._id() if self._pack else b"")
                found["ImageTag"] = f"32'h{zlib.crc32(named):08x}"
        return found

    def _image(self) -> bytes | None:
        if not self._text.get("FLASH"):
            return self._pack
        try:
            return read_image(Path(self._text["FLASH"]), self._chip.flash_bytes)
        except BadImage as error:
            raise InputError(error) from error

    def _settings(self) -> bytes:
        """The settings block of docs/internals/control-protocol.md."""
        offset = self._steps("OFFSET", VOLTS, STEPS_PER_VOLT, "-3mV", "3mV")
        block = self._sense().to_bytes(3, "little", signed=True)
        flags = POWER_PDET_DISP
        for name, measured in zip(("SENSE", "TEMP", "SB"), MEASURE_SENSE_TEMP_SB, strict=True):
            if self.has_sensor and name in self._text and name not in self._given:
                flags |= measured
        block += struct.pack("<BhHH", flags, offset, self._quarter_kelvin(), 1)
        if "VPFC" not in self._text:
            return block + bytes(6)
        return block + struct.pack(
            "<HHBB",
            self._steps("SB", VOLTS, 1000, "0V", "2047mV"),
            self._steps("TS", VOLTS, 1000, "0V", "4095mV"),
            (2 * self._whole("VPFC", 1, 16) - 1) * 256 // 32,
            (2 * self._whole("PROG", 1, 6) - 1) * 256 // 12,
        )

    def _sense(self) -> int:
        limit = self._chip.full_scale
        if not self._by_current:
            return self._steps("SENSE", VOLTS, STEPS_PER_VOLT, f"-{limit}", limit)
        ohms = quantity("RSENSE", self._text["RSENSE"], OHMS)
        volts = quantity("CURRENT", self._text["CURRENT"], AMPERES) * ohms
        if ohms <= 0 or abs(volts) > quantity("", limit, VOLTS):
            raise InputError(f"RSENSE must be above zero, and CURRENT times RSENSE within {limit}")
        return round(volts * STEPS_PER_VOLT)

    def _quarter_kelvin(self) -> int:
        text = self._text["TEMP"]
        kelvin = quantity("TEMP", text, {"C": Fraction(1), "K": Fraction(1)})
        if text.upper().endswith("C"):
            kelvin += ZERO_CELSIUS
        if not 0 <= kelvin <= 511:
            raise InputError(f"TEMP={text} is outside 0K to 511K")
        step = Fraction(1, self._chip.steps_in_a_kelvin)
        return int(kelvin // step * step * 4)

    def _sensor(self) -> dict[str, str]:
        address, divider = self._text["ADDRESS"], self._text["DIVIDER"]
        if not re.fullmatch("0x4[0-9a-f]", address.lower()):
            raise InputError(f"ADDRESS={address} is not from 0x40 to 0x4F")
        if (
            not re.fullmatch(r"[0-9]{1,3}(\.[0-9]{1,20})?", divider)
            or not 1 <= float(divider) <= 100
        ):
            raise InputError(f"DIVIDER={divider} is not a number from 1 to 100")
        return {
            "HasSensor": "1'b1",
            "SensorAddress": f"7'h{address[2:]}",
            "DividerMilli": str(round(1000 * Fraction(divider))),
        }

    def _corner(self) -> int:
        text = self._text["CORNER"]
        if text.lower() not in CORNERS:
            raise InputError(f"CORNER={text} is not one of {', '.join(CORNERS)}")
        return CORNERS.index(text.lower())

    def _id(self) -> bytes:
        digits = len(self._chip.variables["ID"])
        if not re.fullmatch(f"[0-9a-fA-F]{{{digits}}}", self._text["ID"]):
            raise InputError(f"the {self._name}'s ID is {digits} hex digits, first byte first")
        return bytes.fromhex(self._text["ID"])

    def _whole(self, name: str, least: int, most: int) -> int:
        text = self._text[name]
        if not re.fullmatch("[0-9]{1,4}", text) or not least <= int(text) <= most:
            raise InputError(f"{name}={text} is not a whole number from {least} to {most}")
        return int(text)

    def _steps(
        self, name: str, units: Mapping[str, Fraction], per_unit: int, least: str, most: str
    ) -> int:
        value = quantity(name, self._text[name], units)
        if not quantity(name, least, units) <= value <= quantity(name, most, units):
            raise InputError(f"{name}={self._text[name]} is outside {least} to {most}")
        return round(value * per_unit)


def quantity(name: str, text: str, units: Mapping[str, Fraction]) -> Fraction:
    match = re.fullmatch(r"([-+]?(?:[0-9]{1,20}\.?[0-9]{0,20}|\.[0-9]{1,20}))([a-zA-Z]+)", text)
    for unit, scale in units.items():
        if match and match[2].lower() == unit.lower():
            return Fraction(match[1]) * scale
    raise InputError(f"{name}={text} is not a number with one of the units {', '.join(units)}")
