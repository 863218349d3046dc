#include "vulkan/gpu/passes/names.h"
#include "base/text.h"
#include "capture/format_gpu.h"
#include "track/attributes.h"
#include "vulkan/lifetimes.h"

#define SEPARATOR " + "

/* With these limits a name fits in a path's text. */
enum {
    MOST_PARTS = 4,
    LONGEST_PART = 100,
};

static void append_part(Text *text, const void *part, size_t length) {
    if (text->length > CAPTURE_AUTOMATIC_PREFIX)
        text_append_string(text, SEPARATOR);
    text_append(text, part, length > LONGEST_PART ? utf8_cut(part, length, LONGEST_PART) : length);
    if (length > LONGEST_PART)
        text_append_string(text, "...");
}

static bool append_name_locked(Text *text, const TrackedObject *object) {
    const CaptureBlock *name = object && object->name ? capture_at(object->name) : NULL;
    if (name)
        append_part(text, name + 1, capture_block_length(name));
    return name != NULL;
}

/* Attributes come newest first, and the first stages are the ones to keep. */
static bool append_stages_locked(Text *text, const TrackedObject *object, CaptureBlockKind kind,
                                 size_t head_size) {
    const CaptureBlock *stages[MOST_PARTS];
    size_t count = 0;
    for (CaptureRef ref = object->attributes; ref; ref = attribute_next(ref)) {
        const CaptureBlock *block = capture_at(ref);
        if (capture_block_kind(block) == (unsigned)kind && capture_block_length(block) > head_size)
            stages[count++ % MOST_PARTS] = block;
    }
    for (size_t i = 0; i < count && i < MOST_PARTS; i++) {
        const CaptureBlock *stage = stages[(count - 1 - i) % MOST_PARTS];
        append_part(text, (const char *)(stage + 1) + head_size,
                    capture_block_length(stage) - head_size);
    }
    if (count > MOST_PARTS)
        text_append_string(text, SEPARATOR "...");
    return count > 0;
}

void region_name_from_code(AutomaticRegion *region, const Device *device, BoundCode code) {
    Text *text = &region->text;
    IndexShard *shard = index_lock(code.handle);
    const TrackedObject *object =
        index_find_locked(shard, owned_key(&device->owner, code.type, code.handle));
    if (!object ||
        !(append_name_locked(text, object) ||
          append_stages_locked(text, object, CAPTURE_BLOCK_SHADER, sizeof(CaptureShader)))) {
        automatic_region_set_unnamed(region);
        if (!object ||
            !append_stages_locked(text, object, CAPTURE_BLOCK_CODE_NAME, sizeof(CaptureCodeName)))
            text_append_string(text, "unnamed pipeline");
    }
    index_unlock(shard);
}

/* What is learnt of an object on the way from a view to its image, and on to a swapchain. */
typedef struct Lookup {
    bool exists, is_named;
    uint32_t format;
    uint64_t source;
} Lookup;

/* Appends the object's name, if it has one. */
static Lookup look_up(Text *text, const Device *device, uint16_t type, uint64_t handle) {
    Lookup found = {0};
    IndexShard *shard = index_lock(handle);
    const TrackedObject *object = index_find_locked(shard, owned_key(&device->owner, type, handle));
    if (object) {
        const CaptureBlock *source = attribute_find_locked(object, CAPTURE_BLOCK_SOURCE);
        found = (Lookup){.exists = true,
                         .is_named = append_name_locked(text, object),
                         .format = object->object.format,
                         .source = source ? ((const CaptureRelative *)(source + 1))->handle : 0};
    }
    index_unlock(shard);
    return found;
}

/* Appends the nearest name, and else only gives the format. A swapchain's images take turns, so
 * they go by the swapchain. */
static Lookup look_up_attachment(Text *text, const Device *device, uint64_t handle) {
    Lookup view = look_up(text, device, TYPE_VkImageView, handle);
    if (view.is_named || !view.exists)
        return view;
    Lookup image = look_up(text, device, TYPE_VkImage, view.source);
    if (!image.is_named && image.source &&
        !look_up(text, device, TYPE_VkSwapchainKHR, image.source).is_named)
        append_part(text, "swapchain", strlen("swapchain"));
    view.is_named = image.is_named || image.source;
    return view;
}

static const char *format_word(uint32_t format) {
    for (size_t i = 0; i < registry_words_count; i++)
        if (registry_words[i].value == format &&
            registry_words[i].vocabulary == CAPTURE_WORDS_FORMAT)
            return registry_words[i].word;
    return "image";
}

