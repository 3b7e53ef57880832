"""Damaged and oversized files, as the user of ffmpeg meets them."""

import resource
import subprocess

from programs import BUILD, PENTA, ProgramTest, digests, pattern

MEMORY_CAP = 700 << 20
CPU_SECONDS_CAP = 20


def cap_resources():
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))
    resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS_CAP, CPU_SECONDS_CAP))


def with_field(data, start, length, value):
    """The bytes with a field of bits replaced."""
    shift = 8 * len(data) - start - length
    number = int.from_bytes(data, "big") & ~((1 << length) - 1 << shift) | value << shift
    return number.to_bytes(len(data), "big")


class DamagedFiles(ProgramTest):
    def setUp(self):
        super().setUp()
        self.ffmpeg(f"{pattern(20)} {PENTA} -g 10 -penta-params hash=1 sound.mp4")
        self.data = (self.folder / "sound.mp4").read_bytes()
        self.packets = [(int(packet["pos"]), int(packet["size"])) for packet in self.probe("packets", "sound.mp4")]

    def change(self, edits):
        """Write changed.mp4, with each (offset, function) applied to the eight bytes there."""
        data = bytearray(self.data)
        for offset, edit in edits:
            data[offset:offset + 8] = edit(self.data[offset:offset + 8])
        (self.folder / "changed.mp4").write_bytes(data)

    def change_sequence(self, edit, extradata):
        """edit gets the first bytes of a sequence header, and the bit at which that starts."""
        edits = [(self.packets[i][0], lambda head: edit(head, 2)) for i in (0, 10)]
        if extradata:
            edits.append((self.data.index(b"glbl") + 4, lambda head: edit(head, 0)))
        self.change(edits)

    def claim_side(self, side, extradata):
        self.change_sequence(lambda head, at: with_field(with_field(head, at + 5, 11, side // 8 - 1),
                                                         at + 17, 11, side // 8 - 1), extradata)

    def capped(self, name, *options):
        command = [BUILD / "ffmpeg", "-nostdin", "-v", "error", "-xerror", "-threads", "1", *options, "-i", name,
                   "-filter_threads", "1", "-f", "null", "-"]
        result = subprocess.run(command, cwd=self.folder, capture_output=True, text=True, errors="replace",
                                preexec_fn=cap_resources, env={"MALLOC_ARENA_MAX": "1"}, timeout=300)
        return result.returncode, result.stderr

    def test_a_size_beyond_the_limits_is_refused_before_it_is_allocated(self):
        self.assertEqual(self.capped("sound.mp4", "-max_pixels", "100000"), (0, ""))
        for extradata in (False, True):
            for side, options, message in ((16000, ["-max_pixels", "100000"], "max pixel"), (16384, [], "16384x16384")):
                with self.subTest(side=side, extradata=extradata):
                    self.claim_side(side, extradata)
                    status, log = self.capped("changed.mp4", *options)
                    self.assertGreater(status, 0)
                    self.assertIn(message, log)
                    self.assertNotIn("Cannot allocate", log)

    def test_a_size_beyond_the_memory_is_an_error(self):
        self.claim_side(16000, False)
        status, log = self.capped("changed.mp4")
        self.assertGreater(status, 0)
        self.assertIn("Cannot allocate memory", log)

    def test_a_later_version_asks_for_an_upgrade(self):
        for extradata in (False, True):
            self.change_sequence(lambda head, at: with_field(head, at, 4, 2), extradata)
            self.assertRegex(self.refusal("-i changed.mp4 -f null -"), "format version; upgrade")

    def decode(self, options):
        result = self.attempt("ffmpeg", f"-nostdin -v error {options} -i changed.mp4 -fps_mode passthrough "
                              "-max_error_rate 1 -f framemd5 -")
        rows = [line for line in result.stdout.decode().splitlines() if not line.startswith("#")]
        return result.returncode, result.stderr.decode(), [row.split()[-1] for row in rows]

    def test_corruption_is_reported_and_ends_at_the_keyframe_unless_it_is_to_explode(self):
        sound = digests(self.frames("-i sound.mp4"))
        position, size = self.packets[1]
        self.change([(position + size - 8, lambda old: bytes(byte ^ 0x55 for byte in old))])
        for threads in (1, 4):
            status, log, frames = self.decode(f"-threads {threads} -err_detect crccheck")
            self.assertEqual((status, len(frames), frames[10:]), (0, 20, sound[10:]))
            self.assertIn("Picture 9 after the keyframe", log)
            self.assertEqual(self.decode(f"-threads {threads} -err_detect crccheck+explode")[2], sound[:1])
            self.assertGreater(self.decode(f"-threads {threads} -err_detect crccheck+explode -xerror")[0], 0)
