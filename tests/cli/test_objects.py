"""What is tracked, and under which name."""
# sanitizers: address

import re

from harness import CHROMIUM, FAKE, REAL_STACKS, SWIFTSHADER, Case, column, driver, select

MOCK = driver("mock", CHROMIUM / "libVkICD_mock_icd.so")


class Names(Case):
    def test_a_name_is_copied_replaced_and_removed(self):
        self.scenario("renames")
        self.assertEqual(column(self.objects(type="VkBuffer"), "name"), ["copied", "B", None, None])

    def test_a_handle_given_again_is_a_new_unnamed_object(self):
        # The sanitizer's allocator would hold freed handles back.
        self.scenario("reused_handle", env={"ASAN_OPTIONS": (
            "detect_leaks=0:quarantine_size_mb=0:thread_local_quarantine_size_kb=0")})
        first, second = self.objects(type="VkBuffer")[-2:]
        self.assertEqual(first["handle"], second["handle"])
        self.assertEqual((first["name"], first["state"]), ("first", "destroyed"))
        self.assertEqual((second["name"], second["state"]), (None, "leaked"))

    def test_a_command_buffer_keeps_its_name_when_recorded_again(self):
        self.scenario("rerecorded")
        self.assertEqual(column(self.objects(type="VkCommandBuffer"), "name"), ["kept"])

    def test_instance_level_objects_can_be_named(self):
        for stack, env in REAL_STACKS.items():
            for source in ("instance", "device"):
                with self.subTest(stack=stack, function_from=source):
                    self.scenario("instance_level_names", source, env=env,
                                  flags=["--fail-on", "leaks,live"])
                    named = {o["type"]: o["name"] for o in self.objects() if o["name"]}
                    self.assertEqual(named, {
                        "VkInstance": "the instance", "VkPhysicalDevice": "the adapter",
                        "VkDebugUtilsMessengerEXT": "the messenger", "VkDevice": "the device"})

    def test_names_are_kept_where_the_driver_lacks_the_extension(self):
        self.scenario("given_names", "mesh", env=FAKE)
        self.one(self.objects(), name="mesh")

    def test_names_are_kept_where_the_program_did_not_enable_the_extension(self):
        self.scenario("extension_not_enabled")
        self.one(self.objects(), name="anyway")

    def test_hostile_names_are_kept_whole_and_stay_inert(self):
        names = ['say "hi" \\', "two\nlines\r", "\x1b[2J\x1b]0;title\x07", "\x9b31m\u202eevil",
                 "%s%n%s", "影/🌑"]
        broken = b"bad \xff\xc0\x80 \xed\xa0\x80 end\xe2\x82"
        done = self.scenario("given_names", *names, broken)
        buffers = self.objects(type="VkBuffer")
        self.assertEqual(column(buffers, "name")[:-1], names)
        self.assertEqual(bytes.fromhex(buffers[-1]["name_hex"]), broken)
        self.assertTrue(buffers[-1]["name"].startswith("bad \ufffd"))
        outputs = [done.stderr, self.text("objects"), self.text("leaks"),
                   self.text("objects", "--json")]
        for output in outputs:
            self.assertIsNone(re.search("[\0-\t\v-\x1f\x7f-\x9f\u202e]", output), output)
            self.assertNotIn("\nlines", output)
        self.assertIn(r'"two\nlines\r"', outputs[1])

    def test_a_name_of_65537_characters_is_kept_whole(self):
        self.scenario("long_name", 65537)
        expected = "".join(chr(97 + i % 26) for i in range(65537))
        self.assertEqual(column(self.objects(type="VkBuffer"), "name"), [expected] * 2)
        self.assertLess(max(map(len, self.text("objects").splitlines())), 300)

    def test_names_are_inferred_from_relatives_and_kept_apart(self):
        self.scenario("relatives")
        found = [(o["type"], o["name"], o["inferred_name"]) for o in self.objects()
                 if "View" in o["type"] or o["type"] == "VkDeviceMemory"]
        self.assertEqual(found, [
            ("VkDeviceMemory", None, "Albedo (memory)"), ("VkImageView", None, "Albedo (view)"),
            ("VkImageView", "Own name", None), ("VkDeviceMemory", None, "Texels + others (memory)"),
            ("VkBufferView", None, "Texels (view)")])

    def test_shader_names_stay_on_the_pipeline_after_the_module_is_gone(self):
        self.scenario("shader_names", flags=["--max-size", "64K"])
        self.assertEqual(self.objects(type="VkShaderModule"), [])
        pipelines = self.objects(type="VkPipeline")
        self.assertEqual(column(pipelines, "inferred_name"),
                         ["blur.comp (pipeline)", "chained.comp (pipeline)"])
        self.assertEqual(column(pipelines, "shaders"), [["blur.comp"], ["chained.comp"]])


