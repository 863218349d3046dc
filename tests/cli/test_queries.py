"""objects, leaks and memory, and what they do with captures that are not right."""
# sanitizers: address

import os
import pty
import struct
import subprocess

from harness import BUILD, DEMO, FAKE, GPUNAMES, Case, column, environment, select

KIB = 1024


class Objects(Case):
    def test_filters(self):
        self.record(DEMO)

        def count(*arguments):
            return len(self.query("objects", *arguments))
        self.assertEqual([count("--type", t) for t in ("VkImage", "image", "VkImage*")], [2, 2, 4])
        self.assertEqual(count("--name", "crate/*"), 25)
        self.assertEqual(count("--name=barrel/3?"), 2)
        self.assertEqual(count("--name", "Shadow Atlas (*"), 2)
        self.assertEqual(count("--state", "leaked", "--type", "VkBuffer"), 25)
        self.assertIn("knows no type", self.gpunames("objects", "--type", "VkBufer").stderr)

    def test_the_newest_capture_is_the_default(self):
        self.scenario("given_names", "older")
        self.scenario("given_names", "newer")
        self.assertIn('"newer"', self.gpunames("leaks").stdout)

    def test_colour_follows_the_terminal(self):
        self.scenario("given_names", "mesh")

        def on_terminal(extra):
            ours, theirs = pty.openpty()
            subprocess.run([GPUNAMES, "leaks", self.capture], stdout=theirs, check=True,
                           env=environment({"TERM": "xterm"} | extra))
            os.close(theirs)
            with open(ours, "rb", buffering=0) as terminal:
                return terminal.read(4096)
        self.assertIn(b"\x1b[", on_terminal({}))
        self.assertNotIn(b"\x1b[", on_terminal({"NO_COLOR": "1"}))

    def test_output_that_cannot_be_written_is_an_error(self):
        self.scenario("clean")
        done = self.execute("sh", "-c", '"$0" objects >/dev/full', GPUNAMES, status=1)
        self.assert_one_line(done, "cannot write")


class Leaks(Case):
    def test_groups_are_by_pattern_and_largest_first(self):
        self.record(DEMO)
        lines = self.text("leaks").splitlines()
        self.assertEqual(lines[0], "26 objects leaked, 4.10 MiB")
        rows = [line for line in lines if "Vk" in line]
        self.assertRegex(rows[0], r'1  VkImage +4.00 MiB  "Shadow Atlas" +targets.c:\d+ +create_t')
        self.assertRegex(rows[1], r'25  VkBuffer +100 KiB  "crate/\*" +props.c:\d+ +load_prop')
        self.assertEqual(len(rows), 2)

    def test_patterns_are_as_narrow_as_the_names_allow(self):
        self.scenario("given_names", "ui/font", "ui/icon", "tile 1", "tile 22", "lod/0/a", "same 7",
                      "same 7", "at 0x7fa0", "at 0x7fbc")
        text = self.text("leaks")
        for count, pattern in ((2, r"ui/\*"), (2, r"tile \*"), (1, "lod/0/a"), (2, "same 7"),
                               (2, r"at \*")):
            self.assertRegex(text, rf'{count}  VkBuffer .*"{pattern}"')

    def test_a_resource_in_leaked_memory_adds_no_bytes(self):
        self.scenario("suballocation")
        self.assertIn("2 objects leaked, 1.00 MiB", self.text("leaks"))


class Sites(Case):
    def record_sites(self, program=BUILD / "tests/sites", flags=()):
        printed = self.record(program, flags=flags).stdout.split()
        return dict(zip(printed[::2], map(int, printed[1::2])))

    def test_the_site_is_the_inlined_function_demangled(self):
        lines = self.record_sites()
        leak = self.query("leaks")[0]
        site = leak["site"]
        self.assertRegex(site["function"], r"^engine::Loader::make_inlined\(")
        self.assertEqual((os.path.basename(site["file"]), site["line"]),
                         ("sites.cpp", lines["inner"]))
        self.assertEqual(site["module"], str(BUILD / "tests/sites"))
        outer = leak["stack"][1]
        self.assertEqual((outer["function"], outer["line"]),
                         ("engine::Loader::load(int) const", lines["outer"]))

    def test_calls_that_the_loader_makes_for_the_program_have_the_program_as_their_site(self):
        self.record(DEMO)
        self.assertEqual({o["site"]["module"] for o in self.objects()}, {str(DEMO)})

    def test_whole_stacks_are_stored_once(self):
        self.record_sites(flags=["--stacks"])
        self.assertEqual(self.query("leaks")[0]["stack"][2]["function"], "main")
        self.assertIn("main", self.text("leaks"))
        self.scenario("churn", 20000, flags=["--stacks", "--max-size", "64K"])
        self.assertLessEqual(self.capture_file().stat().st_size, 512 * KIB)

    def test_a_stripped_program_gives_module_and_offset(self):
        self.execute("strip", "-o", "stripped", BUILD / "tests/sites")
        self.record_sites(self.folder / "stripped")
        site = self.query("leaks")[0]["site"]
        self.assertEqual((site["function"], site["file"], site["line"]), (None, None, None))
        self.assertIn(f"stripped+{site['offset']}", self.text("leaks"))


