"""What Vulkan 1.4.359 has that the layer needs and the oldest vk.xml that it builds with lacks.

A package is built once, and then meets newer programs. The installed registry's own entries win.
"""

from __future__ import annotations

# Children of a device, with their VkObjectType. Each has a vkCreate and a vkDestroy command of the
# usual form, unless COMMANDS has another way to create it.
HANDLES = {
    "VkCudaFunctionNV": 1000307001,
    "VkCudaModuleNV": 1000307000,
    "VkDataGraphPipelineSessionARM": 1000507000,
    "VkExternalComputeQueueNV": 1000556000,
    "VkGpaSessionAMD": 1000133000,
    "VkIndirectCommandsLayoutEXT": 1000572000,
    "VkIndirectExecutionSetEXT": 1000572001,
    "VkPipelineBinaryKHR": 1000483000,
    "VkShaderEXT": 1000482000,
    "VkShaderInstrumentationARM": 1000607000,
    "VkTensorARM": 1000460000,
    "VkTensorViewARM": 1000460001,
}
DISPATCHABLE = {"VkExternalComputeQueueNV"}
MADE_IN_BATCHES = {"VkPipelineBinaryKHR", "VkShaderEXT"}

# Parameters are written as in C, and [count] gives an array its length. The layer does not read
# what a void pointer points at.
ONE = "const void* pInfo, const void* pAllocator"
MANY = "uint32_t count, const void* pInfos, const void* pAllocator"

# All of these return a VkResult.
COMMANDS = {
    "vkCreateAccelerationStructure2KHR":
        f"VkDevice device, {ONE}, VkAccelerationStructureKHR* pHandle",
    "vkCreateDataGraphPipelinesARM":
        f"VkDevice device, VkDeferredOperationKHR operation, VkPipelineCache cache, {MANY}, "
        "VkPipeline* pHandles[count]",
    "vkCreateExecutionGraphPipelinesAMDX":
        f"VkDevice device, VkPipelineCache cache, {MANY}, VkPipeline* pHandles[count]",
    "vkCreatePipelineBinariesKHR": f"VkDevice device, {ONE}, void* pBinaries",
    "vkCreateShadersEXT": f"VkDevice device, {MANY}, VkShaderEXT* pHandles[count]",
    "vkCreateSurfaceOHOS": f"VkInstance instance, {ONE}, VkSurfaceKHR* pHandle",
    "vkCreateUbmSurfaceSEC": f"VkInstance instance, {ONE}, VkSurfaceKHR* pHandle",
    "vkGetDeviceFaultReportsKHR":
        "VkDevice device, uint64_t timeout, uint32_t* pCount, void* pReports",
}
# These set state in a command buffer, and return nothing.
STATE = {
    "vkCmdBindShadersEXT": "VkCommandBuffer commandBuffer, uint32_t count, const void* pStages, "
                           "const VkShaderEXT* pShaders[count]",
}
MAY_LOSE_DEVICE = {
    "vkGetPastPresentationTimingEXT": "VkDevice device, const void* pInfo, void* pTimings",
    "vkQueueSetPerfHintQCOM": "VkQueue queue, const void* pInfo",
    "vkWaitForPresent2KHR": "VkDevice device, VkSwapchainKHR swapchain, const void* pInfo",
}

