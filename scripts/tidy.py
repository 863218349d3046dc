#!/usr/bin/env python3
"""Runs clang-tidy on each source named on standard input: tidy.py BUILD_FOLDER

The build must be up to date. A source is passed over if it was clean, and neither it, its object
file nor the checks have changed since; the build renews that object for any header or flag.
"""

from __future__ import annotations

import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def object_files(build: Path) -> dict[Path, Path]:
    objects: dict[Path, Path] = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        words = shlex.split(entry["command"])
        objects.setdefault(Path(entry["file"]).resolve(),
                           Path(entry["directory"], words[words.index("-o") + 1]))
    return objects


def check(source: Path, build: Path, compiled: Path | None) -> bool:
    stamp = build / "tidy" / source.relative_to(ROOT)
    if compiled and compiled.exists() and stamp.exists() and all(
            path.stat().st_mtime_ns < stamp.stat().st_mtime_ns
            for path in (source, compiled, ROOT / ".clang-tidy")):
        return True
    done = subprocess.run(
        ["clang-tidy", "--quiet", "-p", build, f"--extra-arg=-I{ROOT / 'include'}", source],
        stdout=subprocess.PIPE, stderr=subprocess.STDOUT, errors="replace")
    if done.returncode:
        print(done.stdout, flush=True)
        return False
    stamp.parent.mkdir(parents=True, exist_ok=True)
    stamp.touch()
    return True


def main(build: Path) -> None:
    """A source that only the Windows build compiles is checked with that build's flags."""
    native = object_files(build)
    windows = object_files(build / "mingw64")

    def check_one(source: Path) -> bool:
        if source in windows and source not in native:
            return check(source, build / "mingw64", windows[source])
        return check(source, build, native.get(source))

    sources = [Path(line).resolve() for line in sys.stdin.read().splitlines()]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        sys.exit(0 if all(list(pool.map(check_one, sources))) else 1)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        raise SystemExit(__doc__)
    main(Path(sys.argv[1]).resolve())
