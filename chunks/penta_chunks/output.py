"""The output file: whether it may be written, and putting it in place."""

import errno
import os
import shutil
import tempfile
from pathlib import Path

from .command_line import Settings
from .join import MUXERS
from .report import Failure
from .work_folder import settle


def check_free(settings: Settings) -> None:
    output = Path(settings.output)
    if output.exists() and output.samefile(settings.input):
        raise Failure("OUTPUT is the same file as INPUT")
    if output.exists() and not output.is_file():
        raise Failure(f"'{output}' exists and is not a plain file")
    if os.path.lexists(output) and not settings.overwrite:
        raise Failure(f"'{output}' exists; -y overwrites it")


def choose_muxer(settings: Settings) -> str:
    """Refuse now any output that could not be written at the end."""
    output = Path(settings.output)
    check_free(settings)
    if output.suffix.lower() not in MUXERS:
        raise Failure(f"OUTPUT must end in one of {', '.join(MUXERS)}")
    if not output.parent.is_dir() or not os.access(output.parent, os.W_OK | os.X_OK):
        raise Failure(f"cannot write in the folder '{output.parent}'")
    return MUXERS[output.suffix.lower()]


def publish(joined: Path, settings: Settings) -> None:
    """The output appears whole or not at all, even from a work folder on another file system."""
    output = Path(settings.output)
    check_free(settings)
    try:
        settle(joined, output)
    except OSError as error:
        if error.errno != errno.EXDEV:
            raise
        with tempfile.TemporaryDirectory(prefix=".penta-chunks-", dir=output.parent) as folder:
            copy = shutil.copyfile(joined, Path(folder) / "output")
            check_free(settings)
            settle(copy, output)
