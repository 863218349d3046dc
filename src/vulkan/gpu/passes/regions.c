#include "vulkan/gpu/passes/regions.h"
#include "vulkan/gpu/passes/names.h"

#include <stdlib.h>

/* These regions never nest, so one at most is open. */
typedef struct PassRegions {
    AutomaticRegion region;
    WorkKind open;
    size_t first_mark;  /* It is the mark at the start of the open region. */
    bool starts_inside; /* A pass is about to resume, and its region is named but not started. */
    BoundCode compute, rays;
} PassRegions;

static PassRegions *regions_of(const CommandBuffer *commands) {
    return commands && commands->is_recording ? commands->regions : NULL;
}

void regions_attach(CommandBuffer *commands) {
    if (!commands->marks || commands->device->widest_offer != OFFER_IF_PASSES)
        return;
    commands->regions = calloc(1, sizeof *commands->regions);
    if (!commands->regions)
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
}

void regions_reset(CommandBuffer *commands) {
    if (commands && commands->regions)
        *commands->regions = (PassRegions){.region = commands->regions->region};
}

void regions_free(CommandBuffer *commands) {
    if (!commands || !commands->regions)
        return;
    automatic_region_free(&commands->regions->region);
    free(commands->regions);
    commands->regions = NULL;
}

static void start(CommandBuffer *commands, WorkKind kind, bool is_continued) {
    PassRegions *regions = commands->regions;
    regions->first_mark = commands->marks->marks.count;
    automatic_region_start(&regions->region, &commands->labels, is_continued);
    regions->open = marks_bound(commands, CAPTURE_BLOCK_LABEL_BEGIN) ? kind : WORK_NONE;
}

/* Gives each of the region's labels the mark of the moment that it stands at. So the parts of a
 * split region cost the GPU nothing. No label comes before its moment, so this works backwards. */
static void hand_out_marks(Marks *marks, size_t first_mark, const AutomaticRegion *region) {
    Mark *items = marks->items + first_mark;
    for (size_t i = region->moments.count; i-- > 0;) {
        items[i] = items[region->moments.items[i]];
        items[i].position = 2 * (region->count + (uint32_t)i + 1);
    }
    items[0].kind = CAPTURE_BLOCK_LABEL_BEGIN;
    items[region->moments.count - 1].kind = CAPTURE_BLOCK_LABEL_END;
    marks->count = first_mark + region->moments.count;
}

static void finish(CommandBuffer *commands) {
    PassRegions *regions = commands->regions;
    AutomaticRegion *region = &regions->region;
    LabelList *labels = &commands->labels;
    Marks *marks = &commands->marks->marks;
    regions->open = WORK_NONE;
    /* Once memory has run out, some label may have no mark. */
    if (!marks_bound(commands, CAPTURE_BLOCK_LABEL_END) ||
        marks->count - regions->first_mark != labels->count - region->count + 2 ||
        !LIST_RESERVE(*marks, automatic_region_label_count(region, labels))) {
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
        return;
    }
    os_lock(&commands->lock);
    bool is_added = automatic_region_add(region, labels);
    os_unlock(&commands->lock);
    if (is_added)
        hand_out_marks(marks, regions->first_mark, region);
}

static bool is_run(WorkKind kind) {
    return kind == WORK_COPIES || kind == WORK_BUILDS;
}

void regions_end_run(CommandBuffer *commands) {
    const PassRegions *regions = regions_of(commands);
    if (regions && is_run(regions->open))
        finish(commands);
}

void regions_before_action(CommandBuffer *commands) {
    marks_before_action(commands);
    regions_end_run(commands);
}

