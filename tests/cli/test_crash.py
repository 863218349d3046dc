"""--breadcrumbs, --hang-timeout and `crash`."""
# sanitizers: address

import os
import signal

from harness import FAKE, LAVAPIPE, SWIFTSHADER, Case, column, select

WATCHED = ["--breadcrumbs", "--hang-timeout", "1"]
IN_PROBES = {"Frame": "running", "Frame/Shadows": "finished", "Frame/Lighting": "running",
             "Frame/Lighting/Sun": "finished", "Frame/Lighting/Probes": "running",
             "Frame/Post": "not_started", "UI": "not_started"}


def states(rows):
    return {"/".join(row["path"]): row["state"] for row in rows}


def read_until(stream, text):
    lines = ""
    while text not in lines:
        line = stream.readline()
        if not line:
            raise AssertionError(f"no {text!r} in {lines!r}")
        lines += line
    return lines


class Hangs(Case):
    def kill_program(self, process):
        os.kill(self.objects()[0]["pid"], signal.SIGKILL)
        self.assertEqual(process.wait(), 128 + signal.SIGKILL)

    def test_a_hang_is_placed_and_told_at_once_and_outlasts_sigkill(self):
        for name, env in {"lavapipe": LAVAPIPE, "SwiftShader": SWIFTSHADER}.items():
            with self.subTest(name):
                process = self.start_scenario("hangs", flags=WATCHED, env=env)
                told = read_until(process.stderr, "Old Staging")
                self.assertIsNone(process.poll())
                for expected in ('hang: VkQueue "Graphics" made no progress', "[running] Probes",
                                 'VkCommandBuffer "Main"', 'signals VkFence "Frame Fence"'):
                    self.assertIn(expected, told)
                self.kill_program(process)
                rows = self.query("crash")
                self.assertEqual(states(rows), IN_PROBES)
                self.assertEqual({(row["queue"], row["incident"])
                                 for row in rows}, {("Graphics", "hang")})
                self.assertEqual(self.one(rows, path=["UI"])["command_buffer"], "Overlay")
                self.assertEqual(set(column(rows, "process")), {0})
                self.assertIn("was ended by signal 9", self.text("crash"))

    def test_breadcrumbs_alone_outlast_sigkill(self):
        process = self.start_scenario("hangs", flags=["--breadcrumbs"])
        self.await_query(lambda rows: states(rows) == IN_PROBES, "crash")
        self.kill_program(process)
        self.assertEqual(states(self.query("crash")), IN_PROBES)

    def test_a_hang_that_ends_harms_nothing_and_fails_the_gate(self):
        process = self.start_scenario("hangs", flags=[*WATCHED, "--fail-on", "errors"])
        read_until(process.stderr, "hang:")
        process.stdin.close()
        self.assertEqual(process.wait(), 23)
        self.assertRegex(self.text("crash"), r"it went on after(.|\n)*exited with status 0")
        self.assertEqual(set(column(self.query("crash"), "resumed")), {True})

    def test_the_watchdog_alone_claims_no_label(self):
        process = self.start_scenario("hangs", flags=["--hang-timeout", "0.2"])
        self.assertIn("hang:", read_until(process.stderr, "run --breadcrumbs"))
        self.assertEqual(states(self.query("crash")), dict.fromkeys(IN_PROBES, "unknown"))

    def test_at_the_first_command_the_open_labels_are_shown(self):
        process = self.start_scenario("hangs_at_first_command", flags=WATCHED)
        read_until(process.stderr, "hang:")
        self.assertEqual(states(self.query("crash")),
                         {"Open": "running", "Open/Next": "not_started"})

    def test_idle_is_no_hang_and_a_wait_names_its_semaphore(self):
        process = self.start_scenario("idles_then_waits", 2200,
                                      flags=[*WATCHED, "--fail-on", "errors"])
        told = read_until(process.stderr,
                          'is waiting for VkSemaphore "Upload Done" = 1, which is at 0')
        self.assertNotIn("hang", told)
        (row,) = self.query("crash")
        self.assertEqual((row["state"], row["incident"], column(row["waiting_for"], "name")),
                         ("not_started", "wait", ["Upload Done"]))
        process.stdin.close()
        self.assertEqual(process.wait(), 0)

    def test_a_wait_with_no_label_has_a_line_of_json(self):
        self.start_scenario("waits_unlabelled", flags=WATCHED)
        rows = self.await_query(lambda rows: select(rows, incident="wait"), "crash")
        row = self.one(rows, kind="submission", queue="Graphics", path=[], state="not_started")
        self.assertEqual(column(row["waiting_for"], "name"), ["Upload Done"])

    def test_without_breadcrumbs_it_shows_the_end_and_the_last_submissions(self):
        self.kill_program(self.start_scenario("hangs"))
        self.assertRegex(self.text("crash"),
                         r'signal 9(.|\n)*last submissions on VkQueue "Graphics"(.|\n)*Probes')
        self.assertEqual(states(self.query("crash")), dict.fromkeys(IN_PROBES, "unknown"))

    def test_nothing_is_in_flight_after_a_clean_end(self):
        self.scenario("timed_across", flags=["--breadcrumbs", "--hang-timeout", "300"])
        self.assertEqual(self.query("crash"), [])
        self.assertIn("all finished", self.text("crash"))

    def test_the_driver_is_named(self):
        for env, told in ((LAVAPIPE, r"GPU: llvmpipe.*; driver: llvmpipe, version .*, Mesa \d+"),
                          (SWIFTSHADER, r"driver: SwiftShader driver, version \d+\.\d+\.\d+, ")):
            self.scenario("timed_across", env=env)
            self.assertRegex(self.text("crash"), told)
            self.assertIn(self.query("crash")[0]["driver"], self.text("crash"))


