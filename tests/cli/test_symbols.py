"""Sites are right however the code was built, and wherever its symbols are."""

import http.server
import os
import re
import shutil
import threading

from harness import FAKE, SOURCE, WITHOUT_LAUNCHER, Case

SOURCES = [SOURCE / "tests/programs/builds" / name for name in ("main.c", "maker.c")]


class Built(Case):
    def build(self, *flags, compiler="gcc"):
        """Gives bin/game, with its objects and .dwo files in the working folder's obj."""
        for name in ("bin", "obj"):
            shutil.rmtree(self.folder / name, ignore_errors=True)
            (self.folder / name).mkdir()
        compiling = [flag for flag in flags if not flag.startswith(("-Wl", "-no-pie"))]
        objects = [f"obj/{source.stem}.o" for source in SOURCES]
        for source, built in zip(SOURCES, objects):
            self.execute(compiler, *compiling, "-c", source, "-o", built)
        self.execute(compiler, *flags, *objects, "-lvulkan", "-o", "bin/game")
        self.game = self.folder / "bin/game"

    def note_lines(self, done):
        printed = done.stdout.split()
        self.lines = dict(zip(printed[::2], map(int, printed[1::2])))
        return done

    def run_game(self, flags=(), env=None, **options):
        return self.note_lines(
            self.record(self.game, flags=flags, env=FAKE | (env or {}), **options))

    def run_without_launcher(self):
        self.captures += 1
        self.capture = self.folder / f"capture{self.captures}"
        self.note_lines(self.execute(self.game, env=FAKE | WITHOUT_LAUNCHER | {
            "GPUNAMES_OUTPUT": str(self.capture)}))

    def split_off_debug_file(self, path):
        (self.folder / path).parent.mkdir(parents=True, exist_ok=True)
        self.execute("objcopy", "--only-keep-debug", "--compress-debug-sections", self.game, path)
        self.execute("strip", self.game)

    def build_id(self):
        return re.search(r"Build ID: (\w+)", self.execute("readelf", "-n", self.game).stdout)[1]

    def instance(self, **options):
        return self.one(self.query("objects", **options), type="VkInstance")

    def assert_whole(self):
        self.assertEqual(
            [(frame["function"], os.path.basename(frame["file"] or ""), frame["line"])
             for frame in self.instance()["stack"][:3]],
            [(function, file, self.lines[function]) for function, file in (
                ("make_inner", "maker.c"), ("make_outer", "maker.c"), ("main", "main.c"))])
        self.assertEqual(self.notes, "")

    def assert_unknown(self, note):
        site = self.instance()["site"]
        self.assertEqual((site["function"], site["line"]), (None, None))
        self.assertRegex(self.notes, note)


class Builds(Built):
    def test_each_way_to_compile_and_link(self):
        for compiler, *flags in (
                ("gcc", "-O0"), ("gcc", "-O2", "-flto"), ("gcc", "-fno-pie", "-no-pie"),
                ("gcc", "-gz"), ("gcc", "-gz=zlib-gnu"), ("gcc", "-Wl,--build-id=none"),
                ("gcc", "-O2", "-ffunction-sections", "-Wl,--gc-sections"), ("clang", "-O2")):
            with self.subTest(compiler=compiler, flags=flags):
                self.build("-g", *flags, compiler=compiler)
                self.run_game()
                self.game.unlink()
                self.assert_whole()

    def test_split_dwarf_in_place_moved_and_packed(self):
        for compiler, version, packer in (("gcc", 4, "dwp"), ("gcc", 5, None),
                                          ("clang", 4, "llvm-dwp"), ("clang", 5, "llvm-dwp")):
            with self.subTest(compiler=compiler, version=version):
                self.build("-O2", f"-gdwarf-{version}", "-g", "-gsplit-dwarf", compiler=compiler)
                self.run_without_launcher()
                self.assert_whole()
                units = [shutil.move(path, self.capture) for path in self.folder.glob("obj/*.dwo")]
                self.assert_whole()
                if packer:
                    self.execute(packer, "-o", "bin/game.dwp", *units)
                    for path in units:
                        os.unlink(path)
                    self.assert_whole()

    def test_missing_split_dwarf_is_told_and_can_be_supplied_later(self):
        self.build("-g", "-gsplit-dwarf")
        (self.folder / "obj").rename(self.folder / "away")
        self.assertRegex(self.run_game().stderr, r"no inlined functions for .*game: its \.dwo")
        self.assertEqual(self.instance()["site"]["line"], self.lines["make_inner"])
        for path in self.folder.glob("away/*.dwo"):
            shutil.copy(path, self.capture)
        self.assert_whole()

    def test_a_damaged_package_gives_no_wrong_function(self):
        self.build("-g", "-gsplit-dwarf", compiler="clang")
        self.execute("llvm-dwp", "-o", "whole.dwp", *self.folder.glob("obj/*.dwo"))
        shutil.rmtree(self.folder / "obj")
        self.run_without_launcher()
        self.execute("objcopy", "--dump-section", ".debug_cu_index=index", "whole.dwp")
        index = (self.folder / "index").read_bytes()
        for damaged in (index[:20], index[:8] + b"\xff" * 8 + index[16:],
                        index[:-48] + b"\xff" * 48):
            (self.folder / "index").write_bytes(damaged)
            self.execute("objcopy", "--update-section", ".debug_cu_index=index", "whole.dwp",
                         "bin/game.dwp")
            self.assertEqual(self.instance()["site"]["function"], "make_outer")
            self.assertIn("no inlined functions", self.notes)

    def test_rust_and_copies_of_a_function_go_by_the_programmers_name(self):
        rules = self.folder / "rules"
        for symbol, function, verbatim in (
                ("_ZN4game4load28_$u7b$$u7b$closure$u7d$$u7d$17h0123456789abcdefE",
                 "game::load::{{closure}}", "game::load::*::h0123456789abcdef"),
                ("_RNvCs1234_4game4load", "game::load", "_RNvCs1234_4game4load"),
                ("_ZN4game4loadEi.isra.0", "game::load(int)", "game::load*clone*"),
                ("main.load", "main.load", "main.load")):
            with self.subTest(symbol):
                self.build(f'-DOUTER_SYMBOL="{symbol}"')
                self.run_game()
                self.game.unlink()
                self.assertEqual(self.instance()["site"]["function"], function)
                self.assertTrue(self.query("leaks"))
                rules.write_text(f"function={verbatim}\n")
                self.assertEqual(self.query("leaks", "--suppressions", rules), [])