# Action commands, without their "vkCmd", by what follows the command buffer: p is a pointer, and 4
# and 8 are integers of that size. Provisional commands are left out, since their forms change.
ACTIONS = {
    "": "EndShaderInstrumentationARM",
    "p": """BeginConditionalRendering2EXT BeginCustomResolveEXT
        BuildClusterAccelerationStructureIndirectNV BuildPartitionedAccelerationStructuresNV
        CopyImageToMemoryKHR CopyMemoryIndirectKHR CopyMemoryKHR CopyMemoryToImageIndirectKHR
        CopyMemoryToImageKHR CopyTensorARM DecompressMemoryEXT DispatchIndirect2KHR DispatchTileQCOM
        DrawIndexedIndirect2KHR DrawIndexedIndirectCount2KHR DrawIndirect2KHR DrawIndirectCount2KHR
        DrawMeshTasksIndirect2EXT DrawMeshTasksIndirectCount2EXT EndRendering2EXT EndRendering2KHR
        WriteMarkerToMemoryAMD BeginPerTileExecutionQCOM EndPerTileExecutionQCOM""",
    "8": "BeginShaderInstrumentationARM CopyGpaSessionResultsAMD",
    "4p": "ConvertCooperativeVectorMatrixNV ExecuteGeneratedCommandsEXT",
    "48": "UpdatePipelineIndirectBufferNV",
    "84": "EndGpaSampleAMD",
    "8p": "DispatchDataGraphARM",
    "pp": "PreprocessGeneratedCommandsEXT",
    "p44": "FillMemoryKHR",
    "p48p": "UpdateMemoryKHR",
    "44p44": "DrawIndirectByteCount2EXT",
    "88844": "DecompressMemoryIndirectCountEXT",
    "844p44": "CopyQueryPoolResultsToMemoryKHR",
}
ACTIONS_WITH_RESULT = {"8": "BeginGpaSessionAMD EndGpaSessionAMD", "8pp": "BeginGpaSampleAMD"}

ASTC_BLOCKS = "3x3x3 4x3x3 4x4x3 4x4x4 5x4x4 5x5x4 5x5x5 6x5x5 6x6x5 6x6x6".split()

# For each enumeration: its prefix, and the names of the values that count up from each key.
ENUMS: dict[str, tuple[str, dict[int, str]]] = {
    "VkFormat": ("VK_FORMAT_", {
        1000288000: " ".join(f"ASTC_{block}_{kind}_BLOCK_EXT" for block in ASTC_BLOCKS
                             for kind in ("UNORM", "SRGB", "SFLOAT")),
        1000460000: """R8_BOOL_ARM R16_SFLOAT_FPENCODING_BFLOAT16_ARM
            R8_SFLOAT_FPENCODING_FLOAT8E4M3_ARM R8_SFLOAT_FPENCODING_FLOAT8E5M2_ARM""",
        1000470000: "A1B5G5R5_UNORM_PACK16 A8_UNORM",
        1000609000: " ".join(
            f"R{bits}_{kind}_PACK16_ARM R{bits}G{bits}_{kind}_2PACK16_ARM "
            f"R{bits}G{bits}B{bits}A{bits}_{kind}_4PACK16_ARM" for bits, kind in
            (("10X6", "UINT"), ("12X4", "UINT"), ("14X2", "UINT"), ("14X2", "UNORM"))),
        1000609012: """G14X2_B14X2R14X2_2PLANE_420_UNORM_3PACK16_ARM
            G14X2_B14X2R14X2_2PLANE_422_UNORM_3PACK16_ARM""",
    }),
    # Bits 29 and 31 are only in VkBufferUsageFlagBits2.
    "VkBufferUsageFlagBits": ("VK_BUFFER_USAGE_", {
        1 << 25: "EXECUTION_GRAPH_SCRATCH_BIT_AMDX",
        1 << 27: "TILE_MEMORY_BIT_QCOM",
        1 << 28: "DESCRIPTOR_HEAP_BIT_EXT",
        1 << 29: "DATA_GRAPH_FOREIGN_DESCRIPTOR_BIT_ARM",
        1 << 31: "PREPROCESS_BUFFER_BIT_EXT",
    }),
    "VkImageUsageFlagBits": ("VK_IMAGE_USAGE_", {
        1 << 22: "HOST_TRANSFER_BIT",
        1 << 23: "TENSOR_ALIASING_BIT_ARM",
        1 << 25: "VIDEO_ENCODE_QUANTIZATION_DELTA_MAP_BIT_KHR",
        1 << 26: "VIDEO_ENCODE_EMPHASIS_MAP_BIT_KHR",
        1 << 27: "TILE_MEMORY_BIT_QCOM",
    }),
    "VkObjectType": ("VK_OBJECT_TYPE_", {1000307000: "CUDA_MODULE_NV CUDA_FUNCTION_NV"}),
    "VkDebugReportObjectTypeEXT":
        ("VK_DEBUG_REPORT_OBJECT_TYPE_", {1000307000: "CUDA_MODULE_NV_EXT CUDA_FUNCTION_NV_EXT"}),
}

