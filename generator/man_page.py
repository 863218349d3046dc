"""Fills in the man page from what the tool says of itself: man_page.py GPUNAMES TEMPLATE OUTPUT."""

import re
import subprocess
import sys
from pathlib import Path


def ask(*command: str) -> str:
    return subprocess.check_output(command, text=True)


def escaped(text: str) -> str:
    return "\\&" + text.replace("\\", "\\e").replace("-", "\\-")


def section(help_text: str) -> str:
    usage, summary, options, *_ = help_text.split("\n\n")
    lines = [".SS " + escaped(usage.replace("Usage: gpunames ", "").strip()), escaped(summary)]
    for spelling, meaning in re.findall(
            r"^ +((?:-\w, )?--[\w-]+(?: [A-Z]+)?) +(.*)", options, re.M):
        if "--help" not in spelling:
            lines += [".TP", ".B " + escaped(spelling), escaped(meaning)]
    return "\n".join(lines)


def main(gpunames: str, template: str, output: str) -> None:
    commands = re.findall(r"^  (\w+) ", ask(gpunames, "--help"), re.M)
    sections = "\n".join(section(ask(gpunames, command, "--help")) for command in commands)
    version = " ".join(ask(gpunames, "--version").split()[:2])
    page = Path(template).read_text().replace("@VERSION@", version)
    Path(output).write_text(page.replace("@COMMANDS@", sections))


if __name__ == "__main__":
    main(*sys.argv[1:])
