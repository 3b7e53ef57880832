"""penta-run's decisions, on stand-ins for the libraries and for a player. test_mpv.py has the real ones."""

import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from programs import ROOT, TIMEOUT_SECONDS

LIBRARY = "const char *avcodec_owner(void) { return OWNER; }"
PROGRAM = """
#include <stdio.h>
const char *avcodec_owner(void);
int main(int count, char **arguments) {
    puts(avcodec_owner());
    for (int i = 1; i < count; i++)
        puts(arguments[i]);
    return 7;
}
"""
REFUSED = 125


class PentaRun(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory(prefix="penta-")
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name).resolve()
        self.prefix = self.folder / "it's a $prefix"
        self.libraries = self.prefix / "lib/penta/players/run"
        (self.prefix / "bin").mkdir(parents=True)
        shutil.copy(ROOT / "players/run/penta-run", self.prefix / "bin")
        self.make_library(self.libraries, "61.19.101", "penta")
        (self.libraries / "series").write_text("61.19\n")

    def compile(self, source, *options):
        subprocess.run(["cc", "-x", "c", "-", *options], input=source.encode(), cwd=self.folder, check=True)

    def make_library(self, folder, version, owner, source=LIBRARY):
        major = version.split(".")[0]
        folder.mkdir(parents=True, exist_ok=True)
        (self.folder / "symbols").write_text(f"LIBAVCODEC_{major} {{ global: av*; }};")
        self.compile(source, f'-DOWNER="{owner}"', "-shared", "-fPIC", "-o", folder / f"libavcodec.so.{version}",
                     f"-Wl,-soname,libavcodec.so.{major},--version-script=symbols")
        for name in "libavcodec.so", f"libavcodec.so.{major}":
            (folder / name).unlink(missing_ok=True)
            (folder / name).symlink_to(f"libavcodec.so.{version}")

    def make_player(self, version, name="player", tags="--enable-new-dtags"):
        self.make_library(self.folder / "system", version, "system")
        self.compile(PROGRAM, "-Lsystem", "-lavcodec", f"-Wl,{tags},-rpath,{self.folder}/system", "-o", name)

    def penta_run(self, *arguments):
        return subprocess.run([self.prefix / "bin/penta-run", *arguments], cwd=self.folder, capture_output=True,
                              text=True, env={"PATH": f"{self.folder}:{os.defpath}"}, timeout=TIMEOUT_SECONDS)

    def assert_refused(self, reason, *arguments):
        result = self.penta_run(*arguments)
        self.assertEqual((result.returncode, result.stdout), (REFUSED, ""))
        self.assertIn(reason, result.stderr)

    def test_the_same_series_runs_on_penta_with_its_arguments_and_status(self):
        self.make_player("61.19.100")
        arguments = ["--help", "", "a b", "$(touch ran) *"]
        result = self.penta_run("player", *arguments)
        self.assertEqual((result.returncode, result.stdout.splitlines(), result.stderr), (7, ["penta", *arguments], ""))

    def test_it_can_be_nested(self):
        self.make_player("61.19.100")
        result = subprocess.run([self.prefix / "bin/penta-run", "./player"], cwd=self.folder, capture_output=True,
                                text=True, env={"PATH": os.defpath, "LD_LIBRARY_PATH": str(self.libraries)})
        self.assertEqual(result.stdout, "penta\n")

    def test_mpv_gets_its_configuration_before_the_users_options(self):
        self.make_player("61.19.100", "mpv")
        self.assertEqual(self.penta_run("mpv", "film.mkv").stdout.splitlines(),
                         ["penta", f"--include={self.libraries}/mpv.conf", "film.mkv"])

    def test_another_series_is_refused(self):
        for version, name in ("59.37.100", "FFmpeg 5.1"), ("61.3.100", "FFmpeg 7.0"), ("70.1.100", "libavcodec 70.1"):
            with self.subTest(version):
                self.make_player(version)
                self.assert_refused(name, "player")

    def test_a_built_in_path_is_refused(self):
        self.make_player("61.19.100", tags="--disable-new-dtags")
        self.assert_refused("has the path of its libavcodec built in", "player")

    def test_a_missing_function_is_named(self):
        self.make_player("61.19.100")
        self.make_library(self.libraries, "61.19.101", "penta", LIBRARY.replace("owner", "other"))
        self.assert_refused("would lack: avcodec_owner", "player")

    def test_libraries_that_are_not_built(self):
        self.make_player("59.37.100")
        shutil.rmtree(self.libraries)
        self.assert_refused("make players", "player")

    def test_a_prefix_that_the_loader_would_split(self):
        self.make_player("61.19.100")
        self.prefix = self.prefix.rename(self.folder / "a:b")
        self.assert_refused("cannot search", "player")

    def test_usage(self):
        self.assertIn("Usage: penta-run", self.penta_run("--help").stdout)
        self.assert_refused("Usage: penta-run")
        self.assert_refused("unknown option", "--frobnicate")
        result = self.penta_run("no-such-player")
        self.assertEqual((result.returncode, result.stderr), (127, "penta-run: there is no program no-such-player\n"))
