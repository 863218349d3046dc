"""Every way to a Direct3D device, its memory and debug layer, and a program's stacks."""

import json
import os
import shutil
import struct
from pathlib import Path

from harness import SHARED, SOURCE, column, select, strict_json
from wine import D3D, GPUNAMES_EXE, PROGRAMS, WINDOWS, WineCase, wine

DEVICES = PROGRAMS / "devices"
EARLY = DEVICES / "early_host.exe"
STARTER = WINDOWS / "lib/gpunames/gpunames-start64.exe"
# Wine itself hangs if its command stream thread starts while a DLL is being loaded.
ONE_THREAD = {"WINE_D3D_CONFIG": "csmt=0"}
VALIDATED = ["--validate", "--fail-on", "errors"]
PAGE = 1 << 16


def dotnet_program(flags):
    """A 32-bit PE file with a .NET header and nothing else."""
    image = bytearray(0x400)
    struct.pack_into("<2s58xI4sHH12xHH", image, 0, b"MZ", 64, b"PE", 0x14c, 1, 224, 0x102)
    struct.pack_into("<H26xIIIH6xH6xII4xH2xIIII4xI", image, 88, 0x10b, 0x400000, 0x1000, 0x200,
                     4, 4, 0x2000, 0x200, 3, 1 << 20, 4096, 1 << 20, 4096, 16)
    struct.pack_into("<II", image, 88 + 96 + 14 * 8, 0x1000, 72)
    struct.pack_into("<8sIIII12xI", image, 88 + 224, b".text", 72, 0x1000, 0x200, 0x200, 0x60000020)
    struct.pack_into("<IHH8xI", image, 0x200, 72, 2, 5, flags)
    return image


class DeviceCase(WineCase):
    def script(self, name, body):
        path = self.folder / name
        path.write_text(f"#!/bin/sh\n{body}\n")
        path.chmod(0o755)
        return path

    def assert_seen(self):
        device = self.one(self.objects(), type="ID3D11Device")
        self.one(self.objects(), type="ID3D11Buffer", name="seen", parent=device["id"])

    def on_fake_runtime(self, scenario, traits="", compares=False, **options):
        shutil.copy(DEVICES / "on_fake_runtime.exe", self.folder)
        for name in "d3d11.dll", "d3d12.dll":
            shutil.copy(DEVICES / "libfake_runtime.dll", self.folder / name)
        env = {"WINEDLLOVERRIDES": "d3d11,d3d12=n,b;winedbg.exe=", "FAKE": traits,
               "WINE_D3D_CONFIG": "renderer=gl"}
        done = self.record("on_fake_runtime.exe", scenario, env=wine() | env, **options)
        if compares:
            self.assertEqual(done.stdout,
                             self.windows("on_fake_runtime.exe", scenario, env=env).stdout)
        return done


class EveryDevice(DeviceCase):
    def test_while_a_dll_is_loaded_and_the_headers_stay_as_they_were(self):
        plain = self.windows(EARLY, env=ONE_THREAD).stdout
        for early in "function", "device":
            with self.subTest(early):
                self.assertEqual(self.record(EARLY, early, env=wine() | ONE_THREAD).stdout, plain)
                self.assert_seen()

    def test_also_from_a_folder_whose_name_is_not_ascii(self):
        shutil.copytree(STARTER.parent, self.folder / "größe 🌑")
        self.capture = self.folder / "capture"
        self.windows(self.folder / "größe 🌑" / STARTER.name, EARLY, "device",
                     env=ONE_THREAD | {"GPUNAMES_OUTPUT": "capture"})
        self.assert_seen()

    def test_a_starter_loads_the_hooks_for_another_process(self):
        self.capture = self.folder / "capture"
        self.windows(EARLY, "through", f"Z:{STARTER}",
                     env=ONE_THREAD | {"GPUNAMES_OUTPUT": "capture"})
        self.assert_seen()

    def test_a_dotnet_program_for_any_cpu_runs_as_64_bit(self):
        shutil.copy(DEVICES / "libearly.dll", self.folder / "mscoree.dll")
        (self.folder / "any.exe").write_bytes(dotnet_program(1))
        self.record("any.exe", env=wine() | {"WINEDLLOVERRIDES": "mscoree=n;winedbg.exe="})
        self.assert_seen()

    def test_success_that_is_not_s_ok(self):
        done = self.on_fake_runtime("clean_11", "occluded", flags=["--fail-on", "leaks,live"])
        self.assertIn("result 87a0001", done.stdout)
        self.one(self.objects(), type="ID3D11Device", state="destroyed")

    def test_direct3d_11_on_12(self):
        self.on_fake_runtime("on_12", flags=["--fail-on", "leaks"])
        objects = self.objects()
        self.one(objects, type="ID3D11Buffer", parent=self.one(objects, type="ID3D11Device")["id"])
        self.one(objects, name="kept", state="live")
        self.assertFalse(any(column(select(self.query("memory"), kind="heap"), "peak")))

    def test_breadcrumbs_turn_dred_on_in_a_factory(self):
        done = self.on_fake_runtime("idle_factory_12", flags=["--breadcrumbs"])
        self.assertEqual(done.stdout, "DRED 2 2\n")

    def test_the_newest_creating_methods(self):
        self.on_fake_runtime("newest_12")
        self.assertEqual(column(self.objects(), "type"),
                         ["ID3D12Device", "ID3D12RootSignature", "ID3D12QueryHeap"])