class Places(Built):
    def test_a_debug_file_is_found_wherever_debuggers_look_and_beside_the_capture(self):
        self.build("-g")
        self.split_off_debug_file("linked.dbg")
        self.execute("objcopy", "--add-gnu-debuglink=linked.dbg", self.game)
        debug_file = (self.folder / "linked.dbg").rename(self.folder / "aside")
        self.run_game()
        self.assert_unknown(r"\A\Z")
        by_id = f".build-id/{self.build_id()[:2]}/{self.build_id()[2:]}.debug"
        for place in ("bin/linked.dbg", "bin/.debug/linked.dbg", "bin/game.debug", by_id,
                      self.capture / by_id, self.capture / "linked.dbg",
                      self.capture / "game-1.2.sym"):
            with self.subTest(place):
                (self.folder / place).parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(debug_file, self.folder / place)
                self.assert_whole()
                (self.folder / place).unlink()

    def test_the_best_copy_of_the_right_build_is_taken(self):
        self.build("-g", "-O1")
        other_build = self.game.rename(self.folder / "other")
        self.build("-g")
        shutil.copy(self.game, self.folder / "whole")
        self.execute("strip", self.game)
        self.run_game()
        shutil.copy(other_build, self.capture / "game")
        self.assert_unknown(r"\A\Z")
        self.game.unlink()
        self.assert_unknown("no symbols for .*game: the copy beside the capture is another build")
        self.execute("strip", "--strip-debug", "-o", self.capture / "game", "whole")
        self.assertEqual(self.instance()["site"]["function"], "make_outer")
        (self.folder / "whole").rename(self.folder / "game")
        self.assert_whole()

    def test_a_rebuilt_program_gives_no_wrong_line(self):
        for flag, note in (("-Wl,--build-id", "has been rebuilt"),
                           ("-Wl,--build-id=none", "no build id, and has changed")):
            with self.subTest(flag):
                self.build("-g", flag)
                self.run_without_launcher()
                self.assert_whole()
                self.build("-g", "-O1", flag)
                os.utime(self.game, (0, 0))
                self.assert_unknown(note)

    def test_without_a_build_id_a_debug_file_is_known_by_its_checksum(self):
        self.build("-g", "-Wl,--build-id=none")
        self.split_off_debug_file("bin/game.debug")
        self.execute("objcopy", "--add-gnu-debuglink=bin/game.debug", self.game)
        self.run_without_launcher()
        self.assert_whole()
        with open(self.folder / "bin/game.debug", "ab") as debug_file:
            debug_file.write(b"changed")
        self.assert_unknown(r"\A\Z")


class Server(Built):
    def setUp(self):
        super().setUp()
        self.build("-g")
        self.split_off_debug_file("served")
        files = {f"/buildid/{self.build_id()}/debuginfo": (self.folder / "served").read_bytes()}
        requests = self.requests = []

        class Handler(http.server.BaseHTTPRequestHandler):
            def do_GET(self):
                requests.append(self.path)
                content = files.get(self.path, b"")
                self.send_response(200 if content else 404)
                self.send_header("Content-Length", str(len(content)))
                self.end_headers()
                self.wfile.write(content)

            def log_message(self, *_):
                pass

        server = http.server.HTTPServer(("127.0.0.1", 0), Handler)
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        self.addCleanup(server.server_close)
        self.addCleanup(server.shutdown)
        self.env = {"DEBUGINFOD_URLS": f"http://127.0.0.1:{server.server_port}", "no_proxy": "*",
                    "DEBUGINFOD_CACHE_PATH": str(self.folder / "cache")}

    def test_only_the_option_asks_a_server(self):
        self.run_game(env=self.env)
        self.assertIsNone(self.instance(env=self.env)["site"]["line"])
        self.gpunames("symbolize", self.capture, env=self.env)
        self.assertEqual(self.requests, [])
        done = self.gpunames("symbolize", "--debuginfod", self.capture, env=self.env)
        self.assertIn("asking the symbol server for game", done.stderr)
        shutil.rmtree(self.folder / "cache")
        self.assert_whole()

    def test_run_asks_once_and_sums_up_with_the_answer(self):
        done = self.run_game(["--debuginfod", "--fail-on", "live"], self.env, status=23)
        self.assertIn("maker.c:", done.stderr)
        self.assertEqual(len(self.requests), len(set(self.requests)))
        self.assert_whole()

    def test_the_option_needs_a_server(self):
        self.assert_one_line(self.record(self.game, flags=["--debuginfod"], status=2),
                             "DEBUGINFOD_URLS")
