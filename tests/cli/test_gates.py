"""A gate never passes on what it did not see, and never fails a program that is right."""

import os
import shlex
import shutil
import tempfile
from pathlib import Path

from harness import (FAKE, LAVAPIPE, NEW_LOADER, NEW_VALIDATION, PREFIX, SCENARIOS, Case, column,
                     select)
from page_data import page_data

VALIDATIONS = {"old": {}, "current": NEW_VALIDATION | NEW_LOADER}
NOBODY = 65534
IS_ROOT = os.geteuid() == 0


class UnrecordedProcesses(Case):
    """One process of the run records, and a second one cannot."""

    def run_pair(self, second, program=SCENARIOS, tool=PREFIX / "bin/gpunames", folder="capture",
                 gates=("--fail-on", "leaks"), status=23, **options):
        self.capture = self.folder / folder
        clean = f"{shlex.quote(str(program))} clean"
        done = self.execute(tool, "run", "-o", self.capture, *gates, "--", "sh", "-c",
                            f"{clean}; echo $$; {second} {clean}", status=status, **options)
        first, pid, last = done.stdout.split()
        self.assertEqual((first, last), ("clean", "clean"))
        self.name = f"scenarios-{pid}"
        return done.stderr

    def check_named(self, said):
        self.assertRegex(said, rf"could not record.*{self.name}|{self.name} could not record")
        self.assertIn("--fail-on cannot pass", said)
        self.assertNotIn("no leaks\n", said)

    def test_a_pair_that_records_passes(self):
        self.assertIn("no leaks\n", self.run_pair("exec", status=0))

    def test_a_limit_on_file_size(self):
        self.check_named(self.run_pair("ulimit -f 0; exec"))
        self.query("leaks")
        self.assertIn(self.name, self.notes)
        self.assertIn(self.name, " ".join(page_data(self)["notes"]))
        self.assertIn("no leaks\n", self.run_pair("exec", status=0))

    def test_each_is_named_when_none_can_record(self):
        script = """ulimit -f 0; for i in 1 2; do sh -c 'echo $$; exec "$0" clean' "$0"; done"""
        done = self.record("sh", "-c", script, SCENARIOS, flags=["--fail-on", "leaks"], status=23)
        names = sorted(f"scenarios-{pid}" for pid in done.stdout.split()[::2])
        self.assertIn("nothing was recorded: 2 processes of the run could not record, and are "
                      f"missing here: {', '.join(names)}\n", done.stderr)
        self.assertNotIn("It may be that", done.stderr)

    def test_without_a_gate_the_run_succeeds(self):
        said = self.run_pair("ulimit -f 0; exec", gates=(), status=0)
        self.assertIn(f"missing here: {self.name}", said)

    def test_an_unwritable_folder(self):
        self.addCleanup((self.folder / "capture").chmod, 0o700)
        # Root ignores permissions unless it gives that right up.
        obey = "setpriv --bounding-set=-dac_override --inh-caps=-dac_override" if IS_ROOT else ""
        self.check_named(self.run_pair(f"chmod 500 capture; exec {obey}"))

    def test_a_folder_that_the_launcher_cannot_write_either(self):
        said = self.run_pair("mv capture moved; touch capture; exec")
        self.assertIn(f"{self.name} could not record", said)
        self.assertIn("--fail-on cannot pass", said)

    def test_another_user(self):
        """Only root can change user. Others get what that user would meet: a closed folder."""
        public = Path(tempfile.mkdtemp(prefix="gpunames-public-"))
        self.addCleanup(shutil.rmtree, public)
        public.chmod(0o755)
        shutil.copytree(PREFIX, public / "prefix", ignore=shutil.ignore_patterns("windows"))
        shutil.copy(SCENARIOS, public)
        shutil.copy(LAVAPIPE["VK_DRIVER_FILES"], public / "driver.json")
        become = f"exec setpriv --reuid={NOBODY} --regid={NOBODY} --clear-groups"
        close = "trap 'chmod 700 capture' EXIT; chmod 0 capture; sh -c 'exec \"$@\"' sh"
        said = self.run_pair(become if IS_ROOT else close, program=public / "scenarios",
                             tool=public / "prefix/bin/gpunames",
                             env={"VK_DRIVER_FILES": str(public / "driver.json")})
        self.assertRegex(said, r"could not record.*scenarios-\d+|scenarios-\d+ could not record")
        self.assertIn("--fail-on cannot pass", said)


