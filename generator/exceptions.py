"""What the generator needs and vk.xml does not say. Names that a vk.xml lacks are ignored."""

# The hooks of these commands are written by hand, as layer_<command>. The program is given them
# whether or not a lower layer or the driver has the command.
OWN = {
    "vkCreateInstance", "vkDestroyInstance", "vkCreateDevice", "vkDestroyDevice",
    "vkSetDebugUtilsObjectNameEXT", "vkSetDebugUtilsObjectTagEXT",
    "vkCmdBeginDebugUtilsLabelEXT", "vkCmdEndDebugUtilsLabelEXT", "vkCmdInsertDebugUtilsLabelEXT",
    "vkQueueBeginDebugUtilsLabelEXT", "vkQueueEndDebugUtilsLabelEXT",
    "vkQueueInsertDebugUtilsLabelEXT", "vkCreateDebugUtilsMessengerEXT",
    "vkDestroyDebugUtilsMessengerEXT", "vkSubmitDebugUtilsMessageEXT",
    "vkDebugMarkerSetObjectNameEXT", "vkDebugMarkerSetObjectTagEXT", "vkCmdDebugMarkerBeginEXT",
    "vkCmdDebugMarkerEndEXT", "vkCmdDebugMarkerInsertEXT",
}

# The hooks of these call on_<command>(owner, next, parameters...), which is written by hand and
# calls down through `next`. The owner is the state of the instance or device.
WRAPPED = {
    "vkGetPhysicalDeviceFeatures2", "vkDestroySwapchainKHR", "vkDeferredOperationJoinKHR",
    "vkGetDeferredOperationResultKHR", "vkEnumerateDeviceExtensionProperties",
    "vkDestroyDebugReportCallbackEXT", "vkEndCommandBuffer", "vkQueueSubmit", "vkQueueSubmit2",
    "vkCmdExecuteCommands", "vkDestroySemaphore", "vkCreateDebugReportCallbackEXT",
    "vkGetPhysicalDeviceToolProperties",
    "vkQueueBindSparse",
}

# These are passed down unchanged, unless they are in the list above too. On success, the hook calls
# after_<command>(owner, caller, parameters...).
FOLLOWED = {
    "vkEnumeratePhysicalDeviceGroups", "vkGetDeviceQueue", "vkGetDeviceQueue2",
    "vkGetSwapchainImagesKHR", "vkResetDescriptorPool", "vkBindBufferMemory",
    "vkBindBufferMemory2", "vkBindImageMemory", "vkBindImageMemory2",
    "vkEnumeratePhysicalDevices", "vkCreateDebugReportCallbackEXT", "vkAllocateCommandBuffers",
    "vkBeginCommandBuffer", "vkResetCommandBuffer", "vkResetCommandPool",
}

# The same for commands that the oldest headers lack, whose parameters' types therefore vary. The
# function gets the owner and the parameters, and is declared by hand.
NEWER_FOLLOWED = {"vkGetDeviceFaultReportsKHR": "faults_observe"}

# These are not hooked, but the layer calls them, so they need a place in its dispatch tables.
CALLED = {
    "vkGetPhysicalDeviceProperties", "vkGetPhysicalDeviceMemoryProperties",
    "vkGetPhysicalDeviceProperties2", "vkGetQueueCheckpointDataNV",
    "vkGetImageMemoryRequirements", "vkGetImageMemoryRequirements2",
    "vkGetPhysicalDeviceQueueFamilyProperties", "vkGetBufferMemoryRequirements", "vkMapMemory",
    "vkGetBufferDeviceAddress", "vkGetDeviceFaultInfoEXT", "vkResetFences", "vkResetQueryPool",
    "vkGetPhysicalDeviceMemoryProperties2", "vkGetImageSparseMemoryRequirements",
}

# With --gpu-time or --breadcrumbs, before_<command>(command buffer's state, parameters...) is
# called for these, and those whose names start with one of the next end a pass.
PASS_STARTS = {
    "vkCmdBeginRenderPass", "vkCmdBeginRenderPass2", "vkCmdNextSubpass", "vkCmdNextSubpass2",
    "vkCmdBeginRendering", "vkCmdBeginVideoCodingKHR",
}
PASS_ENDS = ("vkCmdEndRenderPass", "vkCmdEndRendering", "vkCmdEndVideoCoding")
# Whether commands run once for each tile after it, as the argument of marks_set_per_tile().
PER_TILE = {"vkCmdBeginPerTileExecutionQCOM": "true", "vkCmdEndPerTileExecutionQCOM": "false"}

