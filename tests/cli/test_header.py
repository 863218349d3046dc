"""The installed header, as a user's project sees it."""

import shlex

from harness import PREFIX, SOURCE, Case, column

CONSUMER = SOURCE / "tests/consumer"
STRICT = ["-Wall", "-Wextra", "-Wpedantic", "-Wshadow", "-Wconversion", "-Wundef", "-Werror"]
COMPILERS = [["gcc", "-std=c11"], ["clang", "-std=c11"], ["g++", "-std=c++11", "-xc++"],
             ["clang++", "-std=c++20", "-xc++"]]


class Header(Case):
    def build(self, compiler, *flags):
        found = self.execute("pkg-config", "--cflags", "gpunames",
                             env={"PKG_CONFIG_PATH": str(PREFIX / "share/pkgconfig")}).stdout
        self.execute(*compiler, *STRICT, *shlex.split(found), *flags, "-o", "consumer",
                     CONSUMER / "main.c", CONSUMER / "other.c")

    def assert_all_arrives(self, program):
        self.assertEqual(self.record(program, flags=["--fail-on", "errors"]).stdout, "4\n")
        objects = [o for o in self.objects() if o["name"]]
        self.assertEqual([(o["type"], o["name"]) for o in objects], [
            ("VkBuffer", "crate/7/lid"), ("VkBuffer", "100%s"), ("VkBuffer", "5".zfill(300)),
            ("VkQueue", "Graphics")])
        self.assertEqual(objects[0]["tags"],
                         [{"key": "0x2a", "size": 3, "hex": "616263", "text": "abc"}])
        labels = self.query("labels")
        self.assertEqual(column(labels, "path"), [
            ["Frame 1"], ["Frame 1", "Outer"], ["Frame 1", "Outer", "Inner 1"],
            ["Frame 1", "After"]])
        self.assertEqual(column(labels, "color"), ["#102030", None, None, None])

    def test_found_by_pkg_config_in_c_and_cpp(self):
        for compiler in COMPILERS:
            with self.subTest(compiler[0]):
                self.build(compiler)
                self.assert_all_arrives("./consumer")

    def test_found_by_cmake(self):
        self.execute("cmake", "-S", CONSUMER, "-B", "out", f"-DCMAKE_PREFIX_PATH={PREFIX}")
        self.execute("cmake", "--build", "out")
        self.assert_all_arrives("out/consumer")

    def test_it_needs_no_layer_and_no_extension(self):
        self.build(COMPILERS[0], "-DNDEBUG", "-DGPUNAMES_PROFILE", "-O2")
        self.assertEqual(self.execute("./consumer").stdout, "4\n")
        self.assertEqual(self.execute("./consumer", "without").stdout, "4\n")

    def test_a_release_build_has_nothing_of_it(self):
        for compiler in COMPILERS[::2]:
            self.build(compiler, "-DNDEBUG")
            self.assertEqual(self.record("./consumer").stdout, "0\n")
            self.assertEqual([o for o in self.objects() if o["name"]], [])
            for trace in (b"gpunames_", b"crate/", b"Outer"):
                self.assertNotIn(trace, (self.folder / "consumer").read_bytes())

    def test_mistakes_do_not_compile(self):
        for call in ('GPUNAMES_NAME(device, 5, "x")', 'GPUNAMES_NAME(device, device, "%s", 5)',
                     'GPUNAMES_BEGIN(device, "x")', None):
            (self.folder / "use.c").write_text("#include <gpunames.h>\nvoid f(VkDevice device) {"
                                               f"{call or '(void)device'};}}\n")
            for compiler in COMPILERS[::2]:
                self.execute(*compiler, *STRICT, "-I", PREFIX / "include", "-fsyntax-only", "use.c",
                             status=1 if call else 0)
