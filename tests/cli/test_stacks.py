"""Creation stacks, held against libgcc's unwinder in the same process."""
# sanitizers: address

import itertools
import random
import re
import shutil

from harness import BUILD, Case, column

FOLDER = BUILD / "tests/stacks"
PROGRAMS = [FOLDER / f"stacks_{kind}" for kind in ("plain", "optimized", "framed")]
PROGRAM = PROGRAMS[1]
AUDIO, VIDEO = (FOLDER / f"libplugin_{name}.so" for name in ("audio", "video"))


class StackCase(Case):
    def stacks(self, *command, **options):
        """For each buffer, its frames and libgcc's offsets, from the caller of make_buffer on."""
        self.done = self.record(*command, **options)
        found = {int(row["name"]): [frame for frame in row["stack"] if not frame.get("inlined")]
                 for row in self.objects(type="VkBuffer")}
        lines = self.done.stdout.split("\n")[:-1]
        self.assertEqual(sorted(found), list(range(len(lines))))
        self.assertTrue(lines)
        return [(found[number][2:], line.split()[1:]) for number, line in enumerate(lines)]


class AgainstLibgcc(StackCase):
    def assert_agreement(self, scenario, depth=32, flags=(), programs=PROGRAMS):
        for program in programs:
            with self.subTest(program.name):
                stacks = self.stacks(program, scenario, flags=flags)
                for ours, theirs in stacks:
                    self.assertEqual(column(ours, "offset"), theirs[:depth - 2])
        return stacks

    def test_frames_of_every_shape_in_random_order(self):
        stacks = self.assert_agreement("random_paths")
        self.assertEqual(max(len(ours) for ours, _ in stacks), 30)

    def test_the_option_gives_64_frames(self):
        stacks = self.assert_agreement("random_paths", 64, ["--stacks"], PROGRAMS[:1])
        self.assertEqual(max(len(ours) for ours, _ in stacks), 62)

    def test_paths_that_share_a_site_and_a_stack_pointer(self):
        stacks = self.assert_agreement("twins")
        self.assertEqual(len({tuple(theirs) for _, theirs in stacks}), 16)

    def test_stale_return_addresses_are_not_taken_for_a_known_path(self):
        self.assert_agreement("stale_words")

    def test_threads_that_follow_each_other(self):
        self.assert_agreement("threads")

    def test_generated_code_is_the_last_frame(self):
        for ours, _ in self.assert_agreement("generated_code"):
            self.assertEqual(column(ours, "module"), [None])


class Ends(StackCase):
    def assert_ends_with(self, scenario, function):
        for program in PROGRAMS:
            for ours, theirs in self.stacks(program, scenario):
                self.assertEqual([(frame["function"], frame["offset"]) for frame in ours],
                                 [(function, theirs[0])], program.name)

    def test_a_context_ends_with_its_first_function(self):
        self.assert_ends_with("contexts", "fiber")

    def test_a_signal_ends_with_its_handler_on_either_stack(self):
        self.assert_ends_with("signals", "handler")

    def test_wrong_tables_end_the_stack_and_add_no_frame(self):
        wrong = ["no_table", "far_above", "no_progress", "junk_address", "data_address",
                 "function_address", "junk_frame_pointer", "junk_expression", "long_expression",
                 "nothing_remembered"]
        for program in PROGRAMS:
            self.assertEqual(
                [column(ours, "function") for ours, _ in self.stacks(program, "wrong_tables")],
                [[name] for name in [*wrong, *wrong, "just_above"] for _ in range(2)])


class Tables(StackCase):
    def section(self, name):
        listing = self.execute("readelf", "-SW", AUDIO).stdout
        found = re.search(rf"{re.escape(name)} +\w+ +\w+ (\w+) (\w+)", listing)
        start, size = (int(number, 16) for number in found.groups())
        return range(start, start + size)

    def test_tables_without_an_index(self):
        content = bytearray(AUDIO.read_bytes())
        start = self.section(".eh_frame_hdr")[0]
        content[start + 2:start + 4] = b"\xff\xff"
        (self.folder / "plugin.so").write_bytes(content)
        ((ours, theirs),) = self.stacks(PROGRAM, "move_plugin", "./plugin.so")
        self.assertEqual(column(ours, "offset"), theirs)
        self.assertIn("main", column(ours, "function"))

    def test_damaged_tables_do_no_harm(self):
        places = [*self.section(".eh_frame_hdr"), *self.section(".eh_frame")]
        chance = random.Random(1)
        paths = [self.folder / f"plugin{number}.so" for number in range(200)]
        for path in paths:
            content = bytearray(AUDIO.read_bytes())
            for place in chance.sample(places, 4):
                content[place] = chance.choice([0, 0x7f, 0x80, 0xff, chance.randrange(256)])
            path.write_bytes(content)
        stacks = [ours for ours, _ in self.stacks(PROGRAM, "use_damaged_plugins", *paths)]
        self.assertEqual([stack[0]["module"] for stack in stacks], list(map(str, paths)))
        self.assertEqual({"main" in column(stack, "function") for stack in stacks}, {False, True})


