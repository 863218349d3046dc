"""What `gpunames view` spends on following a running program, whose capture is `capture`."""

from __future__ import annotations

import json
import subprocess
import time
import urllib.request
from contextlib import contextmanager
from pathlib import Path
from typing import Iterator

from setups import Bench

LOCAL = urllib.request.build_opener(urllib.request.ProxyHandler({}))


@contextmanager
def serve(bench: Bench) -> Iterator[tuple[int, str]]:
    """Gives the server's process id and its URL."""
    with subprocess.Popen([bench.gpunames, "view", "capture", "--no-browser"], cwd=bench.folder,
                          text=True, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        try:
            yield server.pid, server.stdout.readline().strip() if server.stdout else ""
        finally:
            server.terminate()


def cpu_ms(pid: int) -> float:
    return sum(int(path.read_text().split()[0])
               for path in Path(f"/proc/{pid}/task").glob("*/schedstat")) / 1e6


def ask(url: str) -> bytes:
    with LOCAL.open(url) as response:
        return bytes(response.read())


def follow(bench: Bench, seconds: int) -> dict[str, str]:
    """Asks what viewer/server.js asks. Readings can be minutes apart, so the last is asked for."""
    with serve(bench) as (pid, url):
        reading, updates = json.loads(ask(f"{url}data.json"))["reading"], 0
        readings = sent = 0
        before = cpu_ms(pid)
        for _ in range(seconds):
            time.sleep(1)
            body = ask(f"{url}pulse.json?reading={reading}&updates={updates}")
            pulse = json.loads(body)
            sent, updates = sent + len(body), updates + len(pulse["updates"])
            if pulse["due"]:
                body = ask(f"{url}data.json?after={reading}")
                reading, updates = json.loads(body)["reading"], 0
                sent, readings = sent + len(body), readings + 1
        after = cpu_ms(pid)
        ask(f"{url}data.json")
        return {"following: the server's CPU, ms a second": f"{(after - before) / seconds:.1f}",
                "following: KiB sent a second": f"{sent / seconds / 1024:.1f}",
                f"following: readings in those {seconds} s": str(readings),
                "following: CPU for one reading, s": f"{(cpu_ms(pid) - after) / 1000:.2f}"}
