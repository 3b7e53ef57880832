"""An ssh server on loopback, with keys, a user and a home folder of its own."""

import os
import shlex
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path

from chunks import kill_family, wait_until, write_script
from programs import BUILD, ROOT

NOBODY = 65534


def free_port():
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        return listener.getsockname()[1]


class Site:
    """
    What the servers of a test class share.

    They never run as root, which would need a system user and folder. nss_wrapper makes up their user.
    """

    def __init__(self):
        self.folder = Path(tempfile.mkdtemp(prefix="penta-sshd-", dir="/tmp"))
        self.is_root = os.getuid() == 0
        self.ids = (NOBODY, NOBODY) if self.is_root else (os.getuid(), os.getgid())
        self.ffmpeg = shutil.copy(BUILD / "ffmpeg", self.folder)
        # A shared build looks for its libraries in folders beside the program.
        for library in BUILD.glob("lib*/lib*.so.*"):
            (self.folder / library.parent.name).mkdir(exist_ok=True)
            shutil.copy(library, self.folder / library.parent.name)
        self.sshd = Path(subprocess.check_output([ROOT / "scripts" / "check" / "fetch-sshd.sh"], text=True).strip())
        self.environment = {"LD_PRELOAD": "libnss_wrapper.so", "NSS_WRAPPER_GROUP": str(self.folder / "group")}
        self.settings = [f"HostKey {self.folder}/host_key", f"AuthorizedKeysFile {self.folder}/user_key.pub",
                         "PidFile none", "StrictModes no", "UsePAM no", "PasswordAuthentication no",
                         "KbdInteractiveAuthentication no", "DisableForwarding yes"]
        if self.sshd.parents[2].name == "sshd":
            self.adopt(self.sshd.parents[2])
        (self.folder / "group").write_text(f"worker:x:{self.ids[1]}:\n")
        for key in "host_key", "user_key":
            subprocess.run(["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", self.folder / key], check=True)
        (self.folder / "known_hosts").write_text(f"site {(self.folder / 'host_key.pub').read_text()}")
        (self.folder / "ssh_config").write_text(
            f"User worker\nIdentityFile {self.folder}/user_key\nIdentitiesOnly yes\nIdentityAgent none\n"
            f"HostKeyAlias site\nUserKnownHostsFile {self.folder}/known_hosts\nUpdateHostKeys no\n"
            "KexAlgorithms curve25519-sha256\n")
        self.ssh_option = f"--ssh 'ssh -F {self.folder}/ssh_config'"

    def adopt(self, unpacked):
        """Copy a server that is not installed to where its user can read it."""
        copy = shutil.copytree(unpacked, self.folder / "unpacked", symlinks=True)
        self.sshd = copy / "usr" / "sbin" / "sshd"
        self.environment["LD_LIBRARY_PATH"] = ":".join({str(library.parent) for library in copy.rglob("lib*.so*")})
        for part in "Session", "Auth":
            self.settings += [f"Sshd{part}Path {path}" for path in copy.rglob(f"sshd-{part.lower()}")]

    def remove(self):
        shutil.rmtree(self.folder)


class Server:
    """Its ffmpeg-penta runs the given shell lines first, in its home folder."""

    def __init__(self, site, prelude=""):
        self.home = Path(tempfile.mkdtemp(dir=site.folder))
        write_script(self.home / "ffmpeg-penta", f'{prelude}\nexec {shlex.quote(site.ffmpeg)} "$@"')
        (self.home / "passwd").write_text(f"worker:x:{site.ids[0]}:{site.ids[1]}::{self.home}:/bin/sh\n")
        (self.home / "config").write_text("\n".join([*site.settings, f"SetEnv PATH={self.home}:/usr/bin:/bin", ""]))
        if site.is_root:
            subprocess.run(["chown", "-R", f"{NOBODY}:{NOBODY}", site.folder], check=True)
            for name in "ssh_config", "user_key":
                os.chown(site.folder / name, 0, 0)
        # Another program may take the port first.
        if not any(self.listen(site, free_port()) for _ in range(5)):
            raise AssertionError(f"sshd does not start: {(self.home / 'log').read_text()}")

    def listen(self, site, port):
        self.name = f"127.0.0.1:{port}"
        log = self.home / "log"
        user = {"user": NOBODY, "group": NOBODY, "extra_groups": []} if site.is_root else {}
        with log.open("w") as messages:
            self.process = subprocess.Popen(
                [site.sshd, "-D", "-e", "-f", self.home / "config", "-o", f"ListenAddress {self.name}"], cwd="/",
                env=site.environment | {"NSS_WRAPPER_PASSWD": str(self.home / "passwd")}, stdin=subprocess.DEVNULL,
                stderr=messages, **user)
        wait_until(lambda: "Server listening" in log.read_text() or self.process.poll() is not None)
        return self.process.poll() is None

    def die(self):
        kill_family(self.process)
