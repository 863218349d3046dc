"""What keeps growing, and a summary that says little."""
# sanitizers: address

import json

import re

from harness import FAKE, NEW_LOADER, NEW_VALIDATION, Case, column

GATE = ["--fail-on", "growth"]


class Growth(Case):
    def game(self, *arguments, **options):
        return self.scenario("game", *arguments, env=FAKE, **options)

    def test_a_texture_that_is_freed_at_exit_is_found_with_its_rate(self):
        done = self.game("loses", flags=GATE, status=23)
        (row,) = self.query("growth")
        self.assertEqual((row["type"], row["name"], row["count"], row["site"]["function"]),
                         ("VkImage", "tile *", 30, "make_image"))
        self.assertAlmostEqual(row["per_frame"], 0.1, delta=0.005)
        self.assertEqual((row["views"], row["allocations"]), (row["count_change"],) * 2)
        self.assertRegex(done.stderr, r'1 group keeps growing\n +\+\S+  VkImage \+ view, memory .*'
                                      r'"tile \*"')
        self.assertNotIn("no leaks", done.stderr)
        self.assertIn("make_texture", self.text("growth"))

    def test_a_cache_a_level_and_passing_buffers_are_no_growth(self):
        for arguments in ([], ["headless"]):
            self.assertIn("no leaks", self.game(*arguments, flags=GATE).stderr)
            self.assertEqual(self.text("growth"), "nothing keeps growing\n")

    def test_it_needs_no_frames_no_names_and_no_whole_history(self):
        self.game("loses", "headless", "unnamed")
        self.one(self.query("growth"), type="VkImage", name=None, per_frame=None)
        self.game("loses", "words", "swells", flags=["--max-size", "128K"])
        self.assertEqual(column(self.query("growth"), "name"), ["log", "tile *", "*"])
        self.assertIn("a summary has", self.notes)

    def test_a_rule_suppresses_it(self):
        (self.folder / "rules").write_text("name=tile*\n")
        self.game("loses", flags=[*GATE, "--suppressions", "rules"])

    def test_a_run_that_is_too_short_says_so(self):
        self.scenario("growing_cache", 10, env=FAKE)
        self.assertEqual(self.query("growth"), [])
        self.assertIn("too short", self.notes)


class SayingLess(Case):
    def summary(self, done):
        lines = done.stderr.splitlines()
        first = next(i for i, line in enumerate(lines) if "% named)" in line)
        return lines[first:-1]

    def test_a_view_and_its_memory_go_with_their_resource(self):
        done = self.scenario("game", "loses", "leaked", env=FAKE)
        self.assertIn("90 objects leaked", done.stderr)
        (row,) = (line for line in self.summary(done) if "VkImage" in line)
        self.assertRegex(row, r"^ +30, \+[\d.]+/(frame|min) +VkImage")
        self.assertRegex(self.text("leaks"), r'\n +30  VkImage \+ view, memory .* "tile \*"')
        self.assertEqual(len(self.query("leaks")), 90)

    def test_callers_have_their_part_of_a_rate(self):
        self.scenario("churns_for_two_callers", env=FAKE)
        whole, first, second = (float(rate.replace(",", "")) for rate in
                                re.findall(r"^ +([\d.,]+)/s ", self.text("churn"), re.M))
        self.assertAlmostEqual(first / whole, 2 / 3, 1)
        self.assertAlmostEqual(second / whole, 1 / 3, 1)

    def test_it_fits_a_dozen_lines_of_100_columns(self):
        names = [letter * 150 for letter in "ghijklmnopqrstuvwxyz"]
        lines = self.summary(self.scenario("given_names", *names))
        self.assertTrue(6 < len(lines) < 12, lines)
        self.assertLessEqual(max(map(len, lines)), 100)
        self.assertIn("in 20 groups", lines[1])

    def test_an_exit_without_teardown_is_one_line_unless_it_is_gated(self):
        self.assertEqual(sum("live" in line or "Vk" in line
                             for line in self.summary(self.scenario("exit_early", 0))), 1)
        self.assertIn("VkBuffer",
                      self.scenario("exit_early", 0, flags=["--fail-on", "live"], status=23).stderr)

    def test_an_error_shows_its_meaning(self):
        for env in ({}, NEW_LOADER | NEW_VALIDATION):
            lines = self.summary(self.scenario("validation_error", flags=["--validate"], env=env))
            said = " ".join(" ".join(lines).split())
            self.assertRegex(said, r'01020, 12 times: VkImage "Wall" from .* no memory bound')
            self.assertNotRegex(said, "0x|MessageID|http")
            self.assertLessEqual(max(map(len, lines)), 100)

    def test_a_shared_block_that_changes_its_largest_resource_is_no_change(self):
        self.scenario("shared_block", env=FAKE)
        before = self.capture
        self.scenario("shared_block", "font", env=FAKE)
        done = self.gpunames("diff", before, self.capture, "--json")
        self.assertEqual([json.loads(line)["name"] for line in done.stdout.splitlines()], ["font"])

    def test_a_change_leaves_out_the_callers_that_have_no_share_in_it(self):
        self.scenario("two_callers", 2, env=FAKE)
        before = self.capture
        self.scenario("two_callers", 5, env=FAKE)
        (line,) = self.gpunames("diff", before, self.capture, "--json").stdout.splitlines()
        self.assertEqual([(caller["site"]["function"], caller["count_change"])
                          for caller in json.loads(line)["callers"]], [("add_props", 3)])

    def test_messages_group_by_id(self):
        self.scenario("one_id_many_texts", env=FAKE)
        table = self.text("messages")
        self.assertEqual((table.count("error busy"), table.count("error other")), (2, 1))
        self.assertIn("and 22 more of this id, with 22 other texts", table)
        self.assertEqual(self.text("messages", "--all").count("error busy"), 24)

    def test_a_flood_of_messages_without_an_id_hides_none_of_another_severity(self):
        self.scenario("many_texts_without_id", env=FAKE)
        table = self.text("messages")
        self.assertEqual((table.count("warning (no id)"), table.count("error (no id)")), (50, 1))
        self.assertIn("and 10 more of severity warning without an id, with 10 other texts", table)
        self.assertEqual(self.text("messages", "--all").count("warning (no id)"), 60)

    def test_a_region_that_is_never_ended_is_pointed_out(self):
        for frames in (1, 300):
            self.scenario("never_ends_a_region", frames, env=FAKE)
            self.query("labels")
            self.assertRegex(self.notes, rf'"Frame \*" is never ended .* {frames} open region')
        self.scenario("long_game", 60, env=FAKE)
        self.query("labels")
        self.assertEqual(self.notes, "")
