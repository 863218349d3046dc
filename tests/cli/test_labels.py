"""Labels, and the rules of VK_EXT_debug_utils."""
# sanitizers: address thread

import json
import os
import re
from pathlib import Path

from harness import FAKE, REAL_STACKS, SOURCE, Case, column

STACKS = REAL_STACKS | {"no extension below": FAKE}
NO_ERRORS = ["--fail-on", "errors"]


class Labels(Case):
    def tree(self, *arguments):
        return [("/".join(row["path"]), row["count"]) for row in self.query("labels", *arguments)]

    def test_a_region_spans_command_buffers_recorded_in_either_order(self):
        for stack, env in STACKS.items():
            with self.subTest(stack):
                self.scenario("region_across_buffers", env=env, flags=NO_ERRORS)
                self.assertEqual(self.tree(),
                                 [("frame", 2), ("frame/head", 2), ("frame/tail", 2), ("after", 2)])

    def test_regions_are_balanced_for_older_mesa_whoever_made_the_gpu(self):
        for options, below in (("talks,mesa", "().."), ("talks,mesa,proprietary", "(.).")):
            done = self.scenario("region_in_two_buffers", env=FAKE | {"FAKE_DRIVER": options})
            self.assertEqual(done.stdout, below)

    def test_batches_and_secondaries_are_in_submission_order(self):
        self.scenario("batches_with_secondaries", flags=NO_ERRORS)
        self.assertEqual(self.tree(), [(path, 2) for path in (
            "a", "a/b", "a/b/s1", "a/b/s1/dot", "a/b/s2", "a/s1", "a/s1/dot", "c")])
        self.one(self.query("labels"), path=["c"], kind="command", color="#ff3300", gpu_ns=None)

    def test_stacks_recover_from_mistakes(self):
        self.scenario("labels_recover")
        self.assertEqual(self.tree(), [("queue", 1), ("outer", 1),
                         ("outer/", 1), ("outer/inner", 1)])
        self.assertEqual(column(self.query("messages"), "id"), [
            "VUID-vkQueueEndDebugUtilsLabelEXT-None-01911",
            "VUID-vkCmdEndDebugUtilsLabelEXT-commandBuffer-01912",
            "VUID-VkDebugUtilsLabelEXT-pLabelName-parameter"])

    def test_foreign_text_stays_whole_and_inert(self):
        texts = ['"\x1b[2J\n', "x" * 70000]
        self.scenario("given_labels", *texts)
        self.assertEqual(self.tree(), [(text, 1) for text in texts])
        self.assertNotIn("\x1b", self.text("labels"))

    def test_debug_marker_feeds_the_same_names_tags_and_labels(self):
        for stack, env in STACKS.items():
            with self.subTest(stack):
                validate = [] if env is FAKE else ["--validate"]
                self.scenario("debug_marker", env=env, flags=NO_ERRORS + validate)
                self.assertEqual(self.one(self.objects(), name="marked")["tags"][0]["text"], "hi")
                self.assertEqual(self.tree(), [("region", 1), ("region/region", 1)])


class Rules(Case):
    def break_rules(self, *arguments, env):
        output = self.scenario("break_rules", *arguments, env=env, errors="replace").stdout
        fired = set()
        for section in output.split("expect|")[1:]:
            expected, *lines = section.splitlines()
            got = [line.split("|")[1] for line in lines]
            self.assertEqual(got, ["VUID-" + rule for rule in expected.split()], section)
            fired.update(got)
        self.assertRegex(output, r'\|Old Name\|.* has been destroyed; it was "Old Name"')
        return fired

    def test_broken_rules_are_reported_and_crash_no_driver(self):
        for stack, env in REAL_STACKS.items():
            with self.subTest(stack):
                fired = self.break_rules("new" if "new" in stack else "old", env=env)
                self.assertGreater(len(fired), 60)

    def test_the_manual_lists_every_rule_and_each_checked_one_fires(self):
        checked, _, others = (SOURCE / "docs/rules.md").read_text().partition("## Not checked")
        checked, others = (set(re.findall(r"VUID-[\w-]+", text)) for text in (checked, others))
        self.assertEqual(self.break_rules("fake", env=FAKE), checked)
        usage = Path(os.environ["TEST_VK_XML"]).with_name("validusage.json").read_text()
        in_spec = {vuid for name, rules in json.loads(usage)["validation"].items()
                   if "DebugUtils" in name for vuid in re.findall(r"'(VUID-[\w-]+)'", str(rules))}
        self.assertGreater(len(in_spec), 70)
        self.assertEqual(in_spec - checked - others, set())
