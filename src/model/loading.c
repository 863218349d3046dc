#include "model/loading.h"
#include "base/hash.h"
#include "base/mapped_file.h"
#include "capture/format_windows.h"
#include "model/calls.h"
#include "model/inference.h"
#include "model/object.h"
#include "model/stacks.h"
#include "os/clock.h"
#include "os/large_pages.h"

enum {
    RECENT_COPY_BITS = 10,
    LARGE_FILE_SIZE = 16 << 20,
};

typedef struct Loader {
    Process *process;
    unsigned parts;
    uint64_t count;
    IdMap called; /* The ids of objects that had no whole name when a call was about them. */
    Bytes recent_copies[1 << RECENT_COPY_BITS];
} Loader;

static void note_ticks(Process *process, uint64_t ticks) {
    if (ticks > process->last_ticks)
        process->last_ticks = ticks;
}

static bool take_name_block(Bytes *blocks, Block *block) {
    Bytes rest = *blocks;
    if (!bytes_take_block(&rest, block) || block->kind != CAPTURE_BLOCK_NAME)
        return false;
    *blocks = rest;
    return true;
}

static const char *take_name(Process *process, Bytes *blocks) {
    Block block;
    return take_name_block(blocks, &block)
               ? arena_copy(&process->arena, block.content.data, block.content.size)
               : NULL;
}

/* Most objects of a long run repeat an earlier one's name and attributes, and share its copy. */
static Bytes copy_shared(Loader *loader, Bytes bytes) {
    Bytes *recent =
        &loader->recent_copies[hash_bytes(bytes.data, bytes.size) >> (64 - RECENT_COPY_BITS)];
    if (!recent->data || recent->size != bytes.size ||
        memcmp(recent->data, bytes.data, bytes.size) != 0)
        *recent = (Bytes){.data = arena_copy(&loader->process->arena, bytes.data, bytes.size),
                          .size = bytes.size};
    return *recent;
}

static void note_called(void *context, const Call *call) {
    if (!call->name.size || call->name_is_cut)
        id_map_add(&((Loader *)context)->called, call->facts.object, 0);
}

/* A pipeline is named after its shaders, and memory after the resources that are bound to it. */
static bool names_called_object(const Loader *loader, const CaptureObject *facts, Bytes blocks) {
    if (id_map_find(&loader->called, facts->id) != NOT_FOUND)
        return true;
    CaptureBinding binding;
    for (Block block; bytes_take_block(&blocks, &block);)
        if (block.kind == CAPTURE_BLOCK_CODE_NAME ||
            (block.kind == CAPTURE_BLOCK_BINDING &&
             bytes_take(&block.content, &binding, sizeof binding) &&
             id_map_find(&loader->called, binding.memory.id) != NOT_FOUND))
            return true;
    return false;
}

static bool is_wanted(const Loader *loader, const CaptureObject *facts, Bytes blocks) {
    CaptureRole role = loader->process->types[facts->type].role;
    return loader->parts & LOAD_OBJECTS || role == CAPTURE_ROLE_INSTANCE ||
           role == CAPTURE_ROLE_DEVICE || role == CAPTURE_ROLE_QUEUE ||
           (loader->called.count && names_called_object(loader, facts, blocks));
}

static bool add_object(Loader *loader, const CaptureObject *facts, const CaptureMoment *destroyed,
                       Bytes blocks) {
    Process *process = loader->process;
    if (facts->type >= PROCESS_MAX_TYPES || !facts->id)
        return false;
    note_ticks(process, destroyed ? destroyed->ticks : facts->created.ticks);
    if (!is_wanted(loader, facts, blocks))
        return true;
    size_t index = object_index_add(&process->object_index, facts->id, process->objects.count);
    /* This is LIST_PUSH, without the clearing of what is overwritten at once. */
    if (index == process->objects.count && index < process->objects.capacity)
        process->objects.count++;
    Object *object = index == process->objects.count ? LIST_PUSH(process->objects)
                                                     : &process->objects.items[index];
    *object = (Object){.facts = *facts, .process = process};
    Block name;
    if (take_name_block(&blocks, &name)) {
        object->name = copy_shared(loader, name.content).data;
        object->name_is_cut = name.cut;
    }
    if (blocks.size)
        object->attributes = copy_shared(loader, blocks);
    if (destroyed) {
        object->state = facts->flags & CAPTURE_OBJECT_END_UNSEEN ? STATE_UNKNOWN : STATE_DESTROYED;
        object->ended = *destroyed;
    } else if (facts->flags & CAPTURE_OBJECT_LEAKED) {
        object->state = STATE_LEAKED;
        if (!object_attribute(object, CAPTURE_BLOCK_LEAKED, &object->ended, sizeof object->ended))
            object->ended.ticks = UINT64_MAX;
    }
    return true;
}

