"""The Makefile, and the script that installs packages, with stand-ins for the system's tools."""

import os
import pty
import shutil

from harness import SOURCE, Case

LOGGED = 'echo "${0##*/} $*" >>"$LOG"'


class MakeCase(Case):
    def setUp(self):
        super().setUp()
        self.tools = self.folder / "tools"
        self.tools.mkdir()
        self.log = self.folder / "log"
        for name in ("grep", "env", "make", "nproc"):
            (self.tools / name).symlink_to(shutil.which(name))
        for name, script in {
                "id": "echo 1000", "sudo": f'{LOGGED}; exec "$@"', "apt-get": LOGGED,
                "cmake": LOGGED,
                "dpkg-query": 'case $* in *libdw-dev) ;; *) echo ok installed; esac'}.items():
            (self.tools / name).write_text(f"#!/bin/sh\n{script}\n")
            (self.tools / name).chmod(0o755)

    def make(self, words="", shell="sh", typed=None, status=0):
        """Returns the commands that ran. With `typed`, the input is a terminal."""
        self.log.write_text("")
        options = {}
        if typed is not None:
            keys, options["stdin"] = pty.openpty()
            self.addCleanup(os.close, keys)
            self.addCleanup(os.close, options["stdin"])
            os.write(keys, typed.encode())
        self.done = self.execute(
            shutil.which(shell), "-fc", f'make -C "$0" {words}', SOURCE, status=status, **options,
            env={"PATH": str(self.tools), "LOG": str(self.log), "HOME": "/home/some one",
                 "MAKEFLAGS": "", "INSTALL_PACKAGES": ""})
        return self.log.read_text()


class Prefix(MakeCase):
    def test_a_tilde_is_the_home_folder_in_every_shell(self):
        for shell in ("dash", "zsh", "bash"):
            for prefix, meant in (("~/.local", "/home/some one/.local"), ("~", "/home/some one"),
                                  ("'/opt/a ~/b'", "/opt/a ~/b")):
                self.assertIn(f"--prefix {meant}\n", self.make(f"install PREFIX={prefix}", shell))


class Packages(MakeCase):
    def assert_installs(self, ran):
        self.assertRegex(ran, r"\nsudo .* install .* libdw-dev\napt-get install .*\ncmake ")

    def assert_only_builds(self, ran):
        self.assertRegex(ran, r"\A(cmake .*\n)+\Z")
        self.assertIn("without these Debian packages: libdw-dev", self.done.stdout)

    def test_at_a_terminal_it_asks_first(self):
        self.assert_installs(self.make(typed="y\n"))
        self.assertRegex(self.done.stderr, r"libdw-dev\n.*INSTALL_PACKAGES=no.*\n.*sudo.*\[y/N\]")
        for answer in ("n\n", "\n", "\x04"):
            self.assert_only_builds(self.make(typed=answer))

    def test_it_does_not_ask_a_script_nor_one_who_has_chosen(self):
        self.assert_installs(self.make())
        self.assert_installs(self.make("INSTALL_PACKAGES=yes", typed="n\n"))
        self.assert_only_builds(self.make("INSTALL_PACKAGES=no", typed="y\n"))
        self.assertEqual(self.make("INSTALL_PACKAGES=perhaps", status=2), "")

    def test_without_sudo_it_names_both_ways_on(self):
        (self.tools / "sudo").unlink()
        self.assertEqual(self.make(status=2), "")
        self.assertRegex(self.done.stderr, r"apt-get install libdw-dev\n.*INSTALL_PACKAGES=no")
