"""Runs each fuzzer under caps on memory and time: run.py FUZZ_BUILD SECONDS."""

import lzma
import re
import struct
import subprocess
import sys
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
CHUNK = 32768


def deflated(capture):
    """As capture.c takes it."""
    chunks = [capture[at:at + CHUNK].rstrip(b"\0") + bytes(96)
              for at in range(0, len(capture), CHUNK)]
    return b"".join(struct.pack("<H", len(chunk[:CHUNK])) + chunk[:CHUNK] for chunk in chunks)


def example_in(page):
    text = re.search(r"```ini\n(.*?)```", (SOURCE / "docs" / page).read_text(), re.S).group(1)
    return [text.encode(encoding) for encoding in ("utf-8", "utf-16", "utf-32")]


SEEDS = {
    "capture": [bytes([analysis]) + deflated(lzma.decompress(path.read_bytes()))
                for path in sorted(SOURCE.glob("tests/samples/*/*.xz")) for analysis in range(4)],
    "settings": example_in("settings.md") + [
        b"gpunames_tracker.max_size=64M\ngpunames_tracker.hang_timeout=1.5"],
    "suppressions": example_in("ci.md"),
}


def fuzz(build, name, seconds):
    corpus = build / "corpus" / name
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(SEEDS[name]):
        (corpus / f"seed{number}").write_bytes(seed)
    caps = [f"-max_total_time={seconds}", "-timeout=10", "-rss_limit_mb=1024",
            "-malloc_limit_mb=256"]
    done = subprocess.run([build / f"tests/fuzz/fuzz_{name}", corpus, *caps], cwd=build,
                          stderr=subprocess.PIPE, errors="replace")
    if done.returncode:
        sys.exit(done.stderr[-6000:])
    print(name + ":", done.stderr.splitlines()[-1], flush=True)


if __name__ == "__main__":
    for fuzzer in SEEDS:
        fuzz(Path(sys.argv[1]).resolve(), fuzzer, sys.argv[2])
