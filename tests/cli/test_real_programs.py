"""Programs that know nothing of gpunames."""

import re
from collections import Counter

from harness import (BUILD, DEMO, NEW_SYNC_CHECKS, PREFIX, REAL_STACKS, SYNC_CHECKS, Case, column,
                     display, select)
from programs import GLMARK2, VKCUBE, ZINK, ffmpeg

PICTURES = {"LD_PRELOAD": str(BUILD / "tests/libpictures.so")}


class RealPrograms(Case):
    def test_vkcube_shows_its_names_and_no_leak(self):
        for stack, env in REAL_STACKS.items():
            with self.subTest(stack):
                done = self.record(*VKCUBE, env=env | display(),
                                   flags=["--fail-on", "leaks,live,errors"])
                self.assertIn("30 frames", done.stderr)
                self.assertNotIn("GPUNAMES", done.stdout)
                objects = self.objects()
                self.one(objects, type="VkDeviceMemory", name="DepthMem", destroyed_frame=30)
                self.assertGreaterEqual(len([o for o in objects if o["name"]]), 25)
                self.assertEqual(self.query("leaks"), [])
                self.assertEqual(select(self.query("messages"), sender="gpunames"), [])
                draws = [row for row in self.query("labels") if row["path"][-1] == "ActualDraw"]
                self.assertEqual([(row["path"], row["count"]) for row in draws],
                                 [(["DrawBegin", "InsideRenderPass", "ActualDraw"], 30)])

    def test_ffmpeg_gives_the_same_checksum(self):
        for command in (ffmpeg(), ffmpeg("vulkan=v")):
            plain = self.execute(*command).stdout
            self.assertRegex(plain, r"^MD5=\w{32}\n$")
            self.assertEqual(self.record(*command).stdout, plain)
            self.assertGreater(len([o for o in self.objects() if o["name"]]), 50)
            self.assertGreater(sum(column(self.query("labels"), "count")), 100)
            self.assertEqual(select(self.query("messages"), sender="gpunames"), [])

    def test_timing_and_breadcrumbs_change_no_result_and_upset_no_validation(self):
        def results(done):
            return re.findall(r"MD5=\w+|checksum.*", done.stdout)

        def findings(program, env, *flags):
            done = self.record(*program, flags=["--validate", *flags], env=env)
            self.assertNotIn("validation is not loaded", done.stderr)
            return results(done), set(column(self.query("messages", "--severity", "warning"), "id"))

        # At this width its rows have no padding, whose bytes are undefined.
        cube = [*VKCUBE, "--width", "256", "--height", "256"]
        # Each program with how many different results it gives: the cube turns in every frame.
        for program, count in (([DEMO], 1), ([BUILD / "examples/label_tree"], 0), (cube, 30),
                               (ffmpeg(), 1)):
            window = display() | (PICTURES if program is cube else {})
            plain = results(self.execute(*program, env=window))
            self.assertEqual(len(set(plain)), count)
            for env in (SYNC_CHECKS, NEW_SYNC_CHECKS):
                with self.subTest(program[0], env=env):
                    result, theirs = findings(program, env | window)
                    our_result, ours = findings(program, env | window,
                                                "--gpu-time", "--breadcrumbs", "--passes")
                    self.assertEqual((result, our_result, ours - theirs), (plain, plain, set()))
                    self.assertGreater(sum(column(self.query("labels"), "timed")), 0)

    def test_vulkaninfo_which_enables_all_that_is_listed_sees_only_the_layer_and_its_own(self):
        for stack, env in REAL_STACKS.items():
            with self.subTest(stack):
                plain = self.execute("vulkaninfo", env=env | display()).stdout
                ours = self.record("vulkaninfo", env=env | display(), flags=["--gpu-time"]).stdout
                before, after = (set(re.findall(r"\bVK_\w+", text)) for text in (plain, ours))
                self.assertEqual(before - after, set())
                self.assertLessEqual(after - before, {
                    "VK_LAYER_GPUNAMES_tracker", "VK_EXT_debug_marker", "VK_EXT_tooling_info",
                    "VK_EXT_frame_boundary"})
                self.assertEqual(select(self.query("messages"), sender="gpunames"), [])

    def test_the_demo_draws_the_same_picture(self):
        plain = self.execute(DEMO).stdout
        self.assertNotIn("00000000", plain)
        self.assertEqual(self.record(DEMO).stdout, plain)

    def test_zinks_leak_agrees_with_validation(self):
        (self.folder / "vk_layer_settings.txt").write_text(
            "khronos_validation.duplicate_message_limit = 0\n"
            "khronos_validation.debug_action = VK_DBG_LAYER_ACTION_LOG_MSG\n"
            "khronos_validation.report_flags = error\n"
            "khronos_validation.log_filename = validation.log\n")
        done = self.record(*GLMARK2, env=ZINK | display() | {
            "VK_INSTANCE_LAYERS": "VK_LAYER_KHRONOS_validation"})
        self.assertRegex(done.stderr, "few names: .*zink")
        # The semaphores grew and leaked, which is told once.
        self.assertIn("objects leaked", done.stderr)
        self.assertRegex(self.text("leaks"), r"VkSemaphore +\(unnamed\)")
        self.assertNotRegex(done.stderr, r"growing\n(.*\n)*.*VkSemaphore +\(unnamed\)")
        log = (self.folder / "validation.log").read_text(errors="replace")
        theirs = re.findall(r"(Vk\w+) (0x[0-9a-f]+)\[\] has not been destroyed", log)
        ours = self.query("leaks")
        self.assertEqual(sorted((o["type"], o["handle"]) for o in ours), sorted(theirs))
        counts = Counter(column(ours, "type"))
        self.assertEqual([counts[t] for t in ("VkImage", "VkImageView", "VkDeviceMemory")], [1] * 3)
        self.assertGreater(counts["VkSemaphore"], 0)
        self.assertEqual(column(select(self.query("messages"), sender="gpunames"), "id"),
                         ["GPUNAMES-leak"] * len(ours))

    def test_a_native_vkd3d_programs_names_arrive(self):
        self.record(BUILD / "tests/vkd3d_names")
        self.one(self.objects(), name="Größe", type="VkBuffer")
        self.assertEqual(select(self.query("messages"), sender="gpunames"), [])

    def test_the_layer_links_libc_alone_and_exports_its_entry_point(self):
        layer = next(PREFIX.glob("**/libVkLayer_gpunames.so"))
        needed = re.findall(r"NEEDED +(\S+)", self.execute("objdump", "-p", layer).stdout)
        self.assertEqual(needed, ["libc.so.6"])
        self.assertEqual(self.execute("nm", "-Dj", "--defined-only", layer).stdout.split(),
                         ["vkNegotiateLoaderLayerInterfaceVersion"])
