"""make install, uninstall, deb and dist, from the existing build and into temporary folders."""

import os
import re
import shlex
import shutil
import subprocess
import tarfile
import unittest
from pathlib import Path

from programs import BUILD, PENTA, ROOT, TIMEOUT_SECONDS, ProgramTest

VERSION = (ROOT / "VERSION").read_text().strip()
AWKWARD = "it's a \"$(shell touch ran)\" $x `b` & #1 \\ é"
INHERITED = ("PREFIX", "DESTDIR", "LIBRARIES", "MAKEFLAGS", "SOURCE_DATE_EPOCH", "GIT_")


def listing(folder):
    return sorted(str(path.relative_to(folder)) for path in folder.rglob("*"))


def configured(feature):
    return f"CONFIG_{feature.upper()}=yes" in (BUILD / "ffbuild" / "config.mak").read_text().splitlines()


def built_programs():
    return [f"{name}-penta" for name in ("ffmpeg", "ffplay", "ffprobe") if configured(name)]


class CommandTest(ProgramTest):
    def setUp(self):
        super().setUp()
        # When root tests a user's checkout, some steps run as that user.
        self.folder.chmod(0o1777)

    def run_command(self, *command, cwd=None, umask=-1, **variables):
        environment = {name: value for name, value in os.environ.items() if not name.startswith(INHERITED)}
        return subprocess.run(command, cwd=cwd or self.folder, env=environment | variables, umask=umask, text=True,
                              stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                              errors="surrogateescape", timeout=TIMEOUT_SECONDS)

    def output(self, *command, **options):
        result = self.run_command(*command, **options)
        self.assertEqual(result.returncode, 0, result.stdout)
        return result.stdout

    def make(self, *arguments, **options):
        return self.output("make", "-C", ROOT, *arguments, **options)

    def make_fails(self, message, *arguments):
        result = self.run_command("make", "-C", ROOT, *arguments)
        self.assertNotEqual(result.returncode, 0, result.stdout)
        self.assertIn(message, result.stdout)

    def assert_programs_work(self, prefix):
        programs = prefix / "bin"
        self.assertEqual(listing(programs), [*built_programs(), "penta-chunks", "penta-run"])
        self.assertIn("INPUT OUTPUT", self.output(programs / "penta-chunks", "--help"))
        self.assertIn(f"-penta-{VERSION} ", self.output(programs / "ffmpeg-penta", "-version"))
        source = "-f lavfi -i testsrc2=size=64x48:duration=0.2"
        self.output(programs / "ffmpeg-penta", *f"-y {source} {PENTA} clip.mkv".split())
        probe = "-v error -count_frames -show_entries stream=codec_name,nb_read_frames -of csv=p=0"
        self.assertEqual(self.output(programs / "ffprobe-penta", *probe.split(), "clip.mkv"), "penta,5\n")


