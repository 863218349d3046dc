"""SIGKILL at random moments of a run with several threads."""

import random
import re
import shutil
import struct

from harness import FAKE, SCENARIOS, WITHOUT_LAUNCHER, Case, select

KILLS, THREADS, KEPT, REGIONS = 1000, 3, 8, 20


def after(calls, round_number):
    """The name and state of a round's buffer when its thread has made that many calls."""
    own = calls - 4 * round_number
    if own < 1:
        return None
    name = None if own < 2 else f"{'first' if own < 3 else 'second'} {round_number}"
    return name, "destroyed" if own >= 4 * (KEPT + 1) else "live"


class Kills(Case):
    def check(self, rounds, has_dropped):
        found = {row["size"]: (row["name"], row["state"])
                 for row in select(self.rows, type="VkBuffer")}
        progress = struct.unpack(f"{THREADS}Q", (self.folder / "progress").read_bytes())
        missing = 0
        for thread, calls in enumerate(progress):
            for number in range(calls // 4 + 1):
                allowed = [after(calls, number), after(calls + 1, number)]
                seen = found.pop(number * THREADS + thread + 1, None)
                was_dropped = has_dropped and seen is None and allowed[1][1] == "destroyed"
                missing += was_dropped
                if seen not in allowed and not was_dropped:
                    self.fail(f"thread {thread}, round {number}: {seen}, not one of {allowed}")
        self.assertEqual(found, {})
        # What history no longer lists is in the summary, once.
        summarized = re.search(r"a summary has those ([\d,]+)", self.notes)
        self.assertEqual(int(summarized[1].replace(",", "")) if summarized else 0, missing)
        self.assertGreaterEqual(max(progress), 4 * rounds)

    def test_every_capture_opens_and_has_every_call_that_returned(self):
        chance = random.Random(1)
        self.capture = self.folder / "capture"
        turned = 0
        for kill in range(KILLS):
            delay = -chance.randint(1, 12000) if kill % 20 == 0 else chance.randint(1, 700)
            size = "64K" if kill % 2 else "256M"
            # Rounds are counted, so a slow machine makes as many. A thousand turn the small ring.
            rounds = 0 if delay < 0 else 1000 if kill % 50 == 1 else chance.randint(0, 30)
            # Starting lavapipe takes most of the time, so a fifth of the runs have it.
            driver = FAKE if kill % 5 else {}
            self.execute(SCENARIOS, "busy_until_killed", delay, rounds, status=-9,
                         env=driver | WITHOUT_LAUNCHER | {"GPUNAMES_OUTPUT": "capture",
                                                          "GPUNAMES_MAX_SIZE": size})
            if delay > 0 or list(self.capture.glob("*.gpunames")):
                self.rows = self.query("objects")
                self.check(rounds, "was dropped" in self.notes)
                turned += "was dropped" in self.notes
            shutil.rmtree(self.capture, ignore_errors=True)
        self.assertGreaterEqual(turned, KILLS // 50)

    def test_labels_count_every_submission_that_returned(self):
        chance = random.Random(2)
        self.capture = self.folder / "capture"
        for kill in range(KILLS // 10):
            # Some runs go on until paths are folded and the small ring has turned.
            frames = 3000 if kill % 10 == 1 else chance.randint(1, 30)
            self.execute(SCENARIOS, "submits_until_killed", chance.randint(1, 700), frames, REGIONS,
                         status=-9, env=FAKE | WITHOUT_LAUNCHER | {
                             "GPUNAMES_OUTPUT": "capture",
                             "GPUNAMES_MAX_SIZE": "64K" if kill % 2 else "256M"})
            (returned,) = struct.unpack("Q", (self.folder / "progress").read_bytes())
            outer, inner = self.query("labels", "--fold")
            self.assertIn(outer["count"], (returned, returned + 1))
            self.assertIn(inner["count"], range(returned * REGIONS, (returned + 1) * REGIONS + 1))
            self.assertTrue(outer["summary"] or frames < 3000)
            shutil.rmtree(self.capture)
