"""What `view` reads and sends while it follows a running program. Work is counted, never timed."""
# sanitizers: address

import fcntl
import json
import random
import re
import shlex
import shutil
import urllib.error
import urllib.request
from pathlib import Path

from harness import (FAKE, GPUNAMES, SCENARIOS, SOURCE, WITHOUT_LAUNCHER, Case, column, required,
                     strict_json)

CHUNK = 32768
LOCAL = urllib.request.build_opener(urllib.request.ProxyHandler({}))


class Page:
    """Asks what viewer/server.js asks."""

    def __init__(self, url):
        self.url, self.sent = url, 0
        self.data, self.updates = self.ask("data.json"), []

    def ask(self, question):
        with LOCAL.open(self.url + question) as response:
            body = response.read()
        self.sent += len(body)
        return strict_json(body)

    def read(self):
        self.data, self.updates = self.ask(f"data.json?after={self.data['reading']}"), []

    def poll(self):
        pulse = self.ask(f"pulse.json?reading={self.data['reading']}&updates={len(self.updates)}")
        self.updates += pulse["updates"]
        return pulse

    def frames(self, field):
        return [item for update in self.updates for frames in update["frames"]
                for item in frames[field]]

    def message_count(self, key):
        return sum(update["message_counts"].get(key, 0) for update in self.updates)


