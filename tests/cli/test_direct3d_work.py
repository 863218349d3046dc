"""Direct3D's labels, GPU times, hangs and frames, under Wine."""

import re
import shutil

from harness import GPUNAMES, column, select
from wine import D3D, DXVK, PROGRAMS, WineCase, wine, wine_for

CLEAN = ["--fail-on", "leaks,live"]
ALL_OPTIONS = ["--gpu-time", "--breadcrumbs", "--hang-timeout", "60"]


class WorkCase(WineCase):
    def simulated(self, *scenario, traits="", **options):
        """Records a Direct3D 12 scenario on the simulated GPU of fake_gpu12.c."""
        for path in (D3D, PROGRAMS / "liblate_plugin.dll", PROGRAMS / "fake_gpu/d3d12.dll"):
            shutil.copy(path, self.folder)
        env = wine() | {"WINEDLLOVERRIDES": "d3d12=n;winedbg.exe=", "FAKE": traits}
        return self.record("d3d.exe", "12", *scenario, **options, env=env)

    def labels(self, *flags):
        return {"/".join(row["path"]): row for row in self.query("labels", *flags)}

    def counts(self):
        return {path: row["count"] for path, row in self.labels().items()}


class Labels(WorkCase):
    def test_pix_events_on_a_list_whose_table_changes(self):
        self.simulated("pix_events", flags=CLEAN)
        labels = self.labels().items()
        self.assertEqual([(path, row["count"], row["color"]) for path, row in labels], [
            ("Frame", 3, None), ("Cascade 1", 3, "#102030"), ("Cascade 1/Cascade 2", 3, "#405060"),
            ("Cascade 1/Cascade 2/100% lit", 3, "#708090")])
        self.assertEqual(self.one(self.objects(), type="ID3D12CommandQueue")["tags"], [
            {"key": "0x00000000000000001122334455667788", "size": 3, "hex": "746167",
             "text": "tag"}])

    def test_d3dperf(self):
        for version in "10", "11":
            with self.subTest(version):
                self.d3d(version, "perf_events", flags=CLEAN)
                self.assertEqual(self.counts(), {"Shadows": 1, "Shadows/Sun": 1})

    def test_a_context_says_that_a_tool_listens(self):
        done = self.d3d("11", "context_events", flags=CLEAN)
        numbered = {"Cascade -2": 1, "Cascade -2/Moon": 1} if "numbered" in done.stdout else {}
        self.assertEqual(self.counts(), {"Größe 1": 1, "Größe 1/Sun": 1} | numbered)


