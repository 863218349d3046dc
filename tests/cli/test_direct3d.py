"""Direct3D programs under Wine, recorded from Linux and by gpunames.exe."""

import re
import shutil
import struct
import zipfile

from browser import drive_report
from harness import BUILD, PREFIX, SHARED, SOURCE, Case, column, select, strict_json
from wine import D3D, DXVK, GPUNAMES_EXE, PROGRAMS, WINDOWS, WineCase, wine, wine_for

VERSIONS = ("10", "10.1", "11", "12")
# Direct3D 10.1 has an entry point and state objects of its own, and is otherwise 10.
MAJOR_VERSIONS = ("10", "11", "12")
CLEAN = ["--fail-on", "leaks,live"]
# Direct3D 12 gives a buffer of 4 KiB a whole page.
SMALL_BUFFER = dict.fromkeys(VERSIONS, "4.00 KiB") | {"12": "64.0 KiB"}
NAME = "Größe 🌑"


def interface(version, kind):
    return "ID3D12Resource" if version == "12" else f"ID3D{version[:2]}{kind}"


class EveryVersion(WineCase):
    def test_names_tags_and_descriptions(self):
        for version in VERSIONS:
            with self.subTest(version):
                scenario = ["names", "with_nul"] if DXVK and version != "12" else ["names"]
                done = self.d3d(version, *scenario, flags=CLEAN)
                self.assertEqual(done.stdout, self.unrecorded(version, *scenario).stdout)
                objects = self.objects()
                buffers = select(objects, type=interface(version, "Buffer"), extent=None)
                self.assertEqual([(b["size"], b["name"]) for b in buffers], [
                    (16, NAME), (32, NAME), (48, NAME), (64, NAME), (80, None), (96, None),
                    (112, "an earlier, longer name"), (128, "header/7")])
                self.assertEqual(buffers[6]["tags"], [
                    {"key": "0x0102030405060708090a0b0c0d0e0f10", "size": 3, "hex": "000102"}])
                device = self.one(objects, type=f"ID3D{version[:2]}Device", name="the device")
                self.one(objects, type=interface(version, "Texture2D"), name="literal",
                         format="R8G8B8A8_UNORM", extent=[64, 32, 1], mip_levels=7, size=10924,
                         parent=device["id"])
                self.assertEqual(set(column(objects, "state")), {"destroyed"})

    def test_a_leak_has_its_name_site_and_reference_count(self):
        for version in MAJOR_VERSIONS:
            with self.subTest(version):
                done = self.d3d(version, "leak", flags=["--fail-on", "leaks"], status=23)
                self.assertRegex(done.stderr, r'live ID3D\w+ "lost" \(0x\w+\), refcount 2')
                self.assertIn(f"1 object leaked, {SMALL_BUFFER[version]}", done.stderr)
                (leak,) = self.query("leaks")
                self.assertEqual((leak["name"], leak["state"], leak["references"]),
                                 ("lost", "leaked", 2))
                site = leak["site"]
                self.assertRegex(site["function"], "^make_(buffer|resource)$")
                source = SOURCE / site["file"][site["file"].rindex("tests/"):]
                lines = source.read_text().splitlines()
                self.assertRegex(lines[site["line"] - 1], "Create(Buffer|CommittedResource)")

    def test_the_viewer_shows_a_leak(self):
        self.d3d("11", "leak")
        drive_report(self, "direct3d", next(row for row in self.query("leaks") if row["name"]))

    def test_only_letting_go_of_the_device_makes_a_leak(self):
        for version in MAJOR_VERSIONS:
            with self.subTest(version):
                self.d3d(version, "keeps_device", flags=["--fail-on", "leaks"])
                # The buffer holds a reference to the device too.
                self.assertEqual([(row["state"], row["references"]) for row in self.query("leaks")],
                                 [("live", 2), ("live", 1)])
                self.d3d(version, "releases_device_first", flags=CLEAN)

    def test_an_equal_state_object_is_one_object(self):
        for version in VERSIONS[:3]:
            with self.subTest(version):
                self.assertEqual(self.d3d(version, "equal_states").stdout, "state 1\n")
                states = [o for o in self.objects() if o["type"].endswith("State")]
                self.assertEqual([(o["name"], o["state"]) for o in states], [("state", "live")])

    def test_terminate_process_leaves_a_whole_capture(self):
        for version in MAJOR_VERSIONS:
            with self.subTest(version):
                self.d3d(version, "terminated", status=9)
                self.assertEqual(
                    {(o["name"], o["state"]) for o in self.objects(size=16)},
                    {(f"{thread}/{i}", "destroyed" if i % 2 else "live")
                     for thread in ("main", "other") for i in range(500)})

    def test_presents_count_frames(self):
        for version in MAJOR_VERSIONS:
            with self.subTest(version):
                done = self.d3d(version, "presents", flags=CLEAN)
                self.assertIn(", 3 frames,", done.stderr)
                self.assertIn("swap chain 0\n", done.stdout)
                swapchain = self.one(self.objects(), type="IDXGISwapChain", name="Screen",
                                     extent=[128, 64, 1], destroyed_frame=3)
                self.one(self.objects(), type=interface(version, "Texture2D"),
                         parent=swapchain["id"], inferred_name="Screen (image 0)")


