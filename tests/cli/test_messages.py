"""Messengers, tags and the layer's own messages."""
# sanitizers: address thread

import re

from harness import (BUILD, DEMO, FAKE, NEW_LOADER, NEW_VALIDATION, REAL_STACKS, SCENARIOS,
                     WITHOUT_LAUNCHER, Case, column, select)

STACKS = REAL_STACKS | {"no extension below": FAKE}


def heard(done, fields=slice(0, 2)):
    return ["|".join(line.split("|")[fields]) for line in done.stdout.splitlines()]


class Messengers(Case):
    def test_each_matching_messenger_is_called_once(self):
        for stack, env in STACKS.items():
            for flags in ([], ["--validate"] if env is not FAKE else []):
                with self.subTest(stack, flags=flags):
                    self.assertEqual(heard(self.scenario("filters", env=env, flags=flags)),
                                     ["all|a", "all|b", "errors|b", "speed|b", "speed|c"])

    def test_messages_are_kept_and_repeats_folded(self):
        self.scenario("filters")
        self.assertEqual([(m["id"], m["severity"], m["text"], m["count"])
                          for m in select(self.query("messages"), sender="program")],
                         [("a", "info", "text", 1), ("b", "error", "text", 1),
                          ("c", "warning", "text", 1), (None, "warning", None, 3)])
        self.assertEqual(column(self.query("messages", "--severity", "error"), "id"), ["b"])
        self.assertIn("warning (no id), 3 times", self.text("messages"))

    def test_chained_messengers_hear_only_create_and_destroy_of_the_instance(self):
        for loader in ({}, NEW_LOADER):
            done = self.scenario("chained_messengers", flags=["--log"], env=loader)
            lines = heard(done, slice(0, 6, 5))
            self.assertEqual([re.sub(r" \(0x.*", "", line) for line in lines], [
                f"{messenger}|{text}"
                for text in ("create VkInstance unnamed", "destroy VkPhysicalDevice unnamed",
                             'destroy VkInstance "app"') for messenger in ("first", "second")])

    def test_messages_get_the_names_and_open_labels_that_they_lack(self):
        for stack, env in STACKS.items():
            with self.subTest(stack):
                self.assertEqual(heard(self.scenario("enrichment", env=env), slice(1, 5)), [
                    "bare|mesh,graphics,-,adapter|frame,upload|pass,draw",
                    "buffer|mesh||",
                    "filled|sender's,graphics,-|own(plain)|pass,draw"])
        kept = self.one(self.query("messages"), id="bare")
        self.assertEqual(kept["labels"], ["frame", "upload", "pass", "draw"])
        self.assertEqual(kept["objects"][0]["id"], self.one(self.objects(), name="mesh")["id"])

    def test_a_message_has_the_label_that_was_inserted_last(self):
        self.assertEqual(heard(self.scenario("inserted_labels"), slice(3, 5)),
                         ["frame,uploaded|start", "frame,uploaded|pass,roof", "|", "|"])
        self.assertEqual([(m["labels"], m["inserted_label"], m["inserted_queue_label"])
                          for m in select(self.query("messages"), sender="program")],
                         [(["frame"], "start", "uploaded"), (["frame", "pass"], "roof", "uploaded"),
                          ([], None, None), ([], None, None)])
        self.assertIn('in frame > pass, after "uploaded" and "roof"', self.text("messages"))

    def test_a_drivers_message_gets_the_name_of_an_object_that_is_being_destroyed(self):
        done = self.scenario("driver_message", env=FAKE | {"FAKE_DRIVER": "talks"})
        self.assertEqual(heard(done, slice(0, 3)), ["m|driver|loud"])
        self.one(self.query("messages"), id="driver", sender="below", count=1)

    def test_the_programs_allocator_is_used(self):
        plain = list(map(int, self.execute(SCENARIOS, "messenger_allocator").stdout.split()))
        made, freed = map(int, self.scenario("messenger_allocator").stdout.split())
        self.assertEqual((made, freed), (plain[0] + 1, plain[0] + 1))

    def test_debug_report_callbacks_get_our_messages(self):
        self.assertRegex(self.scenario("report_callback").stdout,
                         r'\A2\|9\|GPUNAMES-leak\|VkBuffer "lost" [^\n]*\n\Z')

    def test_logging_and_naming_on_two_threads(self):
        for flags in ([], ["--auto-name", "--stacks", "--max-size", "128K"]):
            self.assertEqual(self.scenario("log_while_naming", flags=flags).stdout, "2000\n")

    def test_waiting_in_the_driver_blocks_no_other_thread(self):
        self.scenario("wait_in_driver", flags=["--fail-on", "leaks,errors"])
        self.one(self.query("messages"), id="meanwhile", count=500)


