"""scripts/check_includes.py, on small made-up source trees."""

import sys

from harness import SOURCE, Case


class IncludeCheck(Case):
    def check(self, files, status):
        """`files` maps each path to the paths that it includes. Returns the problems found."""
        for name, includes in files.items():
            path = self.folder / "src" / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text("".join(f"#include {each}\n" if each.startswith("<")
                                    else f'#include "{each}"\n' for each in includes))
        done = self.execute(sys.executable, "-B", SOURCE / "scripts/check_includes.py", "src",
                            status=status)
        return done.stdout.splitlines()

    def test_a_folder_may_use_all_that_lies_below_it(self):
        self.assertEqual(self.check({
            "os/file.h": ["<stdio.h>"],
            "os/posix/file.c": ["os/file.h"],
            "progress/clock.h": ["os/file.h"],
            "vulkan/gpu/queries.h": ["progress/clock.h", "<vulkan/vulkan.h>", "generated.h"],
            "vulkan/gpu/queries.c": ["vulkan/gpu/queries.h", "os/file.h"],
        }, status=0), [])

    def test_an_include_upwards_or_sideways_fails_however_it_is_spelled(self):
        self.assertEqual(self.check({
            "base/list.c": ["<stdlib.h>", "track/objects.h"],
            "d3d/labels.c": ["../vulkan/labels.h"],
            "model/process.c": ["<track/objects.h>"],
            "track/objects.h": [],
            "vulkan/labels.h": [],
        }, status=1), [
            "base/list.c:2 includes track/objects.h, but base may not use track",
            "d3d/labels.c:1 includes vulkan/labels.h, but d3d may not use vulkan",
            "model/process.c:1 includes track/objects.h, but model may not use track",
        ])

    def test_the_cli_may_use_the_settings_and_nothing_else_of_the_tracker(self):
        self.assertEqual(self.check({
            "analysis/gates.c": ["track/settings.h"],
            "cli/commands/run.c": ["track/settings.h", "track/objects.h"],
            "track/objects.h": [],
            "track/settings.h": [],
        }, status=1), [
            "analysis/gates.c:1 includes track/settings.h, but analysis may not use track",
            "cli/commands/run.c:2 includes track/objects.h, but cli may not use track",
        ])

    def test_a_circle_through_c_files_fails_and_is_reported_once(self):
        self.assertEqual(self.check({
            "base/a.h": [], "base/a.c": ["base/a.h", "base/b.h"],
            "base/b.h": ["c.h"],
            "base/c.h": [], "base/c.c": ["base/a.h"],
            "base/outside.c": ["base/a.h"],
        }, status=1), ["a circle: base/a.c:2 includes base/b.h; base/b.h:1 includes base/c.h; "
                       "base/c.c:1 includes base/a.h"])

    def test_code_for_one_system_counts_as_part_of_its_header(self):
        self.assertEqual(self.check({
            "os/file.h": [], "os/text.h": ["os/file.h"], "os/win32/file.c": ["os/text.h"],
        }, status=1), ["a circle: os/text.h:1 includes os/file.h; "
                       "os/win32/file.c:1 includes os/text.h"])

    def test_a_folder_may_have_twenty_c_files(self):
        files = {f"cli/{number}.{suffix}": [] for number in range(20) for suffix in "ch"}
        self.assertEqual(self.check(files | {"cli/page/page.c": []}, status=0), [])
        self.assertEqual(self.check({"cli/20.c": []}, status=1),
                         ["cli has 21 .c files, and the limit is 20"])

    def test_a_folder_that_the_table_lacks_fails(self):
        self.assertEqual(self.check({"metal/device.c": []}, status=1),
                         ["metal is not in the folder table"])

    def test_a_wrong_path_does_not_pass(self):
        self.check({}, status=2)
