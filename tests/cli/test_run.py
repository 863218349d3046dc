"""The launcher, the gate and doctor."""
# sanitizers: address

import re
import shutil
import signal

from harness import (DEMO, FAKE, GPUNAMES, NEW_LOADER, PREFIX, SCENARIOS, Case, column, select,
                     strict_json)


class Launching(Case):
    def test_output_and_status_are_the_programs(self):
        self.assertEqual(self.scenario("clean").stdout, "clean\n")
        self.scenario("exit_early", 7, status=7)
        self.assertEqual(self.record("cat", stdin=None, input="piped").stdout, "piped")

    def test_the_summary_names_the_next_command(self):
        done = self.gpunames("run", DEMO)
        self.assertRegex(done.stderr, r"gpunames: \d+ objects \(\d+% named\), 30 frames, peak 8.13")
        self.assertIn("gpunames: 26 objects leaked, 4.10 MiB\n", done.stderr)
        self.assertRegex(done.stderr, r'keeps growing\n +\+1/frame .*"Tyre track \*"')
        folder = re.search(r"next: gpunames \w+ (gpunames-demo-\d{8}-\d{6})\n\Z", done.stderr)[1]
        self.assertIn("Shadow Atlas", self.gpunames("leaks", folder).stdout)

    def test_a_program_that_destroys_nothing_gets_a_report(self):
        done = self.scenario("exit_early", 0)
        self.assertIn("4 objects still live when the program ended", done.stderr)
        self.assertEqual(column(select(self.query("leaks"), state="live"), "type"),
                         ["VkInstance", "VkDevice", "VkCommandPool", "VkBuffer"])

    def test_sigkill_leaves_every_object_and_name(self):
        done = self.scenario("killed", 5000, status=128 + 9)
        self.assertIn("signal 9", done.stderr)
        self.assertEqual(
            {(o["name"], o["state"]) for o in self.objects(type="VkBuffer")},
            {(f"{thread}/{i}", "destroyed" if i % 2 else "live")
             for thread in ("main", "other") for i in range(5000)})

    def test_a_running_program_can_be_read_and_has_no_leaks_yet(self):
        process = self.start_scenario("waits")
        self.one(self.objects(), name="while running", state="live")
        self.assertEqual(self.query("leaks"), [])
        process.communicate()
        self.one(self.objects(), name="while running", state="destroyed")

    def test_signals_are_passed_on(self):
        for number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
            process = self.start_scenario("waits")
            process.send_signal(number)
            self.assertEqual(process.wait(60), 128 + number)
            self.assertIn("while running", process.stderr.read())

    def test_child_processes_get_a_file_each_and_one_report(self):
        done = self.record("sh", "-c", 'cd / && "$0" given_names one && "$0" given_names two',
                           SCENARIOS)
        self.assertEqual(len(list(self.capture.iterdir())), 2)
        self.assertIn("2 objects leaked", done.stderr)
        objects = self.objects()
        self.assertEqual(len(set(column(objects, "id"))), len(objects))
        self.assertEqual(len(set(column(self.query("leaks"), "pid"))), 2)

    def test_a_child_that_outlives_its_launcher_is_waited_for(self):
        done = self.record("sh", "-c", '(sleep 0.2; "$0" given_names late) &', SCENARIOS)
        self.assertIn('"late"', done.stderr)

    def test_a_forked_child_leaves_its_parents_capture_alone(self):
        self.scenario("forks", env=FAKE)
        leaks = self.query("leaks")
        self.assertEqual(column(leaks, "name"), ["parent's", "child's"])
        self.assertNotEqual(leaks[0]["pid"], leaks[1]["pid"])

    def test_our_layer_is_nearest_and_the_users_are_kept(self):
        users = {"VK_INSTANCE_LAYERS": "VK_LAYER_KHRONOS_validation", "VK_LOADER_DEBUG": "layer",
                 "VK_LAYER_PATH": "/usr/share/vulkan/explicit_layer.d"}
        for loader in ({}, NEW_LOADER):
            log = self.scenario("clean", env=users | loader).stderr
            chain = log.split("vkCreateDevice layer callstack")[1]
            self.assertEqual(re.findall(r" (VK_LAYER_\w+)\n", chain),
                             ["VK_LAYER_GPUNAMES_tracker", "VK_LAYER_KHRONOS_validation"])

    def test_an_installed_manifest_brings_no_warning_and_no_second_recording(self):
        shutil.copytree(PREFIX, self.folder / ".local")
        manifests = self.folder / ".local/share/vulkan/explicit_layer.d"
        places = ({"HOME": str(self.folder)}, {"XDG_DATA_DIRS": f"/usr/share:{PREFIX}/share"},
                  {"VK_LAYER_PATH": str(manifests / "VkLayer_gpunames.json")})
        by_name = {"VK_INSTANCE_LAYERS": "VK_LAYER_KHRONOS_validation:VK_LAYER_GPUNAMES_tracker"}
        for loader in ({}, NEW_LOADER):
            for place in places:
                with self.subTest(place, loader=loader):
                    env = place | loader | {"VK_LOADER_DEBUG": "warn"}
                    self.assertNotIn("GPUNAMES", self.scenario("clean", env=env).stderr)
                    self.scenario("clean", env=env | by_name)
                    self.one(self.objects(), name="tidy")

    def test_it_records_where_implicit_layers_are_switched_off(self):
        self.scenario("clean", env={"VK_LOADER_LAYERS_DISABLE": "~implicit~"})
        self.one(self.objects(), name="tidy")

    def test_an_earlier_capture_in_the_folder_is_kept_apart(self):
        self.scenario("given_names", "first run")
        self.gpunames("run", "-o", self.capture, "--fail-on", "leaks", SCENARIOS, "clean")
        self.assertIn("first run", self.gpunames("leaks", self.capture / "earlier").stdout)

    def test_nothing_recorded_is_explained_and_leaves_no_folder(self):
        done = self.gpunames("run", "true")
        self.assertIn("never created a Vulkan instance", done.stderr)
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_a_program_that_cannot_start(self):
        self.assert_one_line(self.record("./absent", status=127), "absent: No such file")
        (self.folder / "data").touch()
        self.assert_one_line(self.record("./data", status=126), "Permission denied")
        self.assert_one_line(self.record("data", status=127), r"put \./ before it")

    def test_a_missing_layer_is_named(self):
        shutil.copytree(PREFIX / "bin", self.folder / "bin")
        done = self.execute("bin/gpunames", "run", "true", status=1)
        self.assert_one_line(done, "VkLayer_gpunames.json is missing")

    def test_a_program_that_cannot_load_the_layer_is_offered_nothing_of_it(self):
        shutil.copytree(PREFIX, self.folder / "copy")
        next(self.folder.glob("copy/**/libVkLayer_gpunames.so")).write_text("for another machine")
        for loader in ({}, NEW_LOADER):
            done = self.execute("copy/bin/gpunames", "run", SCENARIOS, "device_extensions",
                                env=loader)
            self.assertEqual(done.stdout,
                             self.execute(SCENARIOS, "device_extensions", env=loader).stdout)
            self.assertIn("nothing was recorded", done.stderr)


