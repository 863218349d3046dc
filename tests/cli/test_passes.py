"""--passes: the regions that gpunames adds."""
# sanitizers: address

import json
import re
import sqlite3
from contextlib import closing

from harness import FAKE, LAVAPIPE, NEW_SYNC_CHECKS, SWIFTSHADER, SYNC_CHECKS, Case, column, select

PASSES = ["--gpu-time", "--passes"]


class Passes(Case):
    def labels(self, *arguments):
        return {"/".join(row["path"]): row for row in self.query("labels", *arguments)}


class OnRealDrivers(Passes):
    def test_each_kind_of_work_is_named_and_timed_and_validation_has_nothing_to_add(self):
        def findings(env, *flags):
            self.scenario("passes_of_every_kind", flags=["--validate", *flags], env=env)
            self.assertEqual(select(self.query("messages"), id="GPUNAMES-own-call"), [])
            return set(column(self.query("messages", "--severity", "warning"), "id"))

        for env in (LAVAPIPE | SYNC_CHECKS, LAVAPIPE | NEW_SYNC_CHECKS,
                    SWIFTSHADER | NEW_SYNC_CHECKS):
            with self.subTest(env):
                self.assertEqual(findings(env), findings(env, *PASSES, "--breadcrumbs"))
                found = {re.sub(r"compute \w{8,9}$", "compute HASH", path):
                         (row["automatic_kind"], row["count"], row["timed"])
                         for path, row in self.labels("--fold").items()}
                self.assertEqual(found, {
                    "Frame": (None, 2, 2), "Frame/copies": ("transfer", 4, 4),
                    "Frame/Albedo/Sky": (None, 2, 2), "Frame/Threaded/Chunk": (None, 2, 2),
                    "copies": ("transfer", 2, 2),
                    **{f"Frame/{name}": ("dispatch", 2, 2)
                       for name in ("cull.comp", "Blur *", "compute HASH")},
                    **{f"Frame/{name}": ("pass", 2, 2)
                       for name in ("Albedo", "Imageless", "Named Pass", "R8G8B8A8_UNORM 16x16",
                                    "Threaded", "Eyes", "Split", "Split (continued)")}})

    def test_without_the_option_none_of_its_commands_is_hooked(self):
        work = ["vkCmdBindPipeline", "vkCmdDispatch", "vkCmdCopyBuffer", "vkCmdBlitImage"]
        passes = ["vkCmdBeginRenderPass", "vkCmdEndRenderPass"]
        for flags, hooked in (([], []), (["--gpu-time"], passes), (PASSES, work + passes)):
            done = self.scenario("hooked_commands", *work, *passes, "vkCmdDraw", flags=flags)
            self.assertEqual(done.stdout.split(), hooked)

    def test_it_needs_another_option(self):
        self.assert_one_line(self.scenario("hooked_commands", flags=["--passes"], status=2),
                             "--passes needs --gpu-time or --breadcrumbs")
        done = self.scenario("hooked_commands", "vkCmdDispatch", env={"GPUNAMES_PASSES": "1"})
        self.assertEqual(done.stdout, "")
        self.assertIn("passes is ignored", done.stderr)


class OnTheFakeDriver(Passes):
    def test_times_are_exact_and_every_output_marks_the_regions(self):
        done = self.scenario("passes_with_no_labels", flags=[*PASSES, "--frame-label", "*"],
                             env=FAKE)
        self.assertIn(" 0 frames", done.stderr)
        self.assertNotIn("--passes", done.stderr)
        labels = self.labels()
        self.assertEqual({path: (row["count"], row["gpu_ns"]["total"])
                          for path, row in labels.items()},
                         {"copies": (2, 900), "Blur": (2, 3000), "Reflections": (1, 4000),
                          "swapchain": (3, 15000), "Post": (1, 7000)})
        self.assertEqual(set(column(labels.values(), "automatic")), {True})
        self.assertRegex(self.text("labels"), r"Blur +automatic dispatch")
        self.text("export", "--format", "chrome", "-o", "trace.json")
        events = json.loads((self.folder / "trace.json").read_text())["traceEvents"]
        self.assertIs(self.one(events, name="Post")["args"]["automatic"], True)
        self.assertTrue(select(events, name="submit: copies, Blur, Blur, ..."))
        self.text("export", "--format", "sqlite", "-o", "all.db")
        with closing(sqlite3.connect(self.folder / "all.db")) as database:
            for table in ("labels", "spans"):
                self.assertEqual(set(database.execute(f"SELECT name FROM {table} WHERE automatic")),
                                 {(name,) for name in labels})

    def test_a_label_that_crosses_a_pass_splits_it_and_keeps_its_own_extent(self):
        done = self.scenario("passes_that_labels_cross", flags=PASSES, env=FAKE)
        self.assertEqual({path: (row["automatic"], row["gpu_ns"] and row["gpu_ns"]["total"])
                          for path, row in self.labels().items() if len(row["path"]) > 1}, {
            "Before/Scene": (True, 10), "Scene (continued)/Whole": (False, 3000),
            "After/Scene (continued)": (True, 40000), "After/Scene (continued)/Here": (False, None),
            "After/Scene": (True, 500000), "After/copies": (True, 6000000)})
        self.assertEqual(self.labels()["Scene (continued)"]["gpu_ns"]["total"], 3200)
        self.assertIn("Here", done.stdout)
        self.assertEqual(done.stdout, self.scenario("passes_that_labels_cross", env=FAKE).stdout)

    def test_nothing_is_written_where_it_is_not_allowed(self):
        options = {"flags": [*PASSES, "--breadcrumbs"],
                   "env": FAKE | {"FAKE_DRIVER": "checkpoints"}}
        self.scenario("passes_that_are_protected", **options)
        self.assertEqual(self.labels()["Decrypt"]["untimed"], {"protected": 1})
        self.scenario("has_newer_passes", **options)
        self.assertEqual(self.labels()["picture"]["timed"], 1)
        self.assertEqual(set(column(self.query("labels"), "automatic_kind")),
                         {None, "pass", "transfer"})

    def test_a_loss_is_placed_among_them(self):
        done = self.scenario("passes_with_no_labels", "loses", env=FAKE, status=3,
                             flags=["--breadcrumbs", "--passes"])
        self.assertIn("[running] copies (automatic transfer)", done.stderr)
        self.assertEqual([(row["path"], row["state"], row["automatic"])
                          for row in self.query("crash")[-3:]],
                         [(["swapchain"], "finished", True), (["copies"], "running", True),
                          (["Post"], "not_started", True)])

    def test_a_run_with_gpu_options_and_no_labels_suggests_it(self):
        for scenario, flags, suggests in (("passes_with_no_labels", ["--gpu-time"], True),
                                          ("passes_with_no_labels", [], False),
                                          ("passes_that_labels_cross", ["--gpu-time"], False)):
            told = self.scenario(scenario, flags=flags, env=FAKE).stderr
            self.query("labels")
            self.assertEqual(("--passes" in told, "--passes" in self.notes), (suggests, suggests))