class Install(CommandTest):
    def test_uninstall_needs_no_build_and_leaves_what_was_there(self):
        destination = self.folder / AWKWARD
        prefix = destination / "opt" / AWKWARD
        for folder in "bin", "share":
            (prefix / folder).mkdir(parents=True)
        place = f"DESTDIR={destination}", f"PREFIX=/opt/{AWKWARD}"
        before = listing(self.folder)

        messages = self.make("install", *place, umask=0o077)
        self.assertEqual("Leaving out ffplay-penta" in messages, "ffplay-penta" not in built_programs())
        self.assert_programs_work(prefix)
        self.assertFalse((prefix / "include").exists())
        for name in "LICENSE", "README.md", "docs/usage.md", "examples/roundtrip.c":
            self.assertEqual((prefix / "share/doc/penta" / name).read_bytes(), (ROOT / name).read_bytes())
        for path in [*prefix.glob("*/penta/**/*"), *prefix.glob("bin/*")]:
            expected = 0o755 if path.is_dir() or path.parent.name == "bin" else 0o644
            self.assertEqual(path.stat().st_mode & 0o777, expected, path)

        (prefix / "lib" / "other").touch()
        self.make("uninstall", *place, f"BUILD={self.folder / 'no build'}")
        added = [prefix / "lib", prefix / "lib" / "other", *self.folder.glob("*.mkv")]
        self.assertEqual(listing(self.folder), sorted(before + [str(path.relative_to(self.folder)) for path in added]))
        self.assertFalse((ROOT / "ran").exists() or (BUILD / "ran").exists())
        self.assertIn("Nothing to remove", self.make("uninstall", *place))

    def test_the_example_builds_with_either_name_of_the_libraries(self):
        if re.search(r"^LDFLAGS=.*-fsanitize", (BUILD / "ffbuild" / "config.mak").read_text(), re.MULTILINE):
            self.skipTest("the libraries need a sanitizer's run-time")
        prefix = self.folder / AWKWARD
        self.make("install", f"PREFIX={prefix}", "LIBRARIES=1")
        for path in prefix.rglob("*"):
            self.assertTrue(path.is_dir() or "penta" in str(path.relative_to(prefix)), path)

        for folder, suffix in ("lib", "-penta"), ("lib/penta", ""):
            with self.subTest(folder):
                flags = self.output("pkg-config", "--cflags", "--libs", f"libavcodec{suffix}", f"libavutil{suffix}",
                                    PKG_CONFIG_PATH=str(prefix / folder / "pkgconfig"))
                # pkg-config escapes each byte of a character that is not ASCII.
                flags = [os.fsdecode(os.fsencode(flag)) for flag in shlex.split(flags)]
                self.assertIn(f"-I{prefix}/include/penta", flags)
                self.output("cc", "-Wall", "-Werror", prefix / "share/doc/penta/examples/roundtrip.c", "-o", "example",
                            *flags, "-lm")
                self.assertRegex(self.output("./example"), r"25 of 25 frames, .*: good\n")
        ruined = self.run_command("./example", "51")
        self.assertEqual(ruined.returncode, 1)
        self.assertRegex(ruined.stdout, r"25 of 25 frames, .*: BAD\n")

    def test_an_update_keeps_the_libraries_until_told_otherwise(self):
        prefix = self.folder / "new" / "prefix"
        self.make("install", f"PREFIX={prefix}", "LIBRARIES=1")
        first = listing(prefix)
        self.make("install", f"PREFIX={prefix}")
        self.assertEqual(listing(prefix), first)
        self.make("install", f"PREFIX={prefix}", "LIBRARIES=0")
        left = [name for name in listing(prefix) if "/players/" not in name]
        self.assertEqual([name for name in left if name.endswith((".a", ".so", ".pc", "include"))], [])
        self.make("uninstall", f"PREFIX={prefix}")
        self.assertEqual(listing(self.folder), [])

    def test_touches_no_file_that_is_not_its_own(self):
        foreign = self.folder / "bin" / "ffmpeg-penta"
        foreign.parent.mkdir()
        foreign.write_text("mine")
        for target in "install", "uninstall":
            self.make_fails("is not from make install", target, f"PREFIX={self.folder}")
        self.assertEqual(listing(self.folder), ["bin", "bin/ffmpeg-penta"])

        (self.folder / "lib/penta").mkdir(parents=True)
        (self.folder / "lib/penta/installed-files").write_text("lib/penta/../../bin/ffmpeg-penta\n")
        self.make_fails("is damaged", "uninstall", f"PREFIX={self.folder}")
        self.assertEqual(foreign.read_text(), "mine")

    def test_bad_settings_are_named(self):
        (self.folder / "file").touch()
        self.make_fails("file is not a folder", "install", f"PREFIX={self.folder}/file/below")
        self.make_fails("LIBRARIES must be 0 or 1, not 'all'", "install", f"PREFIX={self.folder}", "LIBRARIES=all")
        self.make_fails("PREFIX must be an absolute path", "install", f"DESTDIR={self.folder}", "PREFIX=usr")
        self.assertEqual(listing(self.folder), ["file"])


@unittest.skipUnless(os.geteuid() == 0, "only root can become another user")
class AsRoot(CommandTest):
    def test_work_in_a_users_build_folder_is_the_users(self):
        (self.folder / "build" / ".penta").mkdir(parents=True)
        (self.folder / "scripts").mkdir()
        script = Path(shutil.copy(ROOT / "scripts" / "common.sh", self.folder / "scripts")).with_name("job.sh")
        script.write_text('source scripts/common.sh; become_builder "$@"; echo "$EUID $HOME ${CCACHE_DIR-none} $1"')
        self.output("bash", "-c", "source scripts/common.sh; unset CCACHE_DIR; record_build_variables", BUILD="build",
                    HOME="/their home")
        self.output("chown", "-R", "54321:54321", ".")
        self.assertEqual(self.output("bash", script, AWKWARD, BUILD="build", CCACHE_DIR="/root/cache"),
                         f"54321 /their home none {AWKWARD}\n")


