"""--gpu-time and what `labels` makes of it."""
# sanitizers: address thread

from harness import (FAKE, LAVAPIPE, NEW_SYNC_CHECKS, SWIFTSHADER, SYNC_CHECKS, Case, column,
                     select)

DRIVERS = {"lavapipe": LAVAPIPE, "SwiftShader": SWIFTSHADER}


class Timed(Case):
    def on_fake(self, traits, *scenario, **options):
        return self.timed(*scenario, env=FAKE | {"FAKE_DRIVER": traits}, **options)

    def timed(self, *scenario, flags=(), **options):
        """Labels by their own text."""
        self.done = self.scenario(*scenario, flags=["--gpu-time", *flags], **options)
        return {row["path"][-1]: row for row in self.query("labels")}


def extremes(labels):
    """How many of each label's regions were timed, and the shortest and longest."""
    return {key: (row["timed"], row["gpu_ns"]["min"], row["gpu_ns"]["max"])
            for key, row in labels.items() if row["gpu_ns"]}


class OnRealDrivers(Timed):
    def test_times_lie_between_the_programs_own_from_inside_and_outside(self):
        for name, env in DRIVERS.items():
            with self.subTest(name):
                labels = self.timed("own_timestamps", env=env)
                lines = [line.split() for line in self.done.stdout.splitlines()]
                self.assertEqual(column(lines, 0), ["short", "long"])
                for label, inside, outside in lines:
                    self.assertGreater(int(inside), 0)
                    self.assertTrue(int(inside) <= labels[label]["gpu_ns"]["total"] <= int(outside),
                                    (inside, labels[label], outside))
                both, short, long = (labels[key]["gpu_ns"] for key in ("both", "short", "long"))
                self.assertEqual(both["self"], both["total"] - short["total"] - long["total"])
                self.assertGreaterEqual(labels["frame"]["gpu_ns"]["total"], both["total"])
                self.assertIsNone(labels["mark"]["gpu_ns"])
                self.assertIn("1 untimed: no command buffer", self.text("labels"))

    def test_regions_across_submissions_and_secondaries(self):
        for name, env in DRIVERS.items():
            with self.subTest(name):
                labels = self.timed("timed_across", env=env)
                counts = {key: (row["timed"], row["untimed"]) for key, row in labels.items()}
                self.assertEqual(counts, {key: (3, {}) for key in ("outer", "secondary", "inner")})
                self.assertGreater(labels["secondary"]["gpu_ns"]["min"], 0)
                self.assertIsNotNone(labels["outer"]["gpu_ns"]["self"])

    def test_each_run_of_a_pending_command_buffer_has_its_own_time(self):
        row = self.timed("timed_while_pending")["again"]
        self.assertEqual((row["count"], row["timed"]), (5, 5))
        times = row["gpu_ns"]
        self.assertTrue(0 < times["min"] < times["median"] < times["max"], times)

    def test_what_passes_forbid_is_untimed_with_its_reason(self):
        labels = self.timed("timed_passes")
        self.assertEqual({key: row["untimed"] for key, row in labels.items()}, {
            "plain": {}, "suspending": {}, "resumed": {}, "no action": {},
            "multiview": {"multiview": 1}, "secondaries": {"secondary_contents": 1},
            "after suspend": {"suspended": 1}, "between": {"suspended": 1},
            "before resume": {"suspended": 1}})
        self.assertEqual(column(labels.values(), "count"), [1] * 9)
        self.assertRegex(self.text("labels"), r"multiview +1 untimed: in a multiview pass")

    def test_more_labels_than_slots(self):
        labels = self.timed("more_labels_than_slots", 40000)
        self.assertEqual((labels["many"]["timed"], labels["many"]["untimed"]),
                         (32768, {"no_slot": 40000 - 32768}))
        self.assertEqual(labels["afterwards"]["timed"], 1)

    def test_times_come_to_a_program_that_only_polls_a_semaphore(self):
        self.start_scenario("polls_a_timeline", flags=["--gpu-time"])
        self.await_query(lambda rows: rows[0]["gpu_ns"], "labels")

    def test_without_the_option_nothing_is_timed(self):
        self.scenario("timed_across")
        self.assertEqual(column(self.query("labels"), "gpu_ns"), [None] * 3)

    def test_our_own_objects_stay_out_of_the_capture(self):
        self.scenario("timed_across")
        plain = sorted(column(self.objects(), "type"))
        self.timed("timed_across", flags=["--breadcrumbs"])
        self.assertEqual(sorted(column(self.objects(), "type")), plain)

    def test_validation_finds_nothing_new(self):
        def findings(scenario, env, *flags):
            self.scenario(scenario, flags=["--validate", *flags], env=env)
            self.assertEqual(select(self.query("messages"), id="GPUNAMES-own-call"), [])
            return set(column(self.query("messages", "--severity", "warning"), "id"))
        for env in (SYNC_CHECKS, NEW_SYNC_CHECKS):
            self.assertIn("SYNC-HAZARD-WRITE-AFTER-WRITE", findings("write_hazard", env))
            for scenario in ("own_timestamps", "timed_across",
                             "timed_while_pending", "timed_passes"):
                with self.subTest(scenario, env=env):
                    self.assertEqual(findings(scenario, env, "--gpu-time", "--breadcrumbs"),
                                     findings(scenario, env))


