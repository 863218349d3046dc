"""Whole programs: start-up, vkcube, ffmpeg, and Direct3D under Wine."""

from __future__ import annotations

import statistics
import subprocess
from contextlib import contextmanager
from typing import Iterator

from setups import GPUNAMES, NO_LAYER, Bench, Outcome, Setup, print_table


def vkcube(frames: int) -> list[str]:
    return ["vkcube", "--c", str(frames), "--present_mode", "0"]


def ffmpeg(width: int, height: int, seconds: float) -> list[str]:
    return ("ffmpeg -v error -init_hw_device vulkan=v,instance_extensions=VK_EXT_debug_utils "
            f"-filter_hw_device v -f lavfi -i testsrc=s={width}x{height}:d={seconds} "
            f"-vf format=yuv420p,hwupload,libplacebo=w={width // 2}:h={height // 2},hwdownload,"
            "format=yuv420p -f md5 -").split()


@contextmanager
def display(bench: Bench) -> Iterator[None]:
    with subprocess.Popen(["Xvfb", "-noreset", "-nolisten", "tcp", "-displayfd", "1"], text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        assert server.stdout
        bench.variables["DISPLAY"] = ":" + server.stdout.readline().strip()
        try:
            yield
        finally:
            server.terminate()


def take_turns(bench: Bench, setups: list[Setup],
               program: list[str], rounds: int) -> list[list[Outcome]]:
    """By set-up, then by round. Every other round goes backwards, and the first only warms up."""
    outcomes: list[list[Outcome]] = [[] for _ in setups]
    for turn in range(rounds + 1):
        for index in sorted(range(len(setups)), reverse=turn % 2 == 1):
            outcomes[index].append(bench.run(setups[index], program))
    return [rest for _, *rest in outcomes]


def median_wall(outcomes: list[Outcome]) -> float:
    return statistics.median(outcome.wall for outcome in outcomes)


def spread(values: list[float], unit: str) -> str:
    low, middle, high = statistics.quantiles(values, n=4)
    return f"{middle:+.1f}{unit} ({low:+.1f} to {high:+.1f})"


def start_up(bench: Bench) -> None:
    alone = Setup("the layer alone", {
        "VK_ADD_LAYER_PATH": str(bench.build / "share/vulkan/explicit_layer.d"),
        "VK_INSTANCE_LAYERS": "VK_LAYER_GPUNAMES_tracker"})
    setups = [NO_LAYER, alone, Setup("`gpunames run`, with its summary", flags=[])]
    program = [str(bench.build / "bench/bench_scale"), "live", "0"]
    plain, *others = take_turns(bench, setups, program, 300)
    rows = [[setup.name, spread([(a.wall - b.wall) * 1000 for a, b in zip(ours, plain)], " ms")]
            for setup, ours in zip(setups[1:], others)]
    print_table(f"Start-up and exit, which take {median_wall(plain) * 1000:.0f} ms with no layer",
                [["", "Added: median (quartiles)"], *rows])


def whole_runs(bench: Bench) -> None:
    rows = [["Program", "Set-up", "Wall time", "CPU time"]]
    setups = [NO_LAYER, Setup("no layer again"), GPUNAMES,
              *(Setup(flag, flags=[flag]) for flag in ("--gpu-time", "--breadcrumbs"))]
    with display(bench):
        for program in (vkcube(500), ffmpeg(640, 360, 2)):
            plain, *others = take_turns(bench, setups, program, 15)
            rows += [[f"{program[0]}, {median_wall(plain):.1f} s", setup.name,
                      spread([(a.wall / b.wall - 1) * 100 for a, b in zip(ours, plain)], "%"),
                      spread([(a.cpu / b.cpu - 1) * 100 for a, b in zip(ours, plain)], "%")]
                     for setup, ours in zip(setups[1:], others)]
    print_table("Whole runs: the median change from no layer, with quartiles", rows)


def count_instructions(bench: Bench, setup: Setup, program: list[str]) -> int:
    """Of all its processes and threads, the launcher included; not the kernel's."""
    counter = ["valgrind", "--tool=cachegrind", "--cache-sim=no", "--trace-children=yes",
               "--cachegrind-out-file=instructions.%p"]
    bench.run(NO_LAYER, counter + bench.command(setup, program))
    total = 0
    for path in bench.folder.glob("instructions.*"):
        total += int(path.read_text(errors="replace").rpartition("summary:")[2])
        path.unlink()
    return total


def instructions(bench: Bench) -> None:
    """Counts repeat where times do not, so they can show a cost of under one in a hundred."""
    rows = [["Program", "No layer, millions", "No layer again", "`gpunames run`"]]
    with display(bench):
        for program in (vkcube(200), ffmpeg(128, 128, 0.4)):
            try:
                count_instructions(bench, NO_LAYER, program)  # This fills the shader cache.
            except subprocess.CalledProcessError:
                # On some processors ffmpeg's libraries use an instruction that Valgrind lacks.
                rows.append([program[0], "fails under Valgrind", "", ""])
                continue
            plain, *others = (count_instructions(bench, setup, program)
                              for setup in (NO_LAYER, NO_LAYER, GPUNAMES))
            rows.append([program[0], f"{plain / 1e6:,.0f}",
                         *(f"{(count / plain - 1) * 100:+.2f}%" for count in others)])
    print_table("Instructions of whole runs", rows)


def direct3d_rows(bench: Bench, version: str) -> Iterator[list[str]]:
    program = [str(bench.build / "mingw64/tests/windows/d3d.exe"), version, "benchmark"]
    rounds = [(bench.run(NO_LAYER, ["wine", *program]), bench.run(GPUNAMES, program))
              for _ in range(5)]
    for index, call in enumerate(("rename", "create, name and release a buffer")):
        pairs = [[float(outcome.output.split()[index]) for outcome in pair] for pair in rounds]
        yield [f"Direct3D {version}: {call}",
               f"{statistics.median(plain for plain, _ in pairs):,.0f}",
               f"{statistics.median(ours - plain for plain, ours in pairs):,.0f}"]


def direct3d(bench: Bench) -> None:
    bench.variables.update(WINEPREFIX=str(bench.folder / "wine"), WINEDEBUG="-all",
                           WINEDLLOVERRIDES="mscoree,mshtml,winemenubuilder.exe=")
    with display(bench):
        bench.run(NO_LAYER, ["wine", "wineboot", "--init"], keep_output=False)
        rows = [*direct3d_rows(bench, "11"), *direct3d_rows(bench, "12")]
        bench.run(NO_LAYER, ["wineserver", "--wait"])
    print_table("Nanoseconds under Wine", [["Call", "No hooks", "The hooks add"], *rows])
