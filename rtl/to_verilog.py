"""Writes one chip as one Verilog-2005 module with fixed parameters. Needs Yosys.

python3 to_verilog.py bq2019 ClkHz=4000000 Id=0x1234 --out bq2019.v

With Corner=any the file holds the chip three times, and an instance picks one by its Corner.
"""

import argparse
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from flash_image import BadImage, read_image

RTL = Path(__file__).resolve().parent
CHIPS = (RTL / "chips.txt").read_text().split()
FLASH = "FlashInit"
ANY_CORNER = "Corner=any"
TIME_LIMIT_S = 120
PARAMETER = re.compile(r"^ +parameter (?:logic \[(\d+):0\] |[a-z ]+ )?(\w+) = ([^,\s]+)", re.M)
BASES = {"b": 2, "o": 8, "d": 10, "h": 16}
# Yosys's own style trips these, and there is no delay that a timescale could change.
WAIVED = (
    "TIMESCALEMOD",
    "WIDTH",
    "CASEINCOMPLETE",
    "CASEOVERLAP",
    "UNOPTFLAT",
    "UNUSED",
    "CMPCONST",
)


class Refusal(Exception):
    """The text says why."""


def number(name: str, text: str, bits: int) -> str:
    """From 4000000, 4_000_000, 0x1F or 8'h1F to a Verilog literal."""
    based = re.fullmatch(r"\d*'([bodh]?)(\w+)", text.lower())
    try:
        value = int(based[2], BASES[based[1] or "d"]) if based else int(text, 0)
    except ValueError:
        raise Refusal(f"{name}={text}: this is not a whole number") from None
    if not 0 <= value < 2**bits:
        raise Refusal(f"{name}={text}: this does not fit in {bits} unsigned bits")
    return f"{bits}'h{value:X}" if bits > 32 else str(value)


def parameters_of(chip: str, settings: list[str]) -> dict[str, str]:
    """Every parameter of the top, as a Verilog literal."""
    declared = PARAMETER.findall((RTL / chip / f"{chip}.sv").read_text())
    texts = {name: default for _, name, default in declared}
    for setting in settings:
        name, equals, text = setting.partition("=")
        if not equals or name not in texts:
            raise Refusal(f"{setting}: expected NAME=VALUE; the {chip} has {', '.join(texts)}")
        texts[name] = text
    return {
        name: quoted(texts[name])
        if name == FLASH
        else number(name, texts[name], int(top or 31) + 1)
        for top, name, _ in declared
    }


def quoted(path: str) -> str:
    if re.search(r'["\\\n]', path.strip('"')):
        raise Refusal(f"{FLASH}={path}: the name may have no quote, backslash or line break")
    return '"' + path.strip('"') + '"'


def flattened(chip: str, parameters: dict[str, str]) -> str:
    sources = [RTL.parent / name for name in (RTL / f"{chip}.f").read_text().split()]
    values = dict(parameters)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if image := values.pop(FLASH, "").strip('"'):
            (folder / "flash.hex").write_text(read_image(Path(image)).hex("\n") + "\n")
            values[FLASH] = '"flash.hex"'
        # Yosys puts the sources' paths into the names that it makes up.
        (folder / "chip.sv").write_text("".join(path.read_text() for path in sources))
        settings = " ".join(f"-set {name} {value}" for name, value in values.items())
        script = [
            "read_verilog -sv -nosynthesis -defer chip.sv",
            f"chparam {settings} $abstract\\{chip}",
            f"hierarchy -check -top {chip}",
            f"rename -top {chip}",
            "proc -norom; flatten; opt; wreduce; memory_collect; setundef -zero; opt_clean -purge",
            "write_verilog -noattr chip.v",
        ]
        command = ["yosys", "-q", "-p", "; ".join(script)]
        try:
            result = subprocess.run(
                command, cwd=folder, capture_output=True, text=True, timeout=TIME_LIMIT_S
            )
        except FileNotFoundError:
            raise Refusal("this needs yosys on the PATH") from None
        except subprocess.TimeoutExpired:
            raise Refusal(f"Yosys did not finish in {TIME_LIMIT_S} s") from None
        if result.returncode != 0:
            raise Refusal(result.stderr.rpartition("ERROR: ")[2].strip())
        return (folder / "chip.v").read_text()


def at_each_corner(chip: str, parameters: dict[str, str]) -> str:
    """As `flattened`, but a module that picks one of three by its own parameter Corner."""
    modules = [flattened(chip, {**parameters, "Corner": str(corner)}) for corner in range(3)]
    head = modules[0].partition(");\n")[0]
    ports = head.rpartition("(")[2]
    lines = [head + ");", *re.findall(r"^ +(?:input|output) .*\b\w+_[io];$", modules[0], re.M)]
    lines += ["  parameter Corner = 0;", "  generate case (Corner)"]
    lines += [f"    {corner}: {chip}_corner{corner} chip ({ports});" for corner in range(3)]
    lines += ["    default: Corner_is_out_of_range error ();", "  endcase endgenerate", "endmodule"]
    for corner, module in enumerate(modules):
        lines.append(module.replace(f"module {chip}(", f"module {chip}_corner{corner}(", 1))
    return "\n".join(lines)


def verilog(chip: str, settings: list[str]) -> str:
    parameters = parameters_of(chip, [setting for setting in settings if setting != ANY_CORNER])
    if ANY_CORNER in settings:
        del parameters["Corner"]
    text = (at_each_corner if ANY_CORNER in settings else flattened)(chip, parameters)
    head, _, body = text.partition(");\n")
    lines = [f"// The {chip}, written by bqemu's to_verilog.py. Do not edit."]
    lines += ["/* verilator lint_save */", *(f"/* verilator lint_off {w} */" for w in WAIVED)]
    lines += [head + ");", "  // An instance may repeat these values. Any other stops elaboration."]
    for name, value in parameters.items():
        lines += [
            f"  parameter {name} = {value};",
            f"  generate if ({name} != {value}) begin : wrong_{name}",
            f"    {name}_was_fixed_when_this_file_was_written error ();",
            "  end endgenerate",
        ]
    return "\n".join([*lines, body + "/* verilator lint_restore */\n"])


def main() -> int:
    parser = argparse.ArgumentParser(description="Writes a chip as plain Verilog-2005.")
    parser.add_argument("chip", choices=CHIPS)
    parser.add_argument("settings", nargs="*", metavar="NAME=VALUE", help="a parameter of the top")
    parser.add_argument("--out", type=Path, help="CHIP.v by default")
    arguments = parser.parse_intermixed_args()
    out = arguments.out or Path(f"{arguments.chip}.v")
    try:
        text = verilog(arguments.chip, arguments.settings)
        out.parent.mkdir(parents=True, exist_ok=True)
        out.write_text(text)
    except (Refusal, BadImage, OSError) as error:
        cause = f"{error.filename}: {error.strerror}" if isinstance(error, OSError) else error
        print(f"to_verilog.py: {cause}", file=sys.stderr)
        return 2
    print(f"Wrote {out}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
