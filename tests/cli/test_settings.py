"""The layer without the launcher, and the three sources of its settings."""
# sanitizers: address

import json
import re

from harness import PREFIX, SCENARIOS, WITHOUT_LAUNCHER, Case


class Settings(Case):
    def bare(self, *scenario, **env):
        return self.execute(SCENARIOS, *(scenario or ["clean"]), env=WITHOUT_LAUNCHER | env)

    def write_file(self, text, encoding="utf-8", name="vk_layer_settings.txt"):
        (self.folder / name).write_bytes(text.encode(encoding))

    def recorded_in(self):
        (path,) = self.folder.glob("**/*.gpunames")
        path.unlink()
        return str(path.parent.relative_to(self.folder))

    def test_without_settings_it_says_where_it_records(self):
        done = self.bare()
        self.assertIn('"tidy"', self.gpunames("objects").stdout)
        self.assertEqual(done.stderr, f"gpunames: recording to {self.recorded_in()}\n")
        self.assertEqual(done.stdout, "clean\n")

    def test_sources_rank_in_order(self):
        program = ("layer_settings", "output", "from-program")
        self.assertEqual(self.bare(*program).stderr, "")
        self.capture = self.folder / "from-program"
        self.assertIn("stack", self.objects()[0])
        self.assertEqual(self.recorded_in(), "from-program")
        self.write_file("gpunames_tracker.output = from/file\nother_layer.output = no\n")
        self.bare(*program)
        self.assertEqual(self.recorded_in(), "from/file")
        self.bare(*program, VK_GPUNAMES_TRACKER_OUTPUT="long")
        self.assertEqual(self.recorded_in(), "long")
        self.bare(*program, VK_GPUNAMES_TRACKER_OUTPUT="long", GPUNAMES_OUTPUT="short")
        self.assertEqual(self.recorded_in(), "short")

    def test_the_launcher_follows_settings_and_its_options_win(self):
        self.write_file("gpunames_tracker.output = from-file\n")
        self.gpunames("run", SCENARIOS, "clean")
        self.assertEqual(self.recorded_in(), "from-file")
        self.scenario("clean", env={"GPUNAMES_OUTPUT": "from-environment"})
        self.assertEqual(self.recorded_in(), self.capture.name)

    def test_files_from_notepad_and_powershell(self):
        for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32"):
            self.write_file('gpunames_tracker.output = "größe 🌑" \r\n', encoding, "elsewhere.txt")
            self.assertEqual(self.bare(VK_LAYER_SETTINGS_PATH="elsewhere.txt").stderr, "")
            self.assertEqual(self.recorded_in(), "größe 🌑")

    def test_a_bad_value_names_key_value_and_what_is_allowed(self):
        self.write_file("# mine\ngpunames_tracker.max_size = 12 parsecs\ngpunames_tracker.stax=1")
        done = self.bare("two_devices", GPUNAMES_STACKS="perhaps", GPUNAMES_OUTPUT="out")
        warnings = [line for line in done.stderr.splitlines() if "leak" not in line.lower()]
        self.assertEqual(len(warnings), 3, warnings)
        self.assertRegex(warnings[0], r'settings.txt:2: max_size cannot be "12 parsecs".*64K to 8G')
        self.assertRegex(warnings[1], r'settings.txt:3: there is no setting "stax".*stacks')
        self.assertRegex(warnings[2], r'GPUNAMES_STACKS: stacks cannot be "perhaps".*true or false')
        self.assertEqual(self.recorded_in(), "out")

    def test_the_manifest_describes_each_option_of_run_that_is_a_setting(self):
        manifest = PREFIX / "share/vulkan/explicit_layer.d/VkLayer_gpunames.json"
        settings = json.loads(manifest.read_text())["layer"]["features"]["settings"]
        usage = self.gpunames("run", "--help").stdout
        options = re.findall(r"^ +(?:-\w, )?--([\w-]+)", usage, re.MULTILINE)
        self.assertEqual([s["key"].replace("_", "-") for s in settings],
                         options[:options.index("fail-on")])
