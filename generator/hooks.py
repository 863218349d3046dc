"""Writes the hook for each command that creates or destroys, or that the layer asks for."""

from __future__ import annotations

import re
from dataclasses import dataclass

import exceptions
from registry import Command, Handle, Registry, Variable

OWNER_TYPES = {"VkInstance": "Instance", "VkPhysicalDevice": "Instance"}
ROOT_TYPES = {"VkInstance", "VkPhysicalDevice", "VkDevice"}


@dataclass
class Output:
    """The handles that a command hands out."""

    handle: Handle
    array: str
    count: str | None
    member: str = ""


def owner_type(command: Command) -> str:
    return OWNER_TYPES.get(command.parameters[0].type, "Device")


def offer(command: Command) -> str:
    """When the program gets the hook, as a CommandOffer."""
    if command.name in exceptions.OWN:
        return "ALWAYS"
    if (command.name in exceptions.PASS_STARTS or command.name in exceptions.PER_TILE
            or command.name.startswith(exceptions.PASS_ENDS)):
        return "IF_MARKING"
    if command.name in exceptions.BINDS:
        return "IF_PASSES"
    # A draw is inside a pass, whose start has already recorded any deferred marks.
    if command.name.startswith("vkCmdDraw"):
        return "IF_BELOW"
    acts = "action" in command.tasks or "synchronization" in command.tasks
    return "IF_DEFERRING" if acts and command.name not in exceptions.WRAPPED else "IF_BELOW"


def bits(handle: Handle, expression: str) -> str:
    return f"{'pointer_bits' if handle.dispatchable else 'HANDLE_BITS'}({expression})"


def is_missing(variable: Variable, prefix: str = "") -> str:
    """The condition under which a pointer that the specification demands is NULL."""
    count = variable.length if variable.length and variable.length.isidentifier() else None
    missing = f"!{prefix}{variable.name}"
    return f"({missing} && {prefix}{count})" if count else missing


def required_pointers(variables: list[Variable]) -> list[Variable]:
    return [variable for variable in variables if variable.is_pointer
            and not variable.is_optional and variable.name != "pNext"]