static bool load_live_object(void *context, const CaptureObject *facts, Bytes blocks) {
    process_count_record(&((Loader *)context)->count);
    return add_object(context, facts, NULL, blocks);
}

static bool load_type(Process *process, Bytes content) {
    CaptureType type;
    if (!bytes_take(&content, &type, sizeof type) || type.index >= PROCESS_MAX_TYPES)
        return false;
    process->types[type.index] = (ObjectType){take_name(process, &content), type.role,
                                              (CaptureVocabulary)type.usage_vocabulary};
    return process->types[type.index].name != NULL;
}

static bool load_word(Process *process, Bytes content) {
    CaptureWord word;
    if (!bytes_take(&content, &word, sizeof word))
        return false;
    id_map_add(&process->word_index, process_word_key(word.vocabulary, word.value),
               process->words.count);
    const char *text = take_name(process, &content);
    *LIST_PUSH(process->words) = text;
    return text != NULL;
}

static bool load_unknown_extension(Process *process, Bytes content) {
    uint64_t reserved;
    const char *name =
        bytes_take(&content, &reserved, sizeof reserved) ? take_name(process, &content) : NULL;
    if (name)
        *LIST_PUSH(process->unknown_extensions) = name;
    return name != NULL;
}

static bool load_module(Process *process, Bytes content) {
    Module module = {0};
    if (!bytes_take(&content, &module.facts, sizeof module.facts) ||
        module.facts.build_id_size > sizeof module.facts.build_id)
        return false;
    module.path = take_name(process, &content);
    if (!module.path)
        return false;
    id_map_add(&process->module_index, module.facts.id, process->modules.count);
    *LIST_PUSH(process->modules) = module;
    return true;
}

/* It follows its module's record. Without it, the module's file still tells which PDB it has. */
static bool load_pdb(Process *process, Bytes content) {
    CapturePdb pdb;
    if (!bytes_take(&content, &pdb, sizeof pdb))
        return false;
    Module *module = process_module(process, pdb.module);
    if (!module)
        return true;
    module->pdb = (PdbLink){.identity = {.age = pdb.age}, .path = take_name(process, &content)};
    memcpy(module->pdb.identity.guid, pdb.guid, sizeof pdb.guid);
    return module->pdb.path != NULL;
}

static bool load_stack(Process *process, Bytes content) {
    CaptureStack stack;
    if (!bytes_take(&content, &stack, sizeof stack) || stack.depth == 0 ||
        stack.depth > content.size / sizeof(CaptureFrame))
        return false;
    const void *frames = arena_copy(&process->arena, content.data, content.size);
    id_map_add(&process->stack_index, stack.id, process->stacks.count);
    *LIST_PUSH(process->stacks) = (Stack){frames, stack.depth};
    return true;
}

static bool load_earlier_name(Process *process, Bytes content) {
    EarlierName earlier;
    if (!bytes_take(&content, &earlier.facts, sizeof earlier.facts))
        return false;
    earlier.name = take_name(process, &content);
    if (earlier.name)
        *LIST_PUSH(process->earlier_names) = earlier;
    return earlier.name != NULL;
}

static bool load_summary_group(Process *process, Bytes content) {
    SummaryGroup group = {0};
    if (!bytes_take(&content, &group.facts, sizeof group.facts) ||
        group.facts.key.type >= PROCESS_MAX_TYPES || !(group.name = take_name(process, &content)))
        return false;
    *LIST_PUSH(process->summary) = group;
    return true;
}

/* Changes follow their group, unless a running program has replaced that chunk meanwhile. */
static bool load_summary_detail(Process *process, CaptureRecordKind kind, Bytes content) {
    uint64_t number;
    if (!bytes_take(&content, &number, sizeof number))
        return false;
    SummaryGroup *group =
        process->summary.count ? &process->summary.items[process->summary.count - 1] : NULL;
    if (!group || group->facts.number != number)
        return process->is_running;
    if (kind == CAPTURE_RECORD_OBJECT_OVERLAP)
        return bytes_take(&content, &group->overlap, sizeof group->overlap);
    for (CaptureObjectChange change; bytes_take(&content, &change, sizeof change);)
        *LIST_PUSH(group->changes) = change;
    return true;
}