class WhoHoldsIt(WineCase):
    def leaks(self):
        return sorted((row["name"], row["state"]) for row in self.query("leaks"))

    def test_what_is_left_bound_is_no_leak_and_is_not_called_at_exit(self):
        for version in "10", "11":
            with self.subTest(version):
                done = self.d3d(version, "left_bound", flags=CLEAN, env={"WINEDEBUG": "-all,+seh"})
                self.assertEqual(done.stdout, "device 0\n")
                self.assertNotRegex(done.stderr, "c0000005|GPUNAMES-live")
                self.assertEqual(set(column(self.objects(), "state")), {"destroyed"})

    def test_what_only_a_leak_keeps_is_no_leak(self):
        for version, kept in ("10", "texture"), ("11", "buffer"), ("12", "queue"):
            for end in [], ["abruptly"]:
                with self.subTest(version=version, end=end):
                    done = self.d3d(version, "one_leak_keeps_others", *end)
                    self.assertEqual(self.leaks(), [("forgotten", "leaked")])
                    self.assertEqual(done.stderr.count("GPUNAMES-live"), 0 if end else 1)
                    self.one(self.objects(), name=kept, state="live", released=True)

    def test_what_is_handed_out_again_can_leak(self):
        for version in "10", "11":
            with self.subTest(version):
                self.d3d(version, "gets_back")
                self.assertEqual(self.leaks(),
                                 [(name, "leaked") for name in ("buffer", "state", "texture")])

    def test_a_forgotten_context_is_the_leak(self):
        self.d3d("11", "forgets_context")
        self.assertEqual(self.leaks(), [("context", "leaked")])
        self.assertEqual(column(self.query("objects", "--state", "leaked"), "type"),
                         ["ID3D11Device", "ID3D11DeviceContext"])
        self.assertIn("leaks leaves out 1 of these", self.notes)

    def test_other_ways_to_leak_one_object(self):
        for version, scenario in (("12", "device_holds_its_object"),
                                  ("11", "asks_for_a_context_only")):
            with self.subTest(scenario):
                self.d3d(version, scenario)
                self.assertEqual(self.leaks(), [("forgotten", "leaked")])

    def test_threads_count_and_name_one_object(self):
        for version in "11", "12":
            with self.subTest(version):
                # DXVK's private data has no lock, so it crashes even without gpunames.
                in_turn = ["in_turn"] if DXVK and version == "11" else []
                self.d3d(version, "shared_object", *in_turn)
                self.one(self.query("leaks"), name="odd", state="leaked", references=5)

    def test_a_dll_can_still_free_everything_after_the_exit_report(self):
        # Wine itself hangs if its command stream thread is gone when a device ends.
        done = self.record(PROGRAMS / "engine_host.exe", flags=CLEAN,
                           env=wine() | {"WINE_D3D_CONFIG": "csmt=0"})
        self.assertEqual(done.stdout, "device 0\n")


