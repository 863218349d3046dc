"""The ways that a program is run for comparison, and how results are printed."""

from __future__ import annotations

import glob
import os
import resource
import subprocess
import time
from dataclasses import dataclass, field
from pathlib import Path

VALIDATION = {"VK_INSTANCE_LAYERS": "VK_LAYER_KHRONOS_validation"}
ALL_BUT_OBJECT_TRACKING = ":".join(
    f"VK_VALIDATION_FEATURE_DISABLE_{part}_EXT"
    for part in ("THREAD_SAFETY", "API_PARAMETERS", "CORE_CHECKS", "UNIQUE_HANDLES"))


@dataclass
class Setup:
    name: str
    variables: dict[str, str] = field(default_factory=dict)
    flags: list[str] | None = None  # for `gpunames run`, if it is used
    library: str = ""  # part of the name of a library that must then be loaded


NO_LAYER = Setup("no layer")
GPUNAMES = Setup("gpunames", flags=[], library="VkLayer_gpunames")
OBJECT_TRACKER = Setup("object tracker",
                       VALIDATION | {"VK_LAYER_DISABLES": ALL_BUT_OBJECT_TRACKING},
                       library="khronos_validation")
PEERS = [
    OBJECT_TRACKER,
    Setup("validation", VALIDATION, library="khronos_validation"),
    Setup("RenderDoc", {"ENABLE_VULKAN_RENDERDOC_CAPTURE": "1"}, library="renderdoc"),
    Setup("GFXReconstruct", {"VK_INSTANCE_LAYERS": "VK_LAYER_LUNARG_gfxreconstruct",
                             "GFXRECON_LOG_LEVEL": "error"}, library="gfxreconstruct"),
]


@dataclass
class Outcome:
    wall: float
    cpu: float  # of all its threads and processes
    output: str


def children_cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


@dataclass
class Bench:
    build: Path
    folder: Path  # for captures: on the disk of the build, as a user's would be
    variables: dict[str, str] = field(default_factory=dict)

    @property
    def gpunames(self) -> str:
        return str(self.build / "bin/gpunames")

    def command(self, setup: Setup, program: list[str]) -> list[str]:
        if setup.flags is None:
            return program
        return [self.gpunames, "run", *setup.flags, "--", *program]

    def environment(self, setup: Setup) -> dict[str, str]:
        (lavapipe, *_) = glob.glob("/usr/share/vulkan/icd.d/lvp_icd*.json")
        kept = {k: v for k, v in os.environ.items() if not k.startswith(("VK_", "GPUNAMES_"))}
        return (kept | {"VK_DRIVER_FILES": lavapipe, "NODEVICE_SELECT": "1"} | self.variables
                | setup.variables)

    def run(self, setup: Setup, program: list[str], keep_output: bool = True) -> Outcome:
        command, environment = self.command(setup, program), self.environment(setup)
        cpu, started = children_cpu(), time.perf_counter()
        done = subprocess.run(command, cwd=self.folder, env=environment, text=True, check=True,
                              stdout=subprocess.PIPE if keep_output else subprocess.DEVNULL,
                              stderr=subprocess.DEVNULL)
        return Outcome(time.perf_counter() - started, children_cpu() - cpu, done.stdout)


def print_table(title: str, rows: list[list[str]]) -> None:
    """As Markdown, to go into docs/performance.md."""
    widths = [max(len(row[i]) for row in rows) for i in range(len(rows[0]))]
    lines = [" | ".join(cell.ljust(width) for cell, width in zip(row, widths)) for row in rows]
    lines.insert(1, " | ".join("-" * width for width in widths))
    print(f"\n{title}\n\n" + "\n".join(f"| {line} |" for line in lines), flush=True)
