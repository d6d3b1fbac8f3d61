"""Records each scene, and takes a picture of GTKWave as it opens the view."""

import argparse
import subprocess
import sys
from pathlib import Path

from gtkwave import png, screenshot

SCENES = Path(__file__).resolve().parent / "scenes"
CAPTURES = Path(__file__).resolve().parents[2] / "sim/cli/captures"

COMMANDS: dict[str, list[str | Path]] = {
    **{script.stem: ["run", script] for script in sorted(SCENES.glob("*.bq"))},
    "capture": ["check", CAPTURES / "sdq-long-zero.vcd", "--against", CAPTURES / "wrong-id.bq"],
    "volts": ["check", CAPTURES / "hdq-scope.csv"],
}

# A view, with the picture's name in the docs and how many rows of pixels that keeps.
DOCS = {
    "late-listener": ("gtkwave", 672),
    "capture": ("capture", 650),
    "cycle.overview": ("overview", 816),
}
TOOLBAR_PIXELS = 95


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("bqemu", type=Path)
    parser.add_argument("folder", type=Path, help="gets the waveforms, the views and the pictures")
    parser.add_argument("--docs", type=Path, help="the folder of the docs' pictures")
    parser.add_argument("--only", nargs="+", choices=COMMANDS, default=list(COMMANDS))
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)

    for name in arguments.only:
        stem = arguments.folder / name
        files = ["--wave", f"{stem}.fst", "--view", f"{stem}.gtkw"]
        result = subprocess.run([arguments.bqemu, *COMMANDS[name], *files], check=False)
        if result.returncode not in (0, 1):
            sys.exit(f"the scene {name} could not be recorded")
        for view in sorted(arguments.folder.glob(f"{name}.*gtkw")):
            rows = screenshot(view)
            view.with_suffix(".png").write_bytes(png(rows))
            if arguments.docs and view.stem in DOCS:
                picture, height = DOCS[view.stem]
                kept = rows[TOOLBAR_PIXELS : TOOLBAR_PIXELS + height]
                (arguments.docs / f"{picture}.png").write_bytes(png(kept))


if __name__ == "__main__":
    main()