class Hooks:
    def __init__(self, registry: Registry) -> None:
        self.registry = registry
        self.destroyed_types = {handle.name for command in registry.commands.values()
                                for handle, _ in self.handles_destroyed(command)}
        self.bodies = {name: body for name, command in registry.commands.items()
                       if (body := self.body(command))}

    def handle_inputs(self, command: Command) -> list[tuple[Handle, Variable]]:
        return [(handle, parameter) for parameter in command.parameters
                if (handle := self.registry.handle_of(parameter)) and not parameter.is_output]

    def handles_destroyed(self, command: Command) -> list[tuple[Handle, Variable]]:
        destroys = (command.name.startswith(("vkDestroy", "vkFree"))
                    or command.name in exceptions.OTHER_DESTROYERS)
        return self.handle_inputs(command)[-1:] if destroys else []

    def output(self, command: Command) -> Output | None:
        if command.name in exceptions.INDIRECT_OUTPUTS:
            name, array, count, member = exceptions.INDIRECT_OUTPUTS[command.name]
            return Output(self.registry.handles[name], array, count, member)
        last = command.parameters[-1]
        handle = self.registry.handle_of(last)
        if not handle or not last.is_output:
            return None
        by_pointer = any(p.name == last.length and p.is_pointer for p in command.parameters)
        return Output(handle, last.name, f"*{last.length}" if by_pointer else last.length)

    def declare(self, command: Command, parameter: Variable) -> str:
        """Types that need a platform's header become opaque ones of the same size."""
        registry = self.registry
        handle = registry.handle_of(parameter)
        if (command.name in registry.portable or parameter.type in registry.portable
                or parameter.type in ("uint32_t", "int32_t", "uint64_t")):
            return parameter.declaration
        if handle:
            opaque = "void *" if handle.dispatchable else "uint64_t"
            return parameter.declaration.replace(parameter.type, opaque, 1)
        if parameter.is_pointer:
            return f"{'' if parameter.is_output else 'const '}void *{parameter.name}"
        return f"uintptr_t {parameter.name}"  # a window system's id, such as RROutput

    def signature(self, command: Command) -> str:
        return ", ".join(self.declare(command, parameter) for parameter in command.parameters)

    def pool_of(self, command: Command, handle: Handle) -> str | None:
        """The expression for the pool or display that the handle belongs to, if it has one."""
        parent = self.registry.handles.get(handle.parent or "")
        if not parent or (parent.name in ROOT_TYPES and handle.name in self.destroyed_types):
            return None
        for parameter in command.parameters:
            candidates = [(parameter.type, parameter.name)] + [
                (member.type, f"{parameter.name}->{member.name}")
                for member in self.registry.structs.get(parameter.type, [])
                if parameter.name == "pAllocateInfo"]
            for type_name, expression in candidates:
                if type_name == parent.name:
                    return f"owned_object(owner, TYPE_{parent.name}, {bits(parent, expression)})"
        return None

    def tracking(self, command: Command, output: Output) -> tuple[str, Variable | None]:
        """The statement that tracks `info`, and the create info that it reads."""
        pool = self.pool_of(command, output.handle)
        if output.handle.name not in self.destroyed_types:
            return f"retrieve_object({pool or 'owner->object'}, &info);", None
        if pool and command.name.startswith("vkAllocate"):
            return f"child_create({pool}, info);", None
        if command.name in exceptions.NEWER_DESCRIBERS:
            describer, position, layout = exceptions.NEWER_DESCRIBERS[command.name]
            infos = f"(const {layout} *){command.parameters[position].name}"
            return f"{describer}(owner_device(owner), &info, {infos} + i);", None
        for parameter in command.parameters:
            if parameter.type in exceptions.DESCRIBERS:
                describer = exceptions.DESCRIBERS[parameter.type]
                return f"{describer}(owner_device(owner), &info, &{parameter.name}[i]);", parameter
        return "object_create(&info);", None

    def create(self, command: Command, output: Output, call: str) -> list[str]:
        handle = output.handle
        statement, create_info = self.tracking(command, output)
        lines = [f"VkResult result = {call};"]
        if handle.name in exceptions.PARTIAL_BATCHES and output.count:
            # If the driver fails before it writes the outputs, they must not look like handles.
            lines.insert(0, f"if ({output.array}) memset({output.array}, 0, "
                            f"{output.count} * sizeof(uint64_t));")
        else:
            if command.name in exceptions.ON_FAILURE:
                lines.append(f"if (result < 0) {exceptions.ON_FAILURE[command.name]}")
            lines.append("if (result < 0) return result;")
        for operation, parameter in self.handle_inputs(command):
            if operation.name == "VkDeferredOperationKHR" and output.count:
                infos = (f"{exceptions.DESCRIBERS[create_info.type]}, {create_info.name}, "
                         f"sizeof *{create_info.name}" if create_info else "NULL, NULL, 0")
                lines.append(
                    "if (result == VK_OPERATION_DEFERRED_KHR) { defer_creation(owner_device(owner),"
                    f" {parameter.name}, &(DeferredBatch){{TYPE_{handle.name}, OS_CALLER(), "
                    f"{output.count}, {output.array}, {infos}}}); return result; }}")
        element = bits(handle, f"{output.array}[i]{output.member}")
        # Naming needs external synchronization, and another thread may use a retrieved object.
        naming = ["    if (owner->auto_names) auto_name(owner_device(owner), info.key);"]
        return lines + [
            f"for (uint32_t i = 0; {output.array} && i < {output.count or 1}; i++) {{",
            f"    ObjectInfo info = owned_info(owner, TYPE_{handle.name}, {element}, OS_CALLER());",
            "    if (!info.key.handle) continue;",
            f"    {statement}",
            *(naming if handle.name in self.destroyed_types else []),
            "}",
            "return result;"]

    def create_timed(self, command: Command, output: Output) -> list[str]:
        """The call is recorded last, because its record has the new object's id."""
        arguments = [parameter.name for parameter in command.parameters]
        lines = ["TimedCreation timed = {0};"]
        _, infos = self.tracking(command, output)
        if infos and output.handle.name == "VkPipeline":
            asked = (f"timed_creation_ask_feedback(&timed, owner_device(owner), {infos.name}, "
                     f"{output.count}, sizeof *{infos.name})")
            # A deferred operation would use the copies after the call has returned.
            if "deferredOperation" in arguments:
                asked = f"deferredOperation ? {infos.name} : {asked}"
            lines.append(f"const void *infos = {asked};")
            arguments[arguments.index(infos.name)] = "infos"
        for line in self.create(command, output, f"NEXT({', '.join(arguments)})"):
            end = (f"timed_creation_end(&timed, owner_device(owner), TYPE_{output.handle.name}, "
                   f"{output.array if line == 'return result;' else 'NULL'}, "
                   f"{output.count or 1}, OS_CALLER());")
            if line.startswith("VkResult result = "):
                lines += ["timed.began = os_ticks();", line, "timed.ended = os_ticks();"]
            else:
                lines.append(line.replace("return result;", f"{{ {end} return result; }}"))
        return lines

    def call_down(self, command: Command, call: str) -> list[str]:
        """The statements that make the call and set `result`."""
        if command.name not in exceptions.BLOCKING:
            return [f"VkResult result = {call};"]
        kind, polls = exceptions.BLOCKING[command.name]
        handle, subject = self.handle_inputs(command)[-1]
        return [f"uint64_t began = {f'{polls} ? 0 : ' if polls else ''}os_ticks();",
                f"VkResult result = {call};",
                f"if (began) timed_call_end(owner_device(owner), CAPTURE_CALL_{kind}, "
                f"TYPE_{handle.name}, {bits(handle, subject.name)}, began, result, OS_CALLER());"]

    def destroy(self, command: Command, handle: Handle, victim: Variable, call: str) -> list[str]:
        gives = "" if command.returns == "void" else "return "
        if victim.length:
            key = f"owned_key(owner, TYPE_{handle.name}, {bits(handle, victim.name + '[i]')})"
            pool = self.pool_of(command, handle)
            action = f"child_destroy({pool}, {key})" if pool else \
                f"object_end_destroy(object_begin_destroy({key}))"
            return [f"for (uint32_t i = 0; i < {victim.length}; i++) {action};", f"{gives}{call};"]
        key = f"owned_key(owner, TYPE_{handle.name}, {bits(handle, victim.name)})"
        return [f"TrackedObject *object = object_begin_destroy({key});",
                f"{'VkResult result = ' if gives else ''}{call};",
                "object_end_destroy(object);"] + (["return result;"] if gives else [])

    def body(self, command: Command) -> list[str] | None:
        """NEXT stands for the next layer's function, which differs for each alias."""
        if command.name in exceptions.OWN or not self.handle_inputs(command):
            return None
        arguments = ", ".join(parameter.name for parameter in command.parameters)
        call = f"NEXT({arguments})"
        is_void = command.returns == "void"
        owner = f"owner_{owner_type(command).lower()}(owner)"
        may_lose_device = ("VK_ERROR_DEVICE_LOST" in command.errors
                           and owner_type(command) == "Device" and not self.output(command))
        if command.name in exceptions.WRAPPED:
            call = f"on_{command.name}({owner}, NEXT, {arguments})"
        if command.name in exceptions.TIMED_BY_HAND:
            call = f"timed_{command.name}({owner}, NEXT, OS_CALLER(), {arguments})"
        if may_lose_device or command.name in exceptions.TIMED_BY_HAND | set(exceptions.BLOCKING):
            collect = [f"if (result == VK_SUCCESS) gpu_collect_now({owner});"]
            return [*self.call_down(command, call),
                    f'if (result == VK_ERROR_DEVICE_LOST) device_lost({owner}, "{command.name}");',
                    *(collect if command.name in exceptions.WAITS else []), "return result;"]
        if command.name in exceptions.WRAPPED - exceptions.FOLLOWED:
            return [f"{'' if is_void else 'return '}{call};"]
        if command.name in exceptions.NEWER_FOLLOWED:
            after = f"{exceptions.NEWER_FOLLOWED[command.name]}({owner}, {arguments});"
            return [f"VkResult result = {call};",
                    f"if (result >= 0 && result != VK_TIMEOUT) {after}", "return result;"]
        if command.name in exceptions.FOLLOWED:
            after = f"after_{command.name}({owner}, OS_CALLER(), {arguments});"
            if is_void:
                return [f"{call};", after]
            return [f"VkResult result = {call};", f"if (result >= 0) {after}", "return result;"]
        for handle, victim in self.handles_destroyed(command):
            return self.destroy(command, handle, victim, call)
        output = self.output(command)
        if output and command.returns == "VkResult":
            if output.handle.name in exceptions.TIMED_TYPES and command.name.startswith(
                    ("vkCreate", "vkAllocate")):
                return self.create_timed(command, output)
            return self.create(command, output, call)
        return self.marking(command, call, arguments)

    def marking(self, command: Command, call: str, arguments: str) -> list[str] | None:
        commands = f"command_buffer_find({command.parameters[0].name})"
        found = f"CommandBuffer *commands = {commands};"
        if command.name in exceptions.PASS_STARTS:
            return [found, f"before_{command.name}(commands, {arguments});", f"{call};",
                    "regions_after_pass_start(commands);"]
        if command.name.startswith(exceptions.PASS_ENDS):
            return [found, "regions_before_pass_end(commands);", f"{call};",
                    "regions_after_pass_end(commands);"]
        if command.name in exceptions.BINDS:
            # A newer handle is an integer here, and a pointer in newer headers.
            values = ", ".join(f"{'(const void *)' * parameter.is_pointer}{parameter.name}"
                               for parameter in command.parameters[1:])
            return [f"{exceptions.BINDS[command.name]}({commands}, {values});", f"{call};"]
        for kind, pattern in exceptions.WORK.items():
            if re.fullmatch(pattern, command.name) and command.returns == "void":
                return [found, f"regions_before_work(commands, WORK_{kind});", f"{call};",
                        "regions_after_work(commands);"]
        if command.name in exceptions.PER_TILE:
            return [f"{call};",
                    f"marks_set_per_tile({commands}, {exceptions.PER_TILE[command.name]});"]
        if offer(command) == "IF_DEFERRING":
            before = "marks" if command.name in exceptions.BARRIERS else "regions"
            return [f"{before}_before_action({commands});",
                    f"{'' if command.returns == 'void' else 'return '}{call};"]
        return None

    def guards(self, command: Command) -> list[str]:
        """With a NULL pointer that the hook reads, it only calls down, and validation reports."""
        call = f"NEXT({', '.join(parameter.name for parameter in command.parameters)})"
        leave = f"{{ {call}; return; }}" if command.returns == "void" else f"return {call};"
        read = set(re.findall(r"\w+", " ".join(self.bodies[command.name]).replace(call, "")))
        lines = []
        for parameter in required_pointers(command.parameters):
            if parameter.name not in read:
                continue
            lines.append(f"if ({is_missing(parameter).strip('()')}) {leave}")
            if parameter.type in exceptions.READ_FIRST:
                arrays = " || ".join(
                    is_missing(member, f"{parameter.name}[i].")
                    for member in required_pointers(self.registry.structs[parameter.type]))
                lines.append(f"for (uint32_t i = 0; i < {parameter.length}; i++) "
                             f"if ({arrays}) {leave}")
        return lines

    def define(self, command: Command, name: str) -> str:
        kind = owner_type(command).lower()
        following = f"owner_{kind}(owner)->next.{name}"
        lines = [f"Owner *owner = &{kind}_of({command.parameters[0].name})->owner;"]
        lines += [line.replace("NEXT", following)
                  for line in self.guards(command) + self.bodies[command.name]]
        return (f"static VKAPI_ATTR {command.returns} VKAPI_CALL hook_{name}"
                f"({self.signature(command)}) {{\n"
                + "".join(f"    {line}\n" for line in lines) + "}\n")

    def prototype(self, command: Command) -> str | None:
        """The declaration of what is written by hand for the command."""
        name, owner, signature = command.name, owner_type(command), self.signature(command)
        if name in exceptions.OWN:
            return f"VKAPI_ATTR {command.returns} VKAPI_CALL layer_{name}({signature});"
        if name in exceptions.PASS_STARTS:
            return f"void before_{name}(CommandBuffer *commands, {signature});"
        lines = []
        if name in exceptions.WRAPPED:
            lines += [f"{command.returns} on_{name}({owner} *owner, PFN_{name} next, {signature});"]
        if name in exceptions.TIMED_BY_HAND:
            lines += [f"VkResult timed_{name}({owner} *owner, PFN_{name} next, const void *caller, "
                      f"{signature});"]
        if name in exceptions.FOLLOWED:
            lines += [f"void after_{name}({owner} *owner, const void *caller, {signature});"]
        return "\n".join(lines) or None