class OwnMessages(Case):
    def test_leaks_go_to_the_messengers(self):
        for stack, env in REAL_STACKS.items():
            with self.subTest(stack):
                done = self.execute(SCENARIOS, "leak_with_messenger",
                                    env=env | WITHOUT_LAUNCHER | {"GPUNAMES_OUTPUT": "out"})
                self.assertEqual(heard(done, slice(1, 3)), [
                                 "GPUNAMES-leak|lost", "GPUNAMES-leak|-"])
                self.assertRegex(done.stdout, r'"lost" .* leaked.*48 bytes.*scenarios\+0x')
                self.assertEqual(done.stderr, "")

    def test_leaks_go_to_standard_error_without_a_messenger(self):
        done = self.execute(DEMO, env=WITHOUT_LAUNCHER)
        self.assertRegex(done.stderr, r'warning: VkBuffer "crate/0" .*\[GPUNAMES-leak\]\n')
        self.assertEqual(done.stderr.count("GPUNAMES-leak"), 11)

    def test_log_tells_of_each_create_name_and_destroy(self):
        done = self.scenario("clean", flags=["--log"])
        handle = self.one(self.objects(), name="tidy")["handle"]
        lines = [f"create VkBuffer unnamed ({handle})", f'name VkBuffer "tidy" ({handle})',
                 f'destroy VkBuffer "tidy" ({handle})']
        self.assertEqual(re.findall(r"gpunames: (\w+ VkBuffer .*) \[", done.stderr), lines)
        kept = select(self.query("messages"), severity="info")
        self.assertEqual([text for text in column(kept, "text") if "VkBuffer" in text], lines)
        self.assertEqual(done.stdout, "clean\n")

    def test_tags_are_copied_by_size_and_replaced(self):
        for env in ({}, FAKE):
            self.scenario("tags", env=env)
            self.assertEqual(column(self.objects(type="VkBuffer"), "tags"), 2 * [[
                {"key": "0x1", "size": 5, "hex": "7465787400", "text": "text"},
                {"key": "0xffffffffffffffff", "size": 4, "hex": "000100ff"}]])
        self.assertIn('0x1="text" 0xffffffffffffffff=000100ff', self.text("objects"))

    def test_the_first_errors_outlast_history(self):
        self.scenario("error_then_churn", flags=["--max-size", "64K", "--fail-on", "errors"],
                      status=23)
        self.assertEqual(column(self.query("messages"), "id"), ["early error", "early warning"])
        self.assertIn("history", self.notes)
        self.assertNotIn("no longer has", self.notes)


class ResultNotes(Case):
    GATE = ["--fail-on", "errors"]
    MESA = FAKE | {"FAKE_DRIVER": "talks,mesa"}

    def test_a_refused_allocation_is_no_error(self):
        self.scenario("refused_allocation", flags=self.GATE)
        self.one(self.query("messages"), severity="warning", result="VK_ERROR_OUT_OF_HOST_MEMORY")
        self.assertIn("the program may handle", self.text("messages"))

    def test_only_a_result_that_can_be_handled_is_a_note(self):
        self.scenario("driver_errors", 1, "no (such) tiling (VK_ERROR_FORMAT_NOT_SUPPORTED)",
                      "hung (VK_ERROR_DEVICE_LOST)", "VK_ERROR_UNKNOWN", "a plain error",
                      "VK_ERROR_TOO_MANY_OBJECTS was ignored",
                      env=self.MESA, flags=self.GATE, status=23)
        self.assertEqual(column(select(self.query("messages"), id="device.c:1"), "severity"),
                         ["warning"] + 4 * ["error"])

    def test_a_validation_error_is_never_a_note(self):
        self.scenario("driver_errors", 2, "VK_ERROR_OUT_OF_DEVICE_MEMORY",
                      env=self.MESA, flags=self.GATE, status=23)


