"""The set-up scripts, run in a copy of the repository against a stand-in for FFmpeg and for the network."""

import fcntl
import hashlib
import os
import re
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


class Libraries(ConfigureTest):
    def setUp(self) -> None:
        super().setUp()
        self.fake("pkg-config", 'cat "$HOME/modules/$2"')
        self.fake("cc", "exit 1")
        self.provide("dav1d", "opus", "gnutls", "x264")

    def provide(self, *modules: str, version: str = "1.0") -> None:
        for module in modules:
            write(self.folder / "modules" / module, f"{version}\n")

    def enabled(self) -> list[str]:
        return re.findall(r"^--enable-(lib.*|gnutls|gpl|version3|nonfree)$", (self.build / "options").read_text(), re.M)

    def test_those_that_are_found_are_used_and_the_rest_named(self) -> None:
        self.assertRegex(self.succeeds(*self.configure), r"left out: libmp3lame libvpx .* libxml2;")
        self.assertEqual(self.enabled(), ["libdav1d", "libopus", "gnutls"])

    def test_one_option_adds_those_under_the_gpl(self) -> None:
        self.assertIn(" libx265;", self.succeeds(*self.configure, "--enable-gpl"))
        self.assertEqual(self.enabled(), ["gpl", "libdav1d", "libopus", "gnutls", "libx264"])
        self.succeeds(*self.configure, "--enable-gpl", "--disable-gpl")
        self.assertNotIn("libx264", self.enabled())

    def test_the_users_options_decide(self) -> None:
        for option, expected in [
            ("--disable-libopus", ["libdav1d", "gnutls"]),
            ("--enable-openssl", ["libdav1d", "libopus"]),
            ("--disable-network", ["libdav1d", "libopus"]),
            ("--extra-ldflags=-static-libgcc", ["libdav1d", "libopus", "gnutls"]),
            *((option, []) for option in ("--disable-autodetect", "--minimal", "--disable-everything",
                                          "--enable-cross-compile", "--cross-prefix=a-", "--extra-ldflags=-s -static")),
        ]:
            with self.subTest(option):
                self.succeeds(*self.configure, option)
                self.assertEqual(self.enabled(), expected)

    def test_make_notices_one_that_arrives_changes_or_goes(self) -> None:
        self.succeeds(*self.configure)
        self.provide("vpx")
        self.fake("cc", "grep -q lame/lame.h")
        self.succeeds("make")
        self.assertEqual(self.enabled(), ["libdav1d", "libopus", "libmp3lame", "libvpx", "gnutls"])

        os.utime(self.build / "config.h", (1000, 1000))
        self.provide("vpx", version="2.0")
        self.succeeds("make")
        self.assertGreater((self.build / "config.h").stat().st_mtime, 1000)

        (self.folder / "modules/opus").unlink()
        self.succeeds("make")
        self.assertNotIn("libopus", self.enabled())

    def test_an_arrival_outdates_the_assembly_only_if_that_mentions_it(self) -> None:
        write(self.ffmpeg / "libavcodec/a.asm", "%if CONFIG_libzimg\n")
        self.succeeds(*self.configure)
        os.utime(self.build / "config.asm", (1000, 1000))
        for module, outdated in ("vpx", False), ("zimg", True):
            self.provide(module)
            self.succeeds("./configure.sh", "--refresh")
            self.assertEqual((self.build / "config.asm").stat().st_mtime > 1000, outdated)

    def test_one_that_ffmpeg_refuses_is_left_out_unless_the_user_named_it(self) -> None:
        self.assertIn("Leaving out libdav1d, which FFmpeg cannot use: ERROR: dav1d >= 0.5.0",
                      self.succeeds(*self.configure, "--cc=old"))
        self.assertEqual(self.enabled(), ["libopus", "gnutls"])
        self.succeeds("make")
        self.assertEqual(self.configure_runs(), 1)
        self.fails("dav1d >= 0.5.0 not found", *self.configure, "--cc=old", "--enable-libdav1d")


class Progress(ConfigureTest):
    def build_with(self, last_command: str) -> None:
        self.succeeds(*self.configure)
        write(self.build / "Makefile", f"""
all: {" ".join(f"{number}.o" for number in range(200))}
\t@{last_command}
%.o:
\t@printf "CC\\t%s\\n" $@; echo "src/$*.c:1: warning: theirs" >&2
""")

    def test_a_build_shows_one_line_and_our_own_warnings(self) -> None:
        self.build_with("echo 'src/libavcodec/penta/a.c:1:2: warning: ours'")
        self.assertEqual(self.succeeds("make").splitlines()[1:],
                         ["==> Building: 10% 20% 30% 40% 50% 60% 70% 80% 90% done",
                          "src/libavcodec/penta/a.c:1:2: warning: ours"])
        self.assertEqual(len((self.build / "build.log").read_text().splitlines()), 401)
        self.assertIn("CC\t199.o", self.succeeds("make", "V=1"))

    def test_a_failure_shows_the_end_of_the_log(self) -> None:
        self.build_with("echo 'a.c:1: error: the cause'; false")
        output = self.fails("a.c:1: error: the cause", "make")
        self.assertIn(f"failed\n==> The end of {self.build}/build.log", output)
        self.assertLess(len(output.splitlines()), 50)


