"""`diff`, and `export` to SQLite and CSV."""
# sanitizers: address

import csv
import re
import sqlite3

from harness import DEMO, FAKE, SOURCE, Case, column, strict_json
from programs import HOSTILE_TEXTS

PLAIN_FIELDS = ("id", "pid", "type", "handle", "name", "inferred_name", "parent", "state", "size",
                "created_frame", "destroyed_frame")


class Diff(Case):
    def diff(self, *sides):
        return [strict_json(line) for line in self.gpunames(
            "diff", *sides, "--json").stdout.splitlines()]

    def test_growth_shows_in_a_program_that_frees_all_at_exit(self):
        self.scenario("growing_cache", 20, env=FAKE, flags=["--fail-on", "leaks,live"])
        sides = [f"{self.capture}@frame:4", f"{self.capture}@frame:14"]
        (row,) = self.diff(*sides)
        self.assertEqual((row["name"], row["count_before"], row["count_change"],
                         row["bytes_change"]), ("cache/*", 5, 10, 10240))
        self.assertEqual(column(self.diff(*reversed(sides)), "count_change"), [-10])
        self.assertRegex(self.gpunames("diff", "@frame:4", "@frame:5").stdout,
                         r'\+1 +\+1.00 KiB +5 +6 +VkBuffer +"cache/5"')

    def test_two_runs(self):
        self.scenario("many_named", 3)
        first = self.capture.rename(self.folder / "job@1")
        self.scenario("many_named", 7)
        self.assertEqual([(row["name"], row["count_change"])
                         for row in self.diff(first, self.capture)], [("level/props/crate *", 4)])
        self.assertEqual(self.diff(first, f"{first}@end"), [])

    def test_bad_sides(self):
        self.scenario("clean")
        for sides, status, cause in (
                (["@end"], 2, "two sides"), (["@soon", "@end"], 2, "not a moment"),
                (["@frame:9", "@end"], 1, "ends in frame 0"), (["@end", "gone"], 1, "gone")):
            self.assert_one_line(self.gpunames("diff", *sides, status=status), cause)


class Exports(Case):
    def database(self):
        self.gpunames("export", self.capture, "--format", "sqlite", "-o", "out.db")
        database = sqlite3.connect(self.folder / "out.db")
        self.addCleanup(database.close)
        return database

    def csv(self, *flags, **options):
        text = self.gpunames("export", self.capture, "--format", "csv", "-o", "-", *flags,
                             **options).stdout
        return list(csv.DictReader(text.splitlines()))

    def test_sqlite_has_the_objects_of_the_json_whatever_their_names(self):
        self.scenario("text_everywhere", *HOSTILE_TEXTS, b"bad \xff byte", "two\nlines")
        self.database()
        database = self.database()
        rows = database.execute(f"SELECT {', '.join(PLAIN_FIELDS)} FROM objects")
        self.assertEqual(rows.fetchall(),
                         [tuple(row[key] for key in PLAIN_FIELDS) for row in self.objects()])
        for query in ("SELECT text FROM tags", "SELECT name FROM labels",
                      "SELECT id FROM messages"):
            self.assertEqual(column(database.execute(query), 0)[:len(HOSTILE_TEXTS)], HOSTILE_TEXTS)

    def test_the_manuals_schema_and_queries_hold(self):
        self.record(DEMO, flags=["--gpu-time", "--stacks"])
        database = self.database()
        manual = (SOURCE / "docs/exports.md").read_text()
        for (table,) in database.execute(
                "SELECT name FROM sqlite_master WHERE type = 'table'").fetchall():
            row = re.search(rf"^\| `{table}` \|.*", manual, re.M).group()
            for field in column(database.execute(f"PRAGMA table_info({table})"), 1):
                self.assertIn(f"`{field}`", row)
            self.assertEqual(len(self.csv("--table", table)),
                             database.execute(f"SELECT count(*) FROM {table}").fetchone()[0])
        queries = re.search(r"```sql\n(.*?)```", manual, re.S).group(1).split(";")[:-1]
        leaks, allocations, regions = (database.execute(query).fetchall() for query in queries)
        self.assertEqual((leaks[0][0], allocations[0][0]), ("Shadow Atlas", "Mesh Pool"))
        shadows = self.one(self.query("labels"), path=["Shadows"])
        self.assertAlmostEqual(dict(regions)["Shadows"], shadows["gpu_ns"]["total"] / 1e6, 2)

    def test_findings_are_what_the_gates_count(self):
        self.scenario("mostly_unnamed", flags=["--validate"])
        database = self.database()
        self.assertEqual(
            column(database.execute("SELECT object FROM findings WHERE kind = 'leaks'"), 0),
            column(self.query("leaks"), "id"))
        self.assertEqual(database.execute("SELECT kind, sum(count) FROM findings GROUP BY kind")
                         .fetchall(), [("leaks", 4), ("unnamed", 1)])
        self.scenario("many_errors", 7, "equal", 3)
        self.assertEqual(self.database().execute(
            "SELECT name, findings.count, text FROM findings JOIN messages ON number = message"
        ).fetchall(), [("known", 7, "trouble with 0"), ("stranger", 1, "not expected")])
        self.scenario("exit_early", 0)
        self.one(self.csv("--table", "findings"), kind="live", name="left behind", message="")

    def test_csv_starts_no_formula(self):
        self.scenario("text_everywhere", *HOSTILE_TEXTS, "\t=1", "x\r\n=1")
        names = [row["name"] for row in self.csv() if row["type"] == "VkBuffer"]
        self.assertEqual(names[4:9], ["'=cmd|' /C calc'!A0",
                         "' +1", "'-1", "'@SUM(1)", "a;'=1,\"b\""])
        self.assertEqual([names[i] for i in (0, 1, 2, 11)], [HOSTILE_TEXTS[i]
                         for i in (0, 1, 2, 11)])
        self.assertEqual(len(names), len(HOSTILE_TEXTS) + 2)
        self.assertFalse([name for name in names if re.match(r"\s*[=+@-]", name)])
        self.assert_one_line(
            self.gpunames("export", "--format", "csv", "--table", "x", "-o", "-", status=2),
            "allowed: objects")