# Newer extensions, by author tag. The tables above have every command of theirs that creates or
# destroys an object.
EXTENSIONS = {
    "AMD": """anti_lag gpa_interface""",
    "AMDX": """dense_geometry_format shader_enqueue""",
    "ANDROID": """external_format_resolve""",
    "ARM": """data_graph data_graph_instruction_set_tosa
        data_graph_neural_accelerator_statistics data_graph_optical_flow format_pack
        performance_counters_by_region pipeline_opacity_micromap render_pass_striped
        scheduling_controls shader_core_properties shader_instrumentation tensor_controls
        tensors""",
    "EXT": """attachment_feedback_loop_dynamic_state cooperative_matrix_maintenance1
        custom_resolve depth_bias_control depth_clamp_control descriptor_heap
        device_generated_commands dynamic_rendering_unused_attachments
        external_memory_acquire_unmodified external_memory_metal fragment_density_map_offset
        frame_boundary host_image_copy image_sliced_view_of_3d image_tiling_control
        layer_settings legacy_vertex_attributes map_memory_placed memory_decompression
        multisampled_render_to_swapchain nested_command_buffer pipeline_library_group_handles
        present_mode_fifo_latest_ready present_timing primitive_restart_index
        ray_tracing_invocation_reorder shader_64bit_indexing shader_float8 shader_long_vector
        shader_object shader_ocp_microscaling_types shader_replicated_composites
        shader_split_barrier shader_subgroup_partitioned shader_tile_image
        shader_uniform_buffer_unsized_array texture_compression_astc_3d
        vertex_attribute_robustness zero_initialize_device_memory""",
    "HUAWEI": """hdr_vivid""",
    "IMG": """filter_linear_2d relaxed_line_rasterization""",
    "KHR": """calibrated_timestamps compute_shader_derivatives cooperative_matrix
        copy_memory_indirect depth_clamp_zero_one device_address_commands device_fault
        dynamic_rendering_local_read extended_flags index_type_uint8
        internally_synchronized_queues line_rasterization load_store_op_none maintenance10
        maintenance11 maintenance5 maintenance6 maintenance7 maintenance8 maintenance9
        map_memory2 opacity_micromap pipeline_binary present_id2 present_mode_fifo_latest_ready
        present_wait2 ray_tracing_position_fetch robustness2 shader_abort shader_bfloat16
        shader_constant_data shader_expect_assume shader_float_controls2 shader_fma
        shader_maximal_reconvergence shader_quad_control shader_relaxed_extended_instruction
        shader_subgroup_rotate shader_untyped_pointers surface_maintenance1
        swapchain_maintenance1 unified_image_layouts vertex_attribute_divisor video_decode_av1
        video_decode_vp9 video_encode_av1 video_encode_feedback2 video_encode_h264
        video_encode_h265 video_encode_intra_refresh video_encode_quantization_map
        video_maintenance1 video_maintenance2""",
    "MESA": """image_alignment_control""",
    "MSFT": """layered_driver""",
    "NV": """cluster_acceleration_structure command_buffer_inheritance
        compute_occupancy_priority cooperative_matrix2 cooperative_matrix_decode_vector
        cooperative_vector cuda_kernel_launch descriptor_pool_overallocation
        device_generated_commands_compute displacement_micromap display_stereo
        extended_sparse_address_space external_compute_queue low_latency low_latency2
        partitioned_acceleration_structure per_stage_descriptor_set present_metering
        push_constant_bank raw_access_chains ray_tracing_linear_swept_spheres
        ray_tracing_validation shader_atomic_float16_vector""",
    "OHOS": """external_memory surface""",
    "QCOM": """cooperative_matrix_conversion data_graph_model elapsed_timer_query
        filter_cubic_clamp filter_cubic_weights image_processing2 image_processing3
        multiview_per_view_render_areas queue_perf_hint shader_multiple_wait_queues
        tile_memory_heap tile_shading ycbcr_degamma""",
    "QNX": """external_memory_screen_buffer""",
    "SEC": """pipeline_cache_incremental_mode throttle_hint ubm_surface""",
    "VALVE": """fragment_density_map_layered shader_mixed_float_dot_product
        video_encode_rgb_conversion""",
}
