"""A million objects, a run without end, and a large page."""

from __future__ import annotations

import shutil
import statistics
import subprocess
from pathlib import Path

from setups import NO_LAYER, Bench, Setup, print_table

ROUNDS = 3
RECORDED = Setup("gpunames", flags=["-o", "capture"])
MIB = 1 << 20


def run_scale(bench: Bench, setup: Setup, mode: str, count: int) -> list[float]:
    shutil.rmtree(bench.folder / "capture", ignore_errors=True)
    output = bench.run(setup, [str(bench.build / "bench/bench_scale"), mode, str(count)]).output
    return [float(word) for word in output.split()]


def measure_live(bench: Bench, count: int) -> list[float]:
    _, plain_seconds, plain_pause, plain_bytes = run_scale(bench, NO_LAYER, "live", count)
    _, seconds, pause, resident = run_scale(bench, RECORDED, "live", count)
    queries = [bench.run(NO_LAYER, [bench.gpunames, *command.split(), "capture"], keep_output=False).wall
               for command in ("objects", "objects --json", "leaks", "memory")]
    return [(resident - plain_bytes) / count, (seconds - plain_seconds) / \
            count * 1e9, pause, plain_pause, *queries]


def live_objects(bench: Bench) -> None:
    titles = ["resident bytes added for each", "ns added for each", "longest call, ms", "the same with no layer",
              "`objects`, s", "`objects --json`, s", "`leaks`, s", "`memory`, s"]
    columns = [[statistics.median(values) for values in zip(*(measure_live(bench, count) for _ in range(ROUNDS)))]
               for count in (100_000, 1_000_000)]
    print_table("Live named objects", [["", "100,000", "1,000,000"]] + [
        [title, *(f"{value:.{0 if value >= 20 else 2}f}" for value in values)] for title, *values in zip(titles, *columns)])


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
    script = str(Path(__file__).with_name("viewer.js"))
    rounds = [map(float, bench.run(NO_LAYER, ["node", script, report.as_uri()]).output.split())
              for _ in range(ROUNDS)]
    print_table("The viewer with 100,000 objects and 100,000 regions", [
        ["File, MiB", "Writing it, ms", "Opening, ms", "Slowest key of a search, ms", "Timeline, ms"],
        [f"{report.stat().st_size / MIB:.0f}", f"{writing * 1000:.0f}", *(f"{statistics.median(values):.0f}" for values in zip(*rounds))]])
