"""Resolved frames are stored in the capture, which then outlives its binaries."""
# sanitizers: address

import lzma
import resource
import shutil
import struct

from harness import BUILD, DEMO, GPUNAMES, SOURCE, WITHOUT_LAUNCHER, Case

CHUNK = 32768
FILE_SIZE_AT = 16
APPENDED = 1 << 62
SYMBOL_TEXT, FRAME_SYMBOLS = 9, 10


def appended_chunks(content):
    return [at for at in range(CHUNK, len(content), CHUNK)
            if struct.unpack_from("<Q", content, at + 8)[0] >= APPENDED]


def appended_records(content, wanted):
    """Where the content of each record of that kind starts."""
    for chunk in appended_chunks(content):
        at = chunk + 32
        while at < chunk + 32 + struct.unpack_from("<I", content, chunk + 16)[0]:
            size, kind = struct.unpack_from("<II", content, at)
            if kind == wanted:
                yield at + 8
            at += size


class Stored(Case):
    def setUp(self):
        super().setUp()
        (self.folder / "bin").mkdir()
        self.program = self.folder / "bin/sites"
        shutil.copy(BUILD / "tests/sites", self.program)

    def record_without_launcher(self):
        self.capture = self.folder / "capture"
        self.execute(self.program, env=WITHOUT_LAUNCHER | {"GPUNAMES_OUTPUT": str(self.capture)})

    def cut_off_unused_chunks(self):
        content = bytearray(self.capture_file().read_bytes().rstrip(b"\0"))
        content += bytes(-len(content) % CHUNK)
        struct.pack_into("<Q", content, FILE_SIZE_AT, len(content))
        self.capture_file().write_bytes(content)
        return bytes(content)

    def test_one_file_of_a_run_reads_the_same_elsewhere_and_after_a_rebuild(self):
        self.record(self.program)
        before = self.query("objects")
        self.assertIn("make_inlined", self.query("leaks")[0]["site"]["function"])
        self.assertEqual(list(self.capture.iterdir()), [self.capture_file()])
        self.capture = shutil.move(self.capture_file(), self.folder / "sent.gpunames")
        for change in (lambda: shutil.copy(DEMO, self.program), self.program.unlink):
            change()
            self.assertEqual(self.query("objects"), before)
            self.assertEqual(self.notes, "")

    def test_diff_matches_sites_across_a_rebuild(self):
        self.record(self.program)
        first = self.capture
        content = self.program.read_bytes()
        at = content.index(b"\x14\0\0\0\x03\0\0\0GNU\0") + 12
        self.program.write_bytes(content[:at] + bytes(20) + content[at + 20:])
        self.record(self.program)
        done = self.gpunames("diff", "--json", first, self.capture)
        self.assertEqual((done.stdout, done.stderr), ("", ""))

    def test_the_command_stores_what_is_new_and_changes_nothing_else(self):
        self.record_without_launcher()
        before = self.query("objects")
        content = self.cut_off_unused_chunks()
        module = self.one(self.query("symbolize"), module=str(self.program))
        self.assertGreater(module["lines"], 0)
        stored = self.capture_file().read_bytes()
        self.assertEqual(stored[FILE_SIZE_AT + 8:len(content)], content[FILE_SIZE_AT + 8:])
        self.assertIn("stored 0 frames", self.gpunames("symbolize").stdout)
        self.assertEqual(self.capture_file().read_bytes(), stored)
        self.program.unlink()
        self.assertEqual(self.query("objects"), before)

    def test_better_symbols_replace_what_was_stored(self):
        self.execute("strip", "--strip-debug", self.program)
        self.record(self.program)
        self.assertIsNone(self.query("leaks")[0]["site"]["line"])
        shutil.copy(BUILD / "tests/sites", self.capture)
        better = self.query("leaks")
        self.assertTrue(better[0]["site"]["line"])
        self.query("symbolize")
        (self.capture / "sites").unlink()
        self.assertEqual(self.query("leaks"), better)

    def test_a_missing_module_is_told_and_not_stored(self):
        self.record_without_launcher()
        self.program.unlink()
        module = self.one(self.query("symbolize"), module=str(self.program))
        self.assertEqual(module["functions"], 0)
        self.assertIn("not there", module["problem"])
        self.query("leaks")
        self.assertRegex(self.notes, "no symbols for .*sites: it is not there")

    def test_a_running_process_is_left_alone(self):
        self.start_scenario("waits")
        self.assertIn("still running", self.gpunames("symbolize", self.capture, status=1).stderr)
        self.assertEqual(appended_chunks(self.capture_file().read_bytes()), [])

    def test_a_file_that_cannot_grow_loses_nothing(self):
        self.record_without_launcher()
        content = self.cut_off_unused_chunks()
        done = self.gpunames("symbolize", self.capture, status=1, preexec_fn=lambda: (
            resource.setrlimit(resource.RLIMIT_FSIZE, (len(content), len(content)))))
        self.assertRegex(done.stderr, "cannot store symbols in .*too large")
        self.assertEqual(self.capture_file().read_bytes(), content)

    def test_a_chunk_that_a_kill_left_uncommitted_is_passed_over(self):
        self.record(self.program)
        before = self.query("objects")
        content = bytearray(self.capture_file().read_bytes())
        struct.pack_into("<I", content, appended_chunks(content)[-1], 0)
        self.capture_file().write_bytes(content)
        self.assertEqual(self.query("objects"), before)
        self.assertNotIn("stored 0 frames", self.text("symbolize"))
        self.program.unlink()
        self.assertEqual(self.query("objects"), before)

    def test_several_at_once_leave_a_whole_file(self):
        self.record_without_launcher()
        before = self.query("objects")
        for process in [self.start(GPUNAMES, "symbolize", self.capture) for _ in range(4)]:
            self.assertEqual(process.wait(), 0)
        self.program.unlink()
        self.assertEqual(self.query("objects"), before)

    def test_a_truncated_or_foreign_file_is_not_written_to(self):
        self.record_without_launcher()
        for content, problem in ((self.capture_file().read_bytes()[:-CHUNK], "truncated"),
                                 (b"something else", "not a gpunames capture")):
            self.capture_file().write_bytes(content)
            self.assertIn(problem, self.gpunames("symbolize", self.capture, status=1).stderr)
            self.assertEqual(self.capture_file().read_bytes(), content)

    def test_damaged_records_are_told(self):
        self.record(self.program)
        whole = self.capture_file().read_bytes()
        for kind, offset, damage in ((FRAME_SYMBOLS, 12, b"\x09\0"), (FRAME_SYMBOLS, 14, b"\0\0"),
                                     (FRAME_SYMBOLS, 14, b"\x40\0"),
                                     (SYMBOL_TEXT, 13, b"\xff\xff")):
            at = next(appended_records(whole, kind)) + offset
            self.capture_file().write_bytes(whole[:at] + damage + whole[at + len(damage):])
            self.assertTrue(self.query("leaks", status=1))
            self.assertIn("damaged", self.notes)

    def test_a_file_of_format_1_keeps_its_version(self):
        self.capture = self.folder / "old.gpunames"
        content = lzma.decompress((SOURCE / "tests/samples/1/frames.gpunames.xz").read_bytes())
        self.capture.write_bytes(content)
        before = self.query("objects")
        self.query("symbolize")
        self.assertEqual(self.capture.read_bytes()[:FILE_SIZE_AT], content[:FILE_SIZE_AT])
        self.assertEqual(self.query("objects"), before)