# With --passes, a command whose name matches gets a region of that WorkKind.
WORK = {
    "DISPATCH": r"vkCmdDispatch(Base|Indirect|Indirect2KHR)?",
    "RAYS": r"vkCmdTraceRays\w*",
    "GENERATED": r"vkCmdExecuteGeneratedCommandsEXT",
    "COPIES": r"vkCmd(Copy(?!Query|Gpa)|Blit|Resolve|Fill|Decompress|Clear(Color|DepthStencil)"
              r"|Update(Buffer|Memory))\w*",
    "BUILDS": r"vkCmdBuild\w*",
}
# These do not end a run of copies, which usually has barriers between its commands.
BARRIERS = {"vkCmdPipelineBarrier", "vkCmdPipelineBarrier2"}
# With --passes, these tell what a dispatch runs. The function gets their parameters.
BINDS = {"vkCmdBindPipeline": "regions_bind_pipeline",
         "vkCmdBindShadersEXT": "regions_bind_shaders"}

# These wait for the GPU, so the layer collects finished submissions after them.
WAITS = {"vkQueueWaitIdle", "vkDeviceWaitIdle", "vkWaitForFences"}

# These can block, so they are timed. Each row has the CaptureCallKind, and the condition under
# which the call only polls. The call is about the last handle among its parameters.
BLOCKING = {
    "vkQueueWaitIdle": ("WAIT", None),
    "vkDeviceWaitIdle": ("WAIT", None),
    "vkGetQueryPoolResults": ("WAIT", "!(flags & VK_QUERY_RESULT_WAIT_BIT)"),
    "vkWaitForPresentKHR": ("PRESENT", "!timeout"),
    "vkWaitForPresent2KHR": ("PRESENT", None),
    "vkDeferredOperationJoinKHR": ("PIPELINE", None),
}
# These can block too. Their hooks call timed_<command>(owner, next, caller, parameters...), which
# is written by hand and calls down through `next`.
TIMED_BY_HAND = {
    "vkWaitForFences", "vkWaitSemaphores", "vkAcquireNextImageKHR", "vkAcquireNextImage2KHR",
    "vkQueuePresentKHR",
}
# Creating these is timed.
TIMED_TYPES = {"VkPipeline", "VkShaderModule", "VkShaderEXT", "VkDeviceMemory"}

# These destroy the last handle among their parameters,
# though they are not called vkDestroy or vkFree.
OTHER_DESTROYERS = {"vkReleasePerformanceConfigurationINTEL"}

# These return handles inside structures. Each row has the type, the array, its count, and the
# handle within an element.
INDIRECT_OUTPUTS = {
    "vkCreatePipelineBinariesKHR":
        ("VkPipelineBinaryKHR", "((PipelineBinaries *)pBinaries)->handles",
         "((PipelineBinaries *)pBinaries)->count", ""),
    "vkGetPhysicalDeviceDisplayPropertiesKHR":
        ("VkDisplayKHR", "pProperties", "*pPropertyCount", ".display"),
    "vkGetPhysicalDeviceDisplayProperties2KHR":
        ("VkDisplayKHR", "pProperties", "*pPropertyCount", ".displayProperties.display"),
    "vkGetPhysicalDeviceDisplayPlanePropertiesKHR":
        ("VkDisplayKHR", "pProperties", "*pPropertyCount", ".currentDisplay"),
    "vkGetPhysicalDeviceDisplayPlaneProperties2KHR":
        ("VkDisplayKHR", "pProperties", "*pPropertyCount",
         ".displayPlaneProperties.currentDisplay"),
    "vkGetDisplayModePropertiesKHR":
        ("VkDisplayModeKHR", "pProperties", "*pPropertyCount", ".displayMode"),
    "vkGetDisplayModeProperties2KHR":
        ("VkDisplayModeKHR", "pProperties", "*pPropertyCount",
         ".displayModeProperties.displayMode"),
}

