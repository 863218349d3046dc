"""Runs cases of tests/node/viewer.js. Chromium is slow to start, so several may share one."""

import json

from harness import SOURCE, required


def viewer_command(*visits):
    """Each visit is a case, a URL, and what the case should expect."""
    required(SOURCE / "node_modules/playwright-core")
    return ["node", SOURCE / "tests/node/viewer.js", json.dumps(visits)]


def report_url(test, *flags):
    """Writes a report of the latest capture."""
    path = test.folder / f"{test.capture.name}-{len(flags)}.html"
    test.gpunames("report", test.capture, "-o", path, *flags)
    return path.as_uri()


def drive(test, *visits):
    return test.execute(*viewer_command(*visits)).stdout


def drive_report(test, case, expected=None):
    return drive(test, (case, report_url(test), expected))
