"""Runs the installed gpunames on the tests' programs, through the real loader."""

import atexit
import glob
import json
import os
import shutil
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ["TEST_BUILD"])
PREFIX = Path(os.environ["TEST_PREFIX"])
GPUNAMES = PREFIX / "bin/gpunames"
SCENARIOS = BUILD / "tests/scenarios"
DEMO = BUILD / "examples/demo"
CHROMIUM = Path("/usr/lib/chromium")
SANITIZED = bool(os.environ.get("TEST_SANITIZE"))
TIMEOUT = 300

SHARED = Path(tempfile.mkdtemp(prefix="gpunames-tests-"))
atexit.register(shutil.rmtree, SHARED, ignore_errors=True)


def required(path):
    if not path or not Path(path).exists():
        raise RuntimeError(f"{path} is missing; scripts/dependencies test installs it")
    return path


def driver(name, library):
    manifest = SHARED / f"{name}.json"
    manifest.write_text(json.dumps({
        "file_format_version": "1.0.0",
        "ICD": {"library_path": str(required(library)), "api_version": "1.3.0"}}))
    return {"VK_DRIVER_FILES": str(manifest)}


def new_loader():
    folder = SHARED / "loader"
    folder.mkdir()
    (folder / "libvulkan.so.1").symlink_to(required(CHROMIUM / "libvulkan.so.1"))
    return {"LD_LIBRARY_PATH": str(folder)}


def new_validation():
    folder = SHARED / "validation"
    folder.mkdir()
    (folder / "validation.json").write_text(json.dumps({"file_format_version": "1.2.0", "layer": {
        "name": "VK_LAYER_KHRONOS_validation", "type": "GLOBAL", "api_version": "1.4.0",
        "library_path": str(required(CHROMIUM / "libVkLayer_khronos_validation.so")),
        "implementation_version": "1", "description": "validation",
        "instance_extensions": [{"name": "VK_EXT_debug_utils", "spec_version": "2"}]}}))
    return {"VK_LAYER_PATH": str(folder)}


LAVAPIPE = driver("lavapipe", next(iter(glob.glob("/usr/lib/*/libvulkan_lvp.so")), "lavapipe"))
SWIFTSHADER = driver("swiftshader", CHROMIUM / "libvk_swiftshader.so")
FAKE = driver("fake", BUILD / "tests/libfake_driver.so")
NEW_LOADER = new_loader()
NEW_VALIDATION = new_validation()
WITHOUT_LAUNCHER = {"VK_ADD_LAYER_PATH": str(PREFIX / "share/vulkan/explicit_layer.d"),
                    "VK_INSTANCE_LAYERS": "VK_LAYER_GPUNAMES_tracker"}
REAL_STACKS = {
    "lavapipe, old loader": LAVAPIPE,
    "lavapipe, new loader": LAVAPIPE | NEW_LOADER,
    "SwiftShader, old loader": SWIFTSHADER,
    "SwiftShader, new loader": SWIFTSHADER | NEW_LOADER,
}

SYNC_CHECKS = {"VK_LAYER_ENABLES": "VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT"}
NEW_SYNC_CHECKS = NEW_VALIDATION | NEW_LOADER | {"VK_KHRONOS_VALIDATION_VALIDATE_SYNC": "true"}

_display = {}


