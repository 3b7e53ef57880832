"""Joining one frame with the other streams, so that what the container cannot hold is settled before the encode."""

from dataclasses import dataclass, replace

from .join import Joiner, Timeline, kind
from .matroska import Video
from .report import Failure, Reporter
from .source import Stream

# For a stream that cannot be copied, by its kind and the muxer.
CONVERSIONS = {("subtitle", "matroska"): "srt", ("subtitle", "mp4"): "mov_text", ("subtitle", "mov"): "mov_text",
               ("audio", "matroska"): "flac", ("audio", "nut"): "flac",
               ("audio", "mp4"): "aac", ("audio", "mov"): "aac"}


def describe(stream: Stream) -> str:
    tag = stream.get("codec_tag_string", "")
    codec = stream.get("codec_name") or (tag if tag.isalnum() else "unknown codec")
    return f"stream {stream['index']} ({kind(stream)}, {codec})"


@dataclass
class Rehearsal:
    joiner: Joiner
    first: Video
    timeline: Timeline
    reporter: Reporter

    def objection(self, joiner: Joiner) -> Failure | None:
        path = joiner.scratch / "rehearsal"
        try:
            joiner.join([self.first], self.timeline, path)
        except Failure as failure:
            return failure
        finally:
            path.unlink(missing_ok=True)
        return None

    def holds(self, stream: Stream, conversions: dict[int, str]) -> bool:
        """Whether the output can have this stream. If only the user's options are in the way, that is an error."""
        alone = replace(self.joiner, others=[stream], conversions=conversions)
        objection = self.objection(alone)
        if objection and alone.options and not self.objection(replace(alone, options=[])):
            raise Failure(f"{describe(stream)} cannot be written with these options; change them, or leave it out "
                          f"with -map -0:{stream['index']}\n  {objection}")
        return not objection

    def settle(self, stream: Stream) -> None:
        """Keep the stream as it is, or else convert it, or else leave it out."""
        if self.holds(stream, {}):
            return
        codec = CONVERSIONS.get((kind(stream), self.joiner.muxer))
        if codec and self.holds(stream, {stream["index"]: codec}):
            self.joiner.conversions[stream["index"]] = codec
            self.reporter.warn(f"the output cannot hold {describe(stream)} as it is, so it is converted to {codec}")
        else:
            self.joiner.others.remove(stream)
            self.reporter.warn(f"the output cannot hold {describe(stream)}, so it is left out")

    def run(self) -> None:
        """Change the joiner's streams until it works."""
        objection = self.objection(self.joiner)
        if objection and (bare := self.objection(replace(self.joiner, others=[]))):
            raise bare
        # A trial that succeeds reads the whole input, so the usual culprits come first.
        usual = [stream for stream in self.joiner.others if kind(stream) not in ("audio", "video", "subtitle")]
        for suspects in usual, [stream for stream in self.joiner.others if stream not in usual]:
            if objection and suspects:
                for stream in suspects:
                    self.settle(stream)
                objection = self.objection(self.joiner)
        if objection:
            raise objection