class Launchers(DeviceCase):
    def test_proton_is_given_the_starter(self):
        proton = self.script("proton", f'shift\nexec {shutil.which("wine")} "$@"')
        self.gpunames("run", "env", "A=1", proton, "waitforexitandrun", EARLY, env=wine())
        (self.capture,) = self.folder.glob("gpunames-early_host*")
        self.assert_seen()

    def test_a_script_that_calls_wine_and_cmd(self):
        (self.folder / "game.bat").write_text(f'@"Z:{EARLY}"\r\n'.replace("/", "\\"))
        self.record(self.script("play", "wine cmd /c game.bat"), env=wine())
        self.assert_seen()

    def test_what_steam_passes_on_and_what_its_container_is_shown(self):
        entry = self.script("_v2-entry-point", 'printf "%s\\n" "$PRESSURE_VESSEL_FILESYSTEMS_RO" '
                                               '"$PRESSURE_VESSEL_FILESYSTEMS_RW" "$@"')
        windowed = shutil.copy(STARTER.with_name("gpunames-startw64.exe"), self.folder / "game.exe")
        before = ["--verb=waitforexitandrun", "--", "/x/proton", "waitforexitandrun"]
        done = self.record("env", entry, *before, windowed, D3D,
                           env={"PRESSURE_VESSEL_FILESYSTEMS_RW": "/mine"})
        self.assertEqual(done.stdout.splitlines(), [
            str(STARTER.parent), f"{self.capture}:/mine", *before,
            str(STARTER.with_name("gpunames-startw64.exe")), str(windowed), str(D3D)])

    def test_other_commands_get_their_arguments_as_given(self):
        self.assertEqual(self.record("echo", "run", D3D).stdout, f"run {D3D}\n")
        self.script("wine", 'echo "$@"')
        for words in ("wine", D3D), ("--", self.folder / "wine", D3D), ("umu-run", D3D):
            self.assertEqual(self.record("env", "printf", "%s\n", *words).stdout.splitlines(),
                             list(map(str, words)))
        done = self.record("sh", "-c", "wine --version; wine setup.msi /q; exec wine absent.exe",
                           env={"PATH": f"{self.folder}:{os.environ['PATH']}"})
        self.assertEqual(done.stdout, "--version\nsetup.msi /q\nabsent.exe\n")

    def test_a_wine_that_wraps_another_does_not_find_our_link_again(self):
        (self.folder / "real").mkdir()
        self.script("real/wine", 'echo real "$@"')
        self.script("wine", 'test -z "$AGAIN" || exit 9; export AGAIN=1\n'
                            'exec "$(which -a wine | grep -vx "$0" | head -1)" "$@"')
        env = {"PATH": f"{self.folder}:{self.folder}/real:{os.environ['PATH']}"}
        self.assertEqual(self.record("sh", "-c", "wine --version", env=env).stdout,
                         "real --version\n")

    def with_stand_in(self, *command, **variables):
        """Runs the command with a Wine that prints the name of the program that it is given."""
        (self.folder / "bin").mkdir(exist_ok=True)
        self.script("bin/wine", 'basename "$1"')
        path = f"{self.folder}/bin:{os.environ['PATH']}"
        return self.record(*command, env={"PATH": path} | variables)

    def test_wine_is_followed_behind_wrappers_and_in_scripts_that_do_not_ask_for_it(self):
        self.script("inner", f'command -v wine >/dev/null 2>&1 && exec ${{WINE:-wine}} "{D3D}"')
        outer = self.script("outer", '# which wine\nexec "$(dirname "$0")/inner"')
        for command in ([outer], ["flock", "lock", "wine", D3D],
                        ["env", "A=1", "timeout", "60", self.folder / "bin/wine", D3D]):
            self.assertEqual(self.with_stand_in(*command).stdout, f"{STARTER.name}\n")

    def test_a_script_that_asks_where_wine_is_gets_the_true_answer(self):
        self.script("helper.sh", "which wine")
        for question in ('readlink -f "$(command -v wine 2>/dev/null)"', ". ./helper.sh",
                         'for name in wine; do which "$name"; done'):
            play = self.script("play", f'{question}\nwine "{D3D}"')
            done = self.with_stand_in(play)
            self.assertEqual(done.stdout, f"{self.folder}/bin/wine\nd3d.exe\n")
            self.assertRegex(done.stderr, "(play|helper.sh) may ask where Wine is")
        self.assertIn(STARTER.name, self.with_stand_in(play, GPUNAMES_WINE_LINK="1").stdout)

    def test_path_stays_as_it_is_for_other_programs_and_on_request(self):
        for done in (self.with_stand_in("printenv", "PATH"),
                     self.with_stand_in("sh", "-c", "echo $PATH wine", GPUNAMES_NO_WINE_LINK="1")):
            self.assertTrue(done.stdout.startswith(f"{self.folder}/bin:"), done.stdout)


