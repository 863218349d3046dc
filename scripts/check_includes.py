"""Checks that src/ keeps to the folder table in docs/architecture.md.

Usage: check_includes.py SOURCE_FOLDER

Prints a line for each problem, and exits with 1 if there is any. A problem is an include that goes
against the table, a circle of modules that include each other, or a folder with too many .c files.
A module is a .c file and the header of the same name.
"""

import os
import re
import sys
from collections import deque
from pathlib import Path, PurePosixPath
from typing import Dict, Iterator, List, NamedTuple, Optional, Set

# A folder may use itself, the folders listed for it, and all that those may use. A subfolder counts
# as part of the folder that it lies in.
MAY_USE: Dict[str, List[str]] = {
    "os": [],
    "base": ["os"],
    "capture": ["base"],
    "track": ["capture"],
    "progress": ["track"],
    "vulkan": ["progress"],
    "d3d": ["progress"],
    "symbols": ["base"],
    "model": ["capture", "symbols"],
    "analysis": ["model"],
    "cli": ["analysis"],
}

# The one exception to the table. The CLI makes its options from the table of settings that the
# tracker reads, so that the two cannot disagree.
EXCEPTIONS = {("cli", "track/settings.h")}

MOST_C_FILES = 20
SOURCE_SUFFIXES = {".c", ".h", ".def"}
INCLUDE = re.compile(r'\s*#\s*include\s*(?:"([^"]+)"|<([^>]+)>)')


class Include(NamedTuple):
    """An #include line. Both paths start at the source folder."""

    file: PurePosixPath
    line: int
    included: PurePosixPath

    def __str__(self) -> str:
        return f"{self.file}:{self.line} includes {self.included}"


# For each module, the first include that leads to each module that it uses.
Graph = Dict[PurePosixPath, Dict[PurePosixPath, Include]]


def source_files(root: Path) -> List[PurePosixPath]:
    paths = (path for path in root.rglob("*") if path.suffix in SOURCE_SUFFIXES)
    return sorted(PurePosixPath(path.relative_to(root).as_posix()) for path in paths)


def read_includes(root: Path, files: List[PurePosixPath]) -> Iterator[Include]:
    """Yields the includes that name one of the files, looking where the compiler would look."""
    known = set(files)
    for file in files:
        lines = (root / file).read_text(encoding="utf-8", errors="replace").split("\n")
        for number, line in enumerate(lines, start=1):
            match = INCLUDE.match(line)
            if not match:
                continue
            quoted, bracketed = match.groups()
            for place in [str(file.parent / quoted), quoted] if quoted else [bracketed]:
                included = PurePosixPath(os.path.normpath(place))
                if included in known:
                    yield Include(file, number, included)
                    break


def usable_from(folder: str) -> Set[str]:
    return {folder}.union(*(usable_from(lower) for lower in MAY_USE.get(folder, [])))


def against_the_table(files: List[PurePosixPath], includes: List[Include]) -> Iterator[str]:
    for folder in sorted({file.parts[0] for file in files} - set(MAY_USE)):
        yield f"{folder} is not in the folder table"
    for include in includes:
        user, used = include.file.parts[0], include.included.parts[0]
        if used not in usable_from(user) and (user, str(include.included)) not in EXCEPTIONS:
            yield f"{include}, but {user} may not use {used}"


def module_of(file: PurePosixPath) -> PurePosixPath:
    """os/posix/file.c and os/win32/file.c both belong to os/file.h."""
    if file.parts[:2] in (("os", "posix"), ("os", "win32")) and file.suffix == ".c":
        return PurePosixPath("os", file.stem)
    return file.with_suffix("")


def shortest_circle(graph: Graph, start: PurePosixPath) -> Optional[List[Include]]:
    """The fewest includes that lead from a module back to itself, if any do."""
    ways: Dict[PurePosixPath, List[Include]] = {start: []}
    waiting = deque([start])
    while waiting:
        module = waiting.popleft()
        for used, include in graph.get(module, {}).items():
            if used == start:
                return ways[module] + [include]
            if used not in ways:
                ways[used] = ways[module] + [include]
                waiting.append(used)
    return None


def circles(includes: List[Include]) -> Iterator[str]:
    graph: Graph = {}
    for include in includes:
        user, used = module_of(include.file), module_of(include.included)
        if user != used:
            graph.setdefault(user, {}).setdefault(used, include)
    reported: List[Set[Include]] = []
    for module in graph:
        circle = shortest_circle(graph, module)
        if circle and set(circle) not in reported:
            reported.append(set(circle))
            yield "a circle: " + "; ".join(map(str, circle))


def crowded_folders(files: List[PurePosixPath]) -> Iterator[str]:
    folders = [file.parent for file in files if file.suffix == ".c"]
    for folder in sorted(set(folders)):
        if folders.count(folder) > MOST_C_FILES:
            yield f"{folder} has {folders.count(folder)} .c files, and the limit is {MOST_C_FILES}"


def main() -> int:
    if len(sys.argv) != 2:
        print("usage: check_includes.py SOURCE_FOLDER", file=sys.stderr)
        return 2
    root = Path(sys.argv[1])
    files = source_files(root)
    if not files:
        print(f"{root} has no source files", file=sys.stderr)
        return 2
    includes = list(read_includes(root, files))
    problems = [*against_the_table(files, includes), *circles(includes), *crowded_folders(files)]
    for problem in problems:
        print(problem)
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main())
