"""The folder that keeps the finished chunks from one run to the next."""

import contextlib
import fcntl
import hashlib
import json
import os
import re
import shutil
import tempfile
from pathlib import Path

from .report import Failure

LOCK = "penta-chunks.lock"
KEPT = re.compile(r"(chunk-\d+|scan)-[0-9a-f]{20}\.(mkv|json)|joblog")
SCRATCH_PREFIX = "penta-chunks-run-"


def fingerprint(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:20]


def settle(temporary: Path, final: Path) -> None:
    """Give a file its name once it is safe from a power cut."""
    with temporary.open("rb") as file:
        os.fsync(file.fileno())
    temporary.replace(final)


class WorkFolder:
    """
    What is kept is named after a fingerprint of all that it depends on, so nothing stale is ever picked up, and a
    mistyped option destroys nothing. All else goes in a scratch folder that no other run knows.
    """

    def __init__(self, path: str, may_be_shared: bool) -> None:
        self.path = Path(path).absolute()
        self.may_be_shared = may_be_shared
        # If other films may wait in the folder, only these are removed after success.
        self.used = [self.path / "joblog"]
        self.was_made = not self.path.exists()
        self.path.mkdir(exist_ok=True)
        names = os.listdir(self.path)
        if names and LOCK not in names:
            raise Failure(f"'{path}' holds files that are not from penta-chunks; choose another --work-dir")
        self.lock = (self.path / LOCK).open("a")
        try:
            fcntl.flock(self.lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            # The run before may have removed the file between the opening and the locking.
            if not os.fstat(self.lock.fileno()).st_nlink:
                raise BlockingIOError
        except BlockingIOError:
            raise Failure(f"another penta-chunks is working in '{path}'") from None
        for old in self.path.glob(f"{SCRATCH_PREFIX}*"):
            shutil.rmtree(old, ignore_errors=True)
        self.scratch = Path(tempfile.mkdtemp(prefix=SCRATCH_PREFIX, dir=self.path))

    def close(self, is_done: bool) -> None:
        shutil.rmtree(self.scratch, ignore_errors=True)
        for entry in self.path.iterdir():
            if is_done and (entry in self.used if self.may_be_shared else KEPT.fullmatch(entry.name)):
                entry.unlink()
        if os.listdir(self.path) == [LOCK]:
            (self.path / LOCK).unlink()
            if self.was_made or not self.may_be_shared:
                # It may be a link, or another run may have begun in it.
                with contextlib.suppress(OSError):
                    self.path.rmdir()
        self.lock.close()
