"""A Wine prefix, with its server kept running between tests."""

import atexit
import shutil
import subprocess

from harness import BUILD, PREFIX, SHARED, Case, display, environment, required

WINDOWS = next(PREFIX.glob("lib*/**/gpunames/windows"), PREFIX / "windows")
PROGRAMS = BUILD / "mingw64/tests/windows"
D3D = PROGRAMS / "d3d.exe"
GPUNAMES_EXE = WINDOWS / "bin/gpunames.exe"

_wine = {}


def wine():
    """The environment for Windows programs. The prefix is made on first use."""
    if not _wine:
        required(GPUNAMES_EXE)
        _wine.update(display(), WINEPREFIX=str(SHARED / "wine"), WINEDEBUG="-all", LC_ALL="C.UTF-8",
                     WINEDLLOVERRIDES="mscoree,mshtml,winedbg.exe,winemenubuilder.exe=")
        quietly = {"env": environment(_wine), "stdin": subprocess.DEVNULL,
                   "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        (SHARED / "wine").mkdir()
        subprocess.run(["wineserver", "--persistent"], check=True, **quietly)
        atexit.register(subprocess.run, ["wineserver", "--kill"], **quietly)
        subprocess.run(["wine", "wineboot", "--init"], check=True, **quietly)
        # While one program has a desktop, no test waits for another to start and to close.
        keeper = subprocess.Popen(["wine", "notepad"], **quietly)
        atexit.register(keeper.kill)
    return _wine


class WineCase(Case):
    def d3d(self, *arguments, env=None, **options):
        return self.record(D3D, *arguments, env=wine() | (env or {}), **options)

    def windows(self, *command, env=None, **options):
        return self.execute("wine", *command, env=wine() | (env or {}), **options)

    def on_fake(self, scenario, **options):
        for path in (D3D, PROGRAMS / "liblate_plugin.dll", PROGRAMS / "fake/d3d12.dll"):
            shutil.copy(path, self.folder)
        return self.record("d3d.exe", "12", scenario, **options,
                           env=wine() | {"WINEDLLOVERRIDES": "d3d12=n;winedbg.exe="})
