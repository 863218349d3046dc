"""Packages, the man page, completion, and builds for other machines."""

import os
import re
import shutil
import struct
import tempfile
from pathlib import Path

from harness import BUILD, DEMO, GPUNAMES, LAVAPIPE, PREFIX, SOURCE, Case, strict_json

NOBODY = 65534
# Types a line and a Tab into an interactive zsh, and prints what comes back.
ZSH_TAB = r"""
zmodload zsh/zpty
zpty shell zsh -f -i
zpty -w shell "fpath=(${(q)1} \$fpath); autoload compinit; compinit -u -D; print READY\$?"
zpty -r shell line '*READY0*'
zpty -w -n shell "$2"$'\t\C-aprint GOT\$? \n'
zpty -r shell line $'*GOT0*\n'
print -r -- ${line##*GOT0 }
"""


def shipped_files():
    """All that a package holds, below its prefix."""
    manifest = "vulkan/implicit_layer.d/VkLayer_gpunames.json"
    everywhere = {
        "include/gpunames.h", "share/pkgconfig/gpunames.pc", "share/doc/gpunames/README.md",
        "share/cmake/gpunames/gpunames-config.cmake",
        "share/cmake/gpunames/gpunames-config-version.cmake",
        "share/vulkan/explicit_layer.d/VkLayer_gpunames.json",
        f"lib/gpunames/{manifest}", f"lib/gpunames/alias/{manifest}",
        *(f"share/doc/gpunames/{path.relative_to(SOURCE)}"
          for path in SOURCE.glob("docs/**/*") if path.is_file())}
    linux = {"bin/gpunames", "lib/gpunames/libVkLayer_gpunames.so", "share/man/man1/gpunames.1",
             "share/bash-completion/completions/gpunames", "share/zsh/site-functions/_gpunames",
             "share/zsh/vendor-completions/_gpunames", "lib/gpunames/shims/wine/wine",
             "lib/gpunames/shims/wine64/wine64"}
    windows = {"bin/gpunames.exe", "lib/gpunames/VkLayer_gpunames.dll",
               "lib/gpunames/VkLayer_gpunames32.dll",
               *(name.replace(".json", "32.json") for name in everywhere if ".json" in name),
               *(f"lib/gpunames/gpunames-{name}"
                 for name in ("d3d32.dll", "d3d64.dll", "start32.exe", "start64.exe",
                              "startw32.exe", "startw64.exe"))}
    return everywhere | linux | {f"lib/gpunames/windows/{name}" for name in everywhere | windows}


class Packages(Case):
    def assert_holds_what_we_ship(self, folder, prefix):
        files = {Path(prefix, name) for name in shipped_files()}
        folders = {parent for path in files for parent in path.parents} - {Path()}
        self.assertEqual({path.relative_to(folder) for path in folder.rglob("*")}, files | folders)

    def test_each_package_does_the_main_job_elsewhere_for_an_ordinary_user(self):
        self.execute("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", self.folder)
        (deb,) = self.folder.glob("*.deb")
        (tarball,) = self.folder.glob("*.tar.gz")
        self.assertIn("libvulkan1", self.execute("dpkg-deb", "--field", deb, "Depends").stdout)
        home = self.folder = Path(tempfile.mkdtemp(prefix="gpunames user "))
        self.addCleanup(shutil.rmtree, home)
        self.execute("dpkg-deb", "--extract", deb, "deb")
        (home / "tar").mkdir()
        self.execute("tar", "xf", tarball, "-C", "tar")
        top = tarball.name.removesuffix(".tar.gz")
        self.assert_holds_what_we_ship(home / "deb", "usr")
        self.assert_holds_what_we_ship(home / "tar", top)
        (home / "tar" / top).rename(home / "moved")
        shutil.copy(DEMO, home)
        env = {"VK_DRIVER_FILES": shutil.copy(LAVAPIPE["VK_DRIVER_FILES"], home), "HOME": str(home)}
        home.chmod(0o777)
        user = {"user": NOBODY, "group": NOBODY} if os.getuid() == 0 else {}
        for prefix in ("deb/usr", "moved"):
            tool = home / prefix / "bin/gpunames"
            self.assertRegex(
                self.execute(tool, "run", "--", "./demo", env=env, **user).stderr,
                r'"Shadow Atlas" +targets.c')
            self.execute(tool, "report", "-o", "report.html", env=env, **user)
            self.execute(tool, "doctor", env=env, **user)


class MissingLibraries(Case):
    def test_on_a_machine_without_them_it_runs_and_says_what_to_install(self):
        for name in ("libdw.so.1", "libsqlite3.so.0", "libmicrohttpd.so.12"):
            (self.folder / name).write_text("as good as absent")
        env = {"LD_LIBRARY_PATH": str(self.folder)}
        self.assertRegex(self.record(DEMO, env=env).stderr,
                         r'"Shadow Atlas" +demo\+0x(.|\n)*libdw is not installed')
        self.assertRegex(self.gpunames("doctor", env=env).stdout, r"note +symbols.*\n.*libdw1")
        self.assert_one_line(self.gpunames("export", "--format", "sqlite", "-o", "x", env=env,
                                           status=1), "libsqlite3-0")
        self.assertIn("without libmicrohttpd",
                      self.gpunames("view", "--no-browser", env=env).stderr)


