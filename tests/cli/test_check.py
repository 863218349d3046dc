"""gpunames check, and budgets."""
# sanitizers: address

import lzma

from harness import FAKE, SOURCE, Case, strict_json


class Budgets(Case):
    def game(self, textures=10, cascades_us=1000, passing=0, sleep_ms=0, early=0, flags=(),
             **options):
        self.done = self.scenario("budgeted", textures, cascades_us, passing, sleep_ms, early,
                                  flags=flags, env=FAKE, **options)
        return self.capture

    def judge(self, *lines, flags=()):
        """Returns each budget's JSON, and holds the exit status against it."""
        (self.folder / "limits").write_text("\n".join(lines))
        self.done = self.gpunames("check", self.capture, "--budgets", "limits", "--json", *flags,
                                  status=None)
        rows = [strict_json(line) for line in self.done.stdout.splitlines()]
        self.assertEqual(len(rows), len(lines), self.done.stderr)
        self.assertEqual(self.done.returncode,
                         0 if all(row["outcome"] == "holds" for row in rows) else 23)
        return rows

    def assert_values(self, expected, **options):
        rows = self.judge(*expected, **options)
        found = [(row["outcome"], row["value"]) for row in rows]
        self.assertEqual(dict(zip(expected, found)), expected)
        return rows

    def test_memory_and_objects_are_judged_at_their_highest(self):
        self.game()
        rows = self.assert_values({
            "memory name=textures/* max=10M": ("holds", 10 << 20),
            "memory name=textures/* max=9.5MiB": ("fails", 10 << 20),
            "memory function=load_texture max=10240K": ("holds", 10 << 20),
            "memory name=block max=1G": ("holds", 64 << 20),
            "memory max=63M": ("fails", 64 << 20),
            "objects type=VkBuffer max=11": ("holds", 11),
            "objects name='textures/rock 3' max=0": ("fails", 1),
            "objects type=VkImage max=5": ("not judged", None)})
        self.assertEqual(len(self.query("objects", "--at", rows[0]["moment"], "--name", "*rock*")),
                         10)
        self.assertRegex(self.done.stderr,
                         r"budget limits:2 is exceeded: memory name=textures/\* max=9.5MiB\n"
                         r" +10.0 MiB at \S+ is 512 KiB over 9.50 MiB\n"
                         r' +most: +10 +10.0 MiB +VkBuffer +"textures/rock \*"')
        self.assertRegex(self.done.stderr, "limits:8 cannot be judged: .*\n +it matches nothing")

    def test_a_relative_limit_says_what_grew_since_the_baseline(self):
        baseline = self.game(flags=["--gpu-time"])
        self.game(textures=11, cascades_us=1500, flags=["--gpu-time"])
        rows = self.assert_values({
            "memory name=textures/* max=+10%": ("holds", 11 << 20),
            "memory name=textures/* max=+9%": ("fails", 11 << 20),
            "objects max=+0": ("fails", self.judge("objects max=99")[0]["value"]),
            "objects max=+1": ("holds", self.judge("objects max=99")[0]["value"]),
            "gpu_time label=Cascades max=+0.6ms": ("holds", 1500000),
            "gpu_time label=Frame*/Shadows max=+10%": ("fails", 1600000)},
            flags=["--baseline", baseline])
        for row in rows[1:3]:
            self.assertEqual([(each["name"], each["count_change"]) for each in row["grew"]],
                             [("textures/rock 10", 1)])
        self.assertEqual(rows[5]["grew"],
                         [{"name": "Frame */Shadows/Cascades", "ns_change": 500000}])
        (same,) = self.judge("memory name=textures/* max=1M", flags=["--baseline", self.capture])
        self.assertFalse(same["has_grown"])
        self.assertRegex(self.done.stderr, r'most: +11 +11.0 MiB +VkBuffer +"textures/rock \*"')
        self.assertIn("no --baseline", self.judge("objects max=+500%")[0]["reason"])

    def test_gpu_time_by_path_and_statistic(self):
        self.game(flags=["--gpu-time"])
        self.assert_values({
            "gpu_time label=Frame*/Shadows max=2ms": ("holds", 1100000),
            "gpu_time label=Blur stat=p95 max=100us": ("holds", 100000),
            "gpu_time label=Blur stat=p99 max=100us": ("fails", 9000000),
            "gpu_time label=Blur stat=mean max=1ms": ("holds", 322500),
            "gpu_time label='Frame 9' max=2ms": ("fails", 10000000),
            "gpu_time label=Shadows/* stat=worst max=9ms": ("holds", 9000000),
            "gpu_time label=Sky max=1s": ("not judged", None)})
        self.game()
        self.assertIn("--gpu-time", self.judge("gpu_time label=Blur max=1s")[0]["reason"])

    def test_frame_time(self):
        self.game(sleep_ms=2)
        rows = self.judge("frame_time stat=p95 max=1ms", "frame_time stat=worst max=1000s")
        self.assertEqual([row["outcome"] for row in rows], ["fails", "holds"])
        times = sorted(row["duration_ns"] for row in self.query("frames"))
        self.assertIn(rows[0]["value"], times[-4:])
        self.scenario("one_id_many_texts", env=FAKE)
        self.assertIn("no frames", self.judge("frame_time max=1s")[0]["reason"])

    def test_the_highest_is_found_in_the_summary_of_a_long_run(self):
        self.game(passing=1000, flags=["--max-size", "256K"])
        rows = self.assert_values({
            "memory name=textures/* max=10M": ("holds", 10 << 20),
            "objects name=*rock* max=9": ("fails", 10),
            "objects name='textures/rock 3' max=10": ("holds", 0),
            "objects name='textures/rock 3' max=0": ("not judged", 0)})
        self.assertTrue(all(row["summarized"] for row in rows))
        self.assertEqual([rows[0]["reason"], rows[2]["reason"]], [None, None])
        # The summary has only the ends of the frames in which these came and went.
        unsure, sure = self.judge("objects name=passing max=1", "objects name=passing max=20")
        self.assertEqual((unsure["outcome"], sure["outcome"]), ("not judged", "holds"))
        self.assertIn("cannot be ruled out", unsure["reason"])
        for limit in (1, 20):
            self.assertRegex(self.done.stderr, rf"1 at \S+, perhaps up to \d+, of {limit} allowed")

    def test_what_came_and_went_inside_summarized_frames_counts(self):
        self.game(passing=1000, early=5, flags=["--max-size", "256K"])
        self.assertEqual(self.query("objects", "--name", "early"), [])
        self.assert_values({"objects name=early max=0": ("fails", 1)})

    def test_a_damaged_capture_does_not_pass(self):
        self.game()
        self.capture_file().write_bytes(self.capture_file().read_bytes()[:-20000])
        self.assertEqual(self.judge("objects max=1000")[0]["outcome"], "not judged")

    def test_format_1(self):
        self.capture = self.folder / "old.gpunames"
        self.capture.write_bytes(
            lzma.decompress((SOURCE / "tests/samples/1/frames.gpunames.xz").read_bytes()))
        self.assert_values({"objects max=6": ("holds", 6),
                            "gpu_time label=pass max=1us": ("fails", 2000)})

    def test_run_takes_budgets(self):
        (self.folder / "limits").write_text("objects name=textures/* max=+0")
        baseline = self.game()
        flags = ["--budgets", "limits", "--baseline", baseline]
        self.game(flags=flags)
        self.game(textures=12, flags=flags, status=23)
        self.assertIn("is 2 over 11; the baseline has 11", self.done.stderr)
        missing = ["--budgets", "limits", "--baseline", "nowhere"]
        self.assertEqual(self.gpunames("run", *missing, "--", "echo", "ran", status=1).stdout, "")
        self.gpunames("check", self.capture, *missing, status=1)

    def test_a_file_reads_the_same_however_it_was_saved(self):
        self.game()
        text = "# größer\n\n\tMemory  Name = \"textures/*\"\tMAX = 9m  # why\nobjects max: 100 \n"
        results = []
        for encoding, end in (("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n"),
                              ("utf-16-be", "\r"), ("cp1252", "\r\n")):
            (self.folder / "limits").write_bytes(text.replace("\n", end).encode(encoding))
            results.append(self.query("check", "--budgets", "limits", status=23))
        self.assertEqual([row["origin"] for row in results[0]], ["limits:3", "limits:4"])
        self.assertEqual(results, [results[0]] * len(results))

    def test_a_bad_line_is_named_before_the_program_runs(self):
        for line, cause in {
                "speed max=3": "expected memory, objects", "memory name=a": "no limit",
                "memory max=12Q": 'cannot be "12Q"', "objects max=5.000": "like 5000",
                "frame_time max=16": "like 16.7ms", "frame_time max=16,7ms": "like 16.7ms",
                "memory max=-1M": "cannot be", "memory max=10%": "cannot be",
                "frame_time name=a max=1s": "expected stat= or max=",
                "frame_time stat=p7 max=1s": "allowed: median", "gpu_time max=1s": "needs label=",
                "memory max=1M max=2M": "twice",
                "memory name=\x1b[2J\" \x1b max=1": r"\\x1b"}.items():
            with self.subTest(line):
                (self.folder / "limits").write_text(f"objects max=1\n{line}\n")
                done = self.gpunames("run", "--budgets", "limits", "--", "echo", "ran", status=2)
                self.assert_one_line(done, "limits:2: .*" + cause)
        (self.folder / "limits").write_text("# nothing\n")
        self.assert_one_line(self.gpunames("check", "--budgets", "limits", status=2), "no budget")


class Gates(Case):
    def test_check_judges_as_run_does(self):
        ran = self.scenario("game", "loses", "leaked", env=FAKE, flags=["--fail-on", "leaks"],
                            status=23)
        checked = self.gpunames("check", self.capture, "--fail-on", "leaks", status=23)
        self.assertEqual(checked.stderr, ran.stderr)
        self.assertEqual(
            [(row["rule"], row["outcome"], row["value"])
             for row in self.query("check", "--fail-on", "errors,leaks", status=23)],
            [("leaks", "fails", 90), ("errors", "holds", 0)])
        (self.folder / "known").write_text("name=tile*")
        self.gpunames("check", self.capture, "--fail-on", "leaks", "--suppressions", "known")
        self.assertIn("nothing makes this check fail", self.gpunames("check", self.capture).stderr)
        self.gpunames("check", "nowhere", "--fail-on", "leaks", status=1)
