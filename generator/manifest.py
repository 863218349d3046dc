#!/usr/bin/env python3
"""Writes a manifest: manifest.py SETTINGS_DEF VK_XML NAME VERSION BITS LIBRARY_PATH OUTPUT"""

from __future__ import annotations

import json
import re
import sys
from pathlib import Path

SETTING = re.compile(r'^SETTING\((\w+),\s*(\w+),\s*"([^"]*)",\s*"([^"]*)",\s*((?:"[^"]*"\s*)+)\)',
                     re.MULTILINE)
VKCONFIG_TYPES = {"BOOL": "BOOL", "FOLDER": "SAVE_FOLDER"}
INSTANCE_EXTENSIONS = [{"name": "VK_EXT_debug_utils", "spec_version": "2"},
                       {"name": "VK_EXT_layer_settings", "spec_version": "2"}]
FRAME_BOUNDARY = {"name": "VK_EXT_frame_boundary", "spec_version": "1"}
DEBUG_MARKER = {"name": "VK_EXT_debug_marker", "spec_version": "4", "entrypoints": [
    "vkDebugMarkerSetObjectNameEXT", "vkDebugMarkerSetObjectTagEXT", "vkCmdDebugMarkerBeginEXT",
    "vkCmdDebugMarkerEndEXT", "vkCmdDebugMarkerInsertEXT"]}


def settings(table: str) -> list[dict[str, object]]:
    return [{
        "key": key,
        "env": f"GPUNAMES_{key.upper()}",
        "label": label,
        "description": "".join(re.findall(r'"([^"]*)"', description)),
        "type": VKCONFIG_TYPES.get(kind, "STRING"),
        "default": default == "true" if kind == "BOOL" else default,
    } for key, kind, default, label, description in SETTING.findall(table)]


def api_version(registry: str) -> str:
    """The layer passes through whatever it does not know, so it limits no program's version."""
    minor = max(4, *map(int, re.findall(r'name="VK_VERSION_1_(\d+)"', registry)))
    patch = re.findall(r"<name>VK_HEADER_VERSION</name> (\d+)", registry)[0]
    return f"1.{minor}.{patch}"


def main(arguments: list[str]) -> None:
    if len(arguments) != 7:
        raise SystemExit(__doc__)
    table, registry, name, version, bits, library, output = arguments
    major, minor, patch = map(int, version.split("."))
    # The Windows loader takes a path for relative only if it has a backslash.
    separator = "\\" if library.endswith(".dll") else "/"
    layer: dict[str, object] = {
        "name": name,
        "type": "GLOBAL",
        "library_path": library.replace("//", "/").replace("/", separator),
        "library_arch": bits,
        "api_version": api_version(Path(registry).read_text(encoding="utf-8")),
        "implementation_version": str(major * 10000 + minor * 100 + patch),
        "description": "Records objects, names and labels for gpunames",
        "platforms": ["LINUX", "WINDOWS"],
        "features": {"settings": settings(Path(table).read_text(encoding="utf-8"))},
    }
    # The loader lists an implicit layer's extensions to every program, also those that it will
    # then refuse as unknown, or give null functions for where the library does not load.
    if Path(output).parent.name == "implicit_layer.d":
        layer["disable_environment"] = {"GPUNAMES_DISABLE": "1"}
    else:
        layer["instance_extensions"] = INSTANCE_EXTENSIONS
        layer["device_extensions"] = [FRAME_BOUNDARY, DEBUG_MARKER]
    text = json.dumps({"file_format_version": "1.2.1", "layer": layer}, indent=4)
    Path(output).write_text(text + "\n", encoding="utf-8")


if __name__ == "__main__":
    main(sys.argv[1:])