class DebugLayer(DeviceCase):
    def messages(self):
        return [(row["id"], row["severity"], row["count"], column(row["objects"], "name"),
                 row["labels"]) for row in self.query("messages")
                if row["id"].startswith("D3D")]

    def test_errors_fail_the_gate_and_the_program_sees_no_layer(self):
        done = self.on_fake_runtime("errors_11", flags=VALIDATED, status=23, compares=True)
        self.assertIn("--fail-on errors: 21 found", done.stderr)
        self.assertEqual(self.messages(), [("D3D11-66", "error", 1, [], []),
                                           ("D3D11-341", "error", 20, ["main"], ["Shadows"]),
                                           ("D3D11-237", "warning", 1, [], [])])

    def test_a_clean_program_passes_only_where_there_is_a_layer(self):
        with_layer = self.on_fake_runtime("clean_11", flags=VALIDATED)
        self.assertNotIn("not validated", with_layer.stderr)
        done = self.on_fake_runtime("clean_11", "no_layer", flags=VALIDATED, status=23)
        self.assertIn("had no debug layer", done.stderr)
        self.assertEqual({done.stdout, with_layer.stdout},
                         {"result 0, flags 0, queue 0\ndevice 0\n"})
        done = self.on_fake_runtime("errors_12", "no_layer", flags=VALIDATED, status=23)
        self.assertIn("had no debug layer", done.stderr)

    def test_a_program_keeps_its_own_queue_and_filter(self):
        done = self.on_fake_runtime("own_queue_11")
        self.assertEqual(done.stdout,
                         "result 0, flags 2, queue 1\nstored 4, retrievable 0\nstored 1\n")
        self.assertEqual([row[:3] for row in self.messages()],
                         [("D3D11-341", "error", 4), ("D3D11-237", "warning", 1)])

    def test_messages_that_were_pushed_out_keep_the_gate_from_passing(self):
        done = self.on_fake_runtime("flood_11", flags=VALIDATED, status=23)
        self.assertIn("dropped some messages", done.stderr)
        self.assertEqual(self.messages(), [("D3D11-237", "warning", 8, [], [])])

    def test_direct3d_12_by_callback_and_without(self):
        for scenario, traits, is_shown in (("errors_12", "", 0), ("two_devices_12", "callback", 0),
                                           ("factory_12", "callback", 0), ("own_layer_12", "", 1)):
            with self.subTest(scenario):
                done = self.on_fake_runtime(scenario, traits, flags=VALIDATED, status=23)
                self.assertEqual(done.stdout.removeprefix("DRED 0 0\n"), f"queue {is_shown}\n")
                self.assertEqual(self.messages(),
                                 [("D3D12-527", "error", 1, ["Scene", "Other"], ["Upload"])])

    def test_the_layer_stays_off_unless_it_is_asked_for(self):
        self.on_fake_runtime("errors_12", flags=["--fail-on", "errors"])
        self.assertEqual(self.messages(), [])


