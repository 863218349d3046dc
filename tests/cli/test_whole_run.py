"""A run that is far longer than its history still answers from its start."""
# sanitizers: address

import contextlib
import json
import re
import sqlite3
import time

from harness import FAKE, Case, column, select

MIB = 1 << 20
FRAMES = 5000
# This has no room to keep slow frames, which differ from run to run.
SMALL = ["--max-size", "120K"]


class WholeRun(Case):
    def play(self, *arguments, flags=SMALL, **options):
        return self.scenario("long_game", FRAMES, *arguments, flags=flags, env=FAKE, **options)

    def changes(self, before, after):
        done = self.gpunames("diff", f"{self.capture}@{before}", f"{self.capture}@{after}",
                             "--json")
        self.notes = done.stderr
        return [json.loads(line) for line in done.stdout.splitlines()]

    def names_in_memory(self, *arguments):
        return {"/".join(row["path"]): row["bytes"]
                for row in select(self.query("memory", *arguments), kind="name")}

    def test_a_summary_gives_the_answers_of_the_whole_history(self):
        answers = []
        for flags in ([], SMALL):
            done = self.play("passing", flags=flags)
            answers.append([re.search(r"\S+ objects \(\d+% named\)", done.stderr)[0],
                            self.changes("frame:100", "frame:4000"),
                            self.changes("frame:10", "frame:45"),
                            self.names_in_memory("--at", "frame:200"), self.names_in_memory()])
            self.assertEqual("read from that summary" in self.notes, flags == SMALL)
        for changes in (answers[0][1], answers[0][2]):
            # The summary has no inferred names.
            self.one(changes, inferred_name="level/terrain (memory)")["inferred_name"] = None
        self.assertEqual(answers[1], answers[0])
        _, changes, _, at_200, at_peak = answers[1]
        self.assertEqual(self.one(changes, name="streaming/tile *")["count_change"], 39)
        self.assertEqual(self.one(changes, name="level/terrain")["count_change"], -1)
        self.assertEqual((at_200["level/terrain"], at_peak["scratch"]), (MIB, 64 * MIB))

    def cycle_levels(self, separator):
        self.scenario("cycles_levels", 8000, separator, env=FAKE, flags=["--max-size", "8M"])

    def test_assets_that_are_loaded_again_and_again_keep_their_moments(self):
        self.cycle_levels("/")
        for frame in range(10, 8000, 820):
            level = frame // 20 % 10
            names = self.names_in_memory("--at", f"frame:{frame}")
            self.assertEqual({name[:7] for name in names}, {f"level {'KLMNOPQRST'[level]}"})
            self.assertEqual(max(names.values()), 40 * (level + 1) << 10)
        self.assertEqual([(row["name"], row["count_change"]) for row in select(
            self.changes("frame:10", "frame:3030"), type="VkBuffer")],
            [("level L/*", 40), ("level K/*", -40)])
        self.assertEqual(self.names_in_memory()["level T/kk"], 10 << 10)
        self.assertIsNone(self.one(self.query("churn"), type="VkDeviceMemory")["inferred_name"])

    def test_names_that_the_summary_has_given_up_do_not_seem_to_go(self):
        self.cycle_levels(" ")
        # History may keep any one of these whole, as a slow frame.
        for frame in range(2010, 5000, 200):
            self.assertEqual(self.changes("frame:10", f"frame:{frame}"), [])
            if "*" in self.names_in_memory("--at", f"frame:{frame}"):
                break
        self.assertIn("*", self.names_in_memory("--at", f"frame:{frame}"))
        self.assertRegex(self.text("objects", "--at", f"frame:{frame}", "--name", "level K ko"),
                         r'more in the summary may match.*\n.*"\*"')
        passing, assets = select(self.query("churn"), type="VkBuffer")
        self.assertEqual((passing["name"], assets["name"], assets["count"]),
                         ("passing", "*", 2 * 8000))
        (self.folder / "budgets").write_text("memory name=misspelt max=1G\n")
        done = self.gpunames("check", self.capture, "--budgets", "budgets", status=23)
        self.assertIn("it matches nothing", done.stderr)

    def test_named_objects_that_replace_nameless_ones_are_no_growth(self):
        self.scenario("replaces_pool", env=FAKE, flags=["--max-size", "2M"])
        self.assertIn('"*"', self.text("objects", "--at", "frame:2000", "--type", "buffer"))
        self.assertEqual(self.query("growth"), [])

    def test_the_chart_starts_where_the_run_does(self):
        self.play("passing")
        page = self.gpunames("report", self.capture, "-o", "-").stdout
        series = json.loads(re.search(r'id="data"[^>]*>(.*?)</script>', page, re.S)[1])["series"]
        self.assertEqual(series["first_ns"], 0)
        self.assertGreaterEqual(max(series["bytes"]), 2 * MIB)
        self.assertLessEqual(max(series["bytes"]), 66 * MIB)
        self.assertEqual(series["bytes"][-1], 0)

    def test_a_list_of_objects_says_what_only_the_summary_has(self):
        self.play("passing")
        table = self.text("objects", "--at", "frame:200", "--type", "buffer")
        self.assertRegex(table, r'1 object more in the summary.*\n.*"level/terrain"')
        self.query("objects", "--at", "frame:200", "--type", "buffer", status=1)
        self.assertIn("1 object more", self.notes)
        self.assertEqual(len(self.query("objects", "--at", "frame:200", "--name", "stream*")), 3)

    def test_the_exports_have_every_object_in_one_table_or_the_other(self):
        self.play("passing")
        self.gpunames("export", self.capture, "--format", "sqlite", "-o", "run.db")
        with contextlib.closing(sqlite3.connect(self.folder / "run.db")) as database:
            (listed,), (summarized,) = database.execute(
                "SELECT count(*) FROM objects WHERE name = 'passing' UNION ALL "
                "SELECT sum(count) FROM object_groups WHERE name = 'passing'")
        self.assertEqual(listed + summarized, 20 * FRAMES)

    def test_the_unnamed_gate_sees_what_history_has_dropped(self):
        gate = [*SMALL, "--fail-on", "unnamed"]
        self.play("passing", flags=gate)
        self.assertIn("unnamed: 100,000 found", self.play(flags=gate, status=23).stderr)

    def test_every_frame_keeps_its_time_and_the_slowest_its_detail(self):
        process = self.start_scenario("long_game", FRAMES, "passing", env=FAKE,
                                      flags=["--max-size", "2M"])
        # However slow the machine is, sixteen other frames will not each take this long.
        time.sleep(1)
        process.communicate()
        self.assertEqual(len(select(self.objects(name="passing"), destroyed_frame=70)), 20)
        self.assertLess(len(self.objects(name="passing")), 20 * FRAMES / 4)
        self.assertEqual(column(self.query("labels", "--frame", "70"), "path"), [["stutter"]])
        table = self.gpunames("export", self.capture, "--format", "csv", "--table", "frames",
                              "-o", "-").stdout
        self.assertEqual(len(table.splitlines()), 1 + FRAMES)

    def test_no_kind_of_record_starves_another(self):
        self.scenario("error_then_churn", flags=["--max-size", "128K"])
        self.assertIn("objects destroyed before", self.gpunames("messages").stderr)
        self.assertNotIn("single messages", self.gpunames("messages").stderr)