class OtherSystems(ConfigureTest):
    def test_a_build_needs_no_flock_nproc_or_sha256sum(self) -> None:
        self.hide("flock", "nproc", "sha256sum", "realpath")
        self.succeeds(*self.configure)
        with (self.build / ".penta/lock").open() as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            with subprocess.Popen(["make"], cwd=self.repo, env={"PATH": self.path}, stderr=subprocess.PIPE, text=True,
                                  stdout=subprocess.DEVNULL) as make:
                first_line = make.stderr.readline()
                waited = make.poll() is None
                lock.close()
                rest = make.stderr.read()
        self.assertIn("Waiting for another build", first_line)
        self.assertEqual((waited, make.returncode), (True, 0), rest)
        self.assertEqual(self.configure_runs(), 1)

    def test_the_links_survive_a_move(self) -> None:
        self.succeeds(*self.configure)
        moved = self.repo.rename(self.folder / "moved")
        self.assertTrue((moved / "build/src/tests/fate/penta").samefile(moved / "tests/fate"))

    def test_a_missing_tool_is_named_before_any_work(self) -> None:
        self.hide("nproc", "getconf")
        self.fails("nproc is missing", "make")
        self.fails("install.sh needs nproc", "make", "install")
        self.hide("flock", "perl")
        self.fails("flock is missing", *self.configure)
        self.fails("lint.sh needs flock", "make", "lint")
        self.assertFalse(self.build.exists())

    def test_an_old_bash_is_named_unless_it_will_do(self) -> None:
        common = self.repo / "scripts/common.sh"
        common.write_text(common.read_text().replace("BASH_VERSINFO[0]", "3").replace("BASH_VERSINFO[1]", "2"))
        self.fails("install.sh needs bash 4.4 or later", "make", "install")
        self.assertFalse(self.build.exists())
        self.succeeds(*self.configure)
        self.succeeds("make")

    def test_the_portable_scripts_use_nothing_that_macos_is_known_to_lack(self) -> None:
        lacking = re.compile(r"\b(mapfile|readarray|realpath|EPOCHREALTIME|(declare|local) -[Ang]|ln -\w*r|sed -i)\b"
                             r"| -printf |;;&|\|&|\$\{\w+(\^|,|@)|\[-1\]")
        portable = [path for path in [ROOT / "configure.sh", *ROOT.glob("scripts/**/*.sh")]
                    if "\nportable=yes\n" in path.read_text()]
        self.assertIn(ROOT / "scripts/build/build.sh", portable)
        for path in *portable, ROOT / "scripts/build/libraries.sh", ROOT / "scripts/build/progress.sh":
            self.assertNotRegex(path.read_text(), lacking, path)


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


class Licences(ScriptTest):
    def terms(self, licence: str, *features: str, libraries: str = "") -> tuple[list[str], str]:
        texts = "COPYING.LGPLv2.1", "COPYING.LGPLv3", "COPYING.GPLv2", "COPYING.GPLv3"
        for name in "../LICENSE", ".penta/configured", "src/RELEASE", "src/LICENSE.md", *(f"src/{t}" for t in texts):
            write(Path(os.path.normpath(self.build / name)), "text")
        write(self.build / "config.h", f'#define FFMPEG_LICENSE "{licence}"\n')
        write(self.build / "ffbuild/config.mak", "".join(f"CONFIG_{feature}=yes\n" for feature in features))
        write(self.build / ".penta/configure.log", f"External libraries:\n{libraries}\n\nLibraries:\navcodec\n")
        folder = Path(tempfile.mkdtemp(dir=self.folder))
        self.succeeds("scripts/package/licences.sh", folder)
        copied = sorted(path.name.removeprefix("COPYING.") for path in folder.glob("ffmpeg/COPYING.*"))
        return copied, (folder / "copyright").read_text()

    def test_they_follow_the_build(self) -> None:
        texts, notice = self.terms("LGPL version 2.1 or later")
        self.assertEqual(texts, ["LGPLv2.1"])
        self.assertTrue(notice.endswith("are:\nLGPL version 2.1 or later.\n"), notice)

        texts, notice = self.terms("GPL version 2", "GPL", "LIBFREETYPE", libraries="libfreetype  zlib\nlibx264")
        self.assertEqual(texts, ["GPLv2", "LGPLv2.1"])
        self.assertRegex(notice, r"(?s)\nGPL version 2.*\n  libx264 +GPL-2.0-or-later\n  zlib\n.*FreeType Team")

        self.assertEqual(self.terms("LGPL version 3 or later", "VERSION3")[0], ["GPLv3", "LGPLv2.1", "LGPLv3"])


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
