"""Runs a case of tests/node/viewer.js."""

import json

from harness import SOURCE, required


def viewer_command(case, url, expected=None):
    required(SOURCE / "node_modules/playwright-core")
    return ["node", SOURCE / "tests/node/viewer.js", case, url, json.dumps(expected)]


def drive_report(test, case, expected=None):
    test.gpunames("report", test.capture, "-o", "report.html")
    return test.execute(
        *viewer_command(case, (test.folder / "report.html").as_uri(), expected)).stdout