class Memory(WineCase):
    def heaps(self):
        return {heap["use"]: heap["bytes"]
                for heap in select(self.query("memory"), kind="heap") if heap["peak"]}

    def test_direct3d_12_has_the_devices_sizes_in_three_heaps(self):
        texture = int(self.d3d("12", "heaps_12").stdout.split()[0])
        self.assertEqual(self.heaps(), {"device-local": texture, "upload": (1 << 20) + PAGE,
                                        "readback": 2 * PAGE})
        objects = self.objects()
        self.one(objects, name="texture", size=10924, device_size=texture, kind="texture")
        self.one(objects, name="constants", size=256, device_size=PAGE, kind="staging")
        placed = self.one(objects, size=1000, kind="staging")
        self.assertEqual([(b["offset"], b["size"]) for b in placed["bindings"]], [(0, PAGE)])
        rows = self.query("memory")
        self.one(rows, kind="gap", last_name="gone", offset=PAGE, bytes=PAGE)
        local = self.one(rows, kind="heap", use="device-local", bytes=texture)
        self.assertNotEqual(local["adapter"], "Direct3D 12")
        self.assertGreater(local["budget"], 0)

    def test_direct3d_11_goes_by_usage_and_access(self):
        self.d3d("11", "heaps_11")
        self.assertEqual(self.heaps(), {"device-local": 1024, "upload": 6144, "readback": 8192})
        rows = self.query("memory", "--by", "kind")
        self.one(rows, path=["vertex"], bytes=3072)
        self.one(rows, path=["staging"], bytes=12288)

    def test_a_refused_heap_is_a_finding(self):
        done = self.on_fake("refused_heap", flags=["--fail-on", "refused"], status=23)
        self.assertRegex(done.stderr, r"refused: 1.00 GiB of ID3D12Heap, E_OUTOFMEMORY\n"
                                      r".*memory.c:\d+  refused_heap")
        self.one(self.query("memory"), kind="refused", heap=2, bytes=1 << 30)


class Waits(DeviceCase):
    def test_a_map_and_the_polling_of_a_query_are_causes(self):
        self.on_fake_runtime("waits_11", "slow", flags=["--frame-label", "Tick"])
        frames = self.query("frames")
        self.one(frames[20]["causes"], kind="wait", name="Readback")
        self.assertTrue(select(frames[30]["causes"], kind="wait", name="Done"), frames[30])


class Pdbs(DeviceCase):
    def build(self):
        libgcc = self.execute("x86_64-w64-mingw32-gcc", "-print-libgcc-file-name").stdout.strip()
        self.execute("clang", "--target=x86_64-w64-mingw32", "-g", "-gcodeview", "-fuse-ld=lld",
                     SOURCE / "tests/windows/devices/with_pdb.c", f"-L{Path(libgcc).parent}",
                     "-Wl,--pdb=game.pdb,-S", "-ld3d11", "-o", "game.exe")

    def frames(self, **options):
        lines = self.gpunames("objects", self.capture, "--json", **options)
        stack = self.one(map(strict_json, lines.stdout.splitlines()), type="ID3D11Buffer")["stack"]
        return [(frame.get("function"), frame.get("line")) for frame in stack[:2]], lines.stderr

    def test_only_the_matching_pdb_is_read_and_what_is_missing_is_named(self):
        self.build()
        expected = [("make_inlined", 7), ("main", 12)]
        no_tool = {"LLVM_SYMBOLIZER_PATH": "/absent"}
        self.record("game.exe", env=wine() | no_tool)
        self.assertIn("needs llvm-symbolizer", self.frames(env=no_tool)[1])
        dying = {"LLVM_SYMBOLIZER_PATH": str(self.script("dying", "exit 1"))}
        self.assertIn("llvm-symbolizer failed", self.frames(env=dying)[1])
        self.assertEqual(self.frames()[0], expected)
        lines = self.windows(GPUNAMES_EXE, "objects", self.capture, "--json").stdout.splitlines()
        stack = self.one(map(json.loads, lines), type="ID3D11Buffer")["stack"]
        self.assertEqual(column(stack[:2], "function"), ["make_inlined", "main"])

        pdb = (self.folder / "game.pdb").read_bytes()
        program = (self.folder / "game.exe").read_bytes()
        guid = program[program.index(b"RSDS") + 4:][:16]
        (self.folder / "game.exe").unlink()
        (self.folder / "game.pdb").unlink()
        self.assertIn("its PDB is not there", self.frames()[1])
        for content, problem in ((pdb.replace(guid, bytes(16)), "of another build"),
                                 (pdb[:4096], "damaged")):
            (self.capture / "game.pdb").write_bytes(content)
            frames, notes = self.frames()
            self.assertEqual(frames[0], (None, None))
            self.assertIn(f"its PDB is {problem}", notes)

        (self.capture / "game.pdb").write_bytes(pdb)
        counting = self.script("counting", 'echo >> started\nexec llvm-symbolizer "$@"')
        self.gpunames("symbolize", self.capture, env={"LLVM_SYMBOLIZER_PATH": str(counting)})
        self.assertEqual((self.folder / "started").read_text(), "\n")
        (self.capture / "game.pdb").unlink()
        self.assertEqual(self.frames(env=no_tool)[0], expected)