/* Returns whether any attachment has a name. Those that have none are then left out. */
static bool append_attachment_names(Text *text, const Device *device,
                                    const CaptureAttachments *attachments, uint32_t *formats) {
    uint32_t named = 0;
    for (uint32_t i = 0; i < attachments->count; i++) {
        size_t before = text->length;
        Lookup view = look_up_attachment(text, device, attachments->views[i]);
        formats[i] = view.format;
        named += view.is_named;
        if (named > MOST_PARTS) {
            text->length = before;
            text_append_string(text, SEPARATOR "...");
            break;
        }
    }
    return named > 0;
}

static void append_formats(AutomaticRegion *region, const CaptureAttachments *attachments,
                           const uint32_t *formats) {
    automatic_region_set_unnamed(region);
    for (uint32_t i = 0; i < attachments->count && i < MOST_PARTS; i++) {
        const char *word = format_word(formats[i]);
        append_part(&region->text, word, strlen(word));
    }
    text_printf(&region->text, "%s %ux%u",
                !attachments->count               ? "no attachments"
                : attachments->count > MOST_PARTS ? SEPARATOR "..."
                                                  : "",
                (unsigned)attachments->width, (unsigned)attachments->height);
}

static void add_view(CaptureAttachments *attachments, VkImageView view) {
    if (view && attachments->count < CAPTURE_MAX_ATTACHMENTS)
        attachments->views[attachments->count++] = HANDLE_BITS(view);
}

void describe_framebuffer(Device *device, ObjectInfo *info, const void *create_info) {
    const VkFramebufferCreateInfo *framebuffer = create_info;
    TrackedObject *object = object_create(info);
    if (device->widest_offer != OFFER_IF_PASSES)
        return;
    CaptureAttachments attachments = {.width = framebuffer->width, .height = framebuffer->height};
    /* An imageless framebuffer's pointer is ignored, and so may be invalid. */
    if (!(framebuffer->flags & VK_FRAMEBUFFER_CREATE_IMAGELESS_BIT) && framebuffer->pAttachments)
        for (uint32_t i = 0; i < framebuffer->attachmentCount; i++)
            add_view(&attachments, framebuffer->pAttachments[i]);
    attribute_add(object, CAPTURE_BLOCK_ATTACHMENTS, &attachments, sizeof attachments);
}

void region_name_from_render_pass(AutomaticRegion *region, const Device *device,
                                  const VkRenderPassBeginInfo *begin) {
    uint64_t framebuffer = HANDLE_BITS(begin->framebuffer);
    CaptureAttachments attachments = {.width = begin->renderArea.extent.width,
                                      .height = begin->renderArea.extent.height};
    attribute_get(owned_object(&device->owner, TYPE_VkFramebuffer, framebuffer),
                  CAPTURE_BLOCK_ATTACHMENTS, &attachments, sizeof attachments);
    const VkRenderPassAttachmentBeginInfo *given =
        chain_find(begin->pNext, VK_STRUCTURE_TYPE_RENDER_PASS_ATTACHMENT_BEGIN_INFO);
    for (uint32_t i = 0; given && given->pAttachments && i < given->attachmentCount; i++)
        add_view(&attachments, given->pAttachments[i]);

    Text *text = &region->text;
    uint32_t formats[CAPTURE_MAX_ATTACHMENTS];
    if (!append_attachment_names(text, device, &attachments, formats) &&
        !look_up(text, device, TYPE_VkFramebuffer, framebuffer).is_named &&
        !look_up(text, device, TYPE_VkRenderPass, HANDLE_BITS(begin->renderPass)).is_named)
        append_formats(region, &attachments, formats);
}

static void add_rendering_attachment(CaptureAttachments *attachments,
                                     const VkRenderingAttachmentInfo *attachment) {
    if (!attachment || !attachment->imageView)
        return;
    add_view(attachments, attachment->imageView);
    if (attachment->resolveMode != VK_RESOLVE_MODE_NONE)
        add_view(attachments, attachment->resolveImageView);
}

void region_name_from_rendering(AutomaticRegion *region, const Device *device,
                                const VkRenderingInfo *info) {
    CaptureAttachments attachments = {.width = info->renderArea.extent.width,
                                      .height = info->renderArea.extent.height};
    for (uint32_t i = 0; info->pColorAttachments && i < info->colorAttachmentCount; i++)
        add_rendering_attachment(&attachments, &info->pColorAttachments[i]);
    const VkRenderingAttachmentInfo *depth = info->pDepthAttachment;
    const VkRenderingAttachmentInfo *stencil = info->pStencilAttachment;
    add_rendering_attachment(&attachments, depth && depth->imageView ? depth : stencil);

    uint32_t formats[CAPTURE_MAX_ATTACHMENTS];
    if (!append_attachment_names(&region->text, device, &attachments, formats))
        append_formats(region, &attachments, formats);
}
