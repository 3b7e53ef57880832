"""Errors, messages and the progress line."""

import sys
import time

# A log file gets a line of progress this often; a terminal's line is always current.
LOG_INTERVAL_SECONDS = 30


class Failure(Exception):
    """Ends the run. The text is for the user."""


class Reporter:
    def __init__(self, quiet: bool) -> None:
        self.quiet = quiet
        self.on_terminal = sys.stderr.isatty()
        self.has_line = False
        self.last_line = time.monotonic()

    def write(self, text: str) -> None:
        print(("\r\033[K" if self.has_line else "") + text, file=sys.stderr, flush=True)
        self.has_line = False

    def say(self, text: str) -> None:
        if not self.quiet:
            self.write(text)

    def warn(self, text: str) -> None:
        self.write(f"warning: {text}")

    def progress(self, text: str, is_milestone: bool = False) -> None:
        if self.quiet:
            return
        if self.on_terminal:
            print(f"\r\033[K{text}", end="", file=sys.stderr, flush=True)
            self.has_line = True
        elif is_milestone or time.monotonic() - self.last_line >= LOG_INTERVAL_SECONDS:
            self.write(text)
            self.last_line = time.monotonic()


def clock(seconds: float) -> str:
    whole = round(seconds)
    return f"{whole // 3600}:{whole // 60 % 60:02}:{whole % 60:02}"


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


def excerpt(messages: bytes) -> str:
    """A program's messages, indented, and without the middle if they are many."""
    lines = messages.decode(errors="replace").strip().splitlines()
    if len(lines) > 12:
        lines[6:-5] = ["..."]
    return "".join(f"\n    {line}" for line in lines)
