"""Reads what the layer needs from vk.xml, and adds what is newer than that file."""

from __future__ import annotations

import re
import xml.etree.ElementTree as ElementTree
from dataclasses import dataclass, field
from typing import Iterator
from xml.etree.ElementTree import Element

import newer

EXTENSION_ENUM_BASE = 1000000000
EXTENSION_ENUM_BLOCK = 1000


@dataclass
class Handle:
    name: str
    parent: str | None
    object_type: int
    dispatchable: bool


@dataclass
class Variable:
    """A command's parameter or a structure's member."""

    name: str
    type: str
    declaration: str
    length: str | None
    is_optional: bool = False

    @property
    def is_pointer(self) -> bool:
        return "*" in self.declaration

    @property
    def is_output(self) -> bool:
        return self.is_pointer and not self.declaration.startswith("const")


@dataclass
class Command:
    name: str
    returns: str
    parameters: list[Variable]
    errors: list[str]
    tasks: list[str]
    aliases: list[str] = field(default_factory=list)


def is_for_vulkan(element: Element, attribute: str = "api") -> bool:
    """Whether the element applies to Vulkan, since vk.xml also describes Vulkan SC."""
    return "vulkan" in element.get(attribute, "vulkan").split(",")


def read_variables(parent: Element, tag: str) -> list[Variable]:
    variables = []
    for element in filter(is_for_vulkan, parent.findall(tag)):
        for comment in element.findall("comment"):
            element.remove(comment)
        declaration = re.sub(r"\s+", " ", "".join(element.itertext())).strip()
        variables.append(Variable(element.findtext("name", ""), element.findtext("type", ""),
                                  declaration, element.get("len"),
                                  element.get("optional", "").startswith("true")))
    return variables


def parse_parameters(text: str) -> list[Variable]:
    """Parses parameters in the form that newer.py writes them in."""
    return [Variable(name, type_name, declaration, length or None)
            for declaration, type_name, name, length
            in re.findall(r"((?:const )?(\w+)\*? (\w+))(?:\[(\w+)\])?", text)]


def newer_commands() -> Iterator[Command]:
    for name in newer.HANDLES:
        if name not in newer.MADE_IN_BATCHES:
            yield Command(f"vkCreate{name[2:]}", "VkResult", parse_parameters(
                f"VkDevice device, {newer.ONE}, {name}* pHandle"), [], [])
        yield Command(f"vkDestroy{name[2:]}", "void", parse_parameters(
            f"VkDevice device, {name} handle, const void* pAllocator"), [], [])
    for name, text in newer.COMMANDS.items():
        yield Command(name, "VkResult", parse_parameters(text), [], [])
    for name, text in newer.STATE.items():
        yield Command(name, "void", parse_parameters(text), [], ["state"])
    for name, text in newer.MAY_LOSE_DEVICE.items():
        yield Command(name, "VkResult", parse_parameters(text), ["VK_ERROR_DEVICE_LOST"], [])
    types = {"p": "const void*", "4": "uint32_t", "8": "uint64_t"}
    for returns, actions in (("void", newer.ACTIONS), ("VkResult", newer.ACTIONS_WITH_RESULT)):
        for form, names in actions.items():
            text = "VkCommandBuffer commandBuffer" + "".join(
                f", {types[letter]} argument{i}" for i, letter in enumerate(form))
            for name in names.split():
                yield Command(f"vkCmd{name}", returns, parse_parameters(text), [], ["action"])


