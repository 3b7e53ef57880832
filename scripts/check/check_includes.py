#!/usr/bin/env python3
"""Check that the codec's folders depend on each other one way only, and that no modules form a cycle."""

import argparse
import re
import sys
from graphlib import CycleError, TopologicalSorter
from pathlib import Path, PurePosixPath

PREFIX = "libavcodec/penta/"
# A folder may include itself, the folders beside its name, and whatever those may include.
STANDS_ON: dict[str, list[str]] = {
    "core": [],
    "dsp": ["core"],
    "tools": ["dsp"],
    "bitstream": ["tools"],
    "recon": ["bitstream"],
    "dec": ["recon"],
    "enc/common": ["recon"],
    "enc/lookahead": ["enc/common"],
    "enc/rate": ["enc/common"],
    "enc/filter": ["enc/common"],
    "enc/search/trial": ["enc/common"],
    "enc/search/inter": ["enc/search/trial"],
    "enc/search/intra": ["enc/search/trial"],
    "enc/search/screen": ["enc/search/trial"],
    "enc/search/prune": ["enc/search/trial"],
    "enc/search": ["enc/search/inter", "enc/search/intra", "enc/search/screen", "enc/search/prune"],
    "enc/schedule": ["enc/search", "enc/filter", "enc/lookahead", "enc/rate"],
    "enc/options": ["enc/lookahead", "enc/rate"],
    "enc": ["enc/schedule", "enc/options"],
}
CPU_FOLDERS = ("dsp/x86", "dsp/v128", "dsp/enc/x86", "dsp/enc/v128")
PART_OF = dict.fromkeys(("dsp/enc", *CPU_FOLDERS), "dsp")
# A generated table, or the inline part of a kernel, belongs to the module that it was made for.
ANNEXES = {"bitstream/initial_states": "bitstream/contexts", "dsp/alf_terms": "dsp/alf"}

INCLUDE = re.compile(r'^[ \t]*#[ \t]*include[ \t]*(["<])([^">]+)', re.MULTILINE)
COMMENT = re.compile(r"/\*.*?\*/|//[^\n]*", re.DOTALL)
DEFINITION = re.compile(r"^\w[^(\n]*\b(ff_penta_\w+)\([^;{]*\{", re.MULTILINE)
DECLARATION = re.compile(r"^\w[^(\n]*\bff_penta_\w+\(", re.MULTILINE)
SYMBOL = re.compile(r"\bff_penta_\w+")


def folder_of(name: str) -> str:
    folder = str(PurePosixPath(name).parent)
    return PART_OF.get(folder, folder)


def is_cpu_specific(name: str) -> bool:
    return str(PurePosixPath(name).parent) in CPU_FOLDERS


def module_of(name: str) -> str:
    """A source file and the header of the same name are one module."""
    module = str(PurePosixPath(name).with_suffix(""))
    return ANNEXES.get(module, module)


def may_use(folder: str, target: str) -> bool:
    return folder == target or any(may_use(lower, target) for lower in STANDS_ON[folder])


def include_fault(folder: str, header: str, quoted: bool) -> str | None:
    """Say what is wrong with a file of this folder including this header, if anything is."""
    if ".." in header.split("/"):
        return "give the path from the top of the tree"
    if header.endswith(".c"):
        return "include headers only"
    if not header.startswith(PREFIX):
        ffmpeg = header.startswith("libav") or header in ("config.h", "config_components.h")
        return "give the path from the top of the tree" if quoted and not ffmpeg else None
    target = folder_of(header.removeprefix(PREFIX))
    return None if may_use(folder, target) else f"{folder}/ may not depend on {target}/"


def folder_faults(name: str, text: str) -> list[str]:
    folder = folder_of(name)
    if folder not in STANDS_ON:
        return [f"{name}: its folder has no place in the order that {Path(__file__).name} lists"]
    faults = []
    for match in INCLUDE.finditer(text):
        if reason := include_fault(folder, match[2], match[1] == '"'):
            line = text.count("\n", 0, match.start()) + 1
            faults.append(f"{name}:{line}: {match[2]}: {reason}")
    return faults


def dependencies(files: dict[str, str]) -> dict[str, set[str]]:
    """The modules that each one includes or calls. A call counts wherever its function is declared."""
    code = {name: COMMENT.sub("", text) for name, text in files.items()}
    homes = {symbol: module_of(name) for name, text in code.items() for symbol in DEFINITION.findall(text)}
    graph: dict[str, set[str]] = {}
    for name, text in code.items():
        used = {module_of(header.removeprefix(PREFIX)) for _, header in INCLUDE.findall(text)
                if header.startswith(PREFIX)}
        used |= {homes[symbol] for symbol in SYMBOL.findall(DECLARATION.sub("", text)) if symbol in homes}
        if not is_cpu_specific(name):  # a table's C code hands it on to each CPU's, which is no dependency on that
            used = {module for module in used if not is_cpu_specific(module)}
        graph.setdefault(module_of(name), set()).update(used - {module_of(name)})
    return graph


def cycle_faults(files: dict[str, str]) -> list[str]:
    try:
        TopologicalSorter({module: sorted(used) for module, used in dependencies(files).items()}).prepare()
    except CycleError as error:
        return [f"these modules form a cycle: {' -> '.join(reversed(error.args[1]))}"]
    return []


def check(codec: Path) -> list[str]:
    files = {path.relative_to(codec).as_posix(): path.read_text(encoding="utf-8")
             for path in sorted(codec.rglob("*.[ch]"))}
    faults = [f"{codec}/{fault}" for name, text in files.items() for fault in folder_faults(name, text)]
    return faults + cycle_faults(files)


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
