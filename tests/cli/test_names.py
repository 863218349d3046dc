"""Names for programs that give none: from their shaders' code, and by switching their own on."""
# sanitizers: address

import re
import shutil

from harness import (CHROMIUM, FAKE, NEW_LOADER, NEW_VALIDATION, REAL_STACKS, SCENARIOS,
                     SWIFTSHADER, Case, column, driver)

MOCK = driver("mock", CHROMIUM / "libVkICD_mock_icd.so") | NEW_LOADER
TOOL_QUERIES = ("vkGetPhysicalDeviceToolProperties", "vkGetPhysicalDeviceToolPropertiesEXT")
ONLY_DEBUG_MARKERS = "gpunames|0x40"


class Tools(Case):
    def test_gpunames_is_listed_as_a_tool_that_wants_names(self):
        for stack, env in (REAL_STACKS | {"a driver without the extension": FAKE}).items():
            for query in TOOL_QUERIES:
                with self.subTest(stack, query=query):
                    done = self.scenario("tools", query, env=env)
                    self.assertEqual(done.stdout.splitlines(), [ONLY_DEBUG_MARKERS])

    def test_the_tools_below_are_still_listed(self):
        for env, query in (({}, TOOL_QUERIES[1]),
                           (SWIFTSHADER | NEW_LOADER | NEW_VALIDATION, TOOL_QUERIES[0])):
            with self.subTest(query):
                done = self.scenario("tools", query, env=env,
                                     flags=["--validate", "--fail-on", "errors"])
                ours, below = done.stdout.splitlines()
                self.assertEqual(ours, ONLY_DEBUG_MARKERS)
                self.assertIn("Validation", below)


class Shaders(Case):
    def compile(self, name, *flags, size=1):
        source = self.folder / name
        source.write_text(f"#version 450\nlayout(local_size_x = {size}) in;\nvoid main() {{}}\n")
        self.execute("glslangValidator", "-V", *flags, "-o", f"{name}.spv", source)
        return f"{name}.spv"

    def inferred(self, object_type):
        objects = self.objects(type=object_type)
        self.assertEqual(set(column(objects, "name")), {None})
        return column(objects, "inferred_name")

    def test_a_shader_and_its_pipeline_go_by_file_or_else_entry_point(self):
        entry = ["--source-entrypoint", "main", "-e"]
        self.scenario("unnamed_shaders", self.compile("water.comp", "-g"), "main",
                      self.compile("fog.comp", "-gV"), "main",
                      self.compile("a.comp", *entry, "cull"), "cull",
                      self.compile("post.comp", "-g", *entry, "blur"), "blur", env=FAKE)
        self.assertEqual(self.inferred("VkShaderModule"),
                         ["water.comp", "fog.comp", "cull", "post.comp"])
        self.assertEqual(self.inferred("VkPipeline"), [
            f"{name} (pipeline)" for name in ("water.comp", "fog.comp", "cull", "post.comp:blur")])

    def test_hashes_tell_shaders_apart_hold_between_runs_and_fold(self):
        pairs = [word for size in range(1, 5)
                 for word in (self.compile(f"{size}.comp", size=size), "main")]
        self.scenario("unnamed_shaders", *pairs)
        names = self.inferred("VkShaderModule")
        self.assertEqual(len(set(names)), 4)
        for name in names:
            self.assertRegex(name, r"^compute [0-9a-f]{8}$")
        self.assertEqual(len(re.findall("VkPipeline", self.text("leaks"))), 1)
        self.assertIn("compute * (pipeline)", self.text("leaks"))
        self.scenario("chained_code", *pairs, env=FAKE)
        self.assertEqual(self.inferred("VkPipeline"), [f"{name} (pipeline)" for name in names])

    def test_code_beside_binaries_is_not_read(self):
        self.scenario("pipeline_from_binaries", env=FAKE)
        self.assertEqual(self.inferred("VkPipeline"), [None])

    def test_a_rule_matches_by_the_codes_name_or_by_none(self):
        self.scenario("unnamed_shaders", self.compile("water.comp", "-g"), "main", env=FAKE)
        for name, left in (('""', 0), ("water.comp*", 0), ("fog*", 1)):
            (self.folder / "rules").write_text(f"type=VkPipeline name={name}\n")
            leaks = self.query("leaks", "--suppressions", "rules")
            self.assertEqual(column(leaks, "type").count("VkPipeline"), left, name)

    def test_shader_objects(self):
        self.scenario("shader_objects", self.compile("water.comp", "-g"), env=MOCK)
        binary, spirv = self.inferred("VkShaderEXT")
        self.assertRegex(binary, r"^fragment [0-9a-f]{8}$")
        self.assertEqual(spirv, "water.comp")


class Switches(Case):
    def advice(self, engine, gives="nothing"):
        lines = self.scenario("engine_called", engine, gives).stderr.splitlines()
        return [line for line in lines if "few names" in line]

    def test_the_summary_has_the_engines_switch_in_one_line(self):
        for engine, switch in {
                "Dawn": "use_user_defined_labels_in_backend", "wgpu-hal": "WGPU_DEBUG=1",
                "Godot Engine": "--verbose", "UnrealEngine5.4": "-forcevulkandrawmarkers",
                "DXVK": "DXVK_DEBUG=markers", "vkd3d": "VKD3D_CONFIG=debug_utils",
                "ANGLE": "ANGLE_ENABLE_DEBUG_MARKERS=1",
                "mesa zink": "MESA_GPU_TRACES=markers"}.items():
            with self.subTest(engine):
                (line,) = self.advice(engine)
                self.assertIn(switch, line)
                self.assertLessEqual(len(line), 100)

    def test_there_is_no_advice_where_it_would_not_help(self):
        for case in (("DXVK", "names"), ("DXVK", "labels"), ("DXVK", "no device"),
                     ("Daw", "nothing"), ("UnrealEngine4.27", "nothing")):
            with self.subTest(case):
                self.assertEqual(self.advice(*case), [])

    def test_an_engine_is_known_by_its_library(self):
        for library, advice in (("libQt6Quick.so.6", "QSG_RHI_PROFILE=1"), ("libvkd3d.so.1", None)):
            with self.subTest(library):
                program = shutil.copy(SCENARIOS, self.folder / library)
                done = self.record(program, "engine_called", "" if advice else "vkd3d", "nothing")
                self.assertEqual(re.findall(r"few names: .* (\S+)", done.stderr),
                                 [advice] if advice else [])
