"""The time that each set-up adds to a call."""

from __future__ import annotations

import os
import re
import shutil
import statistics
import subprocess
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Iterator

from setups import GPUNAMES, NO_LAYER, OBJECT_TRACKER, PEERS, Bench, Setup, print_table


@dataclass
class Case:
    key: str
    title: str
    count: int
    target: str = ""
    is_fresh: bool = False  # the first calls of a process; else the ring has wrapped


@dataclass
class Effort:
    trials: int = 5  # a process keeps its luck with addresses for life, so each set-up gets several
    rounds: int = 8  # in one process whose ring has wrapped
    fresh_rounds: int = 3  # each in a new process
    counts_waiting: bool = True


# CPU time alone, which other work on the machine disturbs less.
QUICK = Effort(trials=3, rounds=3, fresh_rounds=1, counts_waiting=False)

OBJECT_CASES = [
    Case("rename", "rename an object", 200_000, "0.33"),
    Case("churn", "create, name and destroy, 16 frames deep", 100_000, "0.33"),
    Case("churn2", "the same on two threads at once", 50_000, "0.33"),
]
REGION = Case("region", "a region with its share of the submission", 400_000, "0.67")
TARGET_CASES = [
    *(replace(case, title=f"fresh: {case.title}", is_fresh=True)
      for case in [*OBJECT_CASES, REGION]),
    *(replace(case, title=f"wrapped: {case.title}") for case in OBJECT_CASES),
]
OTHER_CASES = [
    Case("label", "begin and end a label", 200_000, "0.50"),
    Case("other", "any other recorded command", 500_000, "not hooked"),
    Case("submit", "submit 1,000 labels and wait", 200),
    Case("wait", "a timed wait for a fence", 200_000),
    Case("poll", "poll a fence", 200_000),
]
WRAPS_THE_HISTORY = [Case("rename", "", 3_000_000), Case("churn", "", 1_000_000)]


class Runner:
    """A process that stays warm between its turns."""

    def __init__(self, bench: Bench, setup: Setup, wraps: bool) -> None:
        self.setup = setup
        self.process = subprocess.Popen(
            bench.command(setup, [str(bench.build / "bench/bench_calls")]), cwd=bench.folder,
            env=bench.environment(setup), stdin=subprocess.PIPE, stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL, text=True)
        self.measure(Case("other", "", 1000))
        pid = self.process.pid
        if setup.flags is not None:
            children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
            (pid,) = (int(child) for child in children
                      if Path(f"/proc/{child}/comm").read_text() == "bench_calls\n")
        if setup.library not in Path(f"/proc/{pid}/maps").read_text():
            raise SystemExit(f"{setup.name} was not loaded")
        if wraps and setup.flags is not None:
            for case in WRAPS_THE_HISTORY:
                self.measure(case)

    def measure(self, case: Case, counts_waiting: bool = True) -> float:
        """Wall time or CPU time, whichever is longer: a helper thread's work counts."""
        assert self.process.stdin and self.process.stdout
        print(case.key, case.count, file=self.process.stdin, flush=True)
        for line in self.process.stdout:
            if line.startswith("= "):
                wall, cpu = map(float, line.split()[1:])
                return max(wall, cpu) if counts_waiting else cpu
        raise SystemExit(f"the benchmark ended early under {self.setup.name}")

    def close(self) -> None:
        """The program ends with its input. Nobody reads the launcher's summary."""
        if self.setup.flags is not None:
            self.process.kill()
        self.process.communicate()


@contextmanager
def running(bench: Bench, setups: list[Setup], wraps: bool) -> Iterator[list[Runner]]:
    runners = [Runner(bench, setup, wraps) for setup in [NO_LAYER, *setups]]
    yield runners
    for runner in runners:
        runner.close()
    for capture in bench.folder.glob("gpunames-*"):
        shutil.rmtree(capture)


Times = dict[str, dict[str, float]]  # by the case's title, then by set-up


def trial(bench: Bench, setups: list[Setup], cases: list[Case], effort: Effort) -> Times:
    """With new processes: each set-up's best round, less that of no layer. A busy machine only
    ever adds time, and not to all alike."""
    rounds: dict[str, list[list[float]]] = {case.title: [] for case in cases}

    def take_turns(runners: list[Runner], case: Case) -> None:
        rounds[case.title].append([each.measure(case, effort.counts_waiting) for each in runners])

    for case in [case for case in cases if case.is_fresh] * effort.fresh_rounds:
        with running(bench, setups, wraps=False) as runners:
            take_turns(runners, case)
    if wrapped := [case for case in cases if not case.is_fresh]:
        with running(bench, setups, wraps=True) as runners:
            for case in wrapped:
                for _ in range(effort.rounds):
                    take_turns(runners, case)
    added: Times = {}
    for title, times in rounds.items():
        plain, *others = (float(min(column)) for column in zip(*times))
        added[title] = {NO_LAYER.name: plain} | {
            setup.name: best - plain for setup, best in zip(setups, others)}
    return added


def median_times(trials: list[Times], case: Case, names: list[str]) -> list[str]:
    return [f"{round(statistics.median(times[case.title][name] for times in trials)):,}"
            for name in names]


def ratios(trials: list[Times], case: Case) -> str:
    each = [times[case.title][GPUNAMES.name] / times[case.title][OBJECT_TRACKER.name]
            for times in trials]
    return f"{statistics.median(each):.2f} ({min(each):.2f} to {max(each):.2f})"


def compare(bench: Bench, peers: list[Setup], cases: list[Case], effort: Effort) -> None:
    names = [setup.name for setup in [NO_LAYER, GPUNAMES, *peers]]
    trials = [trial(bench, [GPUNAMES, *peers], cases, effort) for _ in range(effort.trials)]
    print_table("Nanoseconds added to a call; the ratio is gpunames to the object tracker", [
        ["Call", f"{NO_LAYER.name} takes", *names[1:], "ratio", "target"],
        *([case.title, *median_times(trials, case, names),
           ratios(trials, case) if case.target[:1].isdigit() else "", case.target]
          for case in cases)])


def against_peers(bench: Bench, peers: list[Setup] = PEERS) -> None:
    compare(bench, peers, TARGET_CASES + OTHER_CASES, Effort())


def targets(bench: Bench) -> None:
    """For tuning. BENCH_CASES picks cases by a regular expression on their titles."""
    cases = [case for case in TARGET_CASES
             if re.search(os.environ.get("BENCH_CASES", ""), case.title)]
    if not cases:
        raise SystemExit("BENCH_CASES matches no title")
    compare(bench, [OBJECT_TRACKER], cases, QUICK)


def with_options(bench: Bench) -> None:
    setups = [GPUNAMES] + [Setup(flag, flags=[flag], library=GPUNAMES.library)
                           for flag in ("--stacks", "--gpu-time", "--breadcrumbs")]
    cases = [replace(case, count=case.count // 10) for case in OBJECT_CASES + OTHER_CASES
             if case.key in ("churn", "label", "submit")]
    names = [setup.name for setup in setups]
    effort = Effort()
    trials = [trial(bench, setups, cases, effort) for _ in range(effort.trials)]
    print_table("Nanoseconds added to a call, with each option", [
        ["Call", *names], *([case.title, *median_times(trials, case, names)] for case in cases)])
