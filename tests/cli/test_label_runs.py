"""Labels of long runs: folding, summaries, and what they cost in the capture."""
# sanitizers: address

import struct

from harness import FAKE, Case, column, select
from page_data import page_data

CHUNK = 32768


class LabelRuns(Case):
    def run_frames(self, frames, regions, *flags, changes=False):
        self.scenario("numbered_frames", frames, regions, int(changes), env=FAKE, flags=flags)

    def counts(self, *arguments):
        return {"/".join(row["path"]): row["count"] for row in self.query("labels", *arguments)}

    def test_the_table_folds_numbers_and_json_does_when_asked(self):
        texts = ["Tile (3, -1)", "Tile (-4, 0)", "Blur 0.5", "Blur 12", "Pso 0x1fa", "Pso 9c3e01ab"]
        self.scenario("given_labels", *texts)
        self.assertEqual(self.counts(), dict.fromkeys(texts, 1))
        self.assertEqual(self.counts("--exact"), dict.fromkeys(texts, 1))
        self.assertEqual(self.counts("--fold"), {"Tile (*, *)": 2, "Blur *": 2, "Pso *": 2})
        self.assertRegex(self.text("labels"), r"2 +Blur \*")
        self.assertRegex(self.text("labels", "--exact"), r"1 +Blur 0\.5")
        done = self.gpunames("labels", self.capture, "--fold", "--exact", status=2)
        self.assert_one_line(done, "cannot be used together")

    def test_whole_history_has_exact_paths_past_the_room_for_counters(self):
        self.run_frames(300, 40, "--max-size", "1M")
        rows = self.query("labels")
        self.assertEqual([row["path"] for row in rows], [
            [f"Frame {frame}", *inner] for frame in range(300)
            for inner in [[], *([f"Material {i}"] for i in range(40))]])
        self.assertEqual(select(rows, count=1, summary=False, stands_for=None), rows)
        self.assertEqual(self.notes, "")

    def test_counts_outlast_history_and_only_the_outer_number_folds(self):
        frames = 20000
        self.run_frames(frames, 16, "--max-size", "256K", changes=True)
        self.assertEqual(self.counts(), {"Frame *": frames} | {
            f"Frame */Material {i}": sum(not frame >> i & 1 for frame in range(frames))
            for i in range(16)})
        self.assertIn("labels are a summary", self.notes)
        self.one(self.query("labels"), path=["Frame *"], summary=True, stands_for="pattern")
        self.assertRegex(self.text("labels"), r"20,000 +Frame \* +summary")
        self.assertEqual(self.counts("--exact")["Frame 0/Material 3"], 1)
        last = frames - 1
        self.assertEqual(list(self.counts("--frame", last)), [
            f"Frame {last}",
            *(f"Frame {last}/Material {i}" for i in range(16) if not last >> i & 1)])

    def test_texts_that_never_repeat_leave_room_for_what_comes_later(self):
        self.scenario("endless_words", 120000, env=FAKE, flags=["--max-size", "8M"])
        counts = self.counts()
        self.assertEqual((counts.pop("Scene"), counts.pop("Menu")), (120000, 60000))
        self.assertEqual(sum(counts.values()), 120000)
        self.assertIn("Scene/(other labels)", counts)
        # History keeps the slowest frames whole, and any may be slow. They cannot be all of these.
        for frame in range(61000, 87000, 1500):
            done = self.gpunames("diff", f"{self.capture}@frame:100",
                                 f"{self.capture}@frame:{frame}")
            if f'"Tile {frame}"' not in done.stdout:
                break
        self.assertRegex(done.stdout, r'\+1 .*"Tile \*"')
        self.assertIn("read from that summary", done.stderr)
        self.assertEqual(column(self.query("churn"), "name"), ["*", "Tile *"])

    def test_many_inner_labels_hide_no_outer_one_from_the_page(self):
        self.scenario("endless_words", 6000, env=FAKE)
        texts = column(page_data(self)["labels"], "text")
        self.assertEqual((len(texts), texts[0], texts[-1]), (5000, "Scene", "Menu"))

    def test_times_outlast_history(self):
        self.run_frames(1500, 8, "--max-size", "128K", "--gpu-time")
        rows = self.query("labels", "--fold")
        self.assertEqual(column(rows, "timed"), [1500, 1500 * 8])
        self.assertEqual(column(rows, "summary"), [True, True])

    def test_labels_that_repeat_are_written_once(self):
        sizes = []
        for frames in (100, 2100):
            self.run_frames(frames, 500, "--max-size", "8M")
            sizes.append(len(self.capture_file().read_bytes().replace(b"\0", b"")))
        self.assertLess(sizes[1] - sizes[0], 2000 * 100)

    def test_a_record_that_unpacks_without_end_is_cut_and_says_so(self):
        self.run_frames(30, 2000, "--max-size", "16M")
        data = bytearray(self.capture_file().read_bytes())
        history, queues, submit, run = 4, 2, 21, 41
        content = struct.pack("<QQ32x", 1, 1) + struct.pack("<II", 0, run) * 4000
        record = struct.pack("<II", 8 + len(content), submit) + content
        header = struct.pack("<IIQIIII", history, 1, 1 << 40, len(record), 99, 0, queues)
        self.capture_file().write_bytes(data + (header + record).ljust(CHUNK, b"\0"))
        self.assertLess(sum(self.counts("--frame", 0).values()), 4000 * 2000)
        self.assertIn("some labels are left out", self.notes)
