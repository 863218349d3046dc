"""A million objects, a run without end, and a large page."""

from __future__ import annotations

import shutil
import statistics
import subprocess
from pathlib import Path
from typing import Callable

from setups import NO_LAYER, Bench, Setup, print_table

ROUNDS = 3
RECORDED = Setup("gpunames", flags=["-o", "capture"])
QUERIES = ("objects", "objects --json", "leaks", "memory")
MIB = 1 << 20


def run_scale(bench: Bench, setup: Setup, mode: str, count: int) -> list[float]:
    shutil.rmtree(bench.folder / "capture", ignore_errors=True)
    output = bench.run(setup, [str(bench.build / "bench/bench_scale"), mode, str(count)]).output
    return [float(word) for word in output.split()]


def medians(measure: Callable[[], list[float]]) -> list[str]:
    middles = [statistics.median(values) for values in zip(*(measure() for _ in range(ROUNDS)))]
    return [f"{value:.{0 if value >= 20 else 2}f}" for value in middles]


def measure_live(bench: Bench, count: int) -> list[float]:
    _, plain_seconds, plain_pause, plain_bytes = run_scale(bench, NO_LAYER, "live", count)
    _, seconds, pause, resident = run_scale(bench, RECORDED, "live", count)
    queries = [bench.run(NO_LAYER, [bench.gpunames, *query.split()], keep_output=False).wall
               for query in QUERIES]
    added_ns = (seconds - plain_seconds) * 1e9
    return [(resident - plain_bytes) / count, added_ns / count, pause, plain_pause, *queries]


def live_objects(bench: Bench) -> None:
    titles = ["resident bytes added for each", "ns added for each", "longest call, ms",
              "the same with no layer", *(f"`{query}`, s" for query in QUERIES)]
    columns = [medians(lambda: measure_live(bench, count)) for count in (100_000, 1_000_000)]
    print_table("Live named objects",
                [["", "100,000", "1,000,000"], *(list(row) for row in zip(titles, *columns))])


def endless(bench: Bench) -> None:
    rows = [["Calls", "Resident MiB", "Capture MiB"]]
    command = bench.command(
        RECORDED, [str(bench.build / "bench/bench_scale"), "endless", "100000000"])
    with subprocess.Popen(command, cwd=bench.folder, env=bench.environment(RECORDED), text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        for line in process.stdout or []:
            calls, _, _, resident = map(float, line.split())
            size = sum(path.stat().st_size for path in (bench.folder / "capture").iterdir())
            rows.append([f"{calls:,.0f}", f"{resident / MIB:.1f}", f"{size / MIB:.1f}"])
    print_table("Names and labels that never repeat", rows)


def viewer(bench: Bench) -> None:
    run_scale(bench, Setup("timed", flags=["-o", "capture", "--gpu-time"]), "regions", 100_000)
    report = bench.folder / "report.html"
    writing = bench.run(NO_LAYER, [bench.gpunames, "report", "capture", "-o", str(report)]).wall
    command = ["node", str(Path(__file__).with_name("viewer.js")), report.as_uri()]
    times = medians(lambda: [float(word) for word in bench.run(NO_LAYER, command).output.split()])
    print_table("The viewer with 100,000 objects and 100,000 regions", [
        ["File, MiB", "Writing, ms", "Opening, ms", "Slowest key of a search, ms", "Timeline, ms"],
        [f"{report.stat().st_size / MIB:.0f}", f"{writing * 1000:.0f}", *times]])