/* There may be millions. The list is made as long as the header says, since each step of its growth
 * would take small pages again. A damaged header can ask for no more than the file could hold. */
static void add_present(Process *process, CaptureMoment present) {
    if (!process->presents.capacity) {
        size_t most = process->file.size / 8;
        process->presents.capacity = process->header.frames < most ? process->header.frames : most;
        process->presents.items = must_allocate(process->presents.capacity, sizeof present);
    }
    if (process->presents.count < process->presents.capacity)
        process->presents.items[process->presents.count++] = present;
    else
        *LIST_PUSH(process->presents) = present;
    note_ticks(process, present.ticks);
}

static bool load_record(void *context, CaptureRecordKind kind, Bytes content) {
    Loader *loader = context;
    Process *process = loader->process;
    process_count_record(&loader->count);
    CaptureDestroy destroy;
    CaptureMoment present;
    if (kind == CAPTURE_RECORD_PDB)
        return load_pdb(process, content);
    switch (kind) {
    case CAPTURE_RECORD_TYPE:
        return load_type(process, content);
    case CAPTURE_RECORD_WORD:
        return load_word(process, content);
    case CAPTURE_RECORD_UNKNOWN_EXTENSION:
        return load_unknown_extension(process, content);
    case CAPTURE_RECORD_MODULE:
        return load_module(process, content);
    case CAPTURE_RECORD_STACK:
        return load_stack(process, content);
    case CAPTURE_RECORD_SYMBOL_TEXT:
        return stored_symbols_load_text(&process->stored_symbols, content);
    case CAPTURE_RECORD_FRAME_SYMBOLS:
        return stored_symbols_load_frame(&process->stored_symbols, content);
    case CAPTURE_RECORD_DESTROY:
        return bytes_take(&content, &destroy, sizeof destroy) &&
               add_object(loader, &destroy.object, &destroy.destroyed, content);
    case CAPTURE_RECORD_DESTROY_WHOLE:
        return bytes_take(&content, &destroy, sizeof destroy) &&
               (!process_object(process, destroy.object.id) ||
                add_object(loader, &destroy.object, &destroy.destroyed, content));
    case CAPTURE_RECORD_OBJECT_GROUP:
        return load_summary_group(process, content);
    case CAPTURE_RECORD_OBJECT_CHANGES:
    case CAPTURE_RECORD_OBJECT_OVERLAP:
        return load_summary_detail(process, kind, content);
    case CAPTURE_RECORD_RENAME:
        return !(loader->parts & LOAD_EARLIER_NAMES) || load_earlier_name(process, content);
    case CAPTURE_RECORD_PRESENT:
        if (!bytes_take(&content, &present, sizeof present))
            return false;
        add_present(process, present);
        return true;
    default:
        return label_table_load(&process->labels, kind, content);
    }
}

static int compare_presents(const void *left, const void *right) {
    return COMPARE(((const CaptureMoment *)left)->frame, ((const CaptureMoment *)right)->frame);
}

/* There may be millions, and where one thread presents they are in order already. */
static void sort_presents(Process *process) {
    for (size_t i = 1; i < process->presents.count; i++) {
        if (process->presents.items[i - 1].frame > process->presents.items[i].frame) {
            LIST_SORT(process->presents, compare_presents);
            return;
        }
    }
}

static int compare_earlier_names(const void *left, const void *right) {
    const CaptureRename *a = left;
    const CaptureRename *b = right;
    if (a->id != b->id)
        return COMPARE(a->id, b->id);
    return a->frame != b->frame ? COMPARE(a->frame, b->frame) : COMPARE(a->revision, b->revision);
}

static void judge_after_device_release(Object *object, const Object *device) {
    if (object != device && object_has(object, CAPTURE_OBJECT_RELEASED)) {
        /* Only Direct3D holds it. Wine never frees some, even when their device is gone. */
        if (device->state == STATE_DESTROYED) {
            object->state = STATE_DESTROYED;
            object->ended = device->ended;
        }
        return;
    }
    object->state = STATE_LEAKED;
    object->ended.ticks = UINT64_MAX;
    /* The program did release the device: the leaks keep it. */
    if (object == device)
        object->facts.flags |= CAPTURE_OBJECT_IMPLICIT;
    if (object_has(object, CAPTURE_OBJECT_HELD))
        object->facts.flags &= (uint16_t)~CAPTURE_OBJECT_IMPLICIT;
}

/* In Direct3D an object may outlive the program's hold on its device and be released after all, so
 * only the reader can say that it has not been. */
