"""A bad serial adapter: a pseudo-terminal of our own, in front of that of `bqemu serve`."""

import collections
import os
import random
import select
import termios
import threading
import time
import tty


class Relay:
    """Passes bytes on late and in pieces, at the client's speed.

    `fate(direction, index, byte)` gives the byte to pass on, or None to lose it. The direction is
    "out" towards the wire, or "in".
    """

    def __init__(self, link, served, delay=0.0, fate=lambda direction, index, byte: byte, seed=1):
        self.master, self.client_end = os.openpty()
        self.server = os.open(served, os.O_RDWR | os.O_NOCTTY)
        tty.setraw(self.client_end)
        tty.setraw(self.server)
        os.symlink(os.ttyname(self.client_end), link)
        self.link, self.delay, self.fate, self.random = link, delay, fate, random.Random(seed)
        self.counts = collections.Counter()
        self.late = collections.deque()
        self.stopping = threading.Event()
        self.thread = threading.Thread(target=self.run)

    def __enter__(self):
        self.thread.start()
        return self

    def __exit__(self, *_):
        self.stopping.set()
        self.thread.join()
        os.unlink(self.link)
        for descriptor in (self.master, self.client_end, self.server):
            os.close(descriptor)

    def take(self, descriptor, direction):
        passed = bytearray()
        for byte in os.read(descriptor, 4096):
            if (came := self.fate(direction, self.counts[direction], byte)) is not None:
                passed.append(came)
            self.counts[direction] += 1
        return passed

    def run(self):
        while not self.stopping.is_set():
            wait = max(0, self.late[0][0] - time.monotonic()) if self.late else 0.05
            ready = select.select([self.master, self.server], [], [], wait)[0]
            if self.master in ready:
                termios.tcsetattr(self.server, termios.TCSANOW, termios.tcgetattr(self.client_end))
                os.write(self.server, self.take(self.master, "out"))
            if self.server in ready:
                data = self.take(self.server, "in")
                while data:
                    size = self.random.randint(1, len(data))
                    self.late.append((time.monotonic() + self.delay, data[:size]))
                    data = data[size:]
            if self.late and self.late[0][0] <= time.monotonic():
                os.write(self.master, self.late.popleft()[1])