@unittest.skipUnless(shutil.which("dpkg-shlibdeps"), "dpkg-dev is not installed")
class Package(CommandTest):
    def test_contents_and_dependencies(self):
        self.output(ROOT / "scripts" / "package" / "deb.sh", "out put", umask=0o077, DEBFULLNAME="Name",
                    DEBEMAIL="a@b.invalid", DPKG_DEB_COMPRESSOR_TYPE="none")
        (package,) = (self.folder / "out put").glob(f"penta_{VERSION}_*.deb")
        fields = dict(re.findall(r"^(\S+): (.*)", self.output("dpkg-deb", "--field", package), re.MULTILINE))
        self.assert_has(fields, Package="penta", Version=VERSION, Maintainer="Name <a@b.invalid>")
        depends = {entry.split()[0] for entry in fields["Depends"].split(", ")}
        self.assertLessEqual({"libc6", "python3", "parallel"}, depends)
        self.assertEqual("libsdl2-2.0-0" in depends, "ffplay-penta" in built_programs())
        self.assertEqual([name for name in depends if re.match("lib(av(codec|format|util)|sw)", name)], [])
        for line in self.output("dpkg-deb", "--contents", package).splitlines():
            self.assertRegex(line, r"^(drwxr-xr-x root/root |(-rwxr-xr-x|-rw-r--r--|lrwxrwxrwx) root/root .*penta)")

        self.output("dpkg-deb", "--raw-extract", package, "root")
        self.output("md5sum", "--check", "DEBIAN/md5sums", cwd=self.folder / "root")
        notice = (self.folder / "root/usr/share/doc/penta/copyright").read_text()
        self.assertIn("LGPL-2.1", notice)
        self.assertEqual("are:\nGPL" in notice, configured("gpl"))
        for library in "libdav1d", "libopus", "libmp3lame", "libvpx", "libzimg", "libx264", "libx265":
            self.assertEqual(any(name.startswith(library) for name in depends), configured(library), library)
            self.assertEqual(f"  {library} " in notice, configured(library), library)
        self.assert_programs_work(self.folder / "root" / "usr")


class Tarball(CommandTest):
    def dist(self, checkout, **options):
        self.output(checkout / "scripts" / "package" / "dist.sh", "out", **options)
        return (self.folder / "out" / f"penta-{VERSION}.tar.gz").read_bytes()

    def unpack(self, folder):
        folder.mkdir()
        self.output("tar", "-xf", self.folder / "out" / f"penta-{VERSION}.tar.gz", "--no-same-permissions",
                    "--touch", "--strip-components=1", cwd=folder, umask=0o077)
        return folder

    def members(self):
        with tarfile.open(self.folder / "out" / f"penta-{VERSION}.tar.gz") as archive:
            return {member.name.removeprefix(f"penta-{VERSION}/"): member for member in archive if not member.isdir()}

    @unittest.skipUnless((ROOT / ".git").exists() or (ROOT / "MANIFEST").exists(), "neither a clone nor a tarball")
    def test_is_complete_and_reproduces_itself(self):
        first = self.dist(ROOT)
        members = self.members()
        for name in "Makefile", "VERSION", "LICENSE", ".clang-tidy", "libavcodec/penta/Makefile":
            self.assertEqual((members[name].mode, members[name].uid), (0o644, 0))
        self.assertEqual(members["configure.sh"].mode, 0o755)
        self.assertEqual([name for name in members if re.search(r"^(build|dist|\.git)/|\.(pyc|o)$", name)], [])

        unpacked = self.unpack(self.folder / AWKWARD)
        (unpacked / "scripts" / "notes.txt").touch()
        self.assertEqual(self.dist(unpacked, umask=0o077, TZ="UTC-9"), first)

    @unittest.skipUnless(shutil.which("git"), "git is not installed")
    def test_holds_the_tracked_files_with_the_time_of_the_commit(self):
        checkout = self.folder / "checkout"
        (checkout / "scripts" / "package").mkdir(parents=True)
        tracked = ["VERSION", "scripts/common.sh", "scripts/package/dist.sh"]
        for name in tracked:
            shutil.copy(ROOT / name, checkout / name)
        self.assertIn("neither a git checkout", self.run_command(checkout / "scripts" / "package" / "dist.sh").stdout)

        (checkout / AWKWARD).touch()
        for command in "init", "add .", "-c user.name=test -c user.email=test@localhost commit -m test":
            self.output("git", *command.split(), cwd=checkout, GIT_CONFIG_GLOBAL=os.devnull,
                        GIT_COMMITTER_DATE="@1500000000 +0000")
        (checkout / "untracked").touch()
        first = self.dist(checkout)
        self.assertEqual({name: member.mtime for name, member in self.members().items()},
                         dict.fromkeys([*tracked, AWKWARD, "MANIFEST"], 1500000000))
        # Unpacked inside a repository, it still describes itself.
        self.assertEqual(self.dist(self.unpack(checkout / "inside")), first)
        self.dist(checkout, SOURCE_DATE_EPOCH="7")
        self.assertEqual({member.mtime for member in self.members().values()}, {7})
