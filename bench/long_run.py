#!/usr/bin/env python3
"""Eight hours of a game, as fast as they go: long_run.py BUILD_FOLDER [FRAMES]"""

from __future__ import annotations

import json
import shutil
import sys
import tempfile
from pathlib import Path

from setups import NO_LAYER, Bench, Setup, print_table

EIGHT_HOURS = 1_700_000
MODES = ("steady", "numbered", "changing")
REGIONS = 2000
MIB = 1 << 20


def fake_driver(bench: Bench) -> dict[str, str]:
    """The tests' driver does no work, and presents without a window."""
    library = bench.build / "tests/libfake_driver.so"
    if not library.exists():
        raise SystemExit(f"{library} is missing; build the tests first")
    manifest = bench.folder / "fake.json"
    manifest.write_text(json.dumps({
        "file_format_version": "1.0.0",
        "ICD": {"library_path": str(library), "api_version": "1.3.0"}}))
    return {"VK_DRIVER_FILES": str(manifest)}


def queries(frames: int) -> dict[str, str]:
    plain = ("objects", "leaks", "memory", "messages", "labels", "labels --json", "crash",
             "frames", "churn")
    return {query: f"{query} capture" for query in plain} | {
        "labels --frame": f"labels capture --frame {frames - 1}",
        "memory --at": f"memory capture --at frame:{frames // 100}",
        "diff": f"diff capture@frame:{frames // 100} capture@frame:{frames - 1}",
        "report": "report capture -o report.html"}


def check_counts(bench: Bench, frames: int) -> None:
    output = bench.run(NO_LAYER, [bench.gpunames, "labels", "capture", "--fold", "--json"]).output
    counts = [json.loads(line)["count"] for line in output.splitlines()]
    if counts != [frames, frames * REGIONS]:
        raise SystemExit(f"{frames} frames gave the counts {counts}")


def measure(bench: Bench, mode: str, frames: int) -> list[str]:
    shutil.rmtree(bench.folder / "capture", ignore_errors=True)
    setup = Setup("gpunames", fake_driver(bench), flags=["-o", "capture"])
    run = bench.run(setup, [str(bench.build / "bench/bench_long_run"), mode, str(frames)])
    check_counts(bench, frames)
    size = sum(path.stat().st_size for path in (bench.folder / "capture").iterdir())
    times = [bench.run(NO_LAYER, [bench.gpunames, *query.split()], keep_output=False).wall
             for query in queries(frames).values()]
    written = f"{int(run.output) / MIB:.1f}" if run.output else "unknown"
    return [f"{run.wall:.1f}", f"{size / MIB:.1f}", written, *(f"{time:.2f}" for time in times)]


def eight_hours(bench: Bench, frames: int = EIGHT_HOURS) -> None:
    titles = ["the run, s", "capture, MiB", "written to storage, MiB",
              *(f"`{query}`, s" for query in queries(frames))]
    columns = [measure(bench, mode, frames) for mode in MODES]
    print_table(f"{frames:,} frames of {REGIONS:,} regions",
                [["Labels", *MODES], *(list(row) for row in zip(titles, *columns))])


def main(arguments: list[str]) -> None:
    if len(arguments) not in (1, 2):
        raise SystemExit(__doc__)
    build = Path(arguments[0]).resolve()
    with tempfile.TemporaryDirectory(dir=build) as folder:
        eight_hours(Bench(build, Path(folder)), int(arguments[1]) if arguments[1:] else EIGHT_HOURS)


if __name__ == "__main__":
    main(sys.argv[1:])
