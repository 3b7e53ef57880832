#!/usr/bin/env python3
"""Build and run Penta's tests, and end with the line "N passed, N failed"."""

import argparse
import os
import re
import subprocess
import sys
import unittest
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / (os.environ.get("BUILD") or "build")
BUILD_SCRIPT = ROOT / "scripts" / "build" / "build.sh"


@dataclass
class Tally:
    """How many tests passed, and the names of those that did not."""

    passed: int = 0
    failed: list[str] = field(default_factory=list)
    skipped: int = 0

    def add(self, other: "Tally") -> None:
        self.passed += other.passed
        self.failed += other.failed
        self.skipped += other.skipped


def make(*arguments: str) -> bool:
    """Run FFmpeg's make in the build folder."""
    return subprocess.run([BUILD_SCRIPT, *arguments]).returncode == 0


def select(names: list[str], only: str | None) -> list[str]:
    if only is None:
        return names
    if only not in names:
        sys.exit(f"error: there is no test '{only}'; choose from: {' '.join(names)}")
    return [only]


def count_check_output(name: str, output: str, status: int) -> Tally:
    """Read the summary of a Check program. One that gives none, or fails in spite of it, is a failure too."""
    summary = re.search(r"^\d+%: Checks: (\d+), Failures: (\d+), Errors: (\d+)$", output, re.MULTILINE)
    if not summary:
        return Tally(failed=[name])
    checks, failures, errors = map(int, summary.groups())
    bad = failures + errors
    return Tally(checks - bad, [name] * (bad or int(status != 0)))


def run_unit_program(target: str) -> Tally:
    result = subprocess.run([BUILD / target], cwd=BUILD, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                            text=True, errors="replace")
    print(result.stdout, end="", flush=True)
    return count_check_output(target, result.stdout, result.returncode)


def run_unit(only: str | None) -> Tally:
    programs = {path.stem.removeprefix("test_"): f"tests/{folder}/{path.stem}"
                for folder in ("unit", "codec") for path in (ROOT / "tests" / folder).glob("test_*.c")}
    targets = [programs[name] for name in select(sorted(programs), only)]
    if not targets or not make(*targets):
        return Tally(failed=["building the unit tests"])
    tally = Tally()
    with ThreadPoolExecutor(int(os.environ.get("JOBS") or len(os.sched_getaffinity(0)))) as pool:
        for result in pool.map(run_unit_program, targets):
            tally.add(result)
    return tally


def run_fate_targets(names: list[str]) -> Tally:
    """Run tests through FATE, which leaves for each a report that begins "name:status:"."""
    reports = {name: BUILD / "tests" / "data" / "fate" / f"{name}.rep" for name in names}
    for report in reports.values():
        report.unlink(missing_ok=True)
    make(*(f"fate-{name}" for name in names))

    tally = Tally()
    for name, report in reports.items():
        if report.exists() and report.read_text().startswith(f"{name}:0:"):
            tally.passed += 1
            continue
        tally.failed.append(f"fate-{name}")
        log = report.with_suffix(".err")
        if report.exists() and log.exists():
            print(f"The end of {log}:", *log.read_text(errors="replace").splitlines()[-15:], sep="\n    ", flush=True)
    return tally


def run_checkasm(only: str | None) -> Tally:
    return run_fate_targets([f"checkasm-{name}" for name in select(["penta"], only)])


def run_fate(only: str | None) -> Tally:
    listing = subprocess.run([BUILD_SCRIPT, "fate-list"], stdout=subprocess.PIPE, text=True).stdout
    names = re.findall(r"^fate-penta-(\S+)$", listing, re.MULTILINE)
    if not names:
        return Tally(failed=["listing the FATE tests"])
    return run_fate_targets([f"penta-{name}" for name in select(names, only)])


def run_unittest(folder: Path, only: str | None) -> Tally:
    names = select(sorted(path.stem.removeprefix("test_") for path in folder.glob("test_*.py")), only)
    sys.path[:0] = [str(folder), str(ROOT / "tests" / "cli")]
    suite = unittest.defaultTestLoader.loadTestsFromNames([f"test_{name}" for name in names])
    result = unittest.TextTestRunner(stream=sys.stdout).run(suite)
    # A test with several failed subtests counts once.
    broken = [test for test, _ in result.failures + result.errors] + result.unexpectedSuccesses
    failed = sorted({test.id().split()[0] for test in broken})
    return Tally(max(result.testsRun - len(failed) - len(result.skipped), 0), failed, len(result.skipped))


KINDS: dict[str, Callable[[str | None], Tally]] = {
    "unit": run_unit,
    "checkasm": run_checkasm,
    "fate": run_fate,
    "python": lambda only: run_unittest(ROOT / "tests" / "cli", only),
    "players": lambda only: run_unittest(ROOT / "tests" / "players", only),
}
# Run only when named, as they need a set-up of their own.
OPTIONAL_KINDS = {"players"}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kind", nargs="?", choices=KINDS, help="run only this kind of test")
    parser.add_argument("name", nargs="?", help="run only this test of that kind")
    arguments = parser.parse_args()

    tally = Tally()
    for kind in [arguments.kind] if arguments.kind else [kind for kind in KINDS if kind not in OPTIONAL_KINDS]:
        print(f"==> Running the {kind} tests", flush=True)
        tally.add(KINDS[kind](arguments.name))

    for name in dict.fromkeys(tally.failed):
        print(f"FAILED: {name}")
    skipped = f", {tally.skipped} skipped" if tally.skipped else ""
    print(f"{tally.passed} passed, {len(tally.failed)} failed{skipped}")
    return 0 if tally.passed and not tally.failed else 1


if __name__ == "__main__":
    sys.exit(main())
