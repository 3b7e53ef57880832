"""penta-chunks over ssh, against servers of the tests' own on loopback."""

import shlex
import socket
import struct
import unittest

from chunks import AWKWARD, EXACT, FAST, ChunksTest, scenes, wait_until
from sshd import Server, Site

# Take the start of a chunk, send the start of an answer, and hang.
STALL = 'if [ "$PARALLEL_SEQ" ]; then head -c 5000 >/dev/null; printf "\\032E"; touch stalled; exec sleep 600; fi'


class Hosts(ChunksTest):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.site = Site()
        cls.addClassCleanup(cls.site.remove)

    def server(self, prelude=""):
        server = Server(self.site, prelude)
        self.addCleanup(server.die)
        return server

    def on(self, *hosts):
        return f"{self.site.ssh_option} --hosts {','.join(hosts)}"

    def test_names_and_options_stay_text(self):
        server = self.server()
        (server.home / "ffmpeg-penta").rename(server.home / AWKWARD)
        source, output = f"{AWKWARD}.mkv", f"{AWKWARD}.mp4"
        self.make_source(source)
        words = ["--remote-ffmpeg", f"~/{AWKWARD}", "-metadata", f"title={AWKWARD}", "--keep", "--", source, output]
        self.succeeds(f"{EXACT} {self.on(f'2/worker@{server.name}')} {shlex.join(words)}")
        self.assert_exact(output, source)
        self.assertEqual(self.job_log(f"{output}.chunks"), [(f"worker@{server.name}", 0)] * 4)
        self.assertEqual(self.probe("format", shlex.quote(f"file:{output}"))["tags"]["title"], AWKWARD)
        self.assertEqual([*self.folder.rglob("ran"), *server.home.rglob("ran")], [])

    def test_a_host_gives_the_same_bytes_as_this_machine(self):
        server = self.server()
        labels = ("fade=in:0:9,format=yuv420p10,setsar=64/45,setparams=field_mode=tff:range=pc:color_primaries=bt2020:"
                  "color_trc=smpte2084:colorspace=bt2020nc:chroma_location=topleft")
        irregular = "settb=1/1000,setpts=N*40+trunc(N/3)*7"
        for filters, options in (labels, ""), (irregular, "-s 41x27 -pix_fmt gbrp"):
            with self.subTest(filters):
                self.ffmpeg(f"{scenes(filters=filters, count=2)} -fps_mode passthrough -enc_time_base 1/1000 "
                            "-c:v ffv1 in.mkv")
                self.succeeds(f"in.mkv here.mkv -y {FAST} {options}")
                messages = self.succeeds(f"in.mkv there.mkv -y {FAST} {options} {self.on(server.name)}")
                self.assertNotIn("warning", messages)
                here, there = (self.ffmpeg(f"-i {name}.mkv -c copy -f framemd5 -") for name in ("here", "there"))
                self.assertEqual(here, there)

    def test_light_levels_reach_a_host_and_the_container(self):
        self.ffmpeg(f"{scenes(count=2)} -c:v mpeg4 in.mp4")
        # No encoder here writes light levels, so the box of bitrates is turned into one that holds them.
        before, _, after = (self.folder / "in.mp4").read_bytes().rpartition(b"btrt")
        (self.folder / "in.mp4").write_bytes(before + b"clli" + struct.pack(">HH", 1000, 400) + after[4:])
        for host in ":", self.server().name:
            self.assertNotIn("warning", self.succeeds(f"in.mp4 out.mkv -y {FAST} {self.on(host)}"))
            for entry in self.probe("streams", "out.mkv")[0], self.probe("frames", "out.mkv")[-1]:
                self.assert_has(entry["side_data_list"][0], max_content=1000, max_average=400)

    def test_captions_reach_a_host(self):
        video = self.ffmpeg(f"{scenes(count=2)} -c:v mpeg2video -q:v 2 -f mpeg2video -")
        # The last picture gets ATSC user data with one pair of caption bytes, before its first slice.
        before, slice_code, after = video.rpartition(b"\0\0\1\1")
        self.ffmpeg("-fflags +genpts -f mpegvideo -i - -c copy in.mkv",
                    before + b"\0\0\1\xb2GA94\3\x41\xff\xfc\xc1\xc2\xff" + slice_code + after)
        self.succeeds(f"in.mkv out.mkv {FAST} {self.on(self.server().name)}")
        captioned = [number for number, frame in enumerate(self.probe("frames", "out.mkv"))
                     if "A53" in str(frame.get("side_data_list"))]
        self.assertEqual(captioned, [59])

    def test_a_host_dies_in_the_middle_of_a_chunk(self):
        doomed = self.server(STALL)
        sound = self.server(f'while [ "$PARALLEL_SEQ" ] && [ ! -e {doomed.home}/stalled ]; do sleep 0.1; done')
        self.make_source()
        run = self.start(f"in.mkv out.mkv {EXACT} --keep --jobs 1 {self.on(doomed.name, sound.name)}")
        wait_until(lambda: (doomed.home / "stalled").exists() or run.poll() is not None)
        doomed.die()
        self.assertRegex(self.finish(run, 0), rf"chunk \d failed on {doomed.name}")
        self.assertEqual(self.job_log(), [(sound.name, 0)] * 4)
        self.assert_exact()

    def test_the_only_host_dies_and_this_machine_takes_over(self):
        server = self.server(f'[ "$PARALLEL_SEQ" = 1 ] || {STALL}')
        self.make_source()
        run = self.start(f"in.mkv out.mkv {EXACT} {self.on(f'1/{server.name}')}")
        wait_until(lambda: (server.home / "stalled").exists() or run.poll() is not None)
        server.die()
        self.assertIn("3 of 4 chunks could not be encoded", self.finish(run, 1))
        self.assertFalse((self.folder / "out.mkv").exists())

        messages = self.succeeds(f"in.mkv out.mkv {EXACT} {self.on(':', self.closed_port())}")
        self.assertRegex(messages, "(?s)warning: cannot use 127.0.0.1.*1 already finished")
        self.assert_exact()

    def closed_port(self):
        held = self.enterContext(socket.socket())
        held.bind(("127.0.0.1", 0))
        return f"127.0.0.1:{held.getsockname()[1]}"

    def test_unfit_hosts_are_found_before_the_scan(self):
        other_version = self.server(f'exec {self.site.ffmpeg} -i - -c:v penta -crf 50 -f matroska -')
        without = self.server()
        (without.home / "ffmpeg-penta").write_text("exec no-such-ffmpeg")
        self.make_source(count=1)
        messages = self.fails(f"in.mkv out.mkv {FAST} {self.on(self.closed_port(), other_version.name, without.name)}",
                              "(?s)refused.*same version of Penta.*not found.*none of the hosts")
        self.assertNotIn("scene cuts", messages)


if __name__ == "__main__":
    unittest.main()
