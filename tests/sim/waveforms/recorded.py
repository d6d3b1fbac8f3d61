"""Reads back a VCD and a GTKWave save file, as a viewer would."""

import math
import re
from collections import defaultdict

GROUP_BEGINS, GROUP_ENDS, FOLDED, ANALOG = 0x800000, 0x1000000, 0x400000, 0x8000


class Wave:
    """Each track is a list of (time in ns, value), with a text track's values as its texts.

    The texts lose their colours, and a gap between two reads "-".
    """

    def __init__(self, text):
        names, scope, time, self.tracks = {}, "", 0, defaultdict(list)
        words = {
            (name, float(number)): re.sub(r"^\?\w+\?", "", label).strip() or "-"
            for name, number, label in re.findall(r"\$comment (\w+) (\d+) is (.*) \$end", text)
        }
        for line in text.splitlines():
            parts = line.split()
            if parts[0] == "$scope":
                scope = parts[2]
            elif parts[0] == "$var":
                names[parts[3]] = f"{scope}.{parts[4]}"
            elif line[0] == "#":
                assert int(line[1:]) > time or not self.tracks, line
                time = int(line[1:])
            elif line[0] in "01":
                self.tracks[names[line[1:]]].append((time, int(line[0])))
            elif line[0] == "r":
                name, number = names[parts[1]], float(parts[0][1:])
                self.tracks[name].append((time, words.get((name.split(".")[1], number), number)))
        self.end = time

    def at(self, name, time):
        return [value for since, value in self.tracks[name] if since <= time][-1]

    def spans(self, name):
        """The start, end and value of each label or pulse."""
        changes = self.tracks[name]
        ends = [time for time, _ in changes[1:]] + [self.end]
        return [(t, end, v) for (t, v), end in zip(changes, ends, strict=True) if v not in (0, "-")]

    def falls(self):
        return [time for time, level in self.tracks["bus.dq"] if level == 0]

    def note(self, name, time):
        """A text that is wrapped over several rows."""
        rows = [track for track in self.tracks if re.fullmatch(rf"{name}(_\d)?", track)]
        return " ".join(self.at(row, time).strip() for row in rows)


class View:
    def __init__(self, text):
        def setting(name):
            return int(re.search(rf"^\[{name}\] (\d+)", text, re.MULTILINE)[1])

        zoom, cursor = re.search(r"^\*(\S+) (\d+)", text, re.MULTILINE).groups()
        pixels = setting("size") - setting("signals_width") - 62  # the window's borders
        self.start, self.cursor = setting("timestart"), int(cursor)
        self.end = self.start + math.pow(2, -float(zoom)) * pixels / 200
        self.unfolded, self.analog, self.colours = [], set(), {}
        flags, colour, groups = 0, 0, []
        for line in text.splitlines():
            if line[0] == "@":
                flags = int(line[1:], 16)
            elif line.startswith("[color]"):
                colour = int(line.split()[1])
            elif line[0] == "-" and flags & GROUP_BEGINS:
                groups.append(flags & FOLDED)
            elif line[0] == "-" and flags & GROUP_ENDS:
                groups.pop()
            elif line[0].isalpha() and not any(groups):
                self.unfolded.append(line)
                self.colours[line] = colour
                if flags & ANALOG:
                    self.analog.add(line)

    def shows(self, start, end):
        """Whether that time is on the screen, and takes at least half of it."""
        return self.start <= start and end <= self.end and self.end - self.start < 2 * (end - start)
