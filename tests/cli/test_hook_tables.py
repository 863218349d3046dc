"""The Direct3D hooks' tables, held against headers. In 32 bits a hook pops its own arguments, so
a wrong count of them wrecks the program's stack."""

import re
from pathlib import Path

from harness import SOURCE, Case

COMPILER = ["i686-w64-mingw32-gcc", "-DCOBJMACROS", "-I", SOURCE / "src"]
METHOD = re.compile(r"\{ ?\(__builtin_offsetof \((\w+), (\w+)\) / sizeof\(void \*\)\), "
                    r"(\d+)( \+ (?:(\d) \* )?\(8 / sizeof\(void \*\)\))?, on_")
EXPORT = re.compile(r'\.dll", "(\w+)", \{ ?0, (\d+), on_')
WORDS = r"(\d+)( \+ (?:(\d) \* )?WORDS_64)?"
LATER_ENTRY = re.compile(r"LATER_ENTRY\((ID3D\w+),\s+(\w+),\s+(\d+),\s+" + WORDS)
LATER_SLOT = re.compile(r"LATER_SLOT\((ID3D\w+),\s+(\w+),\s+(\d+)")
ALL_SOURCES = "".join(path.read_text() for path in SOURCE.glob("src/d3d/**/*.c"))
# Debian's copy of Microsoft's headers lacks these interfaces.
NOT_IN_THE_HEADERS = re.compile(r"ID3D12Device1[3-5]$|ID3D12GraphicsCommandList10|ID3D11On12")
# What mingw-w64 does not declare. Microsoft does not document the second; Wine has it thus.
UNDECLARED = """
HRESULT WINAPI D3D12GetInterface(REFCLSID, REFIID, void **);
LONG NTAPI NtCreateUserProcess(HANDLE *, HANDLE *, ACCESS_MASK, ACCESS_MASK, void *, void *, ULONG,
                               ULONG, void *, void *, void *);
void NTAPI RtlExitUserProcess(ULONG);
"""


class HookTables(Case):
    def test_each_hook_takes_as_many_words_as_its_function(self):
        (self.folder / "all.c").write_text(
            "".join(f'#include "{path}"\n' for path in SOURCE.glob("src/d3d/**/*.c")
                    if path.name != "starter.c"))
        sources = self.execute(*COMPILER, "-E", "-P", "all.c").stdout
        hooks = [(f"*(({table} *)0)->{method}", int(words) + 2 * int(times or bool(has_64)))
                 for table, method, words, has_64, times in METHOD.findall(sources)]
        hooks += [(name, int(words)) for name, words in EXPORT.findall(sources)]
        later = (SOURCE / "src/d3d/later_methods.def").read_text().count("\nLATER_METHOD(")
        later += len(LATER_ENTRY.findall(ALL_SOURCES))
        self.assertEqual(len(hooks) + later, len(re.findall(r", on_\w+ ?[,}]", sources)))
        # A __stdcall function's symbol ends in the bytes that it pops.
        (self.folder / "probe.c").write_text(
            '#include "d3d/com.h"\n#include <d3d11on12.h>\n#include <d3d9.h>\n'
            + UNDECLARED + "".join(
                f"__typeof__({function}) hook{i}; void *use{i} = hook{i};\n"
                for i, (function, _) in enumerate(hooks)))
        assembly = self.execute(*COMPILER, "-S", "-o", "-", "probe.c").stdout
        popped = dict(re.findall(r"_hook(\d+)@(\d+)", assembly))
        self.assertEqual(hooks, [(function, int(popped[str(i)]) // 4)
                                 for i, (function, _) in enumerate(hooks)])

    def test_later_methods_agree_with_microsofts_headers(self):
        header = "".join(Path(f"/usr/include/directx/d3d12{part}.h").read_text()
                         for part in ("", "sdklayers", "video"))
        table = (SOURCE / "src/d3d/later_methods.def").read_text()
        rows = re.findall(r"^LATER_METHOD\((\w+), (\w+), (\d+), " + WORDS, table, re.M)
        rows += LATER_ENTRY.findall(ALL_SOURCES)
        rows = [row for row in rows if not NOT_IN_THE_HEADERS.match(row[0])]
        self.assertGreater(len(rows), 20)
        for maker, method, slot, words, has_64, times in rows:
            body = re.search(rf"struct {maker}Vtbl(.*?)END_INTERFACE", header, re.S)[1]
            body = re.sub(r"#if !defined\(_WIN32\).*?#else", "", body, flags=re.S)
            name, parameters = re.findall(r"\*(\w+) \)\((.*?)\);", body, re.S)[int(slot)]
            wide = int(times or bool(has_64))
            self.assertEqual((name, parameters.strip().count("\n") + 1,
                              len(re.findall(r"(UINT64|GPU_VIRTUAL_ADDRESS) \w", parameters))),
                             (method, int(words) + wide, wide))
        for interface, method, slot in LATER_SLOT.findall(ALL_SOURCES):
            body = re.search(rf"struct {interface}Vtbl(.*?)END_INTERFACE", header, re.S)[1]
            self.assertEqual(re.findall(r"\*(\w+) \)\(", body)[int(slot)], method)
        guids = (SOURCE / "src/d3d/later_guids.def").read_text()
        for name, parts in re.findall(r"^LATER_GUID\((\w+),(.*?)\)", guids, re.M | re.S):
            definition = f"IID_{name},{re.sub('[^0-9a-z,]', '', parts)})".lower()
            self.assertTrue(definition in header.lower() or NOT_IN_THE_HEADERS.match(name), name)