class Lifetimes(Case):
    def test_each_type_is_tracked_from_creation_to_destruction(self):
        self.scenario("many_types", env=SWIFTSHADER)
        objects = self.objects()
        named = [o for o in objects if o["name"]]
        self.assertEqual(len(named), 10)
        self.assertEqual(column(named, "name"), column(named, "type"))
        self.assertEqual(set(column(objects, "state")), {"destroyed"})
        device = self.one(objects, type="VkDevice")
        self.assertEqual(set(column(named, "parent")), {device["id"]})
        adapter = self.one(objects, id=device["parent"], type="VkPhysicalDevice")
        self.one(objects, id=adapter["parent"], type="VkInstance", parent=None)
        for o in named:
            self.assertEqual(o["thread"], o["pid"])
            self.assertLess(o["created_ns"], o["destroyed_ns"])

    def test_resources_are_described(self):
        self.scenario("relatives")
        objects = self.objects()
        image = self.one(objects, name="Albedo", format="R8G8B8A8_UNORM", extent=[64, 64, 1],
                         usage=["TRANSFER_DST", "SAMPLED"], size=64 * 64 * 4)
        memory = self.one(objects, id=image["bindings"][0]["memory"], size=65536, heap=0)
        self.assertIn("HOST_VISIBLE", memory["usage"])
        small = self.one(objects, name="Small", size=16)
        self.assertEqual(small["bindings"][0]["offset"], 512)

    def test_a_disjoint_image_has_a_binding_for_each_plane(self):
        self.scenario("disjoint_planes", env=FAKE)
        image = self.one(self.objects(), type="VkImage", size=4096 + 2048)
        self.assertEqual(sorted(column(image["bindings"], "size")), [2048, 4096])

    def test_equal_handles_are_distinct_objects(self):
        self.scenario("equal_handles", env=FAKE)
        self.assertEqual(sorted(column(self.objects(type="VkSampler", name=None), "state")),
                         ["destroyed", "leaked"])
        self.one(self.objects(), type="VkDescriptorSetLayout", name="layout", state="leaked")

    def test_children_go_with_their_pool(self):
        self.scenario("pools", 3, "destroy")
        sets = self.objects(type="VkDescriptorSet")
        self.assertEqual(column(sets, "state"), ["destroyed"] * 40)
        self.assertEqual(set(column(sets, "parent")),
                         {self.one(self.objects(), type="VkDescriptorPool")["id"]})
        self.one(self.objects(), type="VkCommandBuffer", state="destroyed")
        self.assertEqual(self.query("leaks"), [])

    def test_a_leaked_pool_is_one_leak(self):
        self.scenario("pools", 0, "leak")
        self.assertEqual(column(self.query("leaks"), "type"), ["VkDescriptorPool"])
        self.assertEqual(column(self.objects(type="VkDescriptorSet", state="destroyed"), "name"),
                         ["freed"])

    def test_many_resets_take_no_more_room(self):
        sizes = []
        for resets in (2000, 20000):
            self.scenario("pools", resets, "destroy", flags=["--max-size", "128K"])
            sizes.append(self.capture_file().stat().st_size)
        self.assertEqual(sizes[0], sizes[1])

    def test_swapchain_images_are_one_object_each_and_no_leak(self):
        self.scenario("leaked_swapchain", env=FAKE)
        images = self.objects(type="VkImage", format="B8G8R8A8_SRGB", extent=[320, 200, 1])
        self.assertEqual(column(images, "inferred_name"),
                         [f"Screen (image {i})" for i in range(3)])
        self.assertEqual(column(self.query("leaks"), "name"), ["Screen"])
        self.one(self.objects(), name="window", state="destroyed")

    def test_images_that_keep_their_handles_outlive_the_old_swapchain(self):
        self.scenario("recreated_swapchain", env=FAKE)
        objects = self.objects()
        self.one(objects, name="Old", destroyed_frame=0)
        fresh = self.one(objects, name="New", destroyed_frame=1)
        images = select(objects, type="VkImage")
        self.assertEqual([(i["name"], i["parent"], i["destroyed_frame"]) for i in images],
                         [(name, fresh["id"], 1) for name in ("front", None, None)])

    def test_a_batch_that_fails_in_part_tracks_what_exists(self):
        self.scenario("failed_pipelines", env=FAKE)
        self.assertEqual(column(self.objects(type="VkPipeline"), "shaders"), [["first"], ["third"]])

    def test_deferred_pipelines_are_tracked_once_they_exist(self):
        self.scenario("deferred_pipelines", env=FAKE)
        found = [(o["name"], o["inferred_name"], o["state"], o["site"]["function"])
                 for o in self.objects(type="VkPipeline")]
        self.assertEqual(found, [(None, "sun.rgen (pipeline)", "leaked", "deferred_pipelines"),
                                 ("traced", None, "destroyed", "deferred_pipelines")])

    def test_a_queue_with_flags_is_tracked(self):
        self.scenario("flagged_queue", env=FAKE)
        self.assertEqual(column(self.objects(type="VkQueue"), "name"), ["protected"])

    def test_objects_of_a_newer_extension_are_adopted(self):
        done = self.scenario("future_extension", env=FAKE, flags=["--fail-on", "leaks,live"])
        adopted = [(o["type"], o["name"], o["state"]) for o in self.objects(adopted=True)]
        self.assertEqual(adopted, [("VkObjectType(1000999000)", "new type", "unknown"),
                                   ("VkImage", "old type", "destroyed")])
        self.assertNotIn("VUID", done.stderr)
        for report in (done.stderr, self.notes):
            self.assertEqual(report.count("objects of VK_FAKE_from_the_future may be missing"), 1)

    def test_types_newer_than_the_headers_are_tracked(self):
        done = self.scenario("newer_types", env=MOCK, flags=["--fail-on", "leaks"], status=23)
        self.assertNotIn("may be missing", done.stderr)
        self.assertEqual([(o["type"], o["name"]) for o in self.query("leaks")],
                         [("VkShaderEXT", "forgotten"), ("VkTensorARM", None)])
        self.one(self.objects(), name="freed", state="destroyed")
        image = self.one(self.objects(), type="VkImage")
        self.assertRegex(f"{image['format']} {image['usage']}", r"A8_UNORM\w* \['HOST_TRANSFER")

    def test_two_gpus_of_one_model_have_their_own_heaps(self):
        self.scenario("twin_gpus", env=FAKE)
        heaps = select(self.query("memory"), kind="heap", heap=1)
        self.assertEqual([(heap["adapter_number"], heap["peak"]) for heap in heaps],
                         [(1, 1024 + 4096), (2, 2048)])
        self.assertIn("Fake GPU #2", self.text("memory"))

    def test_a_sparse_resources_address_space_is_not_memory(self):
        done = self.scenario("sparse_leak", env=MOCK)
        self.assertIn("2 objects leaked, 4.00 KiB", done.stderr)
        self.assertNotIn("GiB", self.text("leaks"))
        self.one(self.objects(), type="VkBuffer", size=64 << 30, sparse=True)

    def test_devices_and_instances_do_not_take_each_others_objects(self):
        self.scenario("two_devices")
        self.assertEqual(column(self.query("leaks"), "name"), ["of the second"])
        self.one(self.objects(), name="of a later instance", state="destroyed")

    def test_a_device_leaks_with_all_it_holds(self):
        self.scenario("leaked_device", env=FAKE)
        self.assertEqual([(o["type"], o["state"]) for o in self.query("leaks")],
                         [(t, "leaked") for t in ("VkDevice", "VkCommandPool", "VkBuffer")])