class Limits(StackCase):
    def test_very_many_stacks_are_cut_and_the_capture_says_so(self):
        self.record(PROGRAM, "many_stacks")
        whole = self.capture_file().stat().st_size
        stacks = {tuple(column(row["stack"], "offset")) for row in self.objects(type="VkBuffer")}
        self.assertEqual(len(stacks), 4096)
        self.assertNotIn("stacks", self.notes)

        self.record(PROGRAM, "many_stacks", flags=["--max-size", "1M"])
        cut = {tuple(column(row["stack"], "offset")) for row in self.objects(type="VkBuffer")}
        self.assertIn("too many distinct stacks", self.notes)
        self.assertEqual(cut - stacks, {stack[:6] for stack in stacks})
        self.assertLess(len(cut), 500)
        self.assertLess(self.capture_file().stat().st_size, whole - (512 << 10))

    def test_the_table_of_leaks_has_few_callers_unless_stacks_were_asked_for(self):
        self.record(PROGRAM, "many_stacks", "one")
        self.assertEqual(len(re.findall(r"\bbranch\b", self.text("leaks"))), 2)
        self.record(PROGRAM, "many_stacks", "one", flags=["--stacks"])
        self.assertEqual(len(re.findall(r"\bbranch\b", self.text("leaks"))), 13)


class Modules(StackCase):
    def plugin_frames(self, *command):
        return [(ours[0]["module"], ours[0]["function"]) for ours, _ in self.stacks(*command)]

    def test_a_plugin_in_the_place_of_another(self):
        twin = shutil.copy(AUDIO, self.folder / "libplugin_other.so")
        plugins = [(AUDIO, "make_audio"), (VIDEO, "make_video"), (AUDIO, "make_audio"),
                   (twin, "make_audio")]
        self.assertEqual(self.plugin_frames(PROGRAM, "swap_plugins", *column(plugins, 0)),
                         [(str(path), function) for path, function in plugins for _ in range(2)])
        self.assertEqual(len(set(re.findall(r"entry at \w+", self.done.stderr))), 1)

    def test_a_relative_path_and_a_later_change_of_folder(self):
        plugin = shutil.copy(AUDIO, self.folder / "odd name\n.so")
        self.assertEqual(self.plugin_frames(PROGRAM, "move_plugin", f"./{plugin.name}"),
                         [(str(plugin), "make_audio")])

    def test_a_link_keeps_its_name(self):
        link = self.folder / "libaudio.so.1"
        link.symlink_to(AUDIO)
        self.assertEqual(self.plugin_frames(PROGRAM, "move_plugin", link),
                         [(str(link), "make_audio")])

    def test_a_file_that_is_moved_or_replaced(self):
        plugin, other = self.folder / "plugin.so", self.folder / "other.so"
        for name, is_replaced in itertools.product([plugin, "./plugin.so"], [False, True]):
            shutil.copy(AUDIO, plugin)
            shutil.copy(VIDEO, other)
            move = (other, plugin) if is_replaced else (plugin, other)
            ((module, function),) = self.plugin_frames(PROGRAM, "move_plugin", name, *move)
            self.assertEqual(module, str(move[1]))
            self.assertIn(function, ["make_audio", None] if is_replaced else ["make_audio"])

    def test_a_program_that_is_started_through_the_dynamic_loader(self):
        shutil.copy(PROGRAM, self.folder / "game")
        ((ours, theirs),) = self.stacks("/lib64/ld-linux-x86-64.so.2", "./game", "move_plugin",
                                        AUDIO)
        self.assertEqual(column(ours, "offset"), theirs)
        self.assertEqual((ours[2]["module"], ours[2]["function"]),
                         (str(self.folder / "game"), "move_plugin"))

    def test_the_lock_of_the_dynamic_loader_is_not_needed(self):
        self.assertEqual(self.plugin_frames(PROGRAM, "hold_loader_lock", AUDIO),
                         [(str(AUDIO), "make_audio")])
