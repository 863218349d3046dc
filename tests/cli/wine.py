"""A Wine prefix, with its server kept running between tests.

TEST_DXVK may name a folder with DXVK's DLLs, on which Direct3D 10 and 11 then run."""

import atexit
import os
import shutil
import subprocess
from pathlib import Path

from harness import BUILD, PREFIX, SHARED, Case, display, environment, required

WINDOWS = next(PREFIX.glob("lib*/**/gpunames/windows"), PREFIX / "windows")
DXVK = os.environ.get("TEST_DXVK")
DXVK_LIBRARIES = ("d3d9", "d3d10core", "d3d11", "dxgi")


def find_programs():
    """As for a game, DXVK goes beside the programs. Those in other folders get Wine's DLLs: the
    fakes wrap those, and DXVK hangs if a device is made while a DLL is being loaded."""
    built = BUILD / "mingw64/tests/windows"
    if not DXVK:
        return built
    copy = shutil.copytree(built, SHARED / "programs", ignore=shutil.ignore_patterns("CMakeFiles"))
    for name in DXVK_LIBRARIES:
        (copy / f"{name}.dll").symlink_to(required(Path(DXVK, f"{name}.dll").resolve()))
    return copy


PROGRAMS = find_programs()
D3D = PROGRAMS / "d3d.exe"
GPUNAMES_EXE = WINDOWS / "bin/gpunames.exe"

_wine = {}


def start_wine():
    required(GPUNAMES_EXE)
    _wine.update(display(), WINEPREFIX=str(SHARED / "wine"), WINEDEBUG="-all", LC_ALL="C.UTF-8",
                 WINEDLLOVERRIDES="mscoree,mshtml,winedbg.exe,winemenubuilder.exe=")
    quietly = {"env": environment(_wine), "stdin": subprocess.DEVNULL,
               "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    (SHARED / "wine").mkdir()
    subprocess.run(["wineserver", "--persistent"], check=True, **quietly)
    atexit.register(subprocess.run, ["wineserver", "--kill"], **quietly)
    subprocess.run(["wine", "wineboot", "--init"], check=True, **quietly)
    if DXVK:
        # Xvfb's RandR gives a refresh rate of 0, by which DXVK divides. Without RandR it is 60.
        subprocess.run(["wine", "reg", "add", r"HKCU\Software\Wine\X11 Driver", "/v", "UseXRandR",
                        "/d", "N"], check=True, **quietly)
        subprocess.run(["wineserver", "--kill"], check=True, **quietly)
        subprocess.run(["wineserver", "--wait"], check=True, **quietly)
        subprocess.run(["wineserver", "--persistent"], check=True, **quietly)
        subprocess.run(["wine", "wineboot"], check=True, **quietly)
    # While one program has a desktop, no test waits for another to start and to close. A test must
    # not be the first: the desktop's process would keep its standard error open for ever.
    keeper = subprocess.Popen(["wine", PROGRAMS / "desktop.exe"],
                              **quietly | {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE})
    atexit.register(keeper.communicate)
    keeper.stdout.readline()


def wine(on_dxvk=True):
    """The environment for Windows programs. The prefix is made on first use."""
    if not _wine:
        start_wine()
    if not DXVK:
        return _wine
    # Wine loads a DLL beside the program unless it is told to use its own.
    overrides = f"{','.join(DXVK_LIBRARIES)}={'n,b' if on_dxvk else 'b'}"
    return _wine | {"WINEDLLOVERRIDES": f"{_wine['WINEDLLOVERRIDES']};{overrides}",
                    "DXVK_LOG_LEVEL": "none", "DXVK_LOG_PATH": "none", "DXVK_STATE_CACHE": "0"}


def wine_for(version):
    """DXVK has no Direct3D 12, and Wine's needs Wine's own DXGI."""
    return wine(on_dxvk=version != "12")


class WineCase(Case):
    def d3d(self, version, *arguments, env=None, **options):
        return self.record(D3D, version, *arguments, env=wine_for(version) | (env or {}), **options)

    def unrecorded(self, version, *arguments):
        return self.execute("wine", D3D, version, *arguments, env=wine_for(version))

    def windows(self, *command, env=None, **options):
        return self.execute("wine", *command, env=wine() | (env or {}), **options)

    def on_fake(self, scenario, **options):
        for path in (D3D, PROGRAMS / "liblate_plugin.dll", PROGRAMS / "fake/d3d12.dll"):
            shutil.copy(path, self.folder)
        return self.record("d3d.exe", "12", scenario, **options,
                           env=wine() | {"WINEDLLOVERRIDES": "d3d12=n;winedbg.exe="})