class Usage(Case):
    def test_help_and_version(self):
        self.assertRegex(self.gpunames("--version").stdout, r"^gpunames \d+\.\d+\.\d+")
        commands = re.findall(r"^  (\w+) ", self.gpunames("--help").stdout, re.MULTILINE)
        self.assertIn("doctor", commands)
        for command in commands:
            self.assertIn(f"Usage: gpunames {command}", self.gpunames(command, "--help").stdout)

    def test_mistakes_get_one_line(self):
        for arguments, pattern in (
                (["frobnicate"], 'no command "frobnicate"'), (["run"], "needs a program"),
                (["leaks", "--jsno"], "no option --jsno"), (["run", "-o"], "needs a value"),
                (["objects", "a", "b"], 'does not expect "b"'),
                (["objects", "--state", "dead"], "live, leaked, destroyed"),
                (["memory", "--at", "noon"], "not a moment"),
                (["run", "--max-size", "big", "true"], 'max-size cannot be "big".*64K to 8G'),
                (["run", "--fail-on", "leaks,typos", "true"], '"typos".*leaks, live')):
            self.assert_one_line(self.gpunames(*arguments, status=2), pattern)


class Gate(Case):
    def gate(self, rules, status, encoding="utf-8", program=(DEMO,), flags=()):
        (self.folder / "rules").write_bytes(rules.encode(encoding))
        return self.record(*program, status=status,
                           flags=["--fail-on", "leaks", "--suppressions", "rules", *flags])

    def test_leaks_and_live_objects_are_separate_gates(self):
        self.scenario("clean", flags=["--fail-on", "leaks,live"])
        self.scenario("given_names", "x", flags=["--fail-on", "leaks"], status=23)
        self.scenario("given_names", "x", flags=["--fail-on", "live"])
        self.scenario("exit_early", 0, flags=["--fail-on", "leaks"])
        self.scenario("exit_early", 0, flags=["--fail-on", "leaks", "--fail-on=live"], status=23)

    def test_the_programs_own_failure_comes_first(self):
        self.scenario("exit_early", 5, flags=["--fail-on", "live"], status=5)

    def test_a_gate_that_saw_nothing_does_not_pass(self):
        done = self.record("true", flags=["--fail-on", "leaks"], status=23)
        self.assertIn("cannot pass", done.stderr)

    def test_each_field_of_a_rule_can_suppress(self):
        self.gate('name="Shadow Atlas"\ntype=VkBuffer function=load_pr*  # known\n', 0)
        self.gate("module=demo\n", 0)
        self.assertIn("1 object leaked", self.gate("name=crate/*\n", 23).stderr)
        self.gate("type=VkImage name=crate/*\nmodule=other\n", 23)

    def test_a_function_further_up_matches(self):
        self.gate("function=main\n", 0)

    def test_unused_rules_are_reported(self):
        done = self.gate("# comment\ntype=*\n\nname=gone*\n", 0)
        self.assertEqual(re.findall("unused suppression at (.*)", done.stderr),
                         ["rules:4: name=gone*"])

    def test_a_file_from_windows_reads_like_a_clean_one(self):
        for encoding in ("utf-8-sig", "utf-16"):
            self.gate("# ok\r\nname=Größe\r\n", 0, encoding, (SCENARIOS, "given_names", "Größe"))

    def test_a_bad_file_stops_before_the_program_runs(self):
        for rules, pattern in (("\nnmae=x", 'rules:2: at "nmae"'), ('name="x', "not closed"),
                               ("name=a b", "in quotes"), ("name=Größe", "not UTF-8")):
            self.assert_one_line(self.gate(rules, 2, "cp1252"), pattern)

    def test_leaks_takes_suppressions_too(self):
        self.gate("name=crate/*", 23)
        self.assertEqual(column(self.query("leaks", "--suppressions", "rules"), "name"),
                         ["Shadow Atlas"])


class Doctor(Case):
    def checks(self, program=GPUNAMES, **options):
        lines = self.execute(program, "doctor", "--json", **options).stdout.splitlines()
        return list(map(strict_json, lines))

    def test_a_working_machine(self):
        checks = self.checks()
        for check in ("loader", "driver", "layer", "symbols"):
            self.one(checks, check=check, status="ok")
        self.assertIn("llvmpipe", self.gpunames("doctor").stdout)
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_no_driver(self):
        checks = self.checks(env={"VK_DRIVER_FILES": "/absent.json"}, status=1)
        self.assertIn("VK_DRIVER_FILES", self.one(checks, check="driver", status="failed")["mend"])

    def test_a_layer_that_does_not_load(self):
        shutil.copytree(PREFIX, self.folder / "copy")
        next(self.folder.glob("copy/**/libVkLayer_gpunames.so")).write_text("not a library")
        self.one(self.checks("copy/bin/gpunames", status=1), check="layer", status="failed")

    def test_a_bad_setting(self):
        checks = self.checks(env={"GPUNAMES_STACKS": "maybe"}, status=1)
        self.assertIn("maybe", self.one(checks, check="settings")["text"])
