"""Runs of several processes: one after another, at once, with one pid, and very many."""

import csv
import resource
import shlex

from harness import FAKE, GPUNAMES, SCENARIOS, Case, column, select, strict_json
from page_data import page_data

MIB = 1 << 20
HOLDS = f"{shlex.quote(str(SCENARIOS))} holds_memory"


class Peak(Case):
    def test_a_process_that_has_ended_holds_no_memory(self):
        done = self.record("sh", "-c", f"{HOLDS}; {HOLDS}; {HOLDS}", env=FAKE)
        self.assertRegex(done.stderr, "in 3 processes, .* peak 1.00 MiB")
        page = page_data(self)
        self.assertEqual(page["peak_bytes"], MIB)
        self.assertLessEqual(max(page["series"]["bytes"]), MIB)

    def test_processes_that_run_at_once_add_up(self):
        # The second starts once the first holds its memory, and the first waits for the test.
        script = f"{HOLDS} wait | (read ready; {HOLDS}; echo done)"
        run = self.start(GPUNAMES, *self.run_command(["sh", "-c", script], []), env=FAKE)
        self.assertEqual(run.stdout.readline(), "done\n")
        self.assertEqual(page_data(self)["peak_bytes"], 2 * MIB)
        self.assertRegex(run.communicate()[1], "in 2 processes, .* peak 2.00 MiB")


class OnePid(Case):
    """Copies of one file are what processes in containers leave, which may all have one pid."""

    def copies(self, count):
        self.scenario("text_everywhere", "a", env=FAKE)
        original = self.capture_file()
        for number in range(1, count):
            (self.capture / f"copy-{number}.gpunames").hardlink_to(original)

    def check_trace(self, count):
        trace = self.gpunames("export", self.capture, "--format", "chrome", "-o", "-").stdout
        names = select(strict_json(trace)["traceEvents"], name="process_name")
        self.assertEqual(len(set(column(names, "pid"))), count)

    def test_every_output_keeps_them_apart(self):
        self.copies(3)
        objects = self.objects()
        self.assertEqual(len(set(column(objects, "pid"))), 1)
        self.assertEqual(column(select(objects, type="VkBuffer"), "process"), [0, 1, 2])
        self.assertEqual(column(select(self.query("messages"), id="a"), "process"), [0, 1, 2])
        self.assertEqual(column(select(self.query("memory"), kind="total"), "process"), [0, 1, 2])
        table = self.text("export", "--format", "csv", "--table", "processes", "-o", "-")
        self.assertEqual(column(csv.DictReader(table.splitlines()), "process"), ["0", "1", "2"])
        self.check_trace(3)

    def test_more_processes_than_descriptors(self):
        count = 1100
        self.copies(count)
        objects = self.query("objects", preexec_fn=lambda: resource.setrlimit(
            resource.RLIMIT_NOFILE, (256, 256)))
        self.assertEqual(self.notes, "")
        self.assertEqual(len(set(column(objects, "id"))), len(objects))
        self.assertLess(max(column(objects, "id")), 1 << 53)
        self.assertEqual([row["site"]["function"] for row in select(objects, type="VkBuffer")],
                         count * ["make_buffer"])
        self.check_trace(count)
