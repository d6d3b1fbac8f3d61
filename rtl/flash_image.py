"""Checks a flash image for Yosys, which reads any word as a byte and leaves gaps undefined."""

import re
from pathlib import Path

ARRAY_BYTES = 256
LARGEST_FILE = 1 << 20
COMMENT = re.compile(r"//[^\n]*|/\*.*?(\*/|\Z)", re.DOTALL)


class BadImage(Exception):
    """The text has the file, the line and the cause."""


def code_of(path: Path) -> str:
    """The file's lines without their comments."""
    try:
        with path.open("rb") as file:
            raw = file.read(LARGEST_FILE + 1)
    except OSError as error:
        raise BadImage(f"{path}: {error.strerror}") from error
    if len(raw) > LARGEST_FILE:
        raise BadImage(f"{path}: a flash image file is at most 1 MiB")
    text = raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", "replace")
    text = re.sub(r"\r\n?", "\n", text)

    def blank(comment: re.Match[str]) -> str:
        if comment[1] == "":
            line = text.count("\n", 0, comment.start()) + 1
            raise BadImage(f"{path}:{line}: a /* comment is never closed")
        return " " + "\n" * comment[0].count("\n")

    return COMMENT.sub(blank, text)


def read_image(path: Path, size: int = ARRAY_BYTES) -> bytes:
    """The whole array, blank where the file is silent. The file may fill its first `size` bytes."""
    image = bytearray(b"\xff" * ARRAY_BYTES)
    address = 0
    for number, line in enumerate(code_of(path).split("\n"), 1):
        for word in line.split():
            match = re.fullmatch(r"(@?)([0-9a-fA-F]+)", word.replace("_", ""))
            if not match or (not match[1] and int(match[2], 16) > 0xFF):
                raise BadImage(f"{path}:{number}: {word[:40]!r} is not a hex byte or an @address")
            if match[1]:
                address = int(match[2], 16)
            if address >= size:
                raise BadImage(f"{path}:{number}: past the end of this chip's {size} bytes")
            if not match[1]:
                image[address] = int(match[2], 16)
                address += 1
    return bytes(image)
