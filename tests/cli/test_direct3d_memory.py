"""The memory of Direct3D programs under Wine: sizes, heaps, placed resources and refusals."""

from harness import select
from wine import WineCase

PAGE = 1 << 16


class Memory(WineCase):
    def heaps(self):
        return {heap["use"]: heap["bytes"]
                for heap in select(self.query("memory"), kind="heap") if heap["peak"]}

    def test_direct3d_12_has_the_devices_sizes_in_three_heaps(self):
        texture = int(self.d3d("12", "heaps_12").stdout.split()[0])
        self.assertEqual(self.heaps(), {"device-local": texture, "upload": (1 << 20) + PAGE,
                                        "readback": 2 * PAGE})
        objects = self.objects()
        self.one(objects, name="texture", size=10924, device_size=texture, kind="texture")
        self.one(objects, name="constants", size=256, device_size=PAGE, kind="staging")
        placed = self.one(objects, size=1000, kind="staging")
        self.assertEqual([(b["offset"], b["size"]) for b in placed["bindings"]], [(0, PAGE)])
        rows = self.query("memory")
        self.one(rows, kind="gap", last_name="gone", offset=PAGE, bytes=PAGE)
        local = self.one(rows, kind="heap", use="device-local", bytes=texture)
        self.assertNotEqual(local["adapter"], "Direct3D 12")
        self.assertGreater(local["budget"], 0)

    def test_direct3d_11_goes_by_usage_and_access(self):
        self.d3d("11", "heaps_11")
        self.assertEqual(self.heaps(), {"device-local": 1024, "upload": 6144, "readback": 8192})
        rows = self.query("memory", "--by", "kind")
        self.one(rows, path=["vertex"], bytes=3072)
        self.one(rows, path=["staging"], bytes=12288)

    def test_a_refused_heap_is_a_finding(self):
        done = self.on_fake("refused_heap", flags=["--fail-on", "refused"], status=23)
        self.assertRegex(done.stderr, r"refused: 1.00 GiB of ID3D12Heap, E_OUTOFMEMORY\n"
                                      r".*memory.c:\d+  refused_heap")
        self.one(self.query("memory"), kind="refused", heap=2, bytes=1 << 30)