class Validation(Case):
    GATE = ["--validate", "--fail-on", "errors"]

    def test_its_messages_are_kept_for_a_program_with_no_messenger(self):
        for env in ({}, NEW_LOADER | NEW_VALIDATION):
            done = self.scenario("validation_error", flags=self.GATE, status=23, env=env)
            self.assertEqual(done.stdout, "")
            error = self.one(self.query("messages"), severity="error", count=12,
                             id="VUID-VkImageViewCreateInfo-image-01020")
            self.assertIn("Wall", column(error["objects"], "name"))
            self.assertIn("gpunames: 12 errors", done.stderr)

    def test_a_clean_program_passes_the_gate(self):
        for env in ({}, NEW_LOADER | NEW_VALIDATION):
            self.scenario("clean", flags=self.GATE, env=env)

    def test_the_gate_fails_if_validation_is_not_there(self):
        done = self.scenario("clean", flags=self.GATE, env={"VK_LAYER_PATH": "/absent"}, status=23)
        self.assertIn("is not loaded", done.stderr)

    def test_errors_can_be_suppressed(self):
        for rule, status in (("message=VUID-*-01020 name=Wall", 0), ("message=*memory*", 0),
                             ("message=VUID-*-01020 name=Floor", 23), ("name=Wall", 23)):
            (self.folder / "rules").write_text(rule)
            self.scenario("validation_error", "with a messenger", status=status,
                          flags=[*self.GATE, "--suppressions", "rules"])

    def test_auto_name_gives_validation_names_to_show(self):
        def leaks_by_validation(*flags):
            self.scenario("mostly_unnamed", flags=["--validate", *flags])
            texts = column(select(self.query("messages"), sender="below"), "text")
            return dict(re.findall(r"(Vk\w+) 0x\w+\[([^]]*)\] has not been destroyed", str(texts)))
        self.assertEqual(leaks_by_validation()["VkImageView"], "")
        names = leaks_by_validation("--auto-name")
        self.assertEqual((names["VkImage"], names["VkImageView"]), ("Wall", "Wall (view)"))
        buffer = self.one(self.objects(), type="VkBuffer", name=None)
        self.assertEqual(names["VkBuffer"], f"VkBuffer from scenarios+{buffer['site']['offset']}")

    def test_a_name_that_was_handed_down_is_not_the_programs(self):
        for name in ([], ["mesh"]):
            self.scenario("unbound_buffer", *name, flags=["--validate", "--auto-name"])
            error = self.one(self.query("messages"), severity="error")
            buffer = self.one(error["objects"], type="VkBuffer")
            self.assertEqual(buffer["name"], name[0] if name else None)

    def test_auto_name_leaves_a_shared_handle_its_name(self):
        done = self.scenario("shared_handle_names", flags=["--auto-name"],
                             env=FAKE | {"FAKE_DRIVER": "talks,mesa"})
        self.assertRegex(done.stdout, r"\AVkSampler from \S+\nlinear\n\Z")

    def test_its_inserted_label_is_not_taken_for_an_open_one(self):
        for env in ({}, NEW_LOADER | NEW_VALIDATION):
            self.scenario("unbound_buffer", flags=["--validate"], env=env)
            self.one(self.query("messages"), severity="error", labels=[], inserted_label="fill")

    def test_it_gets_to_report_a_null_array(self):
        self.scenario("null_arrays", flags=["--validate", "--gpu-time"],
                      env=NEW_LOADER | NEW_VALIDATION)
        ids = " ".join(column(select(self.query("messages"), severity="error"), "id"))
        for rule in ("vkFreeCommandBuffers-pCommandBuffers", "vkQueueSubmit-pSubmits",
                     "vkCmdBeginRenderPass-pRenderPassBegin", "VkSubmitInfo-pCommandBuffers"):
            self.assertIn(rule, ids)

    def test_the_unnamed_gate_lists_call_sites(self):
        done = self.scenario("mostly_unnamed", flags=["--fail-on", "unnamed"], status=23)
        self.assertRegex(done.stderr, r"1 object had no name.*\n +1  VkBuffer .* make_buffer\n")
        self.scenario("clean", flags=["--fail-on", "unnamed"])


class Examples(Case):
    def test_three_messengers(self):
        self.assertEqual(self.record(BUILD / "examples/messengers").stdout.splitlines(), [
            "log: warning: the pool is nearly full [Upload pool]",
            "print: warning: the pool is nearly full [Upload pool]",
            "log: error: the pool is full [Upload pool]",
            "would break: error: the pool is full [Upload pool]"])

    def test_an_unbound_images_error_has_its_name_and_the_open_labels(self):
        done = self.record(BUILD / "examples/unbound_image", flags=["--validate"])
        for line in ("error VUID-vkCmdClearColorImage-image-00003", "  object Brick Diffuse",
                     "  label Load level", "  label Clear textures"):
            self.assertIn(line, done.stdout.splitlines())
        self.one(self.query("messages"), severity="error", labels=["Load level", "Clear textures"])

    def test_the_label_tree(self):
        self.record(BUILD / "examples/label_tree")
        self.assertEqual(
            self.text("labels", "--exact").splitlines(), [
                "COUNT  QUEUE LABEL", "    1  Main render", "    1    Street 0   inserted",
                "    1    Street 1   inserted", "", "COUNT  COMMAND LABEL", "    2  House",
                "    8    Wall", "    8      Window     inserted", "    2    Roof",
                "    2  Done           inserted"])
