"""The set-up scripts, run in a copy of the repository against a stand-in for FFmpeg and for the network."""

import os
import shutil
import subprocess
import tarfile
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

FAKE_CONFIGURE = """#!/bin/sh
case "$*" in *--bad*) echo 'Unknown option "--bad"'; exit 1 ;; esac
mkdir -p ffbuild && touch ffbuild/config.mak
printf '%s\\n' "$@" >options
echo run >>runs
printf 'all:\\n' >Makefile
"""


def write(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    path.chmod(0o755)


class ScriptTest(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(tempfile.mkdtemp(prefix="penta test "))
        self.addCleanup(shutil.rmtree, self.folder)
        self.repo = self.folder / "repo"
        self.build = self.repo / "build"
        shutil.copytree(ROOT / "scripts", self.repo / "scripts")
        for name in "Makefile", "VERSION", "configure.sh":
            shutil.copy(ROOT / name, self.repo)
        self.tools = self.folder / "bin"
        for name in "apt-get", "curl", "dpkg", "sudo":
            self.fake(name, "exit 1")

    def fake(self, name: str, body: str) -> None:
        write(self.tools / name, f"#!/bin/sh\n{body}\n")

    def run_in_repo(self, *command: str | Path) -> subprocess.CompletedProcess[str]:
        environment = {"PATH": f"{self.tools}:{os.environ['PATH']}", "HOME": str(self.folder)}
        return subprocess.run(command, cwd=self.repo, env=environment, stdin=subprocess.DEVNULL,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)

    def succeeds(self, *command: str | Path) -> None:
        result = self.run_in_repo(*command)
        self.assertEqual(result.returncode, 0, result.stdout)

    def fails(self, message: str, *command: str | Path) -> None:
        result = self.run_in_repo(*command)
        self.assertNotEqual(result.returncode, 0, result.stdout)
        self.assertIn(message, result.stdout)


class Configure(ScriptTest):
    def setUp(self) -> None:
        super().setUp()
        self.ffmpeg = self.folder / "ffmpeg"
        write(self.ffmpeg / "configure", FAKE_CONFIGURE)
        write(self.ffmpeg / "RELEASE", "7.1.5\n")
        for name in "libavcodec/codec_id.h", "libavcodec/other.c", "tests/checkasm/checkasm.c", "tests/fate/a.mak":
            write(self.ffmpeg / name, "old\n")
        for name in "libavcodec/penta", "tests/checkasm", "tests/fate", "tests/unit":
            (self.repo / name).mkdir(parents=True)
        self.patch_to("new")
        self.configure = ("./configure.sh", f"--ffmpeg-source={self.ffmpeg}")

    def patch_to(self, line: str) -> None:
        write(self.repo / "patches" / "1.patch",
              f"--- a/libavcodec/codec_id.h\n+++ b/libavcodec/codec_id.h\n@@ -1 +1 @@\n-old\n+{line}\n")

    def configure_runs(self) -> int:
        return len((self.build / "runs").read_text().split())

    def test_patches_a_copy_and_links_our_sources(self) -> None:
        self.succeeds(*self.configure)
        self.assertEqual((self.build / "src/libavcodec/codec_id.h").read_text(), "new\n")
        self.assertEqual((self.ffmpeg / "libavcodec/codec_id.h").read_text(), "old\n")
        self.assertTrue((self.build / "src/libavcodec/penta").samefile(self.repo / "libavcodec/penta"))

    def test_takes_a_tarball(self) -> None:
        tarball = self.folder / "a:b.tar.gz"
        with tarfile.open(tarball, "w:gz") as archive:
            archive.add(self.ffmpeg, "ffmpeg-7.1.5")
        self.succeeds("./configure.sh", "--ffmpeg-source", tarball)
        self.assertEqual((self.build / "src/libavcodec/codec_id.h").read_text(), "new\n")

    def test_make_repeats_nothing(self) -> None:
        self.succeeds(*self.configure)
        self.succeeds("make")
        self.assertEqual(self.configure_runs(), 1)

    def test_changed_patch_touches_only_its_file_and_keeps_the_options(self) -> None:
        option = "--extra-cflags=-DA='$(b) c'"
        self.succeeds(*self.configure, option)
        other = self.build / "src/libavcodec/other.c"
        os.utime(other, (1000, 1000))
        write(self.build / "other.o", "")
        self.patch_to("newer")
        self.succeeds("make")
        self.assertEqual((self.build / "src/libavcodec/codec_id.h").read_text(), "newer\n")
        self.assertEqual(other.stat().st_mtime, 1000)
        self.assertTrue((self.build / "other.o").exists())
        self.assertEqual(self.configure_runs(), 2)
        self.assertIn(option, (self.build / "options").read_text().splitlines())

    def test_changed_options_discard_the_objects(self) -> None:
        self.succeeds(*self.configure)
        write(self.build / "other.o", "")
        self.succeeds(*self.configure, "--minimal")
        self.assertFalse((self.build / "other.o").exists())
        self.assertIn("--disable-everything", (self.build / "options").read_text())

    def test_failed_run_is_not_taken_for_a_finished_one(self) -> None:
        self.succeeds(*self.configure)
        self.fails('Unknown option "--bad"', *self.configure, "--bad")
        self.fails('Unknown option "--bad"', "make")
        self.succeeds(*self.configure)
        self.succeeds("make")

    def test_refuses_another_series(self) -> None:
        write(self.ffmpeg / "RELEASE", "7.10\n")
        self.fails("is FFmpeg 7.10; Penta needs 7.1", *self.configure)

    def test_refuses_a_folder_that_it_did_not_make(self) -> None:
        write(self.build / "src" / "precious.c", "")
        self.fails("is not a Penta build folder", *self.configure)
        self.assertTrue((self.build / "src" / "precious.c").exists())

    def test_refuses_a_download_or_a_cached_file_with_the_wrong_checksum(self) -> None:
        write(self.folder / ".cache/penta/ffmpeg-7.1.5.tar.xz", "cut short")
        self.fake("curl", 'while [ "$1" != --output ]; do shift; done; echo forged >"$2"')
        result = self.run_in_repo("./configure.sh")
        self.assertNotEqual(result.returncode, 0)
        for message in "Ignoring", "The download does not match its checksum", "--ffmpeg-source FILE":
            self.assertIn(message, result.stdout)


class Packages(ScriptTest):
    def setUp(self) -> None:
        super().setUp()
        self.fake("id", "echo 1000")
        self.fake("dpkg-query", 'case "$*" in *" nasm") exit 1 ;; *) echo installed ;; esac')

    def test_without_root_prints_the_install_line(self) -> None:
        self.fails("apt-get install --no-install-recommends nasm\n", "scripts/install-packages.sh", "build")

    def test_uses_sudo(self) -> None:
        self.fake("sudo", 'echo "$*" >>sudo.log')
        self.succeeds("scripts/install-packages.sh", "build")
        self.assertRegex((self.repo / "sudo.log").read_text(), r"apt-get .* install .*recommends nasm\n")


class Demo(ScriptTest):
    def test_file_name_stays_text(self) -> None:
        for name in "$(shell touch ran) $x.mp4", "it's \"a\" `touch ran`; #1 \\.mp4", "-i.mp4":
            with self.subTest(name):
                self.fails(f"cannot read the file '{name}'", "make", "demo", f"IN={name}")
                self.assertFalse((self.repo / "ran").exists())


class Includes(ScriptTest):
    def command_for(self, file: str, header: str) -> tuple[str | Path, ...]:
        codec = Path(tempfile.mkdtemp(dir=self.folder))
        write(codec / file, f'#include "{header}"\n')
        return "scripts/check_includes.py", codec

    def test_upward_includes_pass(self) -> None:
        self.succeeds(*self.command_for("enc/a.c", "libavcodec/penta/recon/b.h"))
        self.succeeds(*self.command_for("dsp/x86/a.c", "libavcodec/penta/dsp/b.h"))

    def test_other_includes_fail(self) -> None:
        self.fails("core/ may not depend on dsp/", *self.command_for("core/a.h", "libavcodec/penta/dsp/b.h"))
        self.fails("enc/ may not depend on dec/", *self.command_for("enc/a.c", "libavcodec/penta/dec/b.h"))
        self.fails("dec/ may not depend on enc/", *self.command_for("dec/a.c", "libavcodec/penta/enc/b.h"))
        self.fails("from the top of the tree", *self.command_for("core/a.c", "../enc/b.h"))