def display():
    """The environment for a program with a window. The X server starts on first use."""
    if not _display:
        read, write = os.pipe()
        server = subprocess.Popen(
            ["Xvfb", "-noreset", "-nolisten", "tcp", "-displayfd", str(write),
             "-screen", "0", "1024x768x24"],
            pass_fds=[write], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        atexit.register(server.wait)
        atexit.register(server.terminate)
        os.close(write)
        with os.fdopen(read) as number:
            _display["DISPLAY"] = ":" + str(int(number.readline()))
    return _display


def environment(extra=None):
    kept = {key: value for key, value in os.environ.items()
            if not key.startswith(("VK_", "GPUNAMES_", "XDG_", "WINE"))
            and key not in ("NO_COLOR", "DISPLAY", "WAYLAND_DISPLAY", "DEBUGINFOD_URLS")}
    # Scenarios leak on purpose, and drivers leak by themselves.
    sanitizers = {"ASAN_OPTIONS": "detect_leaks=0:exitcode=86", "UBSAN_OPTIONS": "exitcode=86",
                  "TSAN_OPTIONS": f"exitcode=86:suppressions={SOURCE}/tests/thread.supp"}
    return (kept | sanitizers | LAVAPIPE | {"HOME": str(SHARED), "XDG_RUNTIME_DIR": str(SHARED),
                                            "NODEVICE_SELECT": "1"} | (extra or {}))


def strict_json(text):
    def refuse(constant):
        raise ValueError(constant)
    return json.loads(text, parse_constant=refuse)


def select(rows, **fields):
    return [row for row in rows if all(row.get(key) == value for key, value in fields.items())]


def column(rows, field):
    return [row[field] for row in rows]


def words(command):
    return [word if isinstance(word, bytes) else str(word) for word in command]


class Case(unittest.TestCase):
    """Each test has a working folder of its own."""

    maxDiff = None

    def setUp(self):
        self.folder = Path(tempfile.mkdtemp(dir=SHARED))
        self.addCleanup(shutil.rmtree, self.folder, ignore_errors=True)
        self.capture = None
        self.captures = 0

    def execute(self, *command, env=None, status=0, **options):
        """Decodes the output strictly: all that gpunames prints is UTF-8."""
        done = subprocess.run(words(command), cwd=self.folder, env=environment(env),
                              capture_output=True, timeout=TIMEOUT, encoding="utf-8",
                              **{"stdin": subprocess.DEVNULL, **options})
        if status is not None:
            self.assertEqual(done.returncode, status, (done.stdout + done.stderr)[-4000:])
        return done

    def gpunames(self, *arguments, env=None, **options):
        # GCC 12's leak checker crashes if libdw's thread-local block starts 16 bytes into a page.
        checks_leaks = {"ASAN_OPTIONS": "exitcode=86:intercept_tls_get_addr=0"}
        is_query = arguments and arguments[0] not in ("run", "doctor")
        return self.execute(GPUNAMES, *arguments,
                            env=(checks_leaks if is_query else {}) | (env or {}), **options)

    def run_command(self, program, flags):
        self.captures += 1
        self.capture = self.folder / f"capture{self.captures}"
        return ["run", "-o", self.capture, *flags, "--", *program]

    def record(self, *program, flags=(), **options):
        return self.gpunames(*self.run_command(program, flags), **options)

    def scenario(self, *arguments, **options):
        return self.record(SCENARIOS, *arguments, **options)

    def start(self, *command, env=None):
        """Starts a command whose input and output are pipes; it is ended with the test."""
        process = subprocess.Popen(words(command), cwd=self.folder, env=environment(env),
                                   stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                                   stderr=subprocess.PIPE, encoding="utf-8",
                                   start_new_session=True)
        self.addCleanup(self.stop, process)
        return process

    def start_scenario(self, *arguments, flags=(), env=None):
        """Returns once the scenario has announced that it is ready."""
        process = self.start(GPUNAMES, *self.run_command([SCENARIOS, *arguments], flags), env=env)
        self.assertEqual(process.stdout.readline(), "ready\n")
        return process

    @staticmethod
    def stop(process):
        with process:
            try:
                os.killpg(process.pid, 9)
            except ProcessLookupError:
                pass

    def query(self, command, *arguments, **options):
        done = self.gpunames(command, self.capture, "--json", *arguments, **options)
        self.notes = done.stderr
        return [strict_json(line) for line in done.stdout.split("\n")[:-1]]

    def text(self, command, *arguments):
        return self.gpunames(command, self.capture, *arguments).stdout

    def objects(self, **fields):
        return select(self.query("objects"), **fields)

    def one(self, rows, **fields):
        found = select(rows, **fields)
        self.assertEqual(len(found), 1, f"{fields} in {rows}"[:4000])
        return found[0]

    def await_query(self, condition, command, *arguments):
        """Asks again until the rows meet the condition."""
        deadline = time.monotonic() + TIMEOUT / 4
        while not condition(rows := self.query(command, *arguments)):
            self.assertLess(time.monotonic(), deadline, rows)
            time.sleep(0.02)
        return rows

    def capture_file(self):
        (path,) = self.capture.glob("*.gpunames")
        return path

    def assert_one_line(self, done, pattern):
        self.assertEqual(done.stdout, "")
        self.assertRegex(done.stderr, rf"\Agpunames: [^\n]*{pattern}[^\n]*\n\Z")
