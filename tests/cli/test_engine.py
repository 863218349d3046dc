"""The answers for an engine on Vulkan-Hpp with planted faults, as a debug and a release build."""

import re

from harness import BUILD, SHARED, SOURCE, Case, column, select

KIB = 1024
LINES = (SOURCE / "tests/engine/engine.cpp").read_text().splitlines()


def place(text):
    (number,) = (number for number, line in enumerate(LINES, 1) if text in line)
    return f"engine.cpp:{number}"


class Answers:
    summary = None

    def setUp(self):
        super().setUp()
        self.engine = BUILD / f"tests/engine/engine_{self.level}"
        self.capture = SHARED / self.engine.name
        if not self.summary:
            type(self).summary = self.gpunames("run", "-o", self.capture, "--", self.engine).stderr

    def test_the_summary_says_whose_each_fault_is(self):
        self.assertRegex(self.summary, (
            r"4 objects leaked, 448 KiB\n"
            r" +4 +VkBuffer +448 KiB +\(vertex\) .* engine::Gpu::createBuffer\n"
            rf" +1 +256 KiB +from +{place('(256 * KiB')} +engine::Level::loadParticles\n"
            rf" +3 +192 KiB +from +{place('(64 * KiB')} +engine::Level::loadMeshes\n"
            r"gpunames: 1 group keeps growing\n"
            r" +\+\S+ +VkImage.* \(texture\) .*\n"
            rf" +from +{place('tiles.push_back')} +\S*streamTerrain\n"))
        lines = self.summary.splitlines()
        self.assertLessEqual(len(lines), 12)
        self.assertLessEqual(max(map(len, lines[:-1])), 100)

    def test_every_site_is_the_engines_own(self):
        sites = [site for site in column(self.objects(), "site") if site]
        self.assertGreater(len(sites), 450)
        self.assertEqual({site["file"].rsplit("/")[-1] for site in sites}, {"engine.cpp"})
        self.assertEqual({f"engine.cpp:{leak['site']['line']}" for leak in self.query("leaks")},
                         {place("device->createBuffer(")})

    def test_the_tiles_grow_and_the_cache_does_not(self):
        (growing,) = self.query("growth")
        self.assertEqual((growing["type"], growing["kind"], growing["count"], growing["bytes"]),
                         ("VkImage", "texture", 30, 30 * 256 * KIB))
        self.assertEqual(re.findall(r"engine::\S+", self.text("growth")), [
            "engine::Gpu::createTexture", "engine::World::streamTerrain", "engine::play"])

    def test_a_run_of_seconds_has_rates_by_the_second(self):
        (growing,) = self.query("growth")
        self.assertIn("/s " if growing["duration_ns"] < 10e9 else "/min ", self.text("growth"))

    def test_the_engines_wrappers_can_be_looked_past(self):
        rules = self.folder / "wrappers"
        rules.write_text("function=engine::Gpu::*\n")
        self.assertEqual(re.findall(r"(\d) +VkBuffer .* engine::Level::(\w+)",
                                    self.text("leaks", "--wrappers", rules)),
                         [("1", "loadParticles"), ("3", "loadMeshes")])
        (growing,) = self.query("growth", "--wrappers", rules)
        self.assertIn("World::streamTerrain", growing["site"]["function"])

    def test_resources_go_by_kind(self):
        objects = self.objects()
        counts = {kind: len(select(objects, type=object_type, kind=kind)) for object_type, kind in (
            ("VkImage", "render target"), ("VkImage", "depth"), ("VkImage", "texture"),
            ("VkBuffer", "vertex"), ("VkBuffer", "uniform"))}
        self.assertEqual(counts, {"render target": 1, "depth": 1, "texture": 30 + 48, "vertex": 4,
                                  "uniform": 300})

    def test_memory_is_split_among_the_callers(self):
        rows = select(self.query("memory", "--by", "caller"), kind="name")
        for caller, wrapper, count in (("World::streamTerrain", "createTexture", 30),
                                       ("World::cacheGlyph", "createTexture", 48),
                                       ("Level::loadMeshes", "createBuffer", 3)):
            self.one(rows, count=count,
                     path=["main", "engine::play", f"engine::{caller}", f"engine::Gpu::{wrapper}"])

    def test_pipelines_go_by_their_shaders(self):
        water, cull = column(self.objects(type="VkPipeline"), "inferred_name")
        self.assertEqual(water, "scene.vert + water.frag (pipeline)")
        self.assertRegex(cull, r"^compute [0-9a-f]{8} \(pipeline\)$")

    def test_numbered_labels_fold(self):
        self.assertEqual([(row["path"], row["count"]) for row in self.query("labels", "--fold")], [
            (["Frame *"], 300), (["Frame *", "Cull"], 300), (["Frame *", "Water"], 300)])


class DebugBuild(Answers, Case):
    level = "O0"


class ReleaseBuild(Answers, Case):
    level = "O2"

    def test_validation_finds_the_leak_and_nothing_else(self):
        self.record(self.engine, 20, flags=["--validate"])
        errors = select(self.query("messages"), severity="error")
        self.assertEqual(column(errors, "id"), ["VUID-vkDestroyDevice-device-00378"] * 4)
