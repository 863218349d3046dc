"""What ends a frame, why one was slow, churn, and threads that are stuck.

A busy machine may make any frame slow, so the tests look only at those that a program delays."""
# sanitizers: address

import re
import sqlite3
import time
from contextlib import closing

from harness import (DEMO, FAKE, LAVAPIPE, NEW_LOADER, NEW_VALIDATION, SOURCE, SWIFTSHADER, Case,
                     column, select, strict_json)

MARK = "!gpunames: end of frame"
STALL_NS = 100e6


class FrameEnds(Case):
    def count(self, *steps, flags=()):
        """Returns how many frames the steps make, and what ended them."""
        done = self.scenario("frame_steps", *steps, flags=flags, env=FAKE)
        frames = self.query("frames")
        self.assertEqual(column(frames, "frame"), list(range(len(frames))))
        self.assertRegex(done.stderr, f" {len(frames)} frames?,")
        return len(frames), frames[0]["ended_by"]

    def test_windows_share_a_frame(self):
        for steps in ("p0 p0 p0", "p01 p01 p10", "p0 p1 p0 p1 p0 p1", "p0 p1 p0 p0 p1",
                      "p0 r0 p0 r0 p0", "p0 p1 r1 p0 p1 p0 p1"):
            with self.subTest(steps):
                self.assertEqual(self.count(*steps.split()), (3, "present"))

    def test_boundaries_count_by_flag_and_id(self):
        for steps in ("w1 b1 w2 b2 w3 b3 w4 b4 w5", "b1 B1 b2 b3 B2 B3 b4 B4",
                      "b1 b1 b2 b2 b3 b3 b4", "b0 b0 b0 b0", "b0 b1 b0 b1",
                      "b1 p0 b2 p0 b3 p0 b4 p0", "p0 b1 p0 b2 p0 b3 p0 b4"):
            with self.subTest(steps):
                self.assertEqual(self.count(*steps.split()), (4, "frame_boundary"))

    def test_the_marker_outranks_presents_and_is_no_label(self):
        self.assertEqual(self.count(*["p0", "b1", MARK] * 3), (3, "marker"))
        self.assertEqual(self.query("labels"), [])
        self.assertIn(f'"{MARK[1:]}"', (SOURCE / "include/gpunames.h").read_text())

    def test_presents_count_again_when_markers_stop(self):
        self.assertEqual(self.count(MARK, *["p0"] * 20), (21, "present"))
        self.assertIn("1 of them by GPUNAMES_FRAME", self.text("frames"))

    def test_labels_that_match(self):
        for steps in ("(T1 p0 ) (T2 p0 ) (T3 p0 )", "!T !T !x !T", "(T (T2 ) !T3 ) (T ) (T )",
                      "[ (T1 ) (T2 ) ] [ !T3 ]", "[ (T1 ] [ ) (T2 ) (T3 ] [ ) (T4 ]",
                      "(T [ (T ) ] ) (T [ (T ) ] ) (T )", "[ (T1 ) ] [ (T1 ) ] !T2 !T3"):
            with self.subTest(steps):
                self.assertEqual(self.count(*steps.split(), flags=["--frame-label", "T*"]),
                                 (3, "label"))

    def test_a_label_that_never_comes(self):
        self.assertEqual(self.count("p0", "p0", flags=["--frame-label", "T*"]), (2, "present"))
        self.assertIn("--frame-label ended no frame", self.notes)
        self.scenario("frame_steps", env=FAKE)
        self.assertIn("--frame-label", self.text("frames"))
        self.gpunames("frames", self.capture, "--frame", "3", status=1)
        self.assertIn("the capture ends in frame",
                      self.gpunames("frames", self.capture, "--frame", "99", status=1).stderr)
        self.gpunames("frames", self.capture, "--frame", "x", status=2)

    def test_validation_sees_nothing_of_the_extension(self):
        for env in (LAVAPIPE, SWIFTSHADER | NEW_LOADER | NEW_VALIDATION):
            done = self.scenario("frame_boundaries", flags=["--validate", "--fail-on", "errors"],
                                 env=env)
            self.assertIn(" 4 frames,", done.stderr)

    def test_the_demo_has_frames(self):
        self.assertIn(" 30 frames,", self.record(DEMO).stderr)
        self.assertEqual(column(self.query("churn"), "name"), ["Frame * commands"])