class LostDevices(Case):
    def lose(self, offset, driver="", flags=("--breadcrumbs",)):
        return self.scenario("loses_device", offset, flags=flags, status=3,
                             env=FAKE | {"FAKE_DRIVER": driver}).stderr

    def test_buffer_markers_place_it_inside_a_pass(self):
        self.assertIn("device lost: VkDevice", self.lose(0, "markers"))
        self.assertEqual(states(self.query("crash")), {
            "Upload": "finished", "Scene": "running", "Scene/Sky": "finished",
            "Scene/Water": "running", "Scene/Glass": "not_started", "Post": "not_started"})

    def test_without_them_the_labels_of_the_pass_are_candidates(self):
        self.assertIn("candidates", self.lose(0))
        self.assertEqual(states(self.query("crash")), {
            "Upload": "finished", "Scene": "running", "Scene/Sky": "unknown",
            "Scene/Water": "unknown", "Scene/Glass": "unknown", "Post": "not_started"})

    def test_a_fault_is_matched_to_its_buffer(self):
        self.assertRegex(self.lose(100),
                         r'invalid write.*\n.*offset 100 of VkBuffer "Particles" \(1.00 KiB\)\n')
        self.assertRegex(self.lose(1032), r'offset 8 of VkBuffer "Old Mesh".*destroyed .* earlier')
        self.assertIn("in no buffer", self.lose(2048))

    def test_checkpoints_place_it_inside_a_pass(self):
        self.assertNotIn("candidates", self.lose(0, "checkpoints"))
        self.assertEqual(states(self.query("crash")), {
            "Upload": "finished", "Scene": "running", "Scene/Sky": "finished",
            "Scene/Water": "running", "Scene/Glass": "not_started", "Post": "not_started"})

    def test_a_program_with_checkpoints_gets_only_its_own(self):
        done = self.scenario("sets_its_own_checkpoint", flags=["--breadcrumbs"], status=3,
                             env=FAKE | {"FAKE_DRIVER": "checkpoints"})
        self.assertEqual(done.stdout, "mine\n")

    def fault(self, address, *words):
        return self.scenario("faults_in_an_image", address, *words, flags=["--breadcrumbs"],
                             env=FAKE | {"FAKE_DRIVER": "talks,bindings"}, status=3)

    def test_address_bindings_name_the_object_at_a_fault(self):
        image, shader = 0x40000000, 0x50000000
        for address, told in (
                (image + 100, r'at offset 100 of VkImage "Shadow Map" \(4.00 KiB\)\n'),
                (shader + 8, r'at offset 8 of a range of VkShaderModule "water.frag" \(256 B\)\n'),
                (shader + 300, r"VkShaderModule 0x50000000, which the .*, unbound .* earlier"),
                (image + 8192, r"in no range that the driver reports"),
                (image + 4100, r'at offset 4 of VkImage "Old Atlas" .*, destroyed .* earlier')):
            self.assertRegex(self.fault(address).stderr, r"invalid write at .*\n.*" + told)
        (fault,) = self.query("crash")[0]["faults"]
        self.assertEqual((fault["kind"], fault["address"], column(fault["objects"], "name")),
                         ("invalid write", hex(image + 4100), ["Old Atlas"]))

    def test_address_bindings_reach_only_a_program_that_enabled_them(self):
        self.assertNotIn("|binding|", self.fault(1).stdout)
        self.assertEqual(select(self.query("messages"), id="binding"), [])
        done = self.fault(0x40000000, "asks")
        self.assertEqual(done.stdout.count("|binding|"), 5)
        self.assertIn('of VkImage "Shadow Map"', done.stderr)

    def test_the_newer_extension_for_faults_is_read(self):
        told = self.lose(100, "reports")
        self.assertRegex(told, r"says: reported fault\n.*says: unit 7 \(code 0x2a, data 0x0\)\n"
                               r'.*invalid read.*\n.*offset 100 of VkBuffer "Particles"')
        self.assertNotIn("0xbad", told)

    def test_a_program_that_reads_fault_reports_still_gets_them(self):
        done = self.scenario("reads_its_own_fault", flags=["--breadcrumbs"], status=3,
                             env=FAKE | {"FAKE_DRIVER": "reports"})
        self.assertEqual(done.stdout, "reported fault\n")
        self.assertIn("invalid read at 0x1234", self.text("crash"))

    def test_a_loss_is_reported_with_no_option(self):
        self.assertRegex(self.lose(0, flags=()), r"device lost: .* by vkQueueWaitIdle(.|\n)*Water")
        self.assertEqual(len(select(self.query("messages"), id="GPUNAMES-device-lost")), 1)

    def test_work_whose_fence_a_reset_signalled_is_still_a_suspect(self):
        for flags, state in ((["--hang-timeout", "100"], "unknown"), (["--gpu-time"], "unknown"),
                             (["--breadcrumbs"], "running")):
            with self.subTest(flags):
                self.scenario("is_reset", flags=flags, env=FAKE | {"FAKE_DRIVER": "resets"})
                found = states(self.query("crash"))
                self.assertEqual(found["guilty"], state)
                self.assertNotEqual(found.get("innocent"), "running")