class Shells(Case):
    ON_PATH = {"PATH": f"{GPUNAMES.parent}:{os.environ['PATH']}"}
    LINES = {"gpunames lea": "leaks", "gpunames run --hang": "--hang-timeout",
             "gpunames check --fail-on leaks,gr": "leaks,growth",
             "gpunames export --format sq": "sqlite", "gpunames run --log -- vkcubep": "vkcubepp"}

    def test_the_man_page_has_every_option_and_no_warning(self):
        done = self.execute("man", "--warnings", "--nh", "-l", PREFIX /
                            "share/man/man1/gpunames.1", env={"LC_ALL": "C", "MANWIDTH": "200"})
        self.assertEqual(done.stderr, "")
        for command in re.findall(r"^  (\w+) ", self.gpunames("--help").stdout, re.M):
            for option in set(re.findall(
                    r"--[a-z-]+", self.gpunames(command, "--help").stdout)) - {"--help"}:
                self.assertIn(option, done.stdout)

    def test_bash_completes(self):
        script = ('. "$0"; COMP_WORDS=($1); COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); '
                  '_gpunames gpunames; echo $COMPREPLY')
        for line, word in self.LINES.items():
            done = self.execute("bash", "-c", script,
                                PREFIX / "share/bash-completion/completions/gpunames", line,
                                env=self.ON_PATH)
            self.assertEqual(done.stdout.strip(), word)

    def test_zsh_completes(self):
        for line, word in self.LINES.items():
            done = self.execute("zsh", "-fc", ZSH_TAB, "zsh", PREFIX / "share/zsh/site-functions",
                                line, env=self.ON_PATH)
            self.assertEqual(done.stdout.split()[len(line.split()) - 1], word)


class OtherBuilds(Case):
    def build(self, name, *options):
        folder = BUILD / "tests" / name
        self.execute("cmake", "-S", SOURCE, "-B", folder, "-DGPUNAMES_WERROR=ON", *options)
        self.execute("cmake", "--build", folder, "--parallel", 2)
        return folder

    def test_the_layer_compiles_for_32_bit_x86_and_aarch64(self):
        for processor, machine, suffix in (("i686", 3, "32"), ("aarch64", 183, "")):
            folder = self.build(processor, "-DGPUNAMES_HOOKS_ONLY=ON", "-DCMAKE_SYSTEM_NAME=Linux",
                                f"-DCMAKE_SYSTEM_PROCESSOR={processor}",
                                f"-DCMAKE_C_COMPILER={processor}-linux-gnu-gcc")
            (layer,) = folder.glob(f"lib*/gpunames/*gpunames{suffix}.so")
            self.assertEqual(struct.unpack_from("<H", layer.read_bytes(), 18), (machine,))

        # The 32-bit one goes beside the 64-bit one, and each says which programs it is for.
        shutil.copytree(PREFIX, self.folder / "both")
        self.execute("cmake", "--install", BUILD / "tests/i686", "--prefix", "both")
        manifests = self.folder.glob("both/lib*/gpunames/vulkan/implicit_layer.d/*.json")
        layers = [strict_json(path.read_text())["layer"] for path in manifests]
        self.assertEqual(
            sorted((layer["library_arch"], Path(layer["library_path"]).name) for layer in layers),
            [("32", "libVkLayer_gpunames32.so"), ("64", "libVkLayer_gpunames.so")])
        self.assertIn("Shadow Atlas", self.execute("both/bin/gpunames", "run", DEMO).stderr)

    def test_without_the_optional_libraries_it_says_what_is_missing(self):
        folder = self.build("bare", "-DGPUNAMES_WINDOWS=OFF", "-DCMAKE_BUILD_TYPE=Debug",
                            "-DGPUNAMES_WITH_LIBDW=OFF", "-DGPUNAMES_WITH_SQLITE=OFF",
                            "-DGPUNAMES_WITH_LIBIBERTY=OFF",
                            "-DGPUNAMES_WITH_SERVER=OFF")
        tool = folder / "bin/gpunames"
        self.assertRegex(self.execute(tool, "run", "--", DEMO).stderr,
                         r'"Shadow Atlas" +demo\+0x(.|\n)*libdw')
        self.assert_one_line(
            self.execute(tool, "export", "--format", "sqlite", "-o", "x", status=1),
            "without SQLite")
        self.assertIn("Shadow Atlas",
                      Path(self.execute(tool, "view", "--no-browser").stdout.strip()).read_text())