class Particulars(WineCase):
    def tree(self):
        return [(row["kind"], "/".join(row["path"]), row["count"]) for row in self.query("labels")]

    def test_destruction_is_the_real_one_and_views_infer_names(self):
        self.d3d("11", "real_destruction", flags=CLEAN)
        objects = self.objects()
        marker = self.one(objects, name="marker")
        for name in ("bound", "Albedo"):
            self.assertGreater(self.one(objects, name=name)["destroyed_ns"], marker["created_ns"])
        self.one(objects, type="ID3D11ShaderResourceView", inferred_name="Albedo (view)")

    def test_several_interfaces_are_one_object(self):
        self.d3d("11", "other_interfaces", flags=CLEAN)
        self.assertEqual([(o["type"], o["name"]) for o in self.objects()], [
            ("ID3D11Device", "device"), ("ID3D11DeviceContext", None),
            ("ID3D11Texture2D", "as DXGI"), ("ID3D11Texture2D", "as 10")])

    def test_many_types(self):
        self.d3d("11", "many_types_11", flags=CLEAN)
        named = [o for o in self.objects() if o["name"]]
        self.assertEqual(column(named, "type"), ["ID3D11" + name for name in column(named, "name")])
        self.assertEqual(column(named, "size"), [64, 1024, 32 + 3 * 8] + [None] * 6)
        self.assertEqual(self.objects(type="ID3D11Buffer"), [])

    def test_set_name(self):
        done = self.d3d("12", "set_name")
        self.assertEqual(done.stdout, self.unrecorded("12", "set_name").stdout)
        self.assertEqual(column(self.objects(type="ID3D12Resource"), "name"), [NAME, None, None])

    def test_annotations_become_labels(self):
        self.d3d("11", "annotations", flags=CLEAN)
        self.assertEqual(self.tree(), [("command", path, 2) for path in (
            "Frame", "Frame/Shadows", "Frame/Shadows/Sun", "Frame/Done")])

    def test_events_become_labels(self):
        self.d3d("12", "events", flags=CLEAN)
        self.assertEqual(self.tree(), [
            ("queue", "Frame", 2), ("command", "Shadows", 2), ("command", "Shadows/Sun", 2),
            ("command", "Shadows/(binary event)", 2)])

    def test_the_vulkan_beneath_is_kept_apart(self):
        self.d3d("12", "placed", flags=[*CLEAN, "--stacks"])
        self.assertEqual([o for o in self.objects() if o["type"].startswith("Vk")], [])
        memory = self.query("memory")
        self.one(memory, kind="total", bytes=(1 << 20) + (1 << 16), bound=2 << 16)
        self.one(memory, path=["placed"], bytes=1 << 16)
        # The device was made with no adapter.
        heap = self.one(memory, kind="heap", use="device-local", bytes=(1 << 20) + (1 << 16))
        self.assertNotEqual(heap["adapter"], "Direct3D 12")
        self.assertGreater(heap["budget"], 0)
        self.assertEqual(self.one(self.objects(), name="placed")["bindings"][0]["offset"], 1 << 17)
        self.capture = re.search(r"name (\S+) as the capture", self.notes)[1]
        self.assertTrue(self.objects(type="VkDeviceMemory"))

    def test_shaders_and_pipeline_states_go_by_their_code(self):
        names = {}
        for version in ("10", "11", "12"):
            self.d3d(version, "unnamed_shaders", flags=CLEAN)
            names[version] = [name for name in column(self.objects(), "inferred_name") if name]
        vertex, pixel = names["10"]
        self.assertRegex(f"{vertex},{pixel}", "^vertex [0-9a-f]{8},pixel [0-9a-f]{8}$")
        self.assertEqual((names["11"], names["12"]),
                         ([vertex, pixel], [f"{vertex} + {pixel} (pipeline)"]))

    def test_pipeline_streams_and_debug_names(self):
        self.on_fake("pipeline_streams", flags=CLEAN)
        self.assertEqual(column(self.objects(type="ID3D12PipelineState"), "inferred_name"),
                         ["grass_ms + grass_ps (pipeline)", "cull_cs (pipeline)"])

    def test_later_device_interfaces(self):
        self.on_fake("later_interface", flags=CLEAN)
        self.one(self.objects(), name="from the future", size=640, state="destroyed")

    def test_a_held_device_is_not_called_once_direct3d_has_been_shut_down(self):
        done = self.on_fake("holds_device_twice")
        self.assertRegex(done.stderr, r"live ID3D12Device unnamed \(0x\w+\), refcount 2 ")

    def test_devices_from_a_factory_on_two_adapters_of_one_model(self):
        self.on_fake("devices_from_a_factory")
        self.assertEqual(column(self.query("leaks"), "name"), ["forgotten"] * 3)
        heaps = select(self.query("memory"), kind="heap")
        self.assertEqual([heap["peak"] for heap in heaps if heap["peak"]], [1280, 640])

    def test_address_space_is_no_memory(self):
        for version, scenario in ("11", "tiled"), ("12", "reserved"):
            with self.subTest(version):
                self.assertIn(f"2 objects leaked, {SMALL_BUFFER[version]}",
                              self.d3d(version, scenario, env=wine(on_dxvk=False)).stderr)
                self.one(self.query("memory"), kind="total",
                         bytes=1 << 16 if version == "12" else 1 << 12)

    def test_null_arguments_get_direct3ds_own_answer(self):
        done = self.d3d("11", "null_arguments", flags=CLEAN)
        self.assertEqual(done.stdout, self.unrecorded("11", "null_arguments").stdout)

    def test_threads_share_a_queue(self):
        self.d3d("12", "shared_queue")
        self.assertEqual(self.tree(), [("queue", "Mark", 60000), ("command", "Region", 60000)])

    def test_threads_share_a_protected_context(self):
        self.d3d("11", "shared_context", flags=CLEAN)
        self.assertEqual(self.tree(), [("command", "Mark", 60000)])

    def test_log_goes_to_standard_error_and_the_debugger(self):
        done = self.d3d("11", "leak", flags=["--log"],
                        env={"WINEDEBUG": "-all,warn+seh,warn+debugstr"})
        self.assertRegex(done.stderr, r"(?m)^gpunames: create ID3D11Buffer unnamed \(0x")
        self.assertRegex(done.stderr, r'(?m)^gpunames: destroy ID3D11Buffer "freed" \(0x')
        self.assertRegex(done.stderr, r'OutputDebugString.*destroy ID3D11Buffer \\"freed')

    def test_the_header_from_cpp(self):
        self.record(PROGRAMS / "header_cpp.exe", env=wine(), flags=CLEAN)
        self.assertEqual(column(self.objects(), "name"), ["a literal", None, "from C++"])

    def test_a_child_process_is_followed(self):
        self.d3d("11", "starts_child", "leak")
        self.assertEqual(column(self.query("leaks"), "name"), ["lost"])
        self.assertEqual(len(set(column(self.objects(), "pid"))), 2)

    def test_children_are_followed_however_they_are_started(self):
        ways = ["as_user", "by_name", "shell", "suspended", "without_settings"]
        self.d3d("11", "starts_children", *ways)
        self.assertEqual(sorted(column(self.query("leaks"), "name")), ways)

    def test_a_missed_device_is_not_clean(self):
        done = self.d3d("11", "device_past_the_hooks", flags=CLEAN, env=wine(on_dxvk=False),
                        status=23)
        self.assertIn("part of Direct3D could not be hooked", done.stderr)

    def test_arguments_arrive_as_given_also_after_the_word_wine(self):
        words = ["two words", 'a "quote"', "slash\\", "end slash\\", ""]
        done = self.record("wine", D3D, "11", "echo", *words, env=wine())
        self.assertEqual(done.stdout.splitlines()[:-1], [f"[{word}]" for word in words])
        self.assertEqual({path.stat().st_mode & 0o777 for path in self.capture.iterdir()}, {0o600})

    def test_a_capture_finds_its_program_beside_it(self):
        program = shutil.copy(D3D, self.folder)
        self.record(program, "11", "leak", env=wine())
        shutil.move(program, self.capture)
        self.assertEqual(self.query("leaks")[0]["site"]["function"], "make_buffer")


