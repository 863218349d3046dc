"""Creation stacks of a 64-bit Windows program, held against the system's unwinder."""

from harness import column
from wine import WineCase


class AgainstTheSystem(WineCase):
    def test_frames_of_every_shape_on_a_thread_and_on_a_fiber(self):
        lines = self.d3d("11", "stacks").stdout.splitlines()[:-1]
        buffers = self.objects(type="ID3D11Buffer")
        self.assertEqual((len(buffers), len(lines)), (221, 221))
        depths = set()
        for buffer, line in zip(buffers, lines):
            frames = [frame for frame in buffer["stack"] if not frame.get("inlined")]
            depths.add(len(frames))
            callers = frames[column(frames, "function").index("make_buffer_here") + 1:]
            theirs = line.split()[1:]
            self.assertEqual(column(callers, "offset"),
                             theirs[:len(callers)] if len(frames) == 32 else theirs)
        self.assertEqual(max(depths), 32)
