"""What --passes adds to the recording of a dispatch and of a render pass."""

from __future__ import annotations

import statistics

from setups import GPUNAMES, NO_LAYER, Bench, Setup, print_table

TITLES = {"dispatch": "bind a pipeline and dispatch", "pass": "begin and end a render pass"}
TRIALS = 5


def measure(bench: Bench, setup: Setup) -> dict[str, float]:
    output = bench.run(setup, [str(bench.build / "bench/bench_passes")]).output
    return {key: float(ns) for key, ns in map(str.split, output.splitlines())}


def automatic_regions(bench: Bench) -> None:
    setups = [GPUNAMES] + [Setup(flags, flags=flags.split()) for flags in
                           ("--gpu-time", "--gpu-time --passes", "--breadcrumbs --passes")]
    trials = [[measure(bench, setup) for setup in [NO_LAYER, *setups]] for _ in range(TRIALS)]
    rows = [["Call", f"{NO_LAYER.name} takes", *(setup.name for setup in setups)]]
    for key, title in TITLES.items():
        plain, *others = (statistics.median(times[key] for times in each) for each in zip(*trials))
        rows.append([title, f"{round(plain):,}", *(f"{round(ns - plain):,}" for ns in others)])
    print_table("Nanoseconds added to recording, with and without --passes", rows)
