"""What holds the memory where little is named: kinds, callers, gaps, refusals, sparse pages."""
# sanitizers: address

import contextlib
import sqlite3

from harness import CHROMIUM, FAKE, SWIFTSHADER, Case, column, driver, select

KIB = 1024
PAGE = 64 * KIB
MOCK = driver("mock", CHROMIUM / "libVkICD_mock_icd.so")


class MemoryCase(Case):
    def tree(self, *arguments):
        return {"/".join(row["path"]): row["bytes"] // KIB
                for row in select(self.query("memory", *arguments), kind="name")}

    def sql(self, *queries):
        self.gpunames("export", self.capture, "--format", "sqlite", "-o", "run.db")
        with contextlib.closing(sqlite3.connect(self.folder / "run.db")) as database:
            return [database.execute(query).fetchall() for query in queries]

    def gaps(self, unit):
        return [(row["last_name"], row["offset"] // unit, row["bytes"] // unit)
                for row in select(self.query("memory", "--at", "end"), kind="gap")]


class Axes(MemoryCase):
    def test_usage_and_shape_give_the_kind(self):
        cases = {"a": (0x82, "vertex"), "b": (0x42, "index"), "c": (0x10, "uniform"),
                 "d": (0x21, "storage"), "e": (0x3, "staging"), "f": (0x1f3, "general buffer"),
                 "g": (0x100020, "acceleration structure"), "h": (0x120, "indirect"),
                 "image a": (0x14, "render target"), "image b": (0x24, "depth"),
                 "image c": (0x6, "texture"), "image mips": (0x17, "texture"),
                 "image d": (0xc, "storage image"), "image e": (0x2, "staging")}
        self.scenario("usages", *(word for name, (usage, _) in cases.items()
                                  for word in (name, usage)), env=FAKE)
        self.assertEqual({o["name"]: o["kind"] for o in self.objects() if o["kind"]},
                         {name: kind for name, (_, kind) in cases.items()})

    def test_unnamed_memory_goes_by_kind(self):
        self.scenario("unnamed_memory")
        by_name = {"(not bound)": 144, "(unnamed)": 112, "(unnamed)/VkBuffer": 112}
        kinds = {"vertex": 64, "index": 32, "staging": 16}
        self.assertEqual(self.tree("--by", "name"), by_name)
        self.assertEqual(self.tree("--by", "kind"), {"(not bound)": 144} | kinds)
        self.assertEqual(self.tree(), by_name | {f"(unnamed)/VkBuffer/{kind}": size
                                                 for kind, size in kinds.items()})
        self.assertEqual(column(self.objects(type="VkBuffer"), "inferred_name"), [None] * 3)

    def test_callers_make_a_tree_from_the_outermost(self):
        self.scenario("unnamed_memory")
        sizes = self.tree("--by", "caller")
        self.assertEqual([sizes["main/unnamed_memory" + path] for path in (
            "", "/load_meshes", "/load_meshes/place", "/start_upload/place")], [112, 96, 96, 16])
        self.assertRegex(self.text("memory", "--by", "caller"),
                         r"96.0 KiB +38% +2    load_meshes > place > memory.c:\d+\n")
        (self.folder / "wrappers").write_text("function=place\n")
        self.assertRegex(self.text("memory", "--by", "caller", "--wrappers", "wrappers"),
                         r"16.0 KiB .* start_upload > memory.c:\d+\n")

    def test_the_table_folds_many_numbered_names_but_for_a_large_one(self):
        self.scenario("tiles", env=FAKE)
        self.assertRegex(self.text("memory"), r"120 KiB .* 30 +tile \*\n +64.0 KiB .* 1 +tile 99\n")
        self.assertIn("tile 29\n", self.text("memory", "--all"))
        self.assertEqual(self.tree()["tiles/tile 29"], 4)

    def test_another_axis_is_refused(self):
        self.assert_one_line(self.gpunames("memory", "--by", "size", status=2), "name, kind")

    def test_a_buffer_over_the_whole_block_gets_what_others_leave(self):
        self.scenario("block_buffer")
        self.assertEqual(self.tree(), {
            "mesh": 32, "(unnamed)": 224, "(unnamed)/VkBuffer": 224,
            "(unnamed)/VkBuffer/vertex": 48, "(unnamed)/VkBuffer/staging": 176})


class Unbound(MemoryCase):
    def test_each_gap_has_what_last_lay_there(self):
        self.scenario("gaps", 0)
        self.assertEqual(self.gaps(KIB), [("first", 32, 64), ("second", 96, 48), ("first", 0, 16)])
        self.one(self.query("memory", "--at", "end"), kind="total", freed=128 * KIB,
                 never_used=120 * KIB, unbound_unknown=0, largest_unbound=224 * KIB)
        self.assertRegex(self.text("memory", "--at", "end"),
                         r'120 KiB never used, 128 KiB freed.*\n.*\n'
                         r' +80.0 KiB +2 +64.0 KiB .* "first"')

    def test_what_history_has_dropped_is_not_called_never_used(self):
        self.scenario("gaps", 100000, flags=["--max-size", "1M"], env=FAKE)
        self.one(self.query("memory", "--at", "end"), kind="total", freed=0, never_used=8 * KIB,
                 unbound_unknown=240 * KIB)
        self.assertIn("history no longer", self.text("memory", "--at", "end"))

    def test_sparse_pages_are_bound_replaced_and_unbound(self):
        self.scenario("sparse_buffer", env=MOCK)
        self.assertEqual(self.tree(), {"pages": 8 * 64, "(not bound)": 8 * 64})
        self.one(self.query("memory", "--at", "end"), path=["pages"], bytes=6 * PAGE, count=1)
        self.assertEqual(self.gaps(PAGE), [("pages", 2, 3), ("pages", 7, 1)])
        bindings = self.one(self.objects(), name="pages")["bindings"]
        self.assertEqual(column(bindings, "offset"), [0, 5 * PAGE, 10 * PAGE])
        self.assertEqual(self.sql("SELECT sum(size) FROM bindings"), [[(6 * PAGE,)]])
        (self.folder / "limits").write_text("memory name=pages max=1K")
        (budget,) = self.query("check", "--budgets", "limits", status=23)
        self.assertEqual(column(budget["grew"], "name"), ["pages"])

    def test_the_blocks_of_a_sparse_image_lie_row_by_row(self):
        block = int(self.scenario("sparse_image", env=MOCK).stdout)
        self.one(self.query("memory", "--at", "end"), path=["terrain"], bytes=5 * block)
        self.assertEqual(self.gaps(block), [("terrain", 4, 1)])


class Limits(MemoryCase):
    def test_a_refusal_has_its_request_site_and_holders(self):
        done = self.scenario("refused", 1000, env=SWIFTSHADER)
        refusal = self.one(self.query("memory"), kind="refused", bytes=1 << 50, count=1000,
                           result="VK_ERROR_OUT_OF_DEVICE_MEMORY", heap_bytes=256 * KIB)
        self.assertEqual(refusal["site"]["function"], "refused")
        self.assertEqual([(holder["name"], holder["bytes"]) for holder in refusal["holders"]],
                         [("tile *", 160 * KIB), ("(not bound)", 96 * KIB)])
        for text in done.stderr, self.text("memory"):
            self.assertRegex(text, r'refused: .*OUT_OF_DEVICE_MEMORY, and 999 more\n'
                                   r'.*memory.c:\d+  refused\n.*held 256 KiB')
        self.assertIn('"tile *" 160 KiB', done.stderr)
        self.assertRegex(self.text("memory"), r'160 KiB +2  "tile \*"')
        self.assertEqual(self.sql(
            "SELECT kind, name, count FROM findings WHERE kind = 'refused'",
            "SELECT size, site_function, peak FROM refusals JOIN heaps ON heaps.id = heap_id",
            "SELECT name, bytes FROM refusal_holders WHERE refusal = 1 AND NOT placeholder"),
            [[("refused", "VK_ERROR_OUT_OF_DEVICE_MEMORY", 1000)],
             [(1 << 50, "refused", 256 * KIB)], [("tile *", 160 * KIB)]])

    def test_a_refusal_fails_its_gate_unless_it_is_suppressed(self):
        gate = ["--fail-on", "refused"]
        self.scenario("refused", 1, env=SWIFTSHADER, flags=gate, status=23)
        (self.folder / "known").write_text("function=refused\n")
        done = self.scenario("refused", 1, env=SWIFTSHADER,
                             flags=[*gate, "--suppressions", "known"])
        self.assertNotIn("OUT_OF_DEVICE_MEMORY", done.stderr)

    def test_a_crowded_summary_has_the_refusal_between_errors_and_leaks(self):
        done = self.scenario("refused_among_other_faults", env=SWIFTSHADER,
                             flags=["--fail-on", "leaks"], status=23)
        self.assertRegex(done.stderr, r"(?s)2 errors.*refused: [^\n]*, at memory.c:\d+.*leaked")
        lines = done.stderr.splitlines()
        self.assertLessEqual(len(lines), 12)
        self.assertLessEqual(max(len(line) for line in lines if "next:" not in line), 100)

    def test_holders_that_only_the_summary_has_are_marked(self):
        done = self.scenario("refused", 1, 100000, env=SWIFTSHADER, flags=["--max-size", "1M"])
        self.assertIn('about "tile *" 160 KiB', done.stderr)
        rows = self.query("memory")
        self.one(rows, kind="refused", summarized=True, heap_bytes=256 * KIB)
        self.one(rows, kind="total", summarized=True, never_used=0, unbound_unknown=96 * KIB)

    def test_a_budget_is_asked_for_only_where_the_driver_has_one(self):
        for option, budgets in ("budget", [1 << 29, 1 << 27]), ("", [None, None]):
            self.scenario("unnamed_memory", env=FAKE | {"FAKE_DRIVER": option})
            self.assertEqual(column(select(self.query("memory"), kind="heap"), "budget"), budgets)
            self.assertEqual("BUDGET" in self.text("memory"), bool(option))

    def test_imported_memory_is_marked(self):
        self.scenario("imported")
        self.one(self.objects(), imported=True, size=8192)
        self.one(self.query("memory"), kind="total", bytes=12288, imported=8192)
