"""The manual's pages, and their fenced blocks."""

import re
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from command import ROOT

FENCE = re.compile(r"^ *```(.*)\n((?:.*\n)*?) *```$", re.MULTILINE)
FOR_USERS = [ROOT / "README.md", *sorted(ROOT.glob("docs/[cg]*/*.md"))]  # chips and guide
ALL = [*ROOT.glob("*.md"), *ROOT.glob("docs/*/*.md")]


class Block(NamedTuple):
    language: str
    file: str  # named after the language, if the reader is to save it
    text: str

    def commands(self) -> Iterator[tuple[str, str]]:
        """Each with what a `console` block shows under it."""
        text = self.text.replace("\\\n", "")
        if self.language == "sh":
            yield from ((re.sub(r" +#.*", "", line), "") for line in text.splitlines())
        else:
            yield from re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", text, re.MULTILINE)


def blocks(page: Path) -> list[Block]:
    found = FENCE.findall(page.read_text())
    return [Block(*info.partition(" ")[::2], textwrap.dedent(text)) for info, text in found]


def prose(page: Path) -> str:
    return FENCE.sub("", page.read_text())
