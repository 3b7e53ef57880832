"""The steps of a run. Whatever can fail early does so before the long ones."""

import signal
from pathlib import Path
from types import FrameType

from .command_line import Settings, parse
from .hosts import HERE, Host, parse_hosts, usable_hosts
from .join import Joiner
from .matroska import Damaged
from .output import choose_muxer, publish
from .parallel import Batch
from .plan import Chunk, plan_chunks
from .programs import Programs, find_programs
from .recipe import Recipe, try_first_frame
from .rehearsal import Rehearsal
from .report import Failure, Reporter, counted
from .scan import Scanner
from .source import Source, open_source
from .work_folder import WorkFolder

# Enough to catch most filters that add or drop frames before the whole input is scanned.
PREVIEW_FRAMES = 12


class Interrupted(BaseException):
    pass


def interrupt(number: int, _: FrameType | None) -> None:
    raise Interrupted(number)


def unfinished(chunks: list[Chunk], recipe: Recipe, reporter: Reporter) -> list[Chunk]:
    for chunk in chunks:
        try:
            if chunk.path.exists():
                chunk.load(recipe)
        except Damaged as damage:
            reporter.warn(f"{damage}; it is encoded again")
            chunk.path.unlink()
    return [chunk for chunk in chunks if not chunk.path.exists()]


def encode(settings: Settings, source: Source, hosts: list[Host], programs: Programs, work: WorkFolder,
           reporter: Reporter) -> None:
    options = settings.options
    recipe, first_picture = try_first_frame(source, options, programs, work.scratch, reporter)
    scanner = Scanner(source, options, recipe, programs, work, reporter)
    joiner = Joiner(source, list(source.others), options.join, choose_muxer(settings), programs, work.scratch)
    Rehearsal(joiner, first_picture, scanner.run(PREVIEW_FRAMES).timeline()[:1], reporter).run()

    has_remote = any(host.name != HERE for host in hosts)
    carrier, first_frame = recipe.choose_carrier(source, programs) if has_remote else ("penta", b"")
    hosts = usable_hosts(hosts, settings, recipe, first_frame, reporter)
    if options.has_bitrate():
        reporter.warn("each chunk meets -b:v on its own, so hard scenes get no more bits than easy ones; prefer -crf")
    if not source.can_seek:
        reporter.warn("the input has no timestamps to seek by, so each chunk is decoded from its start, which is slow")

    scan = scanner.whole()
    if has_remote and (scan.has_side_data or carrier == "penta"):
        carrier = "penta"
        reporter.warn("the frames have side data, such as captions or Dolby Vision, so packing them for the hosts "
                      "takes about as long as -preset medium")
    chunks = plan_chunks(scan, recipe, source, settings.chunk_seconds, work.path)
    work.used += [chunk.path for chunk in chunks]
    pending = unfinished(chunks, recipe, reporter)
    done = len(chunks) - len(pending)
    reporter.say(f"{counted(len(scan.pts), 'frame')} in {counted(len(chunks), 'chunk')}" +
                 (f", {done} already finished" if done else ""))
    if pending:
        Batch(settings, programs, work, reporter, source, recipe, scan, hosts, carrier, chunks, pending).run()

    reporter.say("Joining")
    joined = work.scratch / "joined"
    if messages := joiner.join((chunk.load(recipe) for chunk in chunks), scan.timeline(), joined):
        reporter.warn(f"while joining:{messages}")
    source.check_unchanged()
    publish(joined, settings)
    reporter.say(f"Wrote '{settings.output}': {counted(len(scan.pts), 'frame')}, as in the input")


def main(arguments: list[str], home: Path) -> int:
    """home is the folder of the penta-chunks script."""
    for number in signal.SIGINT, signal.SIGTERM, signal.SIGHUP:
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, interrupt)
    reporter = Reporter(quiet=False)
    try:
        settings = parse(arguments)
        reporter.quiet = settings.quiet
        hosts = parse_hosts(settings)
        programs = find_programs(settings.ffmpeg, settings.ffprobe, home)
        source = open_source(settings.input, settings.options, programs)
        choose_muxer(settings)
        work = WorkFolder(settings.work_dir or f"{settings.output}.chunks", settings.work_dir is not None)
        is_done = False
        try:
            encode(settings, source, hosts, programs, work, reporter)
            is_done = not settings.keep
        finally:
            work.close(is_done)
    except Failure as failure:
        reporter.write(f"error: {failure}")
        return 1
    except OSError as error:
        reporter.write(f"error: {f'{error.filename}: ' if error.filename else ''}{error.strerror}")
        return 1
    except Interrupted as interruption:
        reporter.write("Interrupted; the same command goes on from the finished chunks")
        return 128 + int(interruption.args[0])
    return 0
