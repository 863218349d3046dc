"""Runs each fuzzer under caps on memory and time: run.py FUZZ_BUILD SECONDS."""

import lzma
import re
import struct
import subprocess
import sys
import tempfile
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
CHUNK = 32768
PINNED, STACK, SYMBOL_TEXT, FRAME_SYMBOLS = 3, 5, 9, 10


def deflated(capture):
    """As capture.c takes it."""
    chunks = [capture[at:at + CHUNK].rstrip(b"\0") + bytes(96)
              for at in range(0, len(capture), CHUNK)]
    return b"".join(struct.pack("<H", len(chunk[:CHUNK])) + chunk[:CHUNK] for chunk in chunks)


def with_symbols(capture):
    """With stored symbols for its stacks' first frames, as capture/symbol_records.h has them."""
    def record(kind, content):
        content += bytes(-len(content) % 8)
        return struct.pack("<II", 8 + len(content), kind) + content

    frames = []
    for chunk in range(CHUNK, len(capture), CHUNK):
        kind, _, _, used = struct.unpack_from("<IIQI", capture, chunk)
        at = chunk + 32
        while kind == PINNED and at < chunk + 32 + used:
            size, record_kind = struct.unpack_from("<II", capture, at)
            frames += [capture[at + 16:at + 28]] if record_kind == STACK else []
            at += size
    texts = [b"void a::b<c>(int)::{lambda()#1}::operator()() const", b"<d as e>::f", b"/g/h.cpp"]
    records = b"".join(
        record(SYMBOL_TEXT, struct.pack("<QII", number, 0, len(text) << 8 | 1) + text)
        for number, text in enumerate(texts, 1))
    records += b"".join(
        record(FRAME_SYMBOLS, frame + struct.pack("<HH4Q4Q", number % 4, 2, 1, 2, 3, 7, 2, 0, 3, 9))
        for number, frame in enumerate(frames[:16]))
    return capture + struct.pack("<IIQIIQ", PINNED, 1, 1 << 62, len(records), 0, 0) + records


def example_in(page, index=0):
    text = re.findall(r"```ini\n(.*?)```", (SOURCE / "docs" / page).read_text(), re.S)[index]
    return [text.encode(encoding) for encoding in ("utf-8", "utf-16", "utf-32")]


def shaders():
    """SPIR-V with each kind of debug information, and a Direct3D container."""
    with tempfile.NamedTemporaryFile() as output:
        for flags in ([], ["-g"], ["-gVS"]):
            subprocess.run(["glslangValidator", "--quiet", "-V", *flags, "-o", output.name,
                            SOURCE / "tests/programs/empty.comp"], check=True)
            yield Path(output.name).read_bytes()
    yield struct.pack("<4s16s5I4sII4sIHH8s", b"DXBC", bytes(range(16)), 1, 72, 2, 40, 52,
                      b"DXIL", 4, 0x50060, b"ILDN", 12, 0, 7, b"sky.pdb")


SEEDS = {
    "capture": [bytes([analysis]) + deflated(with_symbols(lzma.decompress(path.read_bytes())))
                for path in sorted(SOURCE.glob("tests/samples/*/*.xz")) for analysis in range(6)],
    "pix": [struct.pack("<3Q32sqdQ8s", 1 << 10, 0xff00ff00, 8 << 55 | 1 << 54,
                        b"Pass %-4lld %#8.2f %.3s", -2, 0.5, 16 << 55, "Sun".encode("utf-16-le")),
            struct.pack("<3Q16s2Q", 7 | 1 << 7 | 0xf3 << 12, 0xff00ff00, 1, b"%*x %c %p", 9, 255)],
    "settings": example_in("settings.md") + [
        b"gpunames_tracker.max_size=64M\ngpunames_tracker.hang_timeout=1.5"],
    "shaders": list(shaders()),
    "budgets": example_in("ci.md"),
    "suppressions": example_in("ci.md", 1),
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