class Times(WorkCase):
    def timed(self):
        return {path: (row["count"], row["timed"]) for path, row in self.labels("--fold").items()}

    def fates(self):
        return [(row["type"], row["state"], row.get("references")) for row in self.objects()]

    def test_regions_are_timed_and_our_objects_are_not_seen(self):
        for version, end in ("11", "cleanly"), ("11", "device_first"), ("11", "exits"), (
                "12", "cleanly"), ("12", "device_first"), ("12", "exits"):
            with self.subTest(version=version, end=end):
                plain = self.d3d(version, "timed_regions", end)
                objects = self.fates()
                done = self.d3d(version, "timed_regions", end, flags=ALL_OPTIONS)
                self.assertEqual(done.stdout, plain.stdout)
                self.assertEqual(self.fates(), objects)
                inner = "Frame */" if version == "11" else ""
                self.assertEqual(self.timed(), {path: (5, 5) for path in (
                    "Frame *", inner + "Shadows", inner + "Shadows/Sun")})
                totals = [row["gpu_ns"]["total"] for row in self.labels("--fold").values()]
                self.assertEqual(totals, sorted(totals, reverse=True))
                self.assertGreater(totals[0], 0)

    def test_an_immediate_context_with_passes(self):
        self.d3d("11", "immediate_work", flags=["--gpu-time", "--passes", *CLEAN])
        timed = self.timed()
        self.assertEqual(timed.pop("Afar")[0], 1)
        self.assertEqual(timed, {"Scene": (1, 1), "Scene/Albedo": (1, 1), "Scene/copies": (1, 1),
                                 "Scene/Crate": (2100, 2100)})

    def test_threads_share_a_queue(self):
        self.d3d("12", "shared_queue_work", flags=[*ALL_OPTIONS, *CLEAN])
        self.assertEqual(self.timed(), {"Scene": (20, 20), "Upload": (20, 20)})

    def test_a_destructor_may_use_the_context_and_wait_for_a_thread_that_labels(self):
        self.d3d("11", "busy_destructor", flags=[*ALL_OPTIONS, *CLEAN])
        labels = self.labels()
        self.assertEqual((labels["Afar"]["count"], labels["Shadows"]["count"]), (2, 2))
        self.assertEqual(labels["Shadows"]["timed"], 2)
        # DXVK runs the destructor at another time, or on another thread.
        if not DXVK:
            self.assertEqual(labels["Destroyed"]["untimed"], {"nested": 2})

    def test_what_happens_during_a_call_of_ours(self):
        self.d3d("11", "interrupted", flags=["--gpu-time", *CLEAN])
        self.assertEqual(column(self.objects(type="ID3D11Device"), "state"), ["destroyed"] * 5)
        labels = self.labels()
        self.assertEqual((labels["Alone"]["timed"], labels["Overlaid"]["timed"]), (1, 21))
        self.assertEqual(labels["Refused too"]["untimed"], {"no_timestamps": 1})
        self.assertEqual({path: labels[path]["untimed"] for path in ("Shared", "Twice", "Refused")},
                         {"Shared": {"other_thread": 1},
                          "Twice": {"overwritten": 1, "no_result": 1},
                          "Refused": {"no_timestamps": 1}})

    def test_bundles_suspended_passes_and_copy_queues(self):
        own = {"Scene": 82, "Scene/Near": 20, "Scene/Far": 40, "Upload": 5}
        automatic = {"Scene/copies": 5, "Scene/unnamed pipeline": 10, "Scene/Near/Albedo": 20,
                     "Scene/Far/Albedo": 40, "Upload/copies": 5}
        for traits, flags, times in ("layer", [], own), ("", ["--passes"], own | automatic):
            done = self.simulated("simulated_work", traits=traits,
                                  flags=[*ALL_OPTIONS, *flags, *CLEAN])
            self.assertIn("pass: cleared, suspended\npass: resumed, discarded\n", done.stdout)
            labels = self.labels()
            self.assertEqual(labels.pop("Scene/Bundled")["untimed"], {"nested": 1})
            self.assertEqual({path: row["gpu_ns"]["total"] // 1000 for path, row in labels.items()},
                             times)

    def test_an_option_that_cannot_be_honoured_is_named(self):
        done = self.d3d("10", "presents", flags=[*ALL_OPTIONS, "--auto-name"])
        for option in "--gpu-time", "--breadcrumbs", "--hang-timeout", "--auto-name":
            self.assertIn(f"warning: {option} is ignored for an ID3D10Device", done.stderr)


class Hangs(WorkCase):
    def start_until_ready(self, version, scenario, *flags):
        command = self.run_command([D3D, version, scenario], ["--hang-timeout", "0.2", *flags])
        process = self.start(GPUNAMES, *command, env=wine_for(version))
        self.assertEqual(process.stdout.readline(), "ready\n")
        return process

    def test_a_stalled_queue_names_its_fence_and_goes_on(self):
        process = self.start_until_ready("12", "stalled_queue", "--breadcrumbs")
        rows = self.await_query(lambda rows: select(rows, incident="wait", queue="Graphics"),
                                "crash")
        row = self.one(rows, path=["Shadows", "Sun"], state="not_started")
        self.one(row["waiting_for"], name="Streaming", value=7, current=3)
        self.assertRegex(self.text("crash"), r'wait: ID3D12CommandQueue "Graphics".* for a fence')
        process.communicate("\n")
        self.assertEqual(process.returncode, 0)
        self.assertIn("went on", self.text("crash"))

    def test_a_stalled_context_is_reported_where_direct3d_11_has_fences(self):
        if not DXVK:
            done = self.d3d("11", "annotations", flags=["--hang-timeout", "60"])
            self.assertIn("it needs the fences of Direct3D 11.4", done.stderr)
            return
        process = self.start_until_ready("11", "stalled_queue")
        self.await_query(lambda rows: select(rows, incident="wait", queue="Graphics"), "crash")
        # The Vulkan below stalls too, which must not be told a second time.
        self.capture = re.search(r"name (\S+) as the capture", self.notes)[1]
        self.await_query(lambda rows: select(rows, id="GPUNAMES-wait"), "messages")
        report = process.communicate("\n")[1]
        self.assertIn('ID3D11Fence "Streaming" = 7, which is at 3', report)
        self.assertEqual(report.count("gpunames: wait: "), 1, report)

    def test_a_thread_that_waits_for_a_fence_that_no_queue_signals(self):
        process = self.start_until_ready("12", "stuck_thread")
        self.await_query(lambda rows: select(rows, id="GPUNAMES-wait"), "messages")
        self.assertRegex(self.text("crash"), r'for ID3D12Fence "Forgotten".*no submitted work.*\n'
                                             r" +work.c:\d+ +stuck_thread")
        process.communicate("\n")
        self.assertEqual(process.returncode, 0)

    def test_a_removed_device_has_its_reason_breadcrumbs_and_dred(self):
        done = self.simulated("simulated_fault", flags=["--breadcrumbs", "--fail-on", "errors"],
                              status=23)
        self.assertIn("887a0006\n", done.stdout)
        rows = select(self.query("crash"), incident="device_lost")
        self.assertEqual([(*row["path"], row["state"]) for row in rows], [
            ("Shadows", "finished"), ("Lighting", "running"), ("Post", "not_started")])
        report = self.text("crash")
        for line in ("reason: DXGI_ERROR_DEVICE_HUNG", "page fault at 0xdead0000",
                     'in a recently freed object: "Particles"',
                     r'"Main\x1b[0m" on queue "Graphics"',
                     'finished 2 of 4 operations; the next is Dispatch'):
            self.assertIn(line, report)
        self.assertNotIn("Done", report)

        self.simulated("simulated_fault")
        report = self.text("crash")
        self.assertRegex(report, "first reported by GetDeviceRemovedReason.*\n.*DEVICE_HUNG")
        self.assertIn("run --breadcrumbs", report)
        self.assertNotIn("DRED", report)

    def test_an_incident_without_labels_has_a_line_of_json(self):
        for words, line in ([], ("submission", "Graphics")), (["at_once"], ("incident", None)):
            self.simulated("unlabelled_fault", *words, flags=["--breadcrumbs"])
            self.assertEqual([(row["kind"], row["queue"], row["incident"], row["path"])
                              for row in self.query("crash")], [(*line, "device_lost", [])])


class Frames(WorkCase):
    def test_two_windows_make_one_frame(self):
        for version in "11", "12":
            with self.subTest(version):
                self.d3d(version, "two_windows", flags=["--gpu-time", *CLEAN])
                frames = self.query("frames")
                self.assertEqual(column(frames, "frame"), list(range(8)))
                self.assertTrue(all(column(frames[1:], "gpu_ns")), frames)
                self.one(self.query("churn"), name="Scratch")

    def test_a_wait_for_a_fences_event_is_a_cause(self):
        self.d3d("12", "slow_fence", flags=["--frame-label", "Tick", *CLEAN])
        frames = self.query("frames")
        self.assertEqual(len(frames), 40)
        cause = select(frames[20]["causes"], kind="wait", name="Streaming")[0]
        self.assertEqual(cause["site"]["function"], "slow_fence")
        self.assertEqual(frames[30]["causes"], [])

    def test_a_pipeline_state_and_an_allocation_are_causes(self):
        self.simulated("simulated_hitches", flags=CLEAN)
        frames = self.query("frames")
        self.one(frames[20]["causes"], kind="pipeline", name="Water")
        self.one(frames[30]["causes"], kind="allocation", name="Terrain")

    def test_growth_and_churn(self):
        for version in "11", "12":
            with self.subTest(version):
                self.d3d(version, "grows_and_churns", flags=CLEAN)
                for command, rate in ("growth", ("Kept", 1)), ("churn", ("Scratch", 2)):
                    (row,) = self.query(command)
                    self.assertEqual((row["name"], round(row["per_frame"])), rate)
