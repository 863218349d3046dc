"""A site is the program's own code, and a group says who called it."""

import json
import re
import subprocess

from harness import SHARED, SOURCE, Case, select

SKY, UI, PARTICLES = 103, 1024, 8192


class Engine(Case):
    @classmethod
    def setUpClass(cls):
        cls.engines = [SHARED / f"engine{level}" for level in (0, 2)]
        builds = [subprocess.Popen(["g++", "-g", f"-O{path.name[-1]}", "-o", path,
                                    SOURCE / "tests/programs/builds/engine.cpp", "-lvulkan"])
                  for path in cls.engines]
        if any([build.wait() for build in builds]):
            raise RuntimeError("the engine does not compile")

    def sites(self, *arguments):
        return {row["size"]: re.search(r"game::\w+|$", row["site"]["function"])[0]
                for row in select(self.query("leaks", *arguments), type="VkBuffer")}

    def test_a_site_is_past_the_allocator_and_the_bindings(self):
        self.execute("strip", "--strip-debug", "-o", "without_lines", self.engines[0])
        for engine in (*self.engines, self.folder / "without_lines"):
            with self.subTest(engine.name):
                summary = self.record(engine).stderr
                self.assertEqual(self.sites(), {SKY: "game::load_sky", UI: "game::create_buffer",
                                                PARTICLES: "game::create_buffer"})
                self.assertRegex(summary, r" game::load_sky\n")
                self.assertNotIn("char_traits", summary + self.text("leaks") + self.text("objects"))
                site = self.one(self.query("leaks"), size=SKY)["site"]
                self.assertIn("char_traits", site["function"])

    def test_a_group_is_split_among_its_callers(self):
        for engine in self.engines:
            with self.subTest(engine.name):
                self.record(engine)
                self.assertRegex(
                    self.text("leaks"),
                    r"\n +4 +VkBuffer +11.0 KiB .* game::create_buffer\n"
                    r" +1 +8.00 KiB .* game::build_particles\n +3 +3.00 KiB .* game::build_ui\n"
                    r" +1 +VkBuffer .* game::load_sky\n +engine.cpp:\d+ +main\n\Z")

    def test_a_change_is_split_among_its_callers(self):
        self.record(self.engines[1])
        start = f"{self.capture}@0s"
        self.assertRegex(
            self.gpunames("diff", start, self.capture).stdout,
            r"\n +\+4 +\+11.0 KiB .* game::create_buffer\n"
            r" +\+1 +\+8.00 KiB +from .* game::build_particles\n"
            r" +\+3 +\+3.00 KiB +from .* game::build_ui\n")
        lines = self.gpunames("diff", self.capture, start, "--json").stdout.splitlines()
        row = self.one([json.loads(line) for line in lines], count_change=-4)
        self.assertEqual([(caller["count_change"], caller["bytes_change"],
                           re.search(r"game::\w+", caller["site"]["function"])[0])
                          for caller in row["callers"]],
                         [(-3, -3 * UI, "game::build_ui"),
                          (-1, -PARTICLES, "game::build_particles")])

    def test_a_file_names_more_wrappers(self):
        rules = self.folder / "wrappers"
        rules.write_text("function=game::create_buffer module=engine*\n"
                         "function=game::load_sky module=other\n")
        summary = self.record(self.engines[1], flags=["--wrappers", rules]).stderr
        self.assertIn("game::build_ui", summary)
        self.assertEqual(self.sites("--wrappers", rules), {
            SKY: "game::load_sky", UI: "game::build_ui", PARTICLES: "game::build_particles"})
        self.assertEqual(self.sites()[UI], "game::create_buffer")
        for command in (["objects"], ["diff", f"{self.capture}@0s"],
                        ["export", "--format", "csv", "-o", "-"]):
            self.assertIn("game::build_ui",
                          self.gpunames(*command, self.capture, "--wrappers", rules).stdout)

    def test_where_all_is_wrapper_the_site_is_the_call(self):
        rules = self.folder / "wrappers"
        rules.write_text("module=*\n")
        self.record(self.engines[0])
        for row in self.query("leaks", "--wrappers", rules):
            self.assertEqual(row["site"], row["stack"][0])

    def test_a_rule_that_is_not_about_code_is_refused(self):
        (self.folder / "wrappers").write_text("\nname=Sky\n")
        self.assert_one_line(self.gpunames("leaks", "--wrappers", "wrappers", status=2),
                             "wrappers:2: .*only function= and module=")
        self.assert_one_line(self.gpunames("leaks", "--wrappers", "none", status=2), "cannot read")

    def test_a_suppression_matches_the_wrapper_as_well_as_the_site(self):
        self.record(self.engines[0])
        for rule in ("function=vmaCreateBuffer", "function=game::load_sky"):
            (self.folder / "rules").write_text(rule)
            self.assertEqual(set(self.sites("--suppressions", "rules")), {UI, PARTICLES})
