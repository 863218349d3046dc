"""Captures of every format version open, whole, with the answers that they gave then.

tests/samples/VERSION/NAME.json has the JSON of each query for NAME.gpunames.xz.
Never write one anew.
"""
# sanitizers: address

import json
import lzma
import re

from harness import SOURCE, Case

SAMPLES = SOURCE / "tests/samples"


def as_far_as(expected, actual):
    """Later releases may add fields."""
    if isinstance(expected, dict) and isinstance(actual, dict):
        return {key: as_far_as(expected[key], actual[key]) for key in expected if key in actual}
    if isinstance(expected, list) and isinstance(actual, list) and len(expected) == len(actual):
        return list(map(as_far_as, expected, actual))
    return actual


class Samples(Case):
    def test_each_version_has_samples_that_still_give_their_answers(self):
        newest = int(re.search(r"capture format (\d+)", self.gpunames("--version").stdout).group(1))
        self.capture = self.folder / "sample.gpunames"
        for version in range(1, newest + 1):
            answers = sorted(SAMPLES.glob(f"{version}/*.json"))
            self.assertTrue(answers, f"no sample of version {version}")
            for path in answers:
                self.capture.write_bytes(
                    lzma.decompress(
                        path.with_suffix(".gpunames.xz").read_bytes()))
                for command, rows in json.loads(path.read_text()).items():
                    with self.subTest(path.name, command=command):
                        self.assertEqual(as_far_as(rows, self.query(command)), rows)
                self.gpunames("report", self.capture, "-o", "report.html")
