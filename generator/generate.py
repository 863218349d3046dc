#!/usr/bin/env python3
"""Generates the layer's tables and hooks: generate.py VK_XML OUTPUT_FOLDER"""

from __future__ import annotations

import re
import sys
from pathlib import Path

import exceptions
from hooks import Hooks, offer, owner_type
from registry import Command, Registry

BANNER = "/* Generated from vk.xml by generator/generate.py. Do not edit. */"


def dispatched(hooks: Hooks) -> list[tuple[str, Command]]:
    """Each name that has a place in a dispatch table, in the order of strcmp."""
    wanted = exceptions.OWN | exceptions.CALLED | set(hooks.bodies)
    return sorted((name, command) for command in hooks.registry.commands.values()
                  if command.name in wanted and hooks.handle_inputs(command)
                  for name in [command.name] + command.aliases)


def header(hooks: Hooks) -> list[str]:
    registry = hooks.registry
    lines = ["#pragma once", "#include <vulkan/vulkan_core.h>",
             "typedef struct Instance Instance;", "typedef struct Device Device;",
             "typedef struct CommandBuffer CommandBuffer;",
             "enum { TYPE_NONE,", *(f"    TYPE_{name}," for name in registry.handles),
             "    TYPE_COUNT };"]
    for kind in ("Instance", "Device"):
        lines.append(f"typedef struct {kind}Table {{")
        lines += [f"    {command.returns} (VKAPI_PTR *{name})({hooks.signature(command)});"
                  for name, command in dispatched(hooks) if owner_type(command) == kind]
        lines.append(f"}} {kind}Table;")
    lines += filter(None, map(hooks.prototype, registry.commands.values()))
    return lines


def hook_source(hooks: Hooks) -> list[str]:
    lines = [f'#include "vulkan/{name}.h"'
             for name in ("frames/timed_calls", "gpu/backend", "gpu/faults/faults",
                          "gpu/passes/regions", "lifetimes", "newer")]
    rows = []
    for name, command in dispatched(hooks):
        function = "NULL"
        if command.name in exceptions.OWN:
            function = f"layer_{command.name}"
        elif command.name in hooks.bodies:
            function = f"hook_{name}"
            lines.append(hooks.define(command, name))
        kind = owner_type(command)
        level = "PHYSICAL_DEVICE" if command.parameters[0].type == "VkPhysicalDevice" else kind
        rows.append(f'    {{"{name}", (PFN_vkVoidFunction){function}, '
                    f"offsetof({kind}Table, {name}), LEVEL_{level.upper()}, "
                    f"OFFER_{offer(command)}}},")
    return lines + table("RegistryCommand", "registry_commands", rows)


def table(row_type: str, name: str, rows: list[str]) -> list[str]:
    return [f"const {row_type} {name}[] = {{", *rows, "};",
            f"const size_t {name}_count = {len(rows)};"]


def is_device_level(registry: Registry, name: str | None) -> bool:
    parent = registry.handles[name].parent if name else None
    return parent == "VkDevice" or (parent is not None and is_device_level(registry, parent))


def switch(signature: str, cases: list[str]) -> list[str]:
    return [f"{signature} {{", "    switch ((int)type) {", *cases, "    default: return 0;",
            "    }", "}"]


def struct_sizes(registry: Registry) -> list[str]:
    """The sizes of the structures in the pNext chains that the layer copies."""
    return [f"    case {registry.struct_types[name]}: return sizeof({name});"
            for name, bases in registry.extended_by.items()
            if name in registry.portable and exceptions.COPIED_CHAINS.intersection(bases)
            and name not in exceptions.WRITTEN_BY_THE_DRIVER]


def table_source(registry: Registry) -> list[str]:
    types = ['    {"", 0},']
    object_types = registry.enum("VkObjectType")
    report_types = {name: value
                    for value, name in registry.enum("VkDebugReportObjectTypeEXT").items()}
    for name, handle in registry.handles.items():
        role, words = exceptions.ROLES.get(name, ("OTHER", "NONE"))
        # Old registries give a swapchain's parent as its surface.
        of_device = is_device_level(registry, name) or role == "SWAPCHAIN"
        enumerant = object_types.get(handle.object_type, "")
        report = report_types.get(f"VK_DEBUG_REPORT_{enumerant[3:]}_EXT", 0)
        types.append(f'    {{"{name}", {handle.object_type}, {report}, CAPTURE_ROLE_{role}, '
                     f"CAPTURE_WORDS_{words}, {int(of_device)}, {int(handle.dispatchable)}}},")
    words_rows = [
        f'    {{CAPTURE_WORDS_{vocabulary}, {value}U, "{short}"}},'
        for vocabulary, (enum, prefix) in exceptions.VOCABULARIES.items()
        for value, word in registry.enum(enum).items()
        if value and (short := re.sub(r"_BIT(?=_|$)", "", word[len(prefix):]))]
    extensions = [f'    "{name}",' for name in sorted(registry.extension_names)]
    cases = [f"    case {handle.object_type}: return TYPE_{name};"
             for name, handle in registry.handles.items()]
    return ['#include "vulkan/registry.h"',
            *table("RegistryType", "registry_types", types),
            *table("RegistryWord", "registry_words", words_rows),
            *table("char *const", "registry_extensions", extensions),
            *switch("uint16_t registry_type_of(VkObjectType type)", cases),
            *switch("size_t registry_struct_size(VkStructureType type)", struct_sizes(registry))]


def main(arguments: list[str]) -> None:
    if len(arguments) != 2:
        raise SystemExit(__doc__)
    registry = Registry(arguments[0])
    hooks = Hooks(registry)
    folder = Path(arguments[1])
    folder.mkdir(parents=True, exist_ok=True)
    for name, lines in (("generated_dispatch.h", header(hooks)),
                        ("generated_hooks.c", hook_source(hooks)),
                        ("generated_tables.c", table_source(registry))):
        (folder / name).write_text("\n".join([BANNER, *lines, ""]), encoding="utf-8")


if __name__ == "__main__":
    main(sys.argv[1:])
