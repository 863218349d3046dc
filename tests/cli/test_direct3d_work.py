"""Direct3D's labels, GPU times, hangs and frames, under Wine."""

import shutil

from wine import D3D, PROGRAMS, WineCase, wine

CLEAN = ["--fail-on", "leaks,live"]


class WorkCase(WineCase):
    def simulated(self, scenario, **options):
        """Records a Direct3D 12 scenario on the simulated GPU of fake_gpu12.c."""
        for path in (D3D, PROGRAMS / "liblate_plugin.dll", PROGRAMS / "fake_gpu/d3d12.dll"):
            shutil.copy(path, self.folder)
        return self.record("d3d.exe", "12", scenario, **options,
                           env=wine() | {"WINEDLLOVERRIDES": "d3d12=n;winedbg.exe="})

    def labels(self, *flags):
        return {"/".join(row["path"]): row for row in self.query("labels", *flags)}

    def counts(self):
        return {path: row["count"] for path, row in self.labels().items()}


class Labels(WorkCase):
    def test_pix_events_on_a_list_whose_table_changes(self):
        self.simulated("pix_events", flags=CLEAN)
        self.assertEqual([(path, row["count"], row["color"]) for path, row in self.labels().items()], [
            ("Frame", 3, None), ("Cascade 1", 3, "#102030"), ("Cascade 1/Cascade 2", 3, "#405060"),
            ("Cascade 1/Cascade 2/100% lit", 3, "#708090")])
        self.assertEqual(self.one(self.objects(), type="ID3D12CommandQueue")["tags"], [
            {"key": "0x00000000000000001122334455667788", "size": 3, "hex": "746167", "text": "tag"}])

    def test_d3dperf(self):
        for version in "10", "11":
            with self.subTest(version):
                self.d3d(version, "perf_events", flags=CLEAN)
                self.assertEqual(self.counts(), {"Shadows": 1, "Shadows/Sun": 1})

    def test_a_context_says_that_a_tool_listens(self):
        done = self.d3d("11", "context_events", flags=CLEAN)
        numbered = {"Cascade -2": 1, "Cascade -2/Moon": 1} if "numbered" in done.stdout else {}
        self.assertEqual(self.counts(), {"Größe 1": 1, "Größe 1/Sun": 1} | numbered)
