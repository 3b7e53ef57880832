#!/usr/bin/env python3
"""Check that the codec's includes point only up its list of folders, and that dec/ and enc/ stay apart."""

import argparse
import re
import sys
from pathlib import Path

PREFIX = "libavcodec/penta/"
# A folder may include itself and those of a lower level.
LEVELS = {"core": 0, "dsp": 1, "tools": 2, "bitstream": 3, "recon": 4, "dec": 5, "enc": 5}
INCLUDE = re.compile(r'\s*#\s*include\s*(["<])([^">]+)')


def fault(folder: str, header: str, quoted: bool) -> str | None:
    """Say what is wrong with a file of this folder including this header, if anything is."""
    if ".." in header.split("/"):
        return "give the path from the top of the tree"
    if header.endswith(".c"):
        return "include headers only"
    if not header.startswith(PREFIX):
        ffmpeg = header.startswith("libav") or header in ("config.h", "config_components.h")
        return "give the path from the top of the tree" if quoted and not ffmpeg else None
    target = header.removeprefix(PREFIX).split("/")[0]
    if target == folder or (target in LEVELS and LEVELS[target] < LEVELS[folder]):
        return None
    return f"{folder}/ may not depend on {target}/"


def check(codec: Path) -> list[str]:
    faults = []
    for path in sorted(codec.rglob("*.[ch]")):
        folder = path.relative_to(codec).parts[0]
        if folder not in LEVELS:
            faults.append(f"{path}: not in one of the folders {', '.join(LEVELS)}")
            continue
        for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), 1):
            if (match := INCLUDE.match(line)) and (reason := fault(folder, match[2], match[1] == '"')):
                faults.append(f"{path}:{number}: {match[2]}: {reason}")
    return faults


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("codec", type=Path, help="the folder that holds core/, dsp/ and the rest")
    codec = parser.parse_args().codec
    if not codec.is_dir():
        parser.error(f"{codec} is not a folder")
    faults = check(codec)
    for line in faults:
        print(line)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
