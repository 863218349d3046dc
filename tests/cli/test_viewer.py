"""`report` and `view`, in Chromium."""

from browser import drive_report, viewer_command
from harness import DEMO, FAKE, GPUNAMES, Case, select, strict_json
from programs import HOSTILE_TEXTS


class Report(Case):
    def test_the_first_screen_leads_to_the_leaks(self):
        self.record(DEMO)
        drive_report(self, "overview")

    def test_objects_are_searched_sorted_grouped_and_opened(self):
        self.record(DEMO, flags=["--stacks"])
        atlas = [row["name"] or row["inferred_name"]
                 for row in self.query("objects", "--name", "*Atlas*")]
        drive_report(self, "objects",
                     {"atlas": atlas, "buffers": len(self.objects(type="VkBuffer"))})

    def test_the_cursor_agrees_with_objects_at(self):
        self.record(DEMO)
        at, count = map(int, drive_report(self, "cursor").split())
        self.assertEqual(len(self.query("objects", "--at", f"{at / 1e6:.6f}ms")), count)

    def test_memory(self):
        self.record(DEMO)
        drive_report(self, "memory")

    def test_the_timeline(self):
        self.scenario("timed_frames", 10, flags=["--gpu-time"], env=FAKE)
        trace = self.gpunames("export", self.capture, "--format", "chrome", "-o", "-").stdout
        frame = select(strict_json(trace)["traceEvents"], name="frame", cat="gpu_labels")[6]
        drive_report(self, "timeline", {"begin": round(frame["ts"] * 1000)})

    def test_a_lost_device_comes_first(self):
        self.scenario("loses_device", 0, flags=["--breadcrumbs"], status=3,
                      env=FAKE | {"FAKE_DRIVER": "markers"})
        drive_report(self, "crash")

    def test_empty_views_say_what_would_fill_them(self):
        self.scenario("clean")
        drive_report(self, "empty")

    def test_foreign_text_stays_text(self):
        self.scenario("text_everywhere", *HOSTILE_TEXTS, flags=["--gpu-time"])
        drive_report(self, "foreignText", HOSTILE_TEXTS)

    def test_a_large_report_says_what_it_left_out(self):
        self.scenario("many_named", 200020, env=FAKE)
        drive_report(self, "large")


class Live(Case):
    def test_the_page_follows_a_running_program(self):
        program = self.start_scenario("names_from_input")
        url = self.start(GPUNAMES, "view", self.capture, "--no-browser").stdout.readline().strip()
        browser = self.start(*viewer_command("live", url))
        self.assertEqual(browser.stdout.readline(), "watching\n")
        print("latecomer", file=program.stdin, flush=True)
        self.assertEqual(browser.stdout.readline(), "seen\n")
        program.communicate()
        errors = browser.communicate()[1]
        self.assertEqual(browser.returncode, 0, errors)