class Gates(WineCase):
    VALIDATED = ["--validate", "--fail-on", "errors"]

    def test_an_error_in_the_vulkan_below_fails(self):
        self.d3d("12", "placed", flags=self.VALIDATED)
        done = self.d3d("12", "copies_too_much", flags=self.VALIDATED, status=23)
        self.assertRegex(done.stderr, r"--fail-on errors: \d+ found")
        errors = self.query("messages", "--severity", "error")
        self.assertRegex(errors[0]["id"], "^VUID-vkCmdCopyBuffer-")
        (self.folder / "rules").write_text("message=VUID-vkCmdCopyBuffer-*\n")
        self.d3d("12", "copies_too_much", flags=[*self.VALIDATED, "--suppressions", "rules"])

    def test_validation_cannot_pass_where_direct3d_does_not_run_on_vulkan(self):
        on_opengl = wine(on_dxvk=False) | {"WINE_D3D_CONFIG": "renderer=gl"}
        done = self.d3d("11", "names", flags=self.VALIDATED, env=on_opengl, status=23)
        self.assertIn("its Direct3D did not run on Vulkan", done.stderr)
        self.assertIn("--fail-on cannot pass", done.stderr)
        self.d3d("11", "names", flags=["--validate", *CLEAN], env=on_opengl)

    def test_a_device_that_the_hooks_missed_is_not_clean(self):
        done = self.record("sh", "-c", f'{shutil.which("wine")} "$0" 12 placed', D3D,
                           env=wine_for("12"), flags=["--fail-on", "leaks"], status=23)
        self.assertRegex(done.stderr, r"d3d.exe \(pid \d+\) made a Direct3D device that was not")
        self.assertNotIn("no leaks\n", done.stderr)