class VulkanOnWindows(DeviceCase):
    def variables(self):
        done = self.windows(GPUNAMES_EXE, "run", "./shell.exe", "/c", "set VK_")
        return dict(line.split("=", 1) for line in done.stdout.splitlines()), done.stderr

    def test_the_layer_is_implicit_where_the_loader_allows_it(self):
        wine()
        system = SHARED / "wine/drive_c/windows/system32"
        shutil.copy(system / "cmd.exe", self.folder / "shell.exe")
        # The first file has no version, and the second that of Windows.
        shutil.copy(D3D, self.folder / "vulkan-1.dll")
        self.assertEqual(self.variables()[0]["VK_INSTANCE_LAYERS"], "VK_LAYER_GPUNAMES_tracker")
        # Wine would put its own vulkan-1.dll in the place of a file that has this mark.
        (self.folder / "vulkan-1.dll").write_bytes(
            (system / "kernel32.dll").read_bytes().replace(b"Wine builtin DLL", bytes(16)))
        variables, notes = self.variables()
        self.assertNotIn("VK_INSTANCE_LAYERS", variables)
        folder = Path(variables["VK_ADD_IMPLICIT_LAYER_PATH"][2:].replace("\\", "/"))
        layers = [json.loads(path.read_text())["layer"] for path in folder.iterdir()]
        self.assertEqual(sorted(column(layers, "library_arch")), ["32", "64"])
        for layer in layers:
            self.assertTrue((folder / layer["library_path"].replace("\\", "/")).exists())

        # Under Wine every process is elevated.
        command = notes[notes.index("reg add"):].splitlines()[0]
        (self.folder / "register.bat").write_text(command + "\r\n")
        self.addCleanup(self.windows, "reg", "delete", r"HKLM\SOFTWARE\Khronos\Vulkan", "/f")
        self.windows("cmd", "/c", "register.bat")
        variables, notes = self.variables()
        self.assertEqual(variables["VK_INSTANCE_LAYERS"], "VK_LAYER_GPUNAMES_tracker")
        self.assertNotIn("elevated", notes)


class StacksAgainstTheSystem(WineCase):
    def test_frames_of_every_shape_on_a_thread_and_on_a_fiber(self):
        lines = self.d3d("11", "stacks").stdout.splitlines()[:-1]
        buffers = self.objects(type="ID3D11Buffer")
        self.assertEqual((len(buffers), len(lines)), (221, 221))
        depths = set()
        for buffer, line in zip(buffers, lines):
            frames = [frame for frame in buffer["stack"] if not frame.get("inlined")]
            depths.add(len(frames))
            callers = frames[column(frames, "function").index("make_buffer_here") + 1:]
            # Wine's unwinder goes on past the null address that ends the stack.
            theirs = (line + " ").partition(" 0x0 ")[0].split()[1:]
            self.assertEqual(column(callers, "offset"),
                             theirs[:len(callers)] if len(frames) == 32 else theirs)
        self.assertEqual(max(depths), 32)
