"""The machines that encode: their names, and a check that each is fit."""

import math
import os
import re
import shlex
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

from .command_line import Settings
from .programs import run
from .recipe import Recipe
from .report import Failure, Reporter

HERE = ":"
# The encoder uses this many threads well, and fewer chunks at a time need less memory.
THREADS = 4
ANSWER_SECONDS = 60
# A host that falls silent must fail its chunks. The user's own -o options come first, and so prevail.
SSH_OPTIONS = ["-T", "-oBatchMode=yes", "-oConnectTimeout=20", "-oServerAliveInterval=15", "-oServerAliveCountMax=4"]
SYNTAX = re.compile(r"(?:([1-9]\d{0,3})/)?(:|(?:(\w[\w.-]*)@)?(\w[\w.-]*)(?::(\d{1,5}))?)", re.ASCII)


@dataclass(frozen=True)
class Host:
    name: str
    ssh_arguments: tuple[str, ...]
    jobs: int | None


def parse_hosts(settings: Settings) -> list[Host]:
    hosts = {}
    for text in settings.hosts or [HERE]:
        match = SYNTAX.fullmatch(text)
        if not match:
            raise Failure(f"--hosts: '{text}' is neither [JOBS/][USER@]HOST[:PORT] nor [JOBS/]:")
        jobs, name, user, address, port = match.groups()
        arguments = (*(("-p", port) if port else ()), *(("-l", user) if user else ()), address) if address else ()
        hosts[name] = Host(name, arguments, int(jobs) if jobs else settings.jobs)
    return list(hosts.values())


def ssh_command(settings: Settings) -> list[str]:
    return [*settings.ssh, *SSH_OPTIONS]


def remote_ffmpeg(settings: Settings) -> str:
    """A command over ssh starts in the home folder."""
    return re.sub("^~/", "./", settings.remote_ffmpeg)


def with_jobs(host: Host, cores: int, settings: Settings) -> Host:
    return replace(host, jobs=host.jobs or max(math.ceil(cores / (settings.options.threads or THREADS)), min(cores, 2)))


def examine(host: Host, settings: Settings, recipe: Recipe, first_frame: bytes) -> Host | Failure:
    if host.name == HERE:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        return with_jobs(host, cores, settings)

    login = [*ssh_command(settings), *host.ssh_arguments, "--"]
    counting = shlex.join(["sh", "-c", "perl -e 1 && { nproc 2>/dev/null || getconf _NPROCESSORS_ONLN; }"])
    try:
        answer = run([*login, counting], f"cannot use {host.name}", timeout=ANSWER_SECONDS).strip()
        if not answer.isdigit():
            raise Failure(f"the shell on {host.name} prints text of its own at login, which would spoil the chunks")
        encoding = shlex.join(recipe.encoding_there(remote_ffmpeg(settings), 0))
        if not recipe.gives_first_picture([*login, encoding], first_frame, f"cannot encode on {host.name}"):
            raise Failure(f"{host.name} codes the first frame differently; it needs the same version of Penta")
    except Failure as failure:
        return failure
    return with_jobs(host, int(answer), settings)


def usable_hosts(hosts: list[Host], settings: Settings, recipe: Recipe, first_frame: bytes,
                 reporter: Reporter) -> list[Host]:
    """Those that code the first frame as this machine does, each with its number of jobs."""
    with ThreadPoolExecutor(len(hosts)) as pool:
        results = list(pool.map(lambda host: examine(host, settings, recipe, first_frame), hosts))
    for result in results:
        if isinstance(result, Failure):
            reporter.warn(str(result))
    usable = [result for result in results if isinstance(result, Host)]
    if not usable:
        raise Failure("none of the hosts can be used")
    return usable