class Suppressing(Case):
    def rules(self, text):
        (self.folder / "rules").write_text(text + "\n")
        return ["--suppressions", "rules"]


class LeaksThatValidationRepeats(Suppressing):
    def check_counted_once(self, count, *scenario):
        rules = self.rules("name=known*")
        suppressed = f"gpunames: {count:,} finding{'s' * (count > 1)} suppressed\n"
        for version, env in VALIDATIONS.items():
            with self.subTest(version):
                done = self.scenario(*scenario, env=env, flags=[
                    "--validate", "--fail-on", "leaks,errors", *rules])
                self.assertIn(suppressed, done.stderr)
                self.assertTrue(select(self.query("messages"), severity="error", sender="below"))
                self.assertEqual(self.query("messages", "--severity", "warning", *rules), [])
                self.assertEqual(self.notes, suppressed)
                self.assertIn("no messages", self.text("messages", "--severity", "warning", *rules))
                page = page_data(self)
                self.assertEqual((page["leaked"]["count"], page["errors"]), (count, 0))

    def test_one_leak(self):
        self.check_counted_once(1, "known_leaks", 1)

    def test_more_leaks_than_a_message_lists(self):
        self.check_counted_once(1100, "known_leaks", 1100)

    def test_a_pool_with_children(self):
        self.check_counted_once(1, "known_pool")

    def test_a_device_left_when_its_instance_is_destroyed(self):
        self.check_counted_once(2, "known_device")

    def test_a_leak_without_a_rule_still_fails_errors(self):
        flags = ["--validate", *self.rules("name=known*"), "--fail-on"]
        for version, env in VALIDATIONS.items():
            for known in 0, 40:
                with self.subTest(version=version, known=known):
                    done = self.scenario("known_leaks", known, "ours", env=env, status=23,
                                         flags=[*flags, "errors"])
                    self.assertIn("--fail-on errors: 1 found", done.stderr)
            done = self.scenario("known_leaks", 1, "ours", env=env, status=23,
                                 flags=[*flags, "leaks,errors"])
            self.assertIn("--fail-on leaks: 1 found", done.stderr)
            self.assertNotIn("--fail-on errors", done.stderr)


class AfterHistoryHasWrapped(Suppressing):
    COUNT = 5000
    TEXTS = ("equal", "numbered", "different")

    def errors(self, texts, rule, *stranger, **options):
        return self.scenario("many_errors", self.COUNT, texts, *stranger, env=FAKE, flags=[
            "--max-size", "64K", "--fail-on", "errors", *self.rules(rule)], **options).stderr

    def test_counts_are_true_and_suppressed_errors_pass(self):
        for texts in self.TEXTS:
            with self.subTest(texts):
                self.assertIn("5,000 findings suppressed", self.errors(texts, "message=known"))
                messages = self.query("messages", "--severity", "error")
                self.assertIn("history", self.notes)
                self.assertEqual(sum(column(messages, "count")), self.COUNT)
                self.assertEqual(bool(select(messages, summarized=True)), texts != "equal")
                self.assertEqual(page_data(self)["errors"], self.COUNT)

    def test_one_error_without_a_rule_still_fails(self):
        for texts in self.TEXTS:
            for position in 0, 2000:
                with self.subTest(texts=texts, position=position):
                    said = self.errors(texts, "message=known", position, status=23)
                    self.assertIn("--fail-on errors: 1 found", said)
                    self.one(self.query("messages"), id="stranger", count=1)

    def test_a_rule_for_a_text_holds_only_where_the_dropped_texts_are_known_to_match(self):
        self.errors("numbered", 'message="trouble with *"')
        self.errors("numbered", 'message="trouble with [0-9]*"', status=23)
        self.errors("different", 'message="trouble with *"', status=23)


class MessagesOfOneText(Suppressing):
    def test_a_rule_for_one_object_leaves_the_other(self):
        rules = self.rules("message=same name=known")
        self.scenario("one_text_two_objects", flags=["--fail-on", "errors", *rules], status=23)
        self.assertIn("same, 2 times", self.text("messages"))
        table = self.text("messages", *rules)
        self.assertIn('"ours"', table)
        self.assertNotIn("2 times", table)
