"""What the flow has to know of each chip of rtl/chips.txt."""

from collections.abc import Mapping
from dataclasses import dataclass

from tools import ROOT


@dataclass(frozen=True)
class Chip:
    variables: Mapping[str, str]  # of make, with their defaults, besides those of every chip
    full_scale: str
    core_luts: int  # the target
    example: Mapping[str, str]  # what `make synth` builds; the netlist tests expect these values
    responses: tuple[str, ...] = ()  # HDQ only: at the typical, fast and slow corner
    flash_bytes: int = 0
    steps_in_a_kelvin: int = 1
    fits_hx1k: bool = True


# An ID of zeros would shrink the logic that reads it.
MONITOR = {"FLASH": str(ROOT / "fpga/example_flash.hex"), "SENSE": "-97.68mV", "TEMP": "30C"}
FACTS = {
    "bq2019": Chip(
        {"ID": "00" * 8, "FLASH": ""},
        full_scale="100mV",
        core_luts=800,
        example={**MONITOR, "ID": "09456789ABCDEF5A", "CORNER": "fast"},
        responses=("300us", "190us", "318us"),
        flash_bytes=128,
    ),
    "bq2023": Chip(
        {"ID": "0901" + "00" * 5, "FLASH": ""},
        full_scale="100mV",
        core_luts=900,
        example={**MONITOR, "ID": "09456789ABCDEF", "CORNER": "slow"},
        flash_bytes=225,
        steps_in_a_kelvin=4,
    ),
    "bq2016": Chip(
        {"SB": "700mV", "TS": "1650mV", "VPFC": "5", "PROG": "1"},
        full_scale="250mV",
        core_luts=1800,
        example={"TEMP": "30C", "SB": "900mV", "VPFC": "3", "SENSOR": "ina228", "DIVIDER": "4"},
        responses=("320us", "320us", "320us"),
        fits_hx1k=False,
    ),
}

LISTED = (ROOT / "rtl/chips.txt").read_text().split()
if odd := FACTS.keys() ^ LISTED:
    raise SystemExit(f"error: {', '.join(odd)} must be in both rtl/chips.txt and {__file__}")
CHIPS = {name: FACTS[name] for name in LISTED}
