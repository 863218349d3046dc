"""Where vk_loader_settings.json keeps the layer out, `run` and `doctor` say so, and only there."""
# sanitizers: address

import json

from harness import GPUNAMES, NEW_LOADER, PREFIX, SCENARIOS, Case, select, strict_json

OTHERS = {"control": "unordered_layer_location"}
VALIDATION = {"name": "VK_LAYER_KHRONOS_validation", "control": "auto",
              "path": "/usr/share/vulkan/explicit_layer.d/VkLayer_khronos_validation.json"}


def ours(control):
    return {"name": "VK_LAYER_GPUNAMES_tracker", "control": control,
            "path": str(PREFIX / "share/vulkan/explicit_layer.d/VkLayer_gpunames.json")}


class LoaderSettings(Case):
    def write(self, *settings, below=".local/share", cut=None):
        self.file = self.folder / below / "vulkan/loader_settings.d/vk_loader_settings.json"
        self.file.parent.mkdir(parents=True, exist_ok=True)
        body = {"settings_array": settings} if settings[1:] else {"settings": settings[0]}
        self.file.write_text(json.dumps({"file_format_version": "1.0.0", **body}, indent=1)[:cut])
        self.env = NEW_LOADER | {"HOME": str(self.folder)}

    def doctor(self, status):
        lines = self.gpunames("doctor", "--json", env=self.env, status=status).stdout.splitlines()
        return [row for row in map(strict_json, lines) if str(self.file) in row["text"]]

    def assert_kept_out(self, advice):
        said = self.scenario("clean", env=self.env).stderr
        self.assertIn("nothing was recorded", said)
        self.assertIn(f"{self.file} keeps the layer out", said)
        self.assertIn(advice, said)

    def test_a_list_without_a_place_for_us_or_that_turns_us_off(self):
        for layers, advice in (([VALIDATION], "unordered_layer_location"),
                               ([ours("auto")], "unordered_layer_location"),
                               ([OTHERS, ours("off")], '"off"')):
            with self.subTest(layers):
                self.write({"layers": layers})
                self.assert_kept_out(advice)
                self.assertIn(advice, self.one(self.doctor(1), status="failed")["mend"])

    def test_each_place_where_the_loader_looks(self):
        for below, variable in ((".config", "UNUSED"), ("a", "XDG_CONFIG_HOME"),
                                ("b", "XDG_DATA_HOME"), ("c", "XDG_DATA_DIRS")):
            with self.subTest(variable):
                self.write({"layers": [VALIDATION]}, below=below)
                self.env[variable] = str(self.folder / below)
                self.assert_kept_out("unordered_layer_location")
                self.file.unlink()

    def test_settings_that_let_us_in_or_that_the_loader_refuses_are_not_blamed(self):
        for settings, cut in (({"layers": [OTHERS, VALIDATION]}, None), ({}, None),
                              ({"layers": [ours("on")]}, None), ({"layers": [VALIDATION]}, -3)):
            with self.subTest(settings, cut=cut):
                self.write(settings, cut=cut)
                self.scenario("clean", env=self.env)
                self.one(self.objects(), name="tidy")
                self.assertNotIn(self.file.name, self.record("true", env=self.env).stderr)
                self.assertEqual(self.doctor(0), [])

    def test_settings_for_one_program_outrank_the_general_ones(self):
        program = str(SCENARIOS.resolve())
        self.write({"layers": [OTHERS]}, {"app_keys": ["/größe", program], "layers": [VALIDATION]})
        self.assert_kept_out("unordered_layer_location")
        self.assertIn("out of /größe", self.one(self.doctor(0), status="note")["text"])
        self.assertIn(str(self.file),
                      self.record("sh", "-c", '"$0" clean', SCENARIOS, env=self.env).stderr)

        self.write({"layers": [VALIDATION]},
                   {"app_keys": [program, str(GPUNAMES.resolve())], "layers": [OTHERS]})
        self.assertNotIn(self.file.name, self.scenario("clean", env=self.env).stderr)
        self.assertEqual(select(self.doctor(0), status="failed"), [])
