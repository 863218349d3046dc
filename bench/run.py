#!/usr/bin/env python3
"""Runs the benchmark: run.py BUILD_FOLDER [PART...]"""

from __future__ import annotations

import sys
import tempfile
from pathlib import Path
from typing import Callable

import calls
import long_run
import passes
import programs
import scale
from setups import OBJECT_TRACKER, Bench

PARTS: dict[str, Callable[[Bench], None]] = {
    "calls": calls.against_peers,
    "options": calls.with_options,
    "passes": passes.automatic_regions,
    "start": programs.start_up,
    "runs": programs.whole_runs,
    "direct3d": programs.direct3d,
    "scale": scale.live_objects,
    "endless": scale.endless,
    "long": long_run.eight_hours,
    "viewer": scale.viewer,
}
ON_REQUEST: dict[str, Callable[[Bench], None]] = {
    "instructions": programs.instructions,
    "quick": lambda bench: calls.against_peers(bench, [OBJECT_TRACKER]),
    "targets": calls.targets,
}


def main(arguments: list[str]) -> None:
    parts = PARTS | ON_REQUEST
    if not arguments or not set(arguments[1:]) <= set(parts):
        raise SystemExit(f"{__doc__}\nParts: {', '.join(parts)}")
    build = Path(arguments[0]).resolve()
    for name in arguments[1:] or PARTS:
        with tempfile.TemporaryDirectory(dir=build) as folder:
            parts[name](Bench(build, Path(folder)))


if __name__ == "__main__":
    main(sys.argv[1:])
