#!/usr/bin/env python3
"""Eight hours of a game, as fast as they go: long_run.py BUILD_FOLDER [FRAMES]"""

from __future__ import annotations

import json
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import following
from setups import NO_LAYER, Bench, Setup, print_table

EIGHT_HOURS = 1_700_000
MODES = ("steady", "numbered", "changing")
REGIONS = 2000
MIB = 1 << 20
# The last frames come at the pace of a game, and the viewer follows them.
FRAME_RATE = 60
PACED_SECONDS = 40
YOUNG_FRAMES = 1200
BUDGETS = "memory max=512M\nobjects type=VkBuffer max=100000\nframe_time stat=p95 max=1s\n"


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
             "frames", "churn", "growth")
    return {query: f"{query} capture" for query in plain} | {
        "labels --frame": f"labels capture --frame {frames - 1}",
        "memory --at": f"memory capture --at frame:{frames // 100}",
        "diff": f"diff capture@frame:{frames // 100} capture@frame:{frames - 1}",
        "check": "check capture --fail-on leaks,errors --budgets budgets",
        "report": "report capture -o report.html"}


def check_counts(bench: Bench, frames: int) -> None:
    output = bench.run(NO_LAYER, [bench.gpunames, "labels", "capture", "--fold", "--json"]).output
    counts = [json.loads(line)["count"] for line in output.splitlines()]
    if counts != [frames, frames * REGIONS]:
        raise SystemExit(f"{frames} frames gave the counts {counts}")


def record(bench: Bench, mode: str, frames: int) -> dict[str, str]:
    shutil.rmtree(bench.folder / "capture", ignore_errors=True)
    setup = Setup("gpunames", fake_driver(bench), flags=["-o", "capture"])
    program = [str(bench.build / "bench/bench_long_run"), mode,
               str(frames - PACED_SECONDS * FRAME_RATE), str(PACED_SECONDS)]
    started = time.perf_counter()
    with subprocess.Popen(bench.command(setup, program), cwd=bench.folder, text=True,
                          env=bench.environment(setup), stdout=subprocess.PIPE,
                          stderr=subprocess.DEVNULL) as run:
        if not run.stdout or run.stdout.readline() != "paced\n":
            raise SystemExit("the long run has failed")
        running = time.perf_counter() - started
        followed = following.follow(bench, PACED_SECONDS - 10)
        written = run.stdout.readline()
        ended = time.perf_counter()
        run.wait()
    size = sum(path.stat().st_size for path in (bench.folder / "capture").iterdir())
    return {"the run, s": f"{running:.1f}", "capture, MiB": f"{size / MIB:.1f}",
            "written to storage, MiB": f"{int(written) / MIB:.1f}" if written else "unknown",
            "the summary of `run`, s": f"{time.perf_counter() - ended:.2f}", **followed}


def open_page(bench: Bench, *arguments: str) -> list[str]:
    command = ["node", str(Path(__file__).with_name("viewer.js")), *arguments]
    return [f"{float(ms) / 1000:.2f}" for ms in bench.run(NO_LAYER, command).output.split()]


def measure(bench: Bench, mode: str, frames: int) -> dict[str, str]:
    figures = record(bench, mode, frames)
    check_counts(bench, frames)
    for title, query in queries(frames).items():
        run = bench.run(NO_LAYER, [bench.gpunames, *query.split()], keep_output=False)
        figures[f"`{title}`, s"] = f"{run.wall:.2f}"
    report = (bench.folder / "report.html").as_uri()
    figures["opening that report, s"] = open_page(bench, report, "overview")[0]
    overview, objects = open_page(bench, "capture", "view", bench.gpunames)
    figures["starting `view` and opening its page, s"] = overview
    figures["the same, and then listing the objects, s"] = objects
    return figures


def eight_hours(bench: Bench, frames: int = EIGHT_HOURS) -> None:
    (bench.folder / "budgets").write_text(BUDGETS)
    young = measure(bench, MODES[-1], YOUNG_FRAMES + PACED_SECONDS * FRAME_RATE)
    columns = [*(measure(bench, mode, frames) for mode in MODES), young]
    print_table(f"{frames:,} frames of {REGIONS:,} regions",
                [["Labels", *MODES, f"{MODES[-1]}, for one minute"],
                 *([title, *(column[title] for column in columns)] for title in young)])


def main(arguments: list[str]) -> None:
    if len(arguments) not in (1, 2):
        raise SystemExit(__doc__)
    build = Path(arguments[0]).resolve()
    with tempfile.TemporaryDirectory(dir=build) as folder:
        eight_hours(Bench(build, Path(folder)), int(arguments[1]) if arguments[1:] else EIGHT_HOURS)


if __name__ == "__main__":
    main(sys.argv[1:])