static void name_work(PassRegions *regions, const Device *device, WorkKind kind) {
    static const struct {
        enum CaptureAutomatic kind;
        const char *name;
    } works[] = {
        [WORK_DISPATCH] = {.kind = CAPTURE_AUTOMATIC_DISPATCH},
        [WORK_RAYS] = {.kind = CAPTURE_AUTOMATIC_RAYS},
        [WORK_GENERATED] = {.kind = CAPTURE_AUTOMATIC_DISPATCH, .name = "generated commands"},
        [WORK_COPIES] = {.kind = CAPTURE_AUTOMATIC_COPIES, .name = "copies"},
        [WORK_BUILDS] = {.kind = CAPTURE_AUTOMATIC_BUILDS, .name = "acceleration structure builds"},
    };
    automatic_region_name(&regions->region, works[kind].kind);
    if (works[kind].name)
        text_append_string(&regions->region.text, works[kind].name);
    else
        region_name_from_code(&regions->region, device,
                              kind == WORK_RAYS ? regions->rays : regions->compute);
}

/* What runs inside a pass, such as a dispatch for each tile, is part of that pass's region. */
void regions_before_work(CommandBuffer *commands, WorkKind kind) {
    marks_before_action(commands);
    PassRegions *regions = regions_of(commands);
    if (!regions || regions->open == kind || commands->marks->is_in_pass)
        return;
    regions_end_run(commands);
    name_work(regions, commands->device, kind);
    start(commands, kind, false);
}

void regions_after_work(CommandBuffer *commands) {
    const PassRegions *regions = regions_of(commands);
    if (regions && regions->open != WORK_NONE && regions->open != WORK_PASS &&
        !is_run(regions->open))
        finish(commands);
}

/* A pass is marked from outside, where timestamps and breadcrumbs are always allowed and its loads
 * and stores count. But nothing may come between suspended rendering and its resumption, so those
 * two edges are marked from inside. */
void regions_before_pass(CommandBuffer *commands, Pass pass, const VkRenderPassBeginInfo *begin,
                         const VkRenderingInfo *rendering) {
    PassRegions *regions = regions_of(commands);
    regions_end_run(commands);
    pass.has_region = regions && !pass.is_video;
    if (pass.has_region) {
        automatic_region_name(&regions->region, CAPTURE_AUTOMATIC_PASS);
        if (begin)
            region_name_from_render_pass(&regions->region, commands->device, begin);
        else
            region_name_from_rendering(&regions->region, commands->device, rendering);
        regions->starts_inside = pass.resumes;
    }
    if (pass.has_region && !pass.resumes) {
        marks_before_action(commands);
        start(commands, WORK_PASS, false);
    }
    marks_enter_pass(commands, pass);
}

void regions_after_pass_start(CommandBuffer *commands) {
    PassRegions *regions = regions_of(commands);
    if (!regions || !regions->starts_inside)
        return;
    regions->starts_inside = false;
    start(commands, WORK_PASS, true);
}

void regions_before_pass_end(CommandBuffer *commands) {
    const PassRegions *regions = regions_of(commands);
    if (regions && regions->open == WORK_PASS && commands->marks->pass_suspends)
        finish(commands);
}

void regions_after_pass_end(CommandBuffer *commands) {
    marks_leave_pass(commands);
    const PassRegions *regions = regions_of(commands);
    if (regions && regions->open == WORK_PASS)
        finish(commands);
}

void regions_bind_pipeline(CommandBuffer *commands, VkPipelineBindPoint point,
                           VkPipeline pipeline) {
    PassRegions *regions = regions_of(commands);
    BoundCode code = {.handle = HANDLE_BITS(pipeline), .type = TYPE_VkPipeline};
    if (regions && point == VK_PIPELINE_BIND_POINT_COMPUTE)
        regions->compute = code;
    else if (regions && point == VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR)
        regions->rays = code;
}

void regions_bind_shaders(CommandBuffer *commands, uint32_t count,
                          const VkShaderStageFlagBits *stages, const uint64_t *shaders) {
    PassRegions *regions = regions_of(commands);
    for (uint32_t i = 0; regions && stages && i < count; i++)
        if (stages[i] == VK_SHADER_STAGE_COMPUTE_BIT)
            regions->compute =
                (BoundCode){.handle = shaders ? shaders[i] : 0, .type = TYPE_VkShaderEXT};
}
