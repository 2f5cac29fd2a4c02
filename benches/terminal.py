"""The dashboard in a pseudo-terminal, with a clock."""

import os
import pty
import select
import tempfile
import termios
import time
from collections.abc import Callable

import pyte

PATIENCE = 60.0


class Dashboard:
    def __init__(self, binary: str, arguments: list[str], size: tuple[int, int] = (24, 80)) -> None:
        self.config = tempfile.TemporaryDirectory()
        self.screen = pyte.Screen(*reversed(size))
        self.stream = pyte.ByteStream(self.screen)
        self.received = 0
        self.pid, self.link = pty.fork()
        if self.pid == 0:
            termios.tcsetwinsize(0, size)
            variables = {"XDG_CONFIG_HOME": self.config.name, "TERM": "xterm-256color", "COLORTERM": "truecolor"}
            os.execve(binary, [binary, *arguments], variables)
        self.until(lambda text: "Parameters" in text)

    def receive(self) -> float:
        """Takes what has come, and gives the moment at which it came."""
        is_ready = select.select([self.link], [], [], 0.01)[0]
        moment = time.perf_counter()
        if is_ready:
            data = os.read(self.link, 1 << 16)
            self.received += len(data)
            self.stream.feed(data)
        return moment

    def until(self, holds: Callable[[str], bool], keys: str = "") -> float:
        """The seconds from some keys to a screen that holds."""
        start = time.perf_counter()
        os.write(self.link, keys.encode())
        while (moment := self.receive()) < start + PATIENCE:
            if holds("\n".join(self.screen.display)):
                return moment - start
        raise TimeoutError("\n".join(self.screen.display))

    def watch(self, seconds: float) -> int:
        """The bytes that come in this time."""
        before, end = self.received, time.perf_counter() + seconds
        while self.receive() < end:
            pass
        return self.received - before

    def hang_up(self) -> float:
        """The seconds until the process has ended."""
        start = time.perf_counter()
        os.close(self.link)
        os.waitpid(self.pid, 0)
        return time.perf_counter() - start
