"""The layer gives back the memory that it takes. The fake driver has no leaks to hide ours."""

import re

from harness import FAKE, SCENARIOS, WITHOUT_LAUNCHER, Case, required

ROUNDS = 60
SMALLEST_BLOCK = 16


class LayerMemory(Case):
    def repeat(self, env):
        self.captures += 1
        self.capture = self.folder / f"capture{self.captures}"
        done = self.execute(SCENARIOS, "repeats_lifetimes", ROUNDS, env=env | FAKE | {
            **WITHOUT_LAUNCHER, "GPUNAMES_OUTPUT": str(self.capture)})
        self.assertEqual(len(self.objects(name="primary", state="destroyed")), 3 * ROUNDS)
        return done

    def check(self, **settings):
        sanitizer = required(self.execute("cc", "-print-file-name=liblsan.so").stdout.strip())
        self.repeat(settings | {"LD_PRELOAD": sanitizer, "LSAN_OPTIONS": "exitcode=86"})
        # LeakSanitizer finds only what nothing points to, and not what piles up in a list.
        done = self.repeat(settings | {"GLIBC_TUNABLES": "glibc.malloc.tcache_count=0"})
        for within in ("device", "instance", "process"):
            sizes = list(map(int, re.findall(rf"^bytes {within} (\d+)$", done.stdout, re.M)))
            self.assertEqual(len(sizes), ROUNDS)
            # Tables grow in rare steps, and other threads hold memory for a moment. A leak raises
            # the least that is in use from each ten rounds to the next.
            lows = [min(sizes[at:at + 10]) for at in range(0, ROUNDS, 10)]
            steps = [late - early for early, late in zip(lows, lows[1:])]
            self.assertLess(min(steps), 10 * SMALLEST_BLOCK, (within, lows))

    def test_with_default_options(self):
        self.check()

    def test_with_the_gpu_options_and_whole_stacks(self):
        self.check(GPUNAMES_GPU_TIME="1", GPUNAMES_BREADCRUMBS="1", GPUNAMES_HANG_TIMEOUT="300",
                   GPUNAMES_STACKS="1", GPUNAMES_AUTO_NAME="1")
        labels = self.query("labels")
        self.assertIn("outer", [row["path"][-1] for row in labels if row["timed"]], labels)