static void find_direct3d_leaks(Process *process) {
    for (size_t i = 0; i < process->objects.count; i++) {
        Object *object = &process->objects.items[i];
        const Object *device = object;
        if (object->state != STATE_LIVE)
            continue;
        for (int hop = 0; hop < 2 && device && object_role(device) != CAPTURE_ROLE_DEVICE; hop++)
            device = process_object(process, device->facts.parent);
        if (device && object_has(device, CAPTURE_OBJECT_RELEASED))
            judge_after_device_release(object, device);
    }
}

static void calibrate(Process *process) {
    const CaptureHeader *header = &process->header;
    const CaptureClock *latest = &header->latest[header->latest_index];
    process->ns_per_tick = 1;
    if (latest->ticks > header->start.ticks && latest->monotonic_ns > header->start.monotonic_ns)
        process->ns_per_tick = (double)(latest->monotonic_ns - header->start.monotonic_ns) /
                               (double)(latest->ticks - header->start.ticks);
    note_ticks(process, latest->ticks);
    /* An idle program records nothing, but time passes for it too. */
    uint64_t now = os_unix_ns();
    if (process->is_running && now > header->start_unix_ns)
        note_ticks(process, process_ticks(process, now - header->start_unix_ns));
}

/* A large list that grows is mapped anew, and in a virtual machine all of it then faults again.
 * What is not used of this costs only addresses, and the list can do without it. */
static void reserve_objects(Process *process) {
    if (process->file.size < LARGE_FILE_SIZE)
        return;
    size_t capacity = process->file.size / sizeof(Object) * 2;
    process->objects.items = calloc(capacity, sizeof(Object));
    if (!process->objects.items)
        return;
    process->objects.capacity = capacity;
    os_large_pages_prefer(process->objects.items, capacity * sizeof(Object));
}

CaptureVerdict process_load(Process *process, Bytes file, unsigned parts) {
    process->file = file;
    CaptureVerdict verdict = capture_read_header(file, &process->header);
    if (verdict != CAPTURE_READABLE)
        return verdict;
    process->chunk_notes =
        must_allocate(file.size / CAPTURE_CHUNK_SIZE + 1, sizeof *process->chunk_notes);
    if (parts & LOAD_OBJECTS)
        reserve_objects(process);
    Loader loader = {.process = process, .parts = parts};
    if (parts & LOAD_CALLED_OBJECTS && !(parts & LOAD_OBJECTS))
        calls_scan(process, note_called, &loader);
    CaptureVisitor visitor = {.context = &loader,
                              .live_object = load_live_object,
                              .record = load_record,
                              .skipped_kinds =
                                  1U << CAPTURE_HISTORY_QUEUES | 1U << CAPTURE_HISTORY_TIMINGS |
                                  1U << CAPTURE_HISTORY_MESSAGES | 1U << CAPTURE_HISTORY_CALLS |
                                  (parts & LOAD_EARLIER_NAMES ? 0 : 1U << CAPTURE_HISTORY_RENAMES)};
    if (parts & LOAD_PINNED_ONLY) {
        visitor.live_object = NULL;
        visitor.skipped_kinds = ~0U;
    }
    process->damage = process_read(process, visitor);
    id_map_free(&loader.called);
    /* Again, for what a running program has dropped meanwhile. */
    CaptureHeader later;
    if (capture_read_header(file, &later) == CAPTURE_READABLE && !process->was_cut) {
        later.file_size = process->header.file_size;
        process->header = later;
    }
    calibrate(process);
    sort_presents(process);
    LIST_SORT(process->earlier_names, compare_earlier_names);
    if (process->header.api == CAPTURE_API_DIRECT3D)
        find_direct3d_leaks(process);
    infer_names(process);
    return CAPTURE_READABLE;
}

void process_free(Process *process) {
    symbols_close(process);
    if (process->owns_mapping)
        file_unmap(process->file);
    label_table_free(&process->labels);
    arena_free(&process->arena);
    free(process->chunk_notes);
    free(process->words.items);
    free(process->unknown_extensions.items);
    free(process->modules.items);
    free(process->stacks.items);
    free(process->objects.items);
    for (size_t i = 0; i < process->summary.count; i++)
        free(process->summary.items[i].changes.items);
    free(process->summary.items);
    free(process->presents.items);
    free(process->earlier_names.items);
    id_map_free(&process->word_index);
    id_map_free(&process->module_index);
    id_map_free(&process->stack_index);
    object_index_free(&process->object_index);
    *process = (Process){0};
}
