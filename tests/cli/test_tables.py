"""The columns of tables line up, whatever the characters in them."""

import unicodedata

from harness import FAKE, Case, strict_json

NAMES = ["plain", "影の地図", "e\u0301te\u0301", "\u231a watch", "\u0e19\u0e49\u0e33"]


def width(text):
    return sum(0 if unicodedata.category(c) == "Mn" else
               2 if unicodedata.east_asian_width(c) == "W" else 1 for c in text)


class Widths(Case):
    def starts_of_state(self, measure, env):
        self.scenario("text_everywhere", *NAMES, env=FAKE)
        lines = self.gpunames("objects", self.capture, "--type", "buffer", env=env).stdout
        rows = [line for line in lines.splitlines() if "VkBuffer" in line]
        self.assertEqual(len(rows), len(NAMES))
        return {measure(row[:row.index(self.objects(type="VkBuffer")[0]["state"])]) for row in rows}

    def doctor(self, env):
        lines = self.gpunames("doctor", "--json", env=env).stdout.splitlines()
        return self.one(list(map(strict_json, lines)), check="tables")

    def test_wide_and_combining_characters(self):
        self.assertEqual(len(self.starts_of_state(width, {})), 1)
        self.assertEqual(self.doctor({})["status"], "ok")

    def test_without_utf8proc_each_character_is_one_column(self):
        for version in 2, 3:
            (self.folder / f"libutf8proc.so.{version}").write_text("as good as absent")
        env = {"LD_LIBRARY_PATH": str(self.folder)}
        self.assertEqual(len(self.starts_of_state(len, env)), 1)
        self.assertIn("libutf8proc2", self.doctor(env)["mend"])
