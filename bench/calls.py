"""The time that each set-up adds to a call."""

from __future__ import annotations

import shutil
import statistics
import subprocess
from dataclasses import dataclass, replace
from pathlib import Path

from setups import GPUNAMES, NO_LAYER, OBJECT_TRACKER, PEERS, Bench, Setup, print_table

# A process keeps its luck with addresses for life, so each set-up gets several.
TRIALS = 5
ROUNDS = 8


@dataclass
class Case:
    key: str
    title: str
    count: int
    target: str = ""


CASES = [
    Case("rename", "rename an object", 200_000, "0.33"),
    Case("churn", "create, name and destroy a buffer", 100_000, "0.33"),
    Case("churn2", "the same on two threads at once", 50_000, "0.33"),
    Case("label", "begin and end a label", 200_000, "0.50"),
    Case("other", "any other recorded command", 500_000, "not hooked"),
    Case("submit", "submit 1,000 labels and wait", 200),
]
WRAPS_THE_HISTORY = Case("rename", "", 5_000_000)


class Runner:
    """A process that stays warm between its turns."""

    def __init__(self, bench: Bench, setup: Setup) -> None:
        self.setup = setup
        self.process = subprocess.Popen(
            bench.command(setup, [str(bench.build / "bench/bench_calls")]), cwd=bench.folder,
            env=bench.environment(setup), stdin=subprocess.PIPE, stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL, text=True)
        self.measure(Case("other", "", 1000))
        pid = self.process.pid
        if setup.flags is not None:
            pid = int(Path(f"/proc/{pid}/task/{pid}/children").read_text())
        if setup.library not in Path(f"/proc/{pid}/maps").read_text():
            raise SystemExit(f"{setup.name} was not loaded")
        if setup.flags is not None and "--stacks" not in setup.flags:
            self.measure(WRAPS_THE_HISTORY)

    def measure(self, case: Case) -> float:
        """Wall time or CPU time, whichever is longer: a helper thread's work counts."""
        assert self.process.stdin and self.process.stdout
        print(case.key, case.count, file=self.process.stdin, flush=True)
        for line in self.process.stdout:
            if line.startswith("= "):
                return max(map(float, line.split()[1:]))
        raise SystemExit(f"the benchmark ended early under {self.setup.name}")


Times = dict[str, dict[str, float]]  # by case, then by set-up


def trial(bench: Bench, setups: list[Setup], cases: list[Case]) -> Times:
    """With fresh processes: each set-up's best round, less that of no layer. A busy machine only
    ever adds time, and not to all alike."""
    runners = [Runner(bench, setup) for setup in [NO_LAYER, *setups]]
    added: Times = {}
    for case in cases:
        rounds = [[runner.measure(case) for runner in runners] for _ in range(ROUNDS)]
        plain, *others = (min(times[i] for times in rounds) for i in range(len(runners)))
        added[case.key] = {NO_LAYER.name: plain} | {
            setup.name: best - plain for setup, best in zip(setups, others)}
    for runner in runners:
        runner.process.communicate()
    for capture in bench.folder.glob("gpunames-*"):
        shutil.rmtree(capture)
    return added


def median_times(trials: list[Times], case: Case, names: list[str]) -> list[str]:
    return [f"{round(statistics.median(times[case.key][name] for times in trials)):,}"
            for name in names]


def ratios(trials: list[Times], case: Case) -> str:
    each = [times[case.key][GPUNAMES.name] / times[case.key][OBJECT_TRACKER.name]
            for times in trials]
    return f"{statistics.median(each):.2f} ({min(each):.2f} to {max(each):.2f})"


def against_peers(bench: Bench, peers: list[Setup] = PEERS) -> None:
    names = [setup.name for setup in [NO_LAYER, GPUNAMES, *peers]]
    trials = [trial(bench, [GPUNAMES, *peers], CASES) for _ in range(TRIALS)]
    print_table("Nanoseconds added to a call; the ratio is gpunames to the object tracker", [
        ["Call", f"{NO_LAYER.name} takes", *names[1:], "ratio", "target"],
        *([case.title, *median_times(trials, case, names),
           ratios(trials, case) if case.target[:1].isdigit() else "", case.target]
          for case in CASES)])


def with_options(bench: Bench) -> None:
    setups = [GPUNAMES] + [Setup(flag, flags=[flag], library=GPUNAMES.library)
                           for flag in ("--stacks", "--gpu-time", "--breadcrumbs")]
    cases = [replace(case, count=case.count // 10) for case in CASES
             if case.key in ("churn", "label", "submit")]
    names = [setup.name for setup in setups]
    trials = [trial(bench, setups, cases) for _ in range(TRIALS)]
    print_table("Nanoseconds added to a call, with each option", [
        ["Call", *names], *([case.title, *median_times(trials, case, names)] for case in cases)])