class Memory(Case):
    def names(self, *arguments):
        return {"/".join(row["path"]): row["bytes"] // KIB
                for row in select(self.query("memory", *arguments), kind="name")}

    def test_each_byte_is_counted_once_at_the_peak(self):
        self.scenario("suballocation")
        self.assertEqual(self.names(), {
            "(unnamed)/VkBuffer/storage": 16,
            "(not bound)": 592, "staging": 512, "staging/(not bound)": 512, "level": 416,
            "level/textures": 384, "level/textures/wall": 256, "level/textures/floor": 128,
            "level/mesh": 32, "(unnamed)": 16, "(unnamed)/VkBuffer": 16, "scratch": 0})
        self.one(self.query("memory"), kind="total", bytes=1536 * KIB, peak=1536 * KIB,
                 bound=432 * KIB, aliased=64 * KIB, count=2)
        self.assertRegex(self.text("memory"), r"384 KiB +25% +2    textures\n")

    def test_the_end_shows_what_was_left(self):
        self.scenario("suballocation")
        self.assertEqual(self.names("--at", "end"), {
            "(not bound)": 768, "level": 256, "level/textures": 256, "level/textures/wall": 256})

    def test_heaps_are_kept_apart(self):
        self.scenario("suballocation", env=FAKE)
        heaps = select(self.query("memory"), kind="heap", adapter="Fake GPU")
        self.assertEqual([(h["heap"], h["device_local"], h["peak"]) for h in heaps],
                         [(0, True, 0), (1, False, 1536 * KIB)])


class BadCaptures(Case):
    def setUp(self):
        super().setUp()
        self.scenario("given_names", "mesh")
        self.file = self.capture_file()
        self.whole = self.file.read_bytes()

    def assert_refused(self, path, pattern):
        for command in ("objects", "leaks", "memory"):
            self.assert_one_line(self.gpunames(command, path, status=1), pattern)

    def test_missing(self):
        self.assert_refused("nowhere\x1b", r"nowhere\\x1b: No such file")
        self.file.unlink()
        self.assert_refused(self.capture, "has no .gpunames file")
        self.assert_one_line(self.gpunames("leaks", status=1), "no capture in the working folder")

    def test_foreign(self):
        self.file.write_bytes(b"\x89PNG" * 20000)
        self.assert_refused(self.capture, "is not a gpunames capture")

    def test_newer(self):
        self.file.write_bytes(self.whole[:8] + struct.pack("<I", 99) + self.whole[12:])
        self.assert_refused(self.capture, "version 99, which is newer")

    def test_truncated_inside_the_header(self):
        for size in (0, 5, 4000):
            self.file.write_bytes(self.whole[:size])
            self.assert_refused(self.capture, "is truncated")

    def test_truncated_later_gives_what_is_intact(self):
        self.file.write_bytes(self.whole[:-4096])
        done = self.gpunames("leaks", self.capture, status=1)
        self.assertIn('"mesh"', done.stdout)
        self.assertRegex(done.stderr, r"\Agpunames: [^\n]*is truncated[^\n]*\n\Z")


class History(Case):
    def test_a_short_run_leaves_a_small_private_file(self):
        self.scenario("clean")
        status = self.capture_file().stat()
        self.assertLessEqual(status.st_size, 320 * KIB)
        self.assertEqual(status.st_mode & 0o777, 0o600)

    def test_the_oldest_history_goes_and_every_report_says_so(self):
        done = self.scenario("churn", 30000, flags=["--max-size", "256K"])
        self.assertIn("30,006 objects", done.stderr)
        names = column(self.objects(type="VkBuffer"), "name")
        self.assertEqual(names, ["oldest"] + [f"passing {i}"
                                              for i in range(30001 - len(names), 30000)])
        self.assertTrue(1500 < len(names) < 2500, len(names))
        reports = [self.gpunames(c, self.capture) for c in ("objects", "leaks", "memory")]
        for report in reports + [done]:
            self.assertIn("was dropped", report.stderr)
