"""The generated hooks, from the installed registry and from one with the future in it."""

import os
import re
import sys
import xml.etree.ElementTree as ElementTree
from pathlib import Path

from harness import SOURCE, Case

VK_XML = Path(os.environ["TEST_VK_XML"])

FUTURE = {
    "types": """
        <type category="handle" parent="VkDevice" objtypeenum="VK_OBJECT_TYPE_GIZMO">
            <type>VK_DEFINE_NON_DISPATCHABLE_HANDLE</type>(<name>VkGizmo</name>)</type>""",
    "commands": """
        <command><proto><type>VkResult</type> <name>vkCreateGizmos</name></proto>
            <param><type>VkDevice</type> <name>device</name></param>
            <param api="vulkansc"><type>SafetyToken</type> <name>token</name></param>
            <param><type>NewWindowId</type> <name>window</name></param>
            <param><type>uint32_t</type> <name>count</name></param>
            <param len="count"><type>VkGizmo</type>* <name>pGizmos</name></param></command>
        <command><proto><type>void</type> <name>vkDestroyGizmo</name></proto>
            <param><type>VkDevice</type> <name>device</name></param>
            <param><type>VkGizmo</type> <name>gizmo</name></param></command>
        <command name="vkDestroyGizmoEXT" alias="vkDestroyGizmo"/>""",
    "extensions": """
        <extension name="VK_EXT_gizmo" number="2000" platform="new" supported="vulkan,vulkansc">
            <require><type name="VkGizmo"/>
                <enum offset="0" extends="VkObjectType" name="VK_OBJECT_TYPE_GIZMO"/>
                <command name="vkCreateGizmos"/><command name="vkDestroyGizmo"/>
                <command name="vkDestroyGizmoEXT"/></require></extension>""",
}


class Generator(Case):
    def generate(self, registry):
        self.execute(sys.executable, "-B", SOURCE / "generator/generate.py", registry, ".")
        return (self.folder / "generated_hooks.c").read_text()

    def test_every_handle_type_is_tracked(self):
        hooks = self.generate(VK_XML)
        header = (self.folder / "generated_dispatch.h").read_text()
        types = set(re.findall(r"^    TYPE_(Vk\w+),", header, re.MULTILINE))
        self.assertGreaterEqual(len(types), 59)
        created = set(re.findall(r"owned_info\(owner, TYPE_(\w+)", hooks))
        destroyed = set(re.findall(r"owned_key\(owner, TYPE_(\w+)", hooks))
        by_hand = {"VkInstance", "VkDevice", "VkQueue", "VkSwapchainKHR",
                   "VkDebugUtilsMessengerEXT", "VkDebugReportCallbackEXT", "VkCommandBuffer",
                   "VkPhysicalDevice"}
        self.assertEqual(types - created - by_hand, set())
        self.assertEqual(types - destroyed - by_hand - {"VkSemaphore"},
                         {"VkDisplayKHR", "VkDisplayModeKHR"})

    def test_a_newer_registry_needs_no_edit(self):
        tree = ElementTree.parse(VK_XML)
        for section, additions in FUTURE.items():
            tree.find(section).extend(ElementTree.fromstring(f"<all>{additions}</all>"))
        tree.write(self.folder / "future.xml")
        hooks = self.generate("future.xml")
        self.assertIn("owned_info(owner, TYPE_VkGizmo", hooks)
        self.assertIn("next.vkDestroyGizmoEXT(device, gizmo)", hooks)
        self.assertIn("case 1001999000: return TYPE_VkGizmo;",
                      (self.folder / "generated_tables.c").read_text())
        self.execute("cc", "-fsyntax-only", "-Werror", "-Wall", "-D_GNU_SOURCE", "-I.",
                     f"-I{SOURCE}/src", f"-I{VK_XML.parents[3]}/include", "generated_hooks.c",
                     "generated_tables.c")
