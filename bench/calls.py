"""The time that each set-up adds to a call."""

from __future__ import annotations

import statistics
import subprocess
from dataclasses import dataclass, replace
from pathlib import Path

from setups import GPUNAMES, NO_LAYER, OBJECT_TRACKER, PEERS, Bench, Setup, print_table

ROUNDS = 15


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


def added_times(bench: Bench, setups: list[Setup],
                cases: list[Case]) -> dict[str, dict[str, float]]:
    """By case and set-up: the median over rounds of the difference from no layer."""
    runners = [Runner(bench, setup) for setup in [NO_LAYER, *setups]]
    added: dict[str, dict[str, float]] = {}
    for case in cases:
        rounds = [[runner.measure(case) for runner in runners] for _ in range(ROUNDS)]
        added[case.key] = {
            runner.setup.name: statistics.median(times[i] - (times[0] if i else 0)
                                                 for times in rounds)
            for i, runner in enumerate(runners)}
    for runner in runners:
        runner.process.communicate()
    return added


def against_peers(bench: Bench, peers: list[Setup] = PEERS) -> None:
    names = [setup.name for setup in [NO_LAYER, GPUNAMES, *peers]]
    added = added_times(bench, [GPUNAMES, *peers], CASES)
    rows = [["Call", f"{NO_LAYER.name} takes", *names[1:], "ratio", "target"]]
    for case in CASES:
        times = added[case.key]
        has_ratio = case.target[:1].isdigit()
        ratio = f"{times[GPUNAMES.name] / times[OBJECT_TRACKER.name]:.2f}" if has_ratio else ""
        rows.append([case.title, *(f"{times[name]:,.0f}" for name in names), ratio, case.target])
    print_table("Nanoseconds added to a call; the ratio is gpunames to the object tracker", rows)


def with_options(bench: Bench) -> None:
    setups = [GPUNAMES] + [Setup(flag, flags=[flag], library=GPUNAMES.library)
                           for flag in ("--stacks", "--gpu-time", "--breadcrumbs")]
    cases = [replace(case, count=case.count // 10) for case in CASES
             if case.key in ("churn", "label", "submit")]
    added = added_times(bench, setups, cases)
    print_table("Nanoseconds added to a call, with each option", [
        ["Call", *(setup.name for setup in setups)],
        *([case.title, *(f"{added[case.key][setup.name]:,.0f}" for setup in setups)]
          for case in cases)])
