"""penta-chunks when it is killed, run twice, or given damaged chunks."""

import os
import signal
import unittest

from chunks import EXACT, FAST, ChunksTest, family, process_table, wait_until


class Resume(ChunksTest):
    def start_and_hold(self):
        """A run that has finished two chunks and is in the middle of the third."""
        holding = self.wrap_ffmpeg('if [ "$PARALLEL_SEQ" = 3 ]; then real "$@" | head -c 900; touch held; '
                                   'exec sleep 600; fi')
        (self.folder / "held").unlink(missing_ok=True)
        run = self.start(f"in.mkv out.mkv -y {EXACT} --jobs 1 {holding}")
        wait_until(lambda: (self.folder / "held").exists() or run.poll() is not None)
        return run

    def test_finished_chunks_outlive_any_kill(self):
        self.make_source()
        for kill, number, status in ((os.killpg, signal.SIGKILL, -9), (os.kill, signal.SIGKILL, -9),
                                     (os.killpg, signal.SIGINT, 130), (os.kill, signal.SIGTERM, 143)):
            with self.subTest(kill=kill.__name__, signal=number):
                if signal.getsignal(number) == signal.SIG_IGN:
                    continue
                run = self.start_and_hold()
                processes = set(family(run.pid))
                kill(run.pid, number)
                self.finish(run, status)
                wait_until(lambda: not processes & process_table().keys())
                self.assertEqual(len(self.chunk_files()), 2)
                self.assertFalse((self.folder / "out.mkv").exists())

                counting = self.wrap_ffmpeg('[ -z "$PARALLEL_SEQ" ] || echo >>encoded')
                messages = self.succeeds(f"in.mkv out.mkv {EXACT} {counting}")
                self.assertIn("2 already finished", messages)
                self.assertNotIn("scene cuts", messages)
                self.assertEqual((self.folder / "encoded").read_text(), "\n\n")
                self.assert_exact()
                self.assertFalse((self.folder / "out.mkv.chunks").exists())
                for name in "out.mkv", "encoded":
                    (self.folder / name).unlink()

    def test_a_second_run_keeps_out(self):
        self.make_source()
        self.start_and_hold()
        self.fails(f"in.mkv other.mkv {FAST} --work-dir out.mkv.chunks", "another penta-chunks is working")
        self.assertEqual(len(self.chunk_files()), 2)

    def test_films_may_take_turns_in_a_folder(self):
        self.make_source(count=1)
        self.make_source("other.mkv", count=1, filters="hflip")
        self.succeeds(f"in.mkv out.mkv {FAST} --work-dir work --keep")
        waiting = self.chunk_files("work")
        self.assertNotIn("already", self.succeeds(f"other.mkv out.mkv -y {FAST} --work-dir work"))
        self.assertEqual((len(waiting), self.chunk_files("work")), (1, waiting))

    def test_damaged_chunks_are_encoded_again(self):
        self.make_source(count=5)
        self.succeeds(f"in.mkv out.mkv {EXACT} --keep")
        cut, flipped, empty, short, _ = self.chunk_files()
        cut.write_bytes(cut.read_bytes()[:-100])
        data = bytearray(flipped.read_bytes())
        data[len(data) // 2] ^= 1
        flipped.write_bytes(data)
        empty.write_bytes(b"")
        short.write_bytes(self.ffmpeg(f"-i {short} -c copy -frames:v 29 -f matroska -"))
        messages = self.succeeds(f"in.mkv out.mkv -y {EXACT}")
        self.assertRegex(messages, "(?s)1 is damaged.*2 is damaged.*3 is damaged.*4 is damaged.*1 already finished")
        self.assert_exact()

    def test_only_chunks_of_the_same_frames_and_options_are_used(self):
        source = self.folder / "in.mkv"
        self.make_source(count=2)
        self.succeeds(f"in.mkv out.mkv {EXACT} --keep")
        for options in "-bf 1", "-vf hflip=enable=gt(t\\\\,0.5)":
            self.assertNotIn("already", self.succeeds(f"in.mkv out.mkv -y {EXACT} --keep {options}"))
        before = source.stat()
        self.make_source(count=2, filters="hue=b=0.1:enable=eq(n\\,59)")
        os.utime(source, ns=(before.st_atime_ns, before.st_mtime_ns))
        self.assertIn("2 chunks, 1 already finished", self.succeeds(f"in.mkv out.mkv -y {EXACT}"))
        self.assert_exact()

    def test_an_input_that_changes_during_the_run(self):
        self.make_source(count=1)
        changing = self.wrap_ffmpeg('[ -z "$PARALLEL_SEQ" ] || echo >>in.mkv')
        self.fails(f"in.mkv out.mkv {FAST} --retries 1 {changing}", "changed while")
        self.assertEqual(self.chunk_files(), [])


class FrameCount(ChunksTest):
    def setUp(self):
        super().setUp()
        self.make_source(count=2)

    def test_an_encoder_that_loses_a_frame(self):
        losing = self.wrap_ffmpeg('if [ "$PARALLEL_SEQ" = 2 ]; then real "$@" | '
                                  'real -v error -i - -c copy -bsf:v "noise=drop=eq(n\\,5)" -f matroska -; exit; fi')
        self.fails(f"in.mkv out.mkv {FAST} --retries 2 {losing}", "(?s)has 29 frames.*should have 30.*1 of 2 chunks")
        self.assertFalse((self.folder / "out.mkv").exists())

    def test_a_join_that_loses_or_moves_a_frame(self):
        for change, message in (("noise=drop=eq(n\\,40)", "has 59 frames and should have 60"),
                                ("setts=pts=PTS+gt(N\\,29)*0.02/TB", "frame 30 of the output is at")):
            with self.subTest(change):
                spoiling = self.wrap_ffmpeg(
                    'for last; do :; done\ncase $last in */joined) real "$@" && real -v error -i "$last" -c copy '
                    f'-bsf:v "{change}" spoilt.mkv && mv spoilt.mkv "${{last#file:}}"; exit ;; esac')
                self.fails(f"in.mkv out.mkv {FAST} {spoiling}", message)
                self.assertFalse((self.folder / "out.mkv").exists())
                self.assertEqual(len(self.chunk_files()), 2)


if __name__ == "__main__":
    unittest.main()