class Following(Case):
    def begin(self, *steps, flags=(), view_flags=()):
        self.program = self.start_scenario("steps_from_input", flags=flags, env=FAKE)
        self.step(*steps)
        return Page(self.serve(*view_flags))

    def join(self):
        """Starts another process in the capture, which takes the steps from now on."""
        self.program = self.start(SCENARIOS, "steps_from_input", env=FAKE | WITHOUT_LAUNCHER | {
            "GPUNAMES_OUTPUT": str(self.capture)})
        self.assertEqual(self.program.stdout.readline(), "ready\n")
        return self.program

    def serve(self, *flags):
        self.server = self.start(GPUNAMES, "view", self.capture, "--no-browser", *flags)
        return self.server.stdout.readline().strip()

    def step(self, *steps):
        for step in steps:
            print(step, file=self.program.stdin, flush=True)
            self.assertEqual(self.program.stdout.readline(), "done\n")

    def bytes_read(self):
        return int(re.search(r"rchar: (\d+)", Path(f"/proc/{self.server.pid}/io").read_text())[1])

    def follow_for_a_minute(self, page):
        """Returns the bytes that are read and sent, and how often a reading was due."""
        read, sent, due = self.bytes_read(), page.sent, 0
        for _ in range(60):
            self.step("frames 60")
            due += page.poll()["due"]
        return self.bytes_read() - read, page.sent - sent, due

    def test_a_long_run_costs_no_more_than_a_young_one(self):
        young_read, young_sent, _ = self.follow_for_a_minute(self.begin("frames 10"))
        page = self.begin("frames 200000")
        read, sent, due = self.follow_for_a_minute(page)
        self.assertGreater(self.capture_file().stat().st_size, 100 * read / 60)
        self.assertLess(read, 1.2 * young_read)
        self.assertLess(sent, 1.5 * young_sent)
        self.assertEqual((due, page.poll()["reading"]), (0, page.data["reading"]))
        self.assertEqual([(bucket[0], bucket[3]) for bucket in page.frames("buckets")],
                         [(frame, 1) for frame in range(200000, 203600)])

        # While nothing happens, nothing is sent. Many live objects are counted only now and then.
        self.assertEqual(page.poll()["updates"], [])
        self.step("buffers 30000")
        self.assertLess(self.follow_for_a_minute(page)[0], read + 60 * 9 * CHUNK)
        counts = [update["objects"] for update in page.updates[-60:] if update["objects"]]
        self.assertEqual(set(counts), {page.data["series"]["objects"][-1] + 30000})
        self.assertFalse(page.poll()["thorough"])

    def test_the_objects_of_all_processes_are_counted_at_one_moment(self):
        page = self.begin("buffers 30000")
        both = self.program, self.join()
        page.read()
        alive, counted = page.poll()["objects"], 0
        for _ in range(20):
            for self.program in both:
                self.step("buffers 1", "frames 1")
            alive += 2
            (update,) = page.poll()["updates"]
            self.assertIn(update["objects"], (None, alive))
            counted += update["objects"] is not None
        self.assertIn(counted, range(1, 10))

    def test_the_timeline_has_the_latest_of_processes_that_run_side_by_side(self):
        page = self.begin("submits 1")
        first = self.program
        self.join()
        self.step("submits 110000")
        self.program.communicate()
        self.program = first
        self.step("submits 10")
        self.program.communicate()
        page.read()
        owners = [page.data["tracks"][span[0]]["process"] for span in page.data["spans"]]
        self.assertEqual((owners.count(0), owners.count(1)), (10, 99990))

    def test_a_new_run_into_the_folder_takes_the_place_of_the_old(self):
        page = self.begin("frames 5000")
        self.program.communicate()
        page.read()
        self.program = self.start(GPUNAMES, "run", "-o", self.capture, "--", SCENARIOS,
                                  "steps_from_input", env=FAKE)
        self.assertEqual(self.program.stdout.readline(), "ready\n")
        self.step("frames 7")
        self.assertEqual(page.ask("frame.json?process=0&frame=4000")["explained"][0]["frame"], 4000)
        (earlier,) = self.capture.glob("earlier/*.gpunames")
        earlier.write_bytes(b"")
        with self.assertRaises(urllib.error.HTTPError) as refusal:
            page.ask("frame.json?process=0&frame=4001")
        with refusal.exception as response:
            self.assertIn(b"cut short", response.read())
        self.assertTrue(page.poll()["due"])
        page.read()
        self.assertEqual((page.data["frame_count"], page.data["problems"]), (7, []))

    def test_readings_grow_rarer_as_the_run_grows(self):
        page = self.begin("frames 10")
        steps_with_readings = []
        for step in range(100):
            self.step("frames 1000")
            if page.poll()["due"]:
                page.read()
                steps_with_readings.append(step)
        self.assertEqual(steps_with_readings[0], 0)
        self.assertIn(len([step for step in steps_with_readings if step >= 50]), (1, 2, 3, 4))

        # The first error and the end are each worth a reading.
        page.read()
        self.step("errors 1")
        self.assertTrue(page.poll()["due"])
        page.read()
        self.step("errors 1")
        self.assertEqual([page.poll()[key] for key in ("stale", "due")], [True, False])
        self.program.communicate()
        pulse = page.poll()
        self.assertEqual((pulse["due"], column(pulse["processes"], "running")), (True, [False]))
        page.read()
        self.assertEqual((page.data["errors"], page.poll()["stale"]), (2, False))

    def test_it_reports_what_the_capture_has_in_the_end(self):
        (self.folder / "known.supp").write_text("message=known\n")
        page = self.begin("frames 3", "early 1", view_flags=["--suppressions", "known.supp"])
        for _ in range(12):
            self.step("frames 300", "frames_on_thread 150", "frames 10", "errors 30", "known 9",
                      "long_warnings 2", "memory 4096")
            page.poll()
        self.assertEqual([page.message_count(key) for key in ("error", "warning", "dropped")],
                         [360, 24, 0])
        self.assertEqual([(message["id"], message["count"], message["text"][:5])
                          for message in page.updates[-1]["messages"]],
                         [("errors", 30, "<b>it"), ("long_warnings", 2, "xxxxx")])
        self.assertEqual(column(page.updates, "bytes"), [4096 * n for n in range(1, 13)])
        self.assertEqual(page.updates[-1]["objects"], len(self.query("objects", "--at", "end")))
        frames, buckets = self.query("frames")[3:], page.frames("buckets")
        self.assertEqual((column(buckets, 0), page.frames("gaps")), (column(frames, "frame"), []))
        # The rate of the clock is known better in the end.
        rate = sum(column(buckets, 2)) / sum(column(frames, "duration_ns"))
        self.assertTrue(0.01 < rate < 100, rate)
        for bucket, frame in zip(buckets, frames):
            self.assertAlmostEqual(bucket[2], frame["duration_ns"] * rate, delta=3 + 2 * rate)

    def test_nothing_is_missed_or_read_twice_while_the_program_writes(self):
        page = self.begin("frames 1")
        self.program.stdin.write("frames 9000\nnoise 1000\nlong_warnings 3\n" * 10)
        self.program.stdin.close()
        while page.poll()["running"]:
            pass
        self.assertEqual((sum(column(page.frames("buckets"), 3)), page.frames("gaps")), (90000, []))
        self.assertEqual(page.message_count("warning"), 10030)

    def test_history_that_wraps_between_two_polls_is_a_gap(self):
        page = self.begin("frames 5", flags=["--max-size", "1M"])
        self.step("frames 250000", "flood 40000")
        page.poll()
        ((first, last),) = page.frames("gaps")
        buckets = page.frames("buckets")
        self.assertEqual([bucket for bucket in buckets if first <= bucket[0] <= last], [])
        self.assertEqual(sum(column(buckets, 3)) + last - first + 1, 250000)
        self.assertLessEqual(len(buckets), 500)
        self.assertGreater(page.message_count("dropped"), 0)
        self.assertEqual(page.message_count("dropped") + page.message_count("warning"), 40000)
        self.step("frames 2")
        page.poll()
        self.assertEqual(column(page.frames("buckets")[-2:], 0), [250005, 250006])

    def test_two_pages_share_readings_and_updates(self):
        one = self.begin("frames 30000")
        other = Page(one.url)
        self.step("frames 5")
        one.poll()
        self.step("frames 5")
        other.poll(), one.poll()
        self.assertEqual((other.data, other.updates), (one.data, one.updates))
        self.assertEqual(len(one.frames("buckets")), 10)
        one.read()
        self.step("frames 5")
        self.assertEqual(other.poll()["updates"], [])
        other.read()
        self.assertEqual((other.data, one.poll()["reading"]), (one.data, one.data["reading"]))

    def test_a_file_that_is_torn_while_it_is_followed(self):
        self.begin("frames 6000", "errors 300", "long_warnings 2")
        whole = self.capture_file().read_bytes()
        self.capture = shutil.copytree(self.capture, self.folder / "copy")
        chance = random.Random(1)
        with self.capture_file().open("r+b", buffering=0) as file:
            # The lock makes it seem that a program is writing the file.
            fcntl.lockf(file, fcntl.LOCK_EX)
            page = Page(self.serve())
            for turn in range(30):
                torn = bytearray(whole[:chance.randrange(len(whole))] if turn % 3 else whole)
                for start in range(CHUNK, len(torn) - 256, CHUNK):
                    torn[start + chance.randrange(chance.choice([32, 256]))] = chance.randrange(256)
                file.seek(0)
                file.write(torn if turn < 29 else b"")
                file.truncate()
                for question in ("pulse.json", "frame.json?process=0&frame=5999", "pulse.json",
                                 *["data.json"] * (turn % 3 == 0)):
                    try:
                        page.ask(question)
                    except urllib.error.HTTPError as error:
                        error.close()
                        self.assertIn(error.code, (404, 503))
            file.write(whole)
            self.assertEqual(page.ask("data.json")["frame_count"], 6000)
            self.assertTrue(page.ask("pulse.json")["running"])

    def test_many_short_processes_are_not_each_worth_a_reading(self):
        scenario = f"{shlex.quote(str(SCENARIOS))} steps_from_input"
        script = f"for i in $(seq 12); do {scenario} </dev/null >&2; done; echo ready; read go; " \
                 f"{scenario}"
        self.program = self.start(GPUNAMES, *self.run_command(["sh", "-c", script], []), env=FAKE)
        self.assertEqual(self.program.stdout.readline(), "ready\n")
        page = Page(self.serve())
        print("go", file=self.program.stdin, flush=True)
        self.assertEqual(self.program.stdout.readline(), "ready\n")
        pulse = page.poll()
        self.assertEqual((pulse["due"], column(pulse["processes"], "running")), (False, [True]))
        self.program.communicate()
        # The run is over once nothing runs or changes, and ended files take turns to be looked at.
        self.assertTrue(any(page.poll()["due"] for _ in range(4)))

    def test_in_the_browser(self):
        required(SOURCE / "node_modules/playwright-core")
        page = self.begin("memory 1048576", "frames 100000", flags=["--max-size", "8M"])
        browser = self.start("node", SOURCE / "tests/node/following.js", page.url)
        for line in browser.stdout:
            steps = json.loads(line)
            self.step(*steps) if steps else self.program.communicate()
            print("done", file=browser.stdin, flush=True)
        self.assertEqual(browser.wait(), 0, browser.stderr.read())
