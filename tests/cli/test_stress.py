"""Many threads, reading while writing, and the stated limits."""
# sanitizers: address thread

from collections import Counter

from harness import FAKE, Case, column, select

MIB = 1 << 20


class Stress(Case):
    def test_a_capture_is_read_whole_while_its_ring_turns(self):
        self.start_scenario("busy_until_killed", 0, flags=["--max-size", "256K"], env=FAKE)
        self.await_query(lambda _: "was dropped" in self.notes, "objects")
        seen = Counter()
        for _ in range(40):
            buffers = self.objects(type="VkBuffer")
            self.assertEqual(len(set(column(buffers, "id"))), len(buffers))
            for row in buffers:
                number = (row["size"] - 1) // 3
                # Only a buffer that is still being named can lack its last name.
                earlier = [None, f"first {number}"] if row["state"] == "live" else []
                self.assertIn(row["name"], [f"second {number}", *earlier])
                seen[row["state"], row["name"] == f"second {number}"] += 1
        self.assertGreater(seen["destroyed", True], 0)
        # A thread keeps eight buffers that have it, for the one that it is naming.
        self.assertGreater(seen["live", True], seen["live", False])

    def test_a_ring_large_enough_for_the_helper_thread_loses_nothing_as_it_turns(self):
        self.scenario("churn", 120000, flags=["--max-size", "3M"], env=FAKE)
        oldest, *names = column(self.objects(type="VkBuffer"), "name")
        self.assertTrue(20000 < len(names) < 40000, len(names))
        self.assertEqual([oldest, *names],
                         ["oldest", *(f"passing {i}" for i in range(120000 - len(names), 120000))])

    def test_thousands_of_short_threads_share_their_room(self):
        self.scenario("short_threads", 4000, flags=["--fail-on", "leaks,live"], env=FAKE)
        self.assertEqual(set(column(self.objects(type="VkBuffer"), "name")),
                         {f"brief {i}" for i in range(4000)})
        self.assertLess(self.capture_file().stat().st_size, 4 * MIB)

    def test_past_a_limit_there_is_one_warning_and_a_marked_cut(self):
        said = self.scenario("past_the_limits", flags=["--gpu-time", "--breadcrumbs"]).stderr
        self.assertEqual((said.count("warning: a name"),
                         said.count("warning: labels nested")), (1, 1))
        cuts = [(len(row["name"]), row["name_cut"], tag["size"], tag["cut"])
                for row in self.objects(type="VkBuffer") for tag in row["tags"]]
        self.assertEqual(cuts, [(MIB, True, 8 * MIB, True)] * 2)
        labels = self.query("labels")
        self.assertEqual([len(row["path"])
                         for row in select(labels, count=2, timed=2)], list(range(1, 257)))
        self.one(labels, path=["top"])
        self.assertIn("nested over 256 deep", self.notes)
