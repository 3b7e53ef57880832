"""The set-up scripts, run in a copy of the repository against a stand-in for FFmpeg and for the network."""

import hashlib
import os
import shutil
import subprocess
import tarfile
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]

FAKE_CONFIGURE = """#!/bin/sh
case "$*" in *--bad*) echo 'Unknown option "--bad"'; exit 1 ;; esac
case "$*" in *--cc=old*--enable-libdav1d*) echo 'ERROR: dav1d >= 0.5.0 not found using pkg-config'; exit 1 ;; esac
mkdir -p ffbuild && touch ffbuild/config.mak
[ -e config.h ] || touch config.h
printf '%%define %s 1\\n' "$@" | sed 's/--enable-/CONFIG_/' >config.asm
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
        self.path = f"{self.tools}:{os.environ['PATH']}"

    def hide(self, *names: str) -> None:
        """Go on with a PATH that has every program but these."""
        for folder in filter(os.path.isdir, ["/usr/bin", "/bin"]):
            for name in set(os.listdir(folder)) - set(os.listdir(self.tools)) - set(names):
                (self.tools / name).symlink_to(f"{folder}/{name}")
        for name in names:
            (self.tools / name).unlink(missing_ok=True)
        self.path = str(self.tools)

    def fake(self, name: str, body: str) -> None:
        (self.tools / name).unlink(missing_ok=True)
        write(self.tools / name, f"#!/bin/sh\n{body}\n")

    def run_in_repo(self, *command: str | Path) -> subprocess.CompletedProcess[str]:
        environment = {"PATH": self.path, "HOME": str(self.folder)}
        return subprocess.run(command, cwd=self.repo, env=environment, stdin=subprocess.DEVNULL,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)

    def succeeds(self, *command: str | Path) -> str:
        result = self.run_in_repo(*command)
        self.assertEqual(result.returncode, 0, result.stdout)
        return result.stdout

    def fails(self, message: str, *command: str | Path) -> str:
        result = self.run_in_repo(*command)
        self.assertNotEqual(result.returncode, 0, result.stdout)
        self.assertIn(message, result.stdout)
        return result.stdout


class ConfigureTest(ScriptTest):
    def setUp(self) -> None:
        super().setUp()
        self.ffmpeg = self.folder / "ffmpeg"
        write(self.ffmpeg / "configure", FAKE_CONFIGURE)
        write(self.ffmpeg / "RELEASE", "7.1.5\n")
        for name in "libavcodec/codec_id.h", "libavcodec/other.c", "tests/checkasm/checkasm.c", "tests/fate/a.mak":
            write(self.ffmpeg / name, "old\n")
        for name in "libavcodec/penta", "tests/checkasm", "tests/codec", "tests/fate", "tests/support", "tests/unit":
            (self.repo / name).mkdir(parents=True)
        self.patch_to("new")
        for series in "7.1", "9.0":
            self.patch_to(series, f"{series}/1.patch", "tests/fate/a.mak")
        self.configure = ("./configure.sh", f"--ffmpeg-source={self.ffmpeg}")

    def patch_to(self, line: str, patch: str = "1.patch", file: str = "libavcodec/codec_id.h") -> None:
        write(self.repo / "patches" / patch, f"--- a/{file}\n+++ b/{file}\n@@ -1 +1 @@\n-old\n+{line}\n")

    def configure_runs(self) -> int:
        return len((self.build / "runs").read_text().split())


class Configure(ConfigureTest):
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
        compiled = [self.build / "other.o", self.build / "libavcodec/libavcodec.so"]
        for path in compiled:
            write(path, "")
        self.succeeds(*self.configure, "--minimal")
        self.assertEqual([path for path in compiled if path.exists()], [])
        self.assertIn("--disable-everything", (self.build / "options").read_text())

    def test_failed_run_is_not_taken_for_a_finished_one(self) -> None:
        self.succeeds(*self.configure)
        self.fails('Unknown option "--bad"', *self.configure, "--bad")
        self.fails('Unknown option "--bad"', "make")
        self.succeeds(*self.configure)
        self.succeeds("make")

    def test_refuses_a_patch_whose_context_differs(self) -> None:
        write(self.ffmpeg / "libavcodec/other.c", "a\nb\n")
        write(self.repo / "patches/2.patch",
              "--- a/libavcodec/other.c\n+++ b/libavcodec/other.c\n@@ -1,2 +1,3 @@\n c\n+new\n d\n")
        self.fails("2.patch does not apply to this copy of FFmpeg 7.1.5", *self.configure)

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


class Versions(ConfigureTest):
    def pack(self, version: str, tarball: Path) -> str:
        """Write the stand-in as a release of this version, and return its checksum."""
        write(self.ffmpeg / "RELEASE", f"{version}\n")
        tarball.parent.mkdir(parents=True, exist_ok=True)
        with tarfile.open(tarball, "w:xz") as archive:
            archive.add(self.ffmpeg, f"ffmpeg-{version}")
        return hashlib.sha256(tarball.read_bytes()).hexdigest()

    def fill_cache(self) -> None:
        for version in "7.1.99", "9.0.99":
            tarball = self.folder / f".cache/penta/ffmpeg-{version}.tar.xz"
            write(Path(f"{tarball}.sha256"), self.pack(version, tarball))

    def assert_series(self, series: str) -> None:
        self.assertTrue((self.build / "src/RELEASE").read_text().startswith(series))
        self.assertEqual((self.build / "src/tests/fate/a.mak").read_text(), f"{series}\n")
        self.assertEqual((self.build / "src/libavcodec/codec_id.h").read_text(), "new\n")

    def test_the_default_is_7_1_and_make_keeps_another_choice(self) -> None:
        self.fill_cache()
        self.succeeds("make")
        self.assert_series("7.1")
        self.succeeds("./configure.sh", "--ffmpeg-version", "9.0", "--enable-shared")
        self.patch_to("newer", "9.0/2.patch", "libavcodec/other.c")
        self.succeeds("make")
        self.assert_series("9.0")
        self.assertEqual((self.build / "src/libavcodec/other.c").read_text(), "newer\n")
        options = (self.build / "options").read_text()
        self.assertIn("--enable-shared", options)
        self.assertNotIn("9.0", options)

    def test_switching_removes_the_old_build_and_nothing_else(self) -> None:
        self.fill_cache()
        self.succeeds("./configure.sh")
        for series in "9.0", "7.1":
            built = [self.build / name for name in ("libavcodec/a.d", "tests/unit/a.o", "ffmpeg", "ffplay_g")]
            for path in *built, self.build / "mine.mkv":
                write(path, "")
            self.succeeds("./configure.sh", f"--ffmpeg-version={series}")
            self.assert_series(series)
            self.assertEqual([path for path in built if path.exists()], [])
            self.assertTrue((self.build / "mine.mkv").exists())

    def test_a_source_tells_its_series(self) -> None:
        tarball = self.folder / "mine.tar.xz"
        for version, source in ("9.0", self.ffmpeg), ("7.1", tarball), ("9.0.3", tarball):
            with self.subTest(version):
                self.pack(version, tarball)
                self.succeeds("./configure.sh", "--ffmpeg-source", source)
                self.assert_series(version[:3])

    def test_a_git_checkout_is_copied_without_its_history(self) -> None:
        write(self.ffmpeg / ".git/HEAD", "ref: refs/heads/release/7.1\n")
        self.succeeds(*self.configure)
        self.assert_series("7.1")
        self.assertFalse((self.build / "src/.git").exists())

    def test_source_and_version_must_agree(self) -> None:
        self.succeeds(*self.configure, "--ffmpeg-version", "7.1")
        self.fails("is FFmpeg 7.1.5, but --ffmpeg-version asks for 9.0", *self.configure, "--ffmpeg-version", "9.0")

    def test_refuses_an_unsupported_version(self) -> None:
        for version in ["8.0"], ["9"], ["9.0.2"], []:
            with self.subTest(version):
                self.fails("Penta supports FFmpeg 7.1 and 9.0", "./configure.sh", "--ffmpeg-version", *version)
                self.assertFalse(self.build.exists())

    def test_refuses_an_unsupported_source(self) -> None:
        for version in "7.10", "8.0.1", "19.0":
            write(self.ffmpeg / "RELEASE", f"{version}\n")
            self.fails(f"is FFmpeg {version}; Penta supports FFmpeg 7.1 and 9.0", *self.configure)
        write(self.ffmpeg / "RELEASE", "9.0.git\n")
        self.fails("is a development version of FFmpeg", *self.configure)


class Packages(ScriptTest):
    def setUp(self) -> None:
        super().setUp()
        self.fake("id", "echo 1000")
        self.fake("pkg-config", "exit 1")
        self.fake("dpkg-query", 'case "$*" in *" nasm" | *" pkgconf") exit 1 ;; *) echo installed ;; esac')

    def test_without_root_prints_the_install_line(self) -> None:
        self.fails("apt-get install --no-remove --no-install-recommends nasm\n", "scripts/install-packages.sh", "build")

    def test_uses_sudo_and_removes_nothing(self) -> None:
        self.fake("sudo", 'echo "$*" >>sudo.log')
        self.succeeds("scripts/install-packages.sh", "build")
        self.assertRegex((self.repo / "sudo.log").read_text(), r"apt-get .* install .*--no-remove .*recommends nasm\n")

    def test_pkgconf_is_installed_only_if_there_is_no_pkg_config(self) -> None:
        self.hide("pkg-config")
        self.fails("recommends nasm pkgconf\n", "scripts/install-packages.sh", "build")

    def test_apt_is_heard_only_when_it_fails(self) -> None:
        self.fake("id", "echo 0")
        self.fake("apt-get", "seq -f 'Setting up %g' 500")
        self.assertEqual(self.succeeds("scripts/install-packages.sh", "build"),
                         "==> Installing nasm\n==> Running apt: done\n")
        self.fake("apt-get", "echo 'E: the cause'; exit 100")
        self.fails("E: the cause\nerror: apt could not install nasm", "env", f"TMPDIR={self.folder}",
                   "scripts/install-packages.sh", "build")

    def test_an_unknown_group_is_named(self) -> None:
        self.fails("unknown group 'b.ild'; the groups are: build test ", "scripts/install-packages.sh", "test", "b.ild")


class Demo(ScriptTest):
    def test_file_name_stays_text(self) -> None:
        for name in "$(shell touch ran) $x.mp4", "it's \"a\" `touch ran`; #1 \\.mp4", "-i.mp4":
            with self.subTest(name):
                self.fails(f"cannot read the file '{name}'", "make", "demo", f"IN={name}")
                self.assertFalse((self.repo / "ran").exists())


class Includes(ScriptTest):
    def command_for_tree(self, files: dict[str, str]) -> tuple[str | Path, ...]:
        codec = Path(tempfile.mkdtemp(dir=self.folder))
        for file, text in files.items():
            write(codec / file, text)
        return "scripts/check/check_includes.py", codec

    def command_for(self, file: str, header: str) -> tuple[str | Path, ...]:
        return self.command_for_tree({file: f'#include "{header}"\n'})

    def test_upward_includes_pass(self) -> None:
        self.succeeds(*self.command_for("enc/a.c", "libavcodec/penta/recon/b.h"))
        self.succeeds(*self.command_for("dsp/x86/a.c", "libavcodec/penta/dsp/b.h"))
        self.succeeds(*self.command_for("dsp/a.c", "libavcodec/penta/dsp/v128/b.h"))

    def test_other_includes_fail(self) -> None:
        self.fails("core/ may not depend on dsp/", *self.command_for("core/a.h", "libavcodec/penta/dsp/b.h"))
        self.fails("enc/ may not depend on dec/", *self.command_for("enc/a.c", "libavcodec/penta/dec/b.h"))
        self.fails("dec/ may not depend on enc/", *self.command_for("dec/a.c", "libavcodec/penta/enc/b.h"))
        self.fails("from the top of the tree", *self.command_for("core/a.c", "../enc/b.h"))

    def test_the_encoders_folders_have_an_order(self) -> None:
        for upper, lower in (("enc", "enc/common"), ("enc/schedule", "enc/search"), ("enc/search", "enc/search/prune"),
                             ("enc/search/inter", "enc/search/trial")):
            self.succeeds(*self.command_for(f"{upper}/a.c", f"libavcodec/penta/{lower}/b.h"))
            self.fails(f"{lower}/ may not depend on {upper}/",
                       *self.command_for(f"{lower}/a.c", f"libavcodec/penta/{upper}/b.h"))
        self.fails("may not depend", *self.command_for("enc/search/inter/a.c", "libavcodec/penta/enc/search/intra/b.h"))
        self.fails("no place in the order", *self.command_for("enc/other/a.c", "libavcodec/penta/core/b.h"))

    def test_a_cycle_of_includes_fails(self) -> None:
        files = {"core/a.c": '#include "libavcodec/penta/core/a.h"\n#include "libavcodec/penta/core/b.h"\n',
                 "core/b.h": '#include "libavcodec/penta/core/c.h"\n'}
        self.succeeds(*self.command_for_tree(files))
        files["core/c.c"] = '#include "libavcodec/penta/core/a.h"\n'
        self.fails("core/a -> core/b -> core/c -> core/a", *self.command_for_tree(files))

    def test_a_cycle_of_calls_fails(self) -> None:
        files = {"core/both.h": "void ff_penta_a(void);\nvoid ff_penta_b(void);\n",
                 "core/a.c": "void ff_penta_a(void)\n{\n    ff_penta_b();\n}\n",
                 "core/b.c": "void ff_penta_b(void)\n{\n    /* ff_penta_a() calls this. */\n}\n"}
        self.succeeds(*self.command_for_tree(files))
        files["core/b.c"] = "void ff_penta_b(void)\n{\n    ff_penta_a();\n}\n"
        self.fails("core/a -> core/b -> core/a", *self.command_for_tree(files))