class Registry:
    def __init__(self, path: str) -> None:
        self.root = ElementTree.parse(path).getroot()
        self.extensions = [extension for extension in self.root.findall("extensions/extension")
                           if is_for_vulkan(extension, "supported")]
        self.features = list(filter(is_for_vulkan, self.root.findall("feature")))
        self.required: set[str] = set()
        self.portable: set[str] = set()  # declared by vulkan_core.h, with no platform's header
        for owner, item in self._requirements():
            self.required.add(item.get("name", ""))
            if not owner.get("platform") and owner.get("provisional") != "true":
                self.portable.add(item.get("name", ""))
        self.types = list(filter(is_for_vulkan, self.root.findall("types/type")))
        self.type_aliases = {t.attrib["name"]: t.attrib["alias"]
                             for t in self.types if t.get("alias")}
        self.structs = {t.attrib["name"]: read_variables(t, "member")
                        for t in self.types if t.get("category") == "struct"}
        self.struct_types = {t.attrib["name"]: member.attrib["values"] for t in self.types
                             for member in t.findall("member[@values]")}
        self.extended_by = {t.attrib["name"]: t.attrib["structextends"].split(",")
                            for t in self.types if t.get("structextends")}
        self.commands = self._read_commands()
        self.handles = self._read_handles()
        self.extension_names = {extension.attrib["name"] for extension in self.extensions}
        self._add_newer()

    def _add_newer(self) -> None:
        for name, object_type in newer.HANDLES.items():
            self.handles.setdefault(
                name, Handle(name, "VkDevice", object_type, name in newer.DISPATCHABLE))
        self.commands.update((command.name, command) for command in newer_commands()
                             if command.name not in self.required)
        self.extension_names.update(f"VK_{author}_{name}"
                                    for author, names in newer.EXTENSIONS.items()
                                    for name in names.split())

    def _requirements(self) -> Iterator[tuple[Element, Element]]:
        for owner in self.features + self.extensions:
            for block in filter(is_for_vulkan, owner.findall("require")):
                for item in filter(is_for_vulkan, block):
                    yield owner, item

    def _read_commands(self) -> dict[str, Command]:
        elements = list(filter(is_for_vulkan, self.root.findall("commands/command")))
        commands = {}
        for element in elements:
            name = element.findtext("proto/name")
            if name in self.required:
                commands[name] = Command(name, element.findtext("proto/type", ""),
                                         read_variables(element, "param"),
                                         element.get("errorcodes", "").split(","),
                                         element.get("tasks", "").split(","))
        for element in elements:
            if element.get("alias") in commands and element.get("name") in self.required:
                commands[element.attrib["alias"]].aliases.append(element.attrib["name"])
        return commands

    def _read_handles(self) -> dict[str, Handle]:
        object_types = {name: value for value, name in self.enum("VkObjectType").items()}
        handles = {}
        for element in self.types:
            name = element.findtext("name", "")
            if element.get("category") == "handle" and element.get("objtypeenum") in object_types:
                handles[name] = Handle(name, element.get("parent"),
                                       object_types[element.attrib["objtypeenum"]],
                                       element.findtext("type") == "VK_DEFINE_HANDLE")
        return handles

    def enum(self, name: str) -> dict[int, str]:
        """An enumeration's values with their names, those that extensions add included."""
        items = [(self.root, item) for item in self.root.findall(f"enums[@name='{name}']/enum")]
        items += [pair for pair in self._requirements() if pair[1].get("extends") == name]
        values: dict[int, str] = {}
        for owner, item in items:
            if item.get("value"):
                value = int(item.attrib["value"], 0)
            elif item.get("bitpos"):
                value = 1 << int(item.attrib["bitpos"])
            elif item.get("offset"):
                number = int(item.get("extnumber") or owner.attrib["number"])
                value = (EXTENSION_ENUM_BASE + (number - 1) * EXTENSION_ENUM_BLOCK
                         + int(item.attrib["offset"]))
            else:
                continue
            values.setdefault(value, item.attrib["name"])
        prefix, runs = newer.ENUMS.get(name, ("", {}))
        for first, words in runs.items():
            for value, word in enumerate(words.split(), first):
                values.setdefault(value, prefix + word)
        return values

    def handle_of(self, variable: Variable) -> Handle | None:
        return self.handles.get(self.type_aliases.get(variable.type, variable.type))
