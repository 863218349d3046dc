"""When the machine lets gpunames down, the program is unharmed and the report says so."""

import itertools
import re
import resource

from harness import BUILD, DEMO, FAKE, SCENARIOS, WITHOUT_LAUNCHER, Case, column, select

FAILING = {"LD_PRELOAD": str(BUILD / "tests/libfailing.so")}
MIB = 1 << 20


def warnings(done):
    """Of our own trouble: those about the program end in an id."""
    return re.findall(r"^gpunames: (?:warning: .*[^]\n]|out of memory)$", done.stderr, re.M)


class Disk(Case):
    def check_cut_short(self, cause, **options):
        done = self.scenario("churn", 100000, flags=["--fail-on", "errors"], status=23, **options)
        (warning,) = warnings(done)
        self.assertIn(cause, warning)
        self.assertIn("not recorded whole", done.stderr)
        self.assertEqual(column(self.query("leaks"), "name"), ["oldest"])
        self.assertIn("could not grow", self.notes)

    def test_a_full_disk(self):
        self.check_cut_short("No space left", env=FAILING | {"FULL_DISK_AT": str(2 * MIB)})

    def test_a_limit_on_file_size(self):
        self.check_cut_short(
            "File too large", preexec_fn=lambda: resource.setrlimit(
                resource.RLIMIT_FSIZE, (2 * MIB, 2 * MIB)))

    def test_no_room_at_all_and_a_folder_that_cannot_be_made(self):
        picture = self.execute(DEMO).stdout
        (self.folder / "file").touch()
        for folder, env in (("file/below", {}), ("full", FAILING | {"FULL_DISK_AT": "0"})):
            done = self.gpunames("run", "-o", folder, "--", DEMO, env=env)
            self.assertEqual((done.stdout, len(warnings(done))), (picture, 1))
            self.assertIn("nothing was recorded", done.stderr)


class Descriptors(Case):
    def test_closing_them_loses_nothing_and_the_program_is_still_running(self):
        for kind in ("plain", "crowded"):
            with self.subTest(kind):
                self.capture = self.folder / kind
                process = self.start(SCENARIOS, "closes_descriptors", kind,
                                     env=FAKE | WITHOUT_LAUNCHER | {"GPUNAMES_OUTPUT": kind})
                self.assertEqual(process.stdout.readline(), "ready\n")
                self.assertEqual(self.query("leaks"), [])
                _, said = process.communicate()
                self.assertEqual(process.returncode, 0)
                self.assertNotIn("cannot grow", said)
                self.assertEqual(set(column(self.query("leaks"), "name")),
                                 {f"late {i}" for i in range(30000)})

    def test_a_forked_child_does_not_keep_its_parent_running(self):
        self.capture = self.folder / "capture"
        self.start(SCENARIOS, "dies_before_its_child",
                   env=FAKE | WITHOUT_LAUNCHER | {"GPUNAMES_OUTPUT": "capture"}).wait()
        self.one(self.query("leaks"), name="parent's", state="live")


class Memory(Case):
    def outcome(self, program, env):
        self.captures += 1
        self.capture = self.folder / f"capture{self.captures}"
        done = self.execute(*program,
                            env=WITHOUT_LAUNCHER | env | {"GPUNAMES_OUTPUT": str(self.capture)})
        if not list(self.capture.glob("*.gpunames")):
            return done, None
        labels = [(row["path"], row["count"], row["timed"] + sum(row["untimed"].values()))
                  for row in self.query("labels")]
        return done, (labels, [(row["type"], row["name"], row["state"])
                      for row in self.query("objects")])

    def fail_each_in_turn(self, *program, **settings):
        plain, whole = self.outcome(program, settings)
        for number in itertools.count(1):
            with self.subTest(number):
                done, recorded = self.outcome(program,
                                              settings | FAILING | {"FAIL_ALLOCATION": str(number)})
                self.assertEqual(done.stdout, plain.stdout)
                self.assertLessEqual(len(warnings(done)), 1, done.stderr)
                if recorded != whole:
                    self.assertTrue(warnings(done), recorded)
                if recorded not in (whole, None) and "the settings" not in done.stderr:
                    self.assertIn("memory ran out", self.notes)
                    self.assertLessEqual(len(select(self.query("objects"), state="leaked")), [
                                         state for *_, state in whole[1]].count("leaked"))
            if not (self.folder / "failed").exists():
                break
            (self.folder / "failed").unlink()
        self.assertGreater(number, 20)

    def test_each_allocation_while_naming_and_messaging(self):
        self.fail_each_in_turn(SCENARIOS, "text_everywhere", "a", "b", GPUNAMES_STACKS="1")

    def test_each_allocation_while_timing(self):
        self.fail_each_in_turn(SCENARIOS, "timed_across", GPUNAMES_GPU_TIME="1",
                               GPUNAMES_BREADCRUMBS="1", GPUNAMES_PASSES="1")