class OnTheFakeDriver(Timed):
    def test_statistics_and_one_frame(self):
        labels = self.timed("timed_frames", 100, env=FAKE)
        self.assertEqual(labels["pass"]["gpu_ns"], {"total": 5050000, "self": 5050000, "min": 1000,
                                                    "median": 50500, "p95": 95000, "max": 100000})
        self.assertEqual(labels["frame"]["gpu_ns"]["self"], 100000)
        self.assertEqual(labels["tick"]["gpu_ns"]["total"], 5150000)
        self.assertEqual([(row["path"], row["gpu_ns"]["total"])
                          for row in select(self.query("labels", "--frame", 6), inserted=0)],
                         [(["tick"], 8000), (["frame"], 8000), (["frame", "pass"], 7000)])
        self.assertRegex(self.text("labels"), r"COUNT +TOTAL +SELF +MEDIAN +P95 +MAX")

    def test_transfer_queues_and_few_or_no_timestamp_bits(self):
        labels = self.timed("timed_families", flags=["--breadcrumbs"],
                            env=FAKE | {"FAKE_DRIVER": "families"})
        self.assertEqual(labels["graphics"]["gpu_ns"]["total"], 6000)
        self.assertEqual(labels["transfer"]["gpu_ns"]["total"], 10000)
        few = labels["few bits"]
        self.assertEqual((few["gpu_ns"]["min"], few["gpu_ns"]["max"]), (50000000, 50000000))
        self.assertEqual(few["timed"] + few["untimed"].get("wrapped", 0), 12)
        self.assertEqual((labels["no bits"]["gpu_ns"], labels["no bits"]["untimed"]),
                         (None, {"no_timestamps": 2}))

    def test_simultaneous_use_on_two_queues_is_untimed(self):
        row = self.timed("timed_on_two_queues", env=FAKE)["shared"]
        self.assertEqual((row["count"], row["untimed"]), (2, {"simultaneous": 2}))

    def test_a_restarted_counter_leaves_only_what_spans_it_untimed(self):
        labels = self.on_fake("restarts", "timed_between_labels")
        self.assertEqual(extremes(labels), {"work": (3, 3000000, 3000000)})
        self.assertEqual([labels[key]["untimed"] for key in ("spanning", "queue region")],
                         [{"discontinuous": 1}] * 2)
        steady = self.on_fake("", "timed_between_labels")
        self.assertGreater(steady["spanning"]["gpu_ns"]["total"], 9000000)

    def test_abandoned_work_has_no_time(self):
        labels = self.on_fake("resets", "is_reset")
        self.assertEqual(extremes(labels), {"innocent": (1, 1000, 1000)})
        self.assertEqual(labels["guilty"]["untimed"], {"no_result": 1})

    def test_a_freed_command_buffer_keeps_its_times_until_they_are_read(self):
        self.assertEqual(extremes(self.on_fake("families", "frees_an_upload_and_draws")),
                         {"upload": (50, 9000, 9000), "draw": (50, 1000, 1000)})

    def test_chains_with_newer_structures(self):
        self.assertEqual(extremes(self.on_fake("families", "has_newer_chains")),
                         {"upload": (1, 9000, 9000), "draw": (1, 1000, 1000)})

    def test_newer_passes_and_video_coding_get_only_the_commands_that_they_allow(self):
        labels = self.on_fake("markers", "has_newer_passes", flags=["--breadcrumbs"])
        self.assertEqual({key: row["untimed"] for key, row in labels.items()}, {
            "after the pass": {}, "each tile": {"per_tile": 1}, "after the tiles": {},
            "picture": {}})


class DoesNoHarm(Timed):
    def test_threads_share_a_queue(self):
        self.scenario("threads_share_a_queue", 3000, env=FAKE)
        self.assertEqual({row["path"][-1]: row["count"] for row in self.query("labels")},
                         {"queued": 12000} | {f"thread {n}": 6000 for n in (1, 2, 3, 4)})

    def test_threads_that_share_a_queue_each_get_their_own_times(self):
        labels = self.on_fake("", "threads_share_a_queue", 500, flags=["--breadcrumbs"])
        self.assertEqual(extremes(labels),
                         {f"thread {n}": (1000, 1000 * n, 1000 * n) for n in (1, 2, 3, 4)})

    def test_exit_in_a_signal_handler_that_interrupted_the_layer(self):
        self.assertIn("frame", self.on_fake("interrupts", "exits_in_a_handler", status=7))

    def test_times_are_collected_at_exit(self):
        self.assertEqual(extremes(self.on_fake("", "exits_after_submitting")),
                         {"last": (1, 1000, 1000)})

    def test_messages_about_our_calls_and_objects_are_not_the_programs(self):
        self.on_fake("talks fussy", "listens_while_followed", flags=["--fail-on", "errors"])
        self.assertEqual([line.split("|")[:3] for line in self.done.stdout.splitlines()],
                         [["heard", "driver", "theirs"]])
        ours = select(self.query("messages"), id="GPUNAMES-own-call")
        self.assertEqual(set(column(ours, "severity")), {"info"})

    def test_a_report_callback_hears_the_same_advice_with_the_options_as_without(self):
        def heard(*flags):
            env = {"VK_LAYER_ENABLES": "VK_VALIDATION_FEATURE_ENABLE_BEST_PRACTICES_EXT"}
            return self.scenario("timed_with_a_report_callback", flags=["--validate", *flags],
                                 env=env).stdout
        plain = heard()
        self.assertIn("report", plain)
        self.assertEqual(heard("--gpu-time", "--breadcrumbs"), plain)
        self.assertTrue(select(self.query("messages"), id="GPUNAMES-own-call"))

    def test_the_driver_aborts_on_no_call_of_ours(self):
        for scenario, traits in (("has_no_queue", ""), ("has_no_address_feature", ""),
                                 ("timed_between_labels", "amd")):
            with self.subTest(scenario):
                self.on_fake(traits, scenario, flags=["--breadcrumbs"])
                self.assertNotIn("no memory for breadcrumbs", self.done.stderr)
