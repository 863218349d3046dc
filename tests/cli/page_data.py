"""The data in a report, for tests that need no browser."""

import re

from harness import strict_json


def page_data(test):
    test.gpunames("report", test.capture, "-o", "report.html")
    page = (test.folder / "report.html").read_text()
    return strict_json(re.findall(r'id="data"[^>]*>(.*?)</script>', page, re.S)[0])