class OnWindows(WineCase):
    def exe(self, *arguments, **options):
        return self.windows(GPUNAMES_EXE, *arguments, **options)

    def test_run_and_the_queries(self):
        done = self.exe("run", "-o", "größe 1", "--fail-on", "leaks", D3D, "11", "leak", status=23)
        self.assertRegex(done.stderr,
                         r'1  ID3D11Buffer +4.00 KiB  "lost"  api11.c:\d+ +make_buffer')
        self.capture = self.folder / "größe 1"
        for command in ("objects", "leaks", "memory", "messages", "labels", "crash"):
            lines = self.exe(command, "--json").stdout.splitlines()
            ours, theirs = self.query(command), list(map(strict_json, lines))
            for row in ours + theirs:
                row.pop("site", None)
                row.pop("stack", None)
            self.assertEqual(theirs, ours)

    def test_it_reads_a_linux_capture(self):
        self.scenario("given_names", NAME)
        self.assertIn(NAME, self.exe("leaks", self.capture).stdout)

    def test_a_missing_program(self):
        self.assertIn("cannot run absent.exe", self.exe("run", "absent.exe", status=127).stderr)

    def test_the_page_the_exports_and_diff(self):
        self.d3d("11", "leak")
        page = self.exe("view", "--no-browser").stdout.strip()
        self.assertRegex(page, r"^\w:.*report.html$")
        self.assertIn('"lost"', (self.capture / "report.html").read_text())
        for _ in range(2):
            self.exe("export", "--format", "csv", "-o", "größe.csv")
        self.assertRegex((self.folder / "größe.csv").read_bytes(), rb'"lost".*[^\r]\r\n')
        trace = strict_json(self.exe("export", "--format", "chrome", "-o", "-").stdout)
        self.assertTrue(select(trace["traceEvents"], name="Live objects"))
        self.assertIn('"freed"', self.exe("diff", "@peak", "@end").stdout)
        self.assertIn("without SQLite",
                      self.exe("export", "--format", "sqlite", "-o", "x", status=1).stderr)

    def test_the_layer_dll_negotiates_and_records(self):
        self.capture = self.folder / "layer"
        layer = WINDOWS / "lib/gpunames/VkLayer_gpunames.dll"
        done = self.windows(PROGRAMS / "negotiate.exe", layer, env={"GPUNAMES_OUTPUT": "layer"})
        self.assertEqual(done.stdout, "version 2\ndestroyed below\n")
        self.assertEqual(self.one(self.objects(), state="destroyed")["site"]["function"], "main")

    def with_machine(self, machine):
        image = bytearray(D3D.read_bytes())
        struct.pack_into("<H", image, struct.unpack_from("<I", image, 0x3c)[0] + 4, machine)
        (self.folder / "other.exe").write_bytes(image)
        return "other.exe"

    def test_another_architecture_gets_a_clear_message(self):
        arm = self.with_machine(0xaa64)
        self.assert_one_line(self.record(arm, status=126), "neither 32-bit nor 64-bit x86")
        self.assertIn("neither 32-bit", self.exe("run", arm, status=126).stderr)
        narrow = WINDOWS / "lib/gpunames/gpunames-start32.exe"
        windows = self.folder / "only 64/drive_c/windows"
        (windows / "system32").mkdir(parents=True)
        shutil.copy(D3D, windows / "system32/kernel32.dll")
        refusal = "32-bit Windows program, and this system runs only 64-bit ones"
        done = self.record(narrow, env={"WINEPREFIX": str(self.folder / "only 64")}, status=126)
        self.assert_one_line(done, refusal)
        # Where Wine has its 32-bit part, the starter runs and says how it is used.
        has_32 = (SHARED / "wine/drive_c/windows/syswow64/kernel32.dll").exists()
        for done in (self.record(narrow, env=wine(), status=None),
                     self.exe("run", narrow, status=None)):
            self.assertIn("usage: gpunames-start" if has_32 else refusal, done.stderr)


class Parts(Case):
    def test_missing_parts_are_named_with_what_to_install(self):
        self.assert_one_line(self.record(D3D, env={"WINE": "/absent"}, status=126), "no Wine")
        shutil.copytree(PREFIX, self.folder / "copy", ignore=shutil.ignore_patterns("windows"))
        done = self.execute("copy/bin/gpunames", "run", D3D, status=126)
        self.assert_one_line(done, "install mingw-w64")

    def test_the_zip_has_all_parts(self):
        self.execute("cpack", "--config", BUILD / "mingw64/CPackConfig.cmake", "-B", self.folder)
        with zipfile.ZipFile(next(self.folder.glob("gpunames-*-windows.zip"))) as archive:
            self.assertLessEqual(
                {"gpunames.exe", "gpunames-d3d64.dll", "gpunames-d3d32.dll", "gpunames-start64.exe",
                 "gpunames-start32.exe", "VkLayer_gpunames.dll", "VkLayer_gpunames.json",
                 "VkLayer_gpunames32.dll", "VkLayer_gpunames32.json", "gpunames.h"},
                {name.rpartition("/")[2] for name in archive.namelist()})
