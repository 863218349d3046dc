"""`report` and `view`, in Chromium."""

import shlex

from browser import drive, report_url, viewer_command
from harness import (BUILD, DEMO, FAKE, GPUNAMES, SCENARIOS, SWIFTSHADER, Case, select,
                     strict_json)
from page_data import page_data
from programs import HOSTILE_TEXTS


class Report(Case):
    def test_the_demo(self):
        self.record(DEMO, flags=["--validate"])
        url = report_url(self)
        objects = self.objects()
        atlas = [row["name"] or row["inferred_name"]
                 for row in self.query("objects", "--name", "*Atlas*")]
        buffers = len(select(objects, type="VkBuffer"))
        tracks = [self.one(objects, name=f"Tyre track {n}")["created_ns"] for n in (10, 20)]
        (self.folder / "known.supp").write_text("name=crate/*\n")
        printed = drive(self, ("overview", url, len(objects)),
                        ("objects", url, {"atlas": atlas, "buffers": buffers}),
                        ("memory", url, tracks), ("messages", url), ("cursor", url),
                        ("suppressed", report_url(self, "--suppressions", "known.supp")))
        at, count = map(int, printed.split())
        self.assertEqual(len(self.query("objects", "--at", f"{at / 1e6:.6f}ms")), count)

    def test_memory_with_no_names_gaps_and_a_refusal(self):
        self.record(BUILD / "tests/engine/engine_O0")
        url = report_url(self)
        visits = [("engine", url), ("engineWithoutFrames", url), ("narrowWindow", url)]
        self.scenario("game", "loses", "leaked", env=FAKE)
        visits.append(("leakThatGrows", report_url(self)))
        self.scenario("gaps", 0)
        visits.append(("gaps", report_url(self)))
        self.scenario("usages", *(word for name in "abcdefgh" for word in (name, 1)), env=FAKE)
        visits.append(("moreGroups", report_url(self)))
        self.scenario("refused", 1000, env=SWIFTSHADER)
        drive(self, *visits, ("refusal", report_url(self)))

    def test_numbered_labels_do_not_cost_frames_their_causes(self):
        self.record(BUILD / "tests/engine/engine_O2",
                    flags=["--gpu-time", "--frame-label", "Frame *"])
        (times,) = page_data(self)["frame_times"]
        self.assertEqual((times["count"], len(times["explained"])), (300, 300))

    def test_frames_and_the_timeline(self):
        self.scenario("stutters", env=SWIFTSHADER)
        visits = [("frames", report_url(self), len(self.query("frames")))]
        self.scenario("passes_with_no_labels", flags=["--passes", "--gpu-time"], env=FAKE)
        visits.append(("automaticRegions", report_url(self)))
        self.scenario("timed_frames", 10, flags=["--gpu-time"], env=FAKE)
        trace = self.gpunames("export", self.capture, "--format", "chrome", "-o", "-").stdout
        frame = select(strict_json(trace)["traceEvents"], name="frame", cat="gpu_labels")[6]
        visits.append(("timeline", report_url(self), {"begin": round(frame["ts"] * 1000)}))
        scenarios, demo = shlex.quote(str(SCENARIOS)), shlex.quote(str(DEMO))
        self.record("sh", "-c", f"{demo}; {scenarios} stutters; {demo}; {scenarios} clean",
                    env=SWIFTSHADER)
        drive(self, *visits, ("processes", report_url(self)))

    def test_a_lost_device_nothing_foreign_text_and_too_much(self):
        self.scenario("loses_device", 0, flags=["--breadcrumbs"], status=3,
                      env=FAKE | {"FAKE_DRIVER": "markers"})
        visits = [("crash", report_url(self))]
        self.scenario("clean")
        visits.append(("empty", report_url(self)))
        self.scenario("text_everywhere", *HOSTILE_TEXTS, flags=["--gpu-time"])
        visits.append(("foreignText", report_url(self), HOSTILE_TEXTS))
        self.scenario("many_named", 200020, env=FAKE)
        drive(self, *visits, ("large", report_url(self)))


class Served(Case):
    def serve(self):
        return self.start(GPUNAMES, "view", self.capture, "--no-browser").stdout.readline().strip()

    def test_the_page_follows_one_process_after_another(self):
        scenario = f"{shlex.quote(str(SCENARIOS))} names_from_input"
        script = f"head -n 1 | (echo first; cat) | {scenario}; read go; echo second | {scenario}"
        run = self.start(GPUNAMES, *self.run_command(["sh", "-c", script], []), env=FAKE)
        self.assertEqual(run.stdout.readline(), "ready\n")
        browser = self.start(*viewer_command(("live", self.serve())))
        for said, answer in ("watching", "latecomer"), ("ended", "go"):
            line = browser.stdout.readline()
            self.assertEqual(line, f"{said}\n", "" if line else browser.stderr.read())
            print(answer, file=run.stdin, flush=True)
        errors = browser.communicate()[1]
        self.assertEqual(browser.returncode, 0, errors)

    def test_the_server_has_what_a_report_rounds_off(self):
        self.record(BUILD / "tests/engine/engine_O0")
        created = self.objects(kind="texture")[-10]["created_ns"]
        total = self.one(self.query("memory", "--at", f"{created / 1e6:.6f}ms"), kind="total")
        url = self.serve()
        visits = [("overviewComesFirst", url),
                  ("exactMoment", url, {"at": created, "bound": total["bound"]})]
        self.scenario("frame_steps", *["p0"] * 3000, env=FAKE)
        drive(self, *visits, ("anyFrame", report_url(self), False),
              ("anyFrame", self.serve(), True))
