"""export --format chrome."""
# sanitizers: address

from harness import (DEMO, FAKE, GPUNAMES, SOURCE, Case, column, required,
                     select, strict_json)


def shapes(nodes):
    return [(node["name"], node["dur"], shapes(node["children"])) for node in nodes]


def names(node):
    return [node["name"], *(name for child in node["children"] for name in names(child))]


class Trace(Case):
    def export(self):
        self.notes = self.gpunames("export", self.capture, "--format",
                                   "chrome", "-o", "trace.json").stderr
        self.trace = strict_json((self.folder / "trace.json").read_text())
        return self.trace["traceEvents"]

    def devtools(self):
        required(SOURCE / "node_modules/@paulirish/trace_engine")
        self.export()
        return strict_json(self.execute(
            "node", SOURCE / "tests/node/devtools.js", "trace.json").stdout)

    def test_devtools_finds_the_tracks_and_their_nesting(self):
        self.scenario("timed_frames", 3, flags=["--gpu-time"], env=FAKE)
        threads = self.devtools()
        self.assertEqual(shapes(threads["Graphics: GPU"]), [
            ("frame", us + 1, [("mark", None, []), ("pass", us, [])]) for us in (1, 2, 3)])
        self.assertEqual(column(threads["Graphics: labels on the CPU"], "name"), ["tick"] * 3)
        self.assertEqual(column(threads["Frames"], "name"), ["Frame 0", "Frame 1", "Frame 2"])
        self.assertIn("to within", self.notes)

    def test_spans_that_touch_or_coincide_survive_a_reader_s_rounding(self):
        self.scenario("timed_back_to_back", 200, flags=["--gpu-time"], env=FAKE)
        threads = self.devtools()
        self.assertEqual(len(threads["Frames"]), 200)
        self.assertEqual(len(threads["Graphics: GPU submissions"]), 200)
        self.assertEqual([names(root) for root in threads["Graphics: GPU"]],
                         [["outer", "middle", "inner"]] * 600)
        inner = select(self.trace["traceEvents"], name="inner")
        exact = [event["args"]["duration_ns"] for event in inner]
        self.assertEqual(exact, [1000 + 14 * frame + 6 * i for frame in range(200)
                                 for i in range(3)])
        for event, ns in zip(inner, exact):
            self.assertLess(abs(event["dur"] * 1000 - ns), 125)
        # Perfetto cuts each number to whole nanoseconds by itself.
        for event, following in zip(inner, inner[1:]):
            self.assertLessEqual(int(event["ts"] * 1000) + int(event["dur"] * 1000),
                                 int(following["ts"] * 1000))

    def test_regions_that_span_submissions_still_nest(self):
        self.scenario("timed_across", flags=["--gpu-time"])
        roots = self.devtools()["Graphics: GPU"]
        self.assertEqual([(root["name"], column(root["children"], "name")) for root in roots],
                         [("outer", ["secondary", "inner"])] * 3)

    def assert_in_order(self, *microseconds):
        """To within what converting the CPU's ticks may cost, whatever error the trace states."""
        for earlier, later in zip(microseconds, microseconds[1:]):
            self.assertLess(earlier, later + 100, microseconds)

    def test_gpu_work_lies_between_its_submission_and_the_wait_for_it(self):
        self.scenario("own_timestamps", flags=["--gpu-time"])
        events = self.export()
        work = self.one(events, cat="gpu_submissions")
        frame = self.one(events, cat="cpu_labels")
        self.assert_in_order(select(events, cat="cpu_submissions")[0]["ts"], work["ts"],
                             work["ts"] + work["dur"], frame["ts"] + frame["dur"])

    def test_so_it_does_whatever_the_drivers_clocks_do(self):
        for traits, fit in (("", "cannot calibrate"), ("restarts", "cannot calibrate"),
                            ("calibrates", "calibrated by"),
                            ("calibrates ahead", "cannot calibrate")):
            with self.subTest(traits):
                self.scenario("timed_between_labels", flags=["--gpu-time"],
                              env=FAKE | {"FAKE_DRIVER": traits})
                events = self.export()
                self.assertIn(fit, self.notes)
                before, work, after = (select(events, name=name)
                                       for name in ("before", "work", "after"))
                self.assertEqual(column(work, "dur"), [3000] * 3)
                for i in range(3):
                    self.assert_in_order(before[i]["ts"], work[i]["ts"], work[i]["ts"] + 3000,
                                         after[i]["ts"])

    def test_without_gpu_time_it_has_submissions_messages_and_counters(self):
        self.record(DEMO, flags=["--log"])
        events = self.export()
        self.assertTrue(select(events, cat="cpu_submissions") and select(events, cat="message"))
        self.assertFalse(select(events, cat="gpu_labels"))
        counts = [event["args"]["objects"] for event in select(events, name="Live objects")]
        self.assertTrue(0 < max(counts) <= len(self.objects()), counts)
        self.assertGreater(max(event["args"]["bytes"]
                           for event in select(events, name="Memory")), 0)

    def test_the_export_does_not_keep_history_in_memory(self):
        def peak_kib(frames):
            self.scenario("timed_frames", frames, env=FAKE)
            return int(self.execute("time", "-f", "%M", GPUNAMES, "export", self.capture,
                                    "--format", "chrome", "-o", "/dev/null").stderr)
        small = peak_kib(40000)
        # Each frame's time is kept. Keeping the capture's records would take four fifths of it.
        self.assertLess(peak_kib(200000) - small, self.capture_file().stat().st_size / 1024 / 2)

    def test_bad_usage_loses_nothing(self):
        self.record(DEMO)
        before = self.capture_file().read_bytes()
        for arguments, status, cause in (
                (["--format", "xml", "-o", "x"], 2,
                 "allowed: chrome"), (["--format", "chrome"], 2, "-o FILE"),
                (["--format", "chrome", "-o", "missing/x"], 1, "cannot write missing/x"),
                (["--format", "chrome", "-o", "/dev/full"], 1, "No space"),
                (["--format", "chrome", "-o", self.capture_file()], 1, "it is a capture")):
            self.assert_one_line(self.gpunames("export", self.capture, *arguments, status=status),
                                 cause)
        self.assertEqual(self.capture_file().read_bytes(), before)