class SlowFrames(Case):
    def frame(self, number):
        frame = self.one(self.query("frames"), frame=number)
        self.assertTrue(frame["slow"], frame)
        return frame

    def check_causes(self):
        frames = self.query("frames")
        for number, kind, name in ((10, "pipeline", "Water\x1b[2J"), (40, "wait", "Streaming"),
                                   (50, "allocation", "Terrain"), (60, "pipeline", "Asked")):
            self.assertTrue(frames[number]["slow"])
            cause = self.one(frames[number]["causes"], kind=kind, name=name)
            self.assertEqual((cause["objects"], cause["site"]["file"][-8:]), (1, "frames.c"))
            self.assertLessEqual(cause["ns"] + frames[number]["own_ns"],
                                 frames[number]["duration_ns"])
            if kind != "wait":
                self.assertGreater(cause["ns"], STALL_NS)
        self.assertEqual(self.one(frames[10]["causes"], kind="pipeline")["cache_hits"], 0)
        self.assertEqual(self.one(frames[60]["causes"], kind="pipeline")["cache_hits"], 1)

        rocks = select(frames[20]["causes"], kind="pipeline")
        self.assertEqual(sum(column(rocks, "objects")), 200)
        self.assertIn("Rock *", column(rocks, "name"))
        self.assertEqual((frames[20]["created"], frames[20]["destroyed"]), (203, 203))

        self.assertEqual(frames[30]["causes"], [])
        self.assertGreater(frames[30]["own_ns"], STALL_NS)
        self.one(frames[30]["meanwhile"], name="Later", thread_name="Loader")
        self.assertFalse(frames[0]["slow"])
        self.assertEqual(set(column(frames, "gpu_ns")), {None})

    def check_exports(self):
        self.gpunames("export", self.capture, "--format", "chrome", "-o", "trace.json")
        events = strict_json((self.folder / "trace.json").read_text())["traceEvents"]
        call = self.one(events, cat="call", name="pipeline: Later")
        self.assertRegex(self.one(events, ph="M", tid=call["tid"])["args"]["name"], "^Loader ")
        self.gpunames("export", self.capture, "--format", "sqlite", "-o", "all.db")
        with closing(sqlite3.connect(self.folder / "all.db")) as database:
            self.assertEqual(database.execute(
                "SELECT frame, slow, thread_name FROM calls JOIN frames USING (frame) "
                "WHERE name = 'Later'").fetchall(), [(30, 1, "Loader")])
            self.assertEqual(database.execute(
                "SELECT frame FROM frame_causes WHERE name = 'Terrain'").fetchall(), [(50,)])
            self.assertEqual(database.execute("SELECT name FROM churn").fetchall(),
                             [("Scratch *",)])

    def test_each_kind_of_stutter(self):
        summary = self.scenario("stutters", env=SWIFTSHADER).stderr
        (line,) = re.findall(r".* slow frames; the worst, .*", summary)
        self.assertLessEqual(len(line), 100)
        self.check_causes()
        self.check_exports()
        text = self.text("frames", "--all")
        self.assertRegex(text, r"median .*, p95 .*, p99 .*, worst ")
        self.assertRegex(text, r'ms compiling VkPipeline "Water.*\n +from compile \(frames.c:')
        self.assertNotIn("\x1b", text + summary)
        self.assertIn('"Rock *"', self.text("frames", "--frame", "20"))
        churn = self.one(self.query("churn"))
        self.assertEqual((churn["name"], churn["per_frame"]), ("Scratch *", 3))

    def test_a_thread_that_renders_every_frame_is_blamed(self):
        self.scenario("stutters_on_render_thread", env=SWIFTSHADER)
        self.one(self.frame(20)["causes"], kind="pipeline", name="Water")

    def test_a_slow_region(self):
        self.scenario("stutters_on_gpu", flags=["--gpu-time"])
        frame = self.frame(20)
        regions = select(frame["causes"] + frame.get("meanwhile", []), kind="gpu")
        if frame["gpu_ns"] > frame["duration_ns"] * 0.9:
            self.one(frame["causes"], kind="gpu", path=["Frame *", "Shadows"], name="Shadows")
            self.assertNotIn(["Frame *"], column(regions, "path"))
        (alone,) = self.query("frames", "--frame", "20")
        self.assertCountEqual(column(alone["regions"], "path"),
                              [[], ["Frame *"], ["Frame *", "Shadows"]])

    def test_the_slowest_frame_outlasts_history(self):
        self.scenario("stutters_early", 4000, flags=["--max-size", "512K"], env=SWIFTSHADER)
        frames = self.query("frames")
        self.assertIn("blocking calls before", self.notes)
        self.assertEqual(len(frames), 4000)
        self.one(frames[5]["causes"], kind="pipeline", type="VkPipeline")
        gone = select(frames, own_ns=None)[0]
        self.assertEqual((gone["causes"], gone["created"]), ([], None))
        self.assertIn("does not have its calls", self.text("frames", "--frame", gone["frame"]))
        churn = self.one(self.query("churn"), name="Scratch", summarized=True)
        self.assertAlmostEqual(churn["per_frame"], 2, 1)


class StuckThreads(Case):
    def start_stuck(self, how, message):
        process = self.start_scenario("stuck_thread", how, flags=["--hang-timeout", "0.2"])
        self.await_query(lambda rows: select(rows, id=message), "messages")
        return process

    def test_a_fence_that_was_never_submitted(self):
        for how in ("blocks", "loops"):
            with self.subTest(how):
                process = self.start_stuck(how, "GPUNAMES-wait")
                self.assertRegex(self.text("crash"), r'wait: thread \d+ "Render" .*\n'
                                 r'  for VkFence "Frame Fence", .*\n +frames.c:\d+  wait_for_fence')
                thread = self.one(self.query("crash"), kind="thread", thread_name="Render")
                self.assertEqual((column(thread["waiting_for"], "name"), thread["resumed"],
                                  thread["site"]["function"], thread["path"]),
                                 (["Frame Fence"], False, "wait_for_fence", []))
                self.assertRegex(process.communicate()[1], "Frame Fence(.|\n)*it went on after")
                self.one(self.query("crash"), kind="thread", resumed=True)
                self.one(self.query("messages"), id="GPUNAMES-wait", severity="warning")

    def test_a_fence_behind_a_hang_is_not_reported(self):
        process = self.start_stuck("behind", "GPUNAMES-hang")
        time.sleep(0.3)
        process.communicate()
        self.assertEqual(select(self.query("messages"), id="GPUNAMES-wait"), [])