# Structures whose arrays the layer reads before the call goes down.
READ_FIRST = {"VkSubmitInfo", "VkSubmitInfo2"}

# A call that creates several of these may fail in part. Each handle that is not null then exists,
# whatever the result.
PARTIAL_BATCHES = {"VkPipeline", "VkShaderEXT", "VkPipelineBinaryKHR"}

# The hand-written functions that track a new object with the details in its create info.
DESCRIBERS = {
    "VkBufferCreateInfo": "describe_buffer",
    "VkBufferViewCreateInfo": "describe_buffer_view",
    "VkImageCreateInfo": "describe_image",
    "VkImageViewCreateInfo": "describe_image_view",
    "VkMemoryAllocateInfo": "describe_memory",
    "VkCommandPoolCreateInfo": "describe_command_pool",
    "VkSemaphoreCreateInfo": "describe_semaphore",
    "VkRenderPassCreateInfo": "describe_render_pass",
    "VkRenderPassCreateInfo2": "describe_render_pass_2",
    "VkFramebufferCreateInfo": "describe_framebuffer",
    "VkSwapchainCreateInfoKHR": "describe_swapchain",
    "VkAccelerationStructureCreateInfoKHR": "describe_acceleration_structure",
    "VkGraphicsPipelineCreateInfo": "describe_graphics_pipeline",
    "VkComputePipelineCreateInfo": "describe_compute_pipeline",
    "VkRayTracingPipelineCreateInfoKHR": "describe_ray_pipeline",
    "VkRayTracingPipelineCreateInfoNV": "describe_ray_pipeline_nv",
    "VkShaderModuleCreateInfo": "describe_shader_module",
}

# The same for commands that the oldest headers lack. Each row has the describer, the position of
# the create infos among the parameters, and their layout in newer.h.
NEWER_DESCRIBERS = {"vkCreateShadersEXT": ("describe_shader_object", 2, "ShaderObjectInfo")}

# The statement that runs when one of these fails to create its object.
ON_FAILURE = {
    "vkAllocateMemory":
        "allocation_failed(owner_device(owner), pAllocateInfo, result, OS_CALLER());",
}

# For each type, its CaptureRole and the vocabulary that names its usage bits.
ROLES = {
    "VkInstance": ("INSTANCE", "NONE"),
    "VkDevice": ("DEVICE", "NONE"),
    "VkQueue": ("QUEUE", "NONE"),
    "VkDeviceMemory": ("MEMORY", "MEMORY_PROPERTY"),
    "VkBuffer": ("BUFFER", "BUFFER_USAGE"),
    "VkImage": ("IMAGE", "IMAGE_USAGE"),
    "VkBufferView": ("VIEW", "NONE"),
    "VkImageView": ("VIEW", "NONE"),
    "VkAccelerationStructureKHR": ("VIEW", "NONE"),
    "VkPipeline": ("PIPELINE", "NONE"),
    "VkSwapchainKHR": ("SWAPCHAIN", "IMAGE_USAGE"),
}

# A vocabulary is a set of names for numbers, which is written into the capture. Each comes from an
# enumeration, whose names lose the prefix given here.
VOCABULARIES = {
    "FORMAT": ("VkFormat", "VK_FORMAT_"),
    "BUFFER_USAGE": ("VkBufferUsageFlagBits", "VK_BUFFER_USAGE_"),
    "IMAGE_USAGE": ("VkImageUsageFlagBits", "VK_IMAGE_USAGE_"),
    "MEMORY_PROPERTY": ("VkMemoryPropertyFlagBits", "VK_MEMORY_PROPERTY_"),
}

# Structures whose pNext chains the layer copies, in order to change a link.
COPIED_CHAINS = {"VkInstanceCreateInfo", "VkDeviceCreateInfo", "VkSubmitInfo", "VkSubmitInfo2",
                 "VkBindSparseInfo", "VkPresentInfoKHR"}

# A copy of one of these structures would lose what the driver writes into it.
WRITTEN_BY_THE_DRIVER = {"VkSetPresentConfigNV"}
