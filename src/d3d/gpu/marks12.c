#include "d3d/gpu/marks12.h"

enum {
    SLOTS_PER_BLOCK = 32,
    BLOCKS_PER_PAGE = 128,
    SLOTS_PER_PAGE = SLOTS_PER_BLOCK * BLOCKS_PER_PAGE,
    MOST_PAGES = 32,
    /* These are newer than mingw-w64's headers. */
    QUERY_HEAP_FOR_COPY_QUEUES = 5,
    /* It stands after a page's breadcrumbs for as long as their memory lasts. */
    CANARY = 0x67707573,
};

typedef struct Breadcrumb {
    uint32_t started, finished;
} Breadcrumb;

typedef struct MarkBlock {
    struct MarkBlock *next;
    const struct MarkPage *page;
} MarkBlock;

typedef struct MarkPage {
    struct MarkPage *next;
    bool is_for_copies; /* A copy queue's timestamps need a heap of another type. */
    ID3D12QueryHeap *queries;
    ID3D12Resource *buffer, *ones;
    volatile Breadcrumb *breadcrumbs;
    D3D12_GPU_VIRTUAL_ADDRESS address;
    MarkBlock blocks[BLOCKS_PER_PAGE];
} MarkPage;

struct MarkPool {
    GpuDevice *gpu;
    uint32_t holders; /* The device's lock guards it. */
    D3D12_FEATURE_DATA_D3D12_OPTIONS3 features;
    uint32_t page_count;
    OsLock lock;
    MarkPage *pages;
    MarkBlock *free_blocks[2]; /* by `is_for_copies` */
};

MarkPool *mark_pool_hold(GpuDevice *gpu) {
    MarkPool *fresh = NULL;
    for (;;) {
        os_lock(&gpu->lock);
        MarkPool *pool = gpu->marks = gpu->marks ? gpu->marks : fresh;
        if (pool)
            pool->holders++;
        os_unlock(&gpu->lock);
        if (pool) {
            if (pool != fresh)
                free(fresh);
            return pool;
        }
        if (!(fresh = calloc(1, sizeof *fresh))) {
            capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
            return NULL;
        }
        fresh->gpu = gpu;
        if (FAILED(ID3D12Device_CheckFeatureSupport((ID3D12Device *)gpu->self,
                                                    D3D12_FEATURE_D3D12_OPTIONS3, &fresh->features,
                                                    sizeof fresh->features)))
            memset(&fresh->features, 0, sizeof fresh->features);
    }
}

static void free_page(GpuDevice *gpu, MarkPage *page) {
    own_object_release(gpu, page->queries);
    own_object_release(gpu, page->buffer);
    own_object_release(gpu, page->ones);
    free(page);
}

void mark_pool_drop(MarkPool *pool) {
    GpuDevice *gpu = pool->gpu;
    os_lock(&gpu->lock);
    bool is_last = --pool->holders == 0;
    if (is_last)
        gpu->marks = NULL;
    os_unlock(&gpu->lock);
    if (!is_last)
        return;
    for (MarkPage *page = pool->pages, *next; page; page = next) {
        next = page->next;
        free_page(gpu, page);
    }
    free(pool);
}

ID3D12Resource *own_buffer_make(GpuDevice *gpu, D3D12_HEAP_TYPE heap, size_t size, void **mapped) {
    D3D12_RESOURCE_DESC description = {.Dimension = D3D12_RESOURCE_DIMENSION_BUFFER,
                                       .Width = size,
                                       .Height = 1,
                                       .DepthOrArraySize = 1,
                                       .MipLevels = 1,
                                       .SampleDesc = {.Count = 1},
                                       .Layout = D3D12_TEXTURE_LAYOUT_ROW_MAJOR};
    ID3D12Resource *buffer = NULL;
    if (!own_object_count(gpu,
                          ID3D12Device_CreateCommittedResource(
                              (ID3D12Device *)gpu->self, &(D3D12_HEAP_PROPERTIES){.Type = heap},
                              D3D12_HEAP_FLAG_NONE, &description,
                              heap == D3D12_HEAP_TYPE_UPLOAD ? D3D12_RESOURCE_STATE_GENERIC_READ
                                                             : D3D12_RESOURCE_STATE_COPY_DEST,
                              NULL, &IID_ID3D12Resource, (void **)&buffer)))
        return NULL;
    /* The debug layer warns where the range that will be read is not given. */
    const D3D12_RANGE read = {.End = heap == D3D12_HEAP_TYPE_READBACK ? size : 0};
    if (SUCCEEDED(ID3D12Resource_Map(buffer, 0, &read, mapped)))
        return buffer;
    own_object_release(gpu, buffer);
    return NULL;
}

static bool make_breadcrumbs(GpuDevice *gpu, MarkPage *page) {
    void *mapped;
    if (!(page->ones = own_buffer_make(gpu, D3D12_HEAP_TYPE_UPLOAD, sizeof(Breadcrumb), &mapped)))
        return false;
    *(Breadcrumb *)mapped = (Breadcrumb){.started = 1, .finished = 1};
    if (!(page->buffer = own_buffer_make(gpu, D3D12_HEAP_TYPE_READBACK,
                                         (SLOTS_PER_PAGE + 1) * sizeof(Breadcrumb), &mapped)))
        return false;
    page->breadcrumbs = mapped;
    page->breadcrumbs[SLOTS_PER_PAGE].started = CANARY;
    page->address = ID3D12Resource_GetGPUVirtualAddress(page->buffer);
    return true;
}

uint8_t marks_untimed_for(const MarkPool *pool, D3D12_COMMAND_LIST_TYPE type) {
    return type == D3D12_COMMAND_LIST_TYPE_DIRECT || type == D3D12_COMMAND_LIST_TYPE_COMPUTE ||
                   (type == D3D12_COMMAND_LIST_TYPE_COPY &&
                    pool->features.CopyQueueTimestampQueriesSupported)
               ? TIMED
               : CAPTURE_UNTIMED_NO_TIMESTAMPS;
}

static bool wants_timestamps(const MarkPool *pool, D3D12_COMMAND_LIST_TYPE type) {
    return pool->gpu->options & CAPTURE_OPTION_GPU_TIME && marks_untimed_for(pool, type) == TIMED;
}

static void add_page(MarkPool *pool, D3D12_COMMAND_LIST_TYPE type) {
    GpuDevice *gpu = pool->gpu;
    /* An attempt that fails counts too, so that a device that refuses is not asked for ever. */
    if (atomic_get32(&pool->page_count) >= MOST_PAGES)
        return;
    atomic_add32(&pool->page_count, 1);
    MarkPage *page = calloc(1, sizeof *page);
    if (!page)
        return;
    page->is_for_copies = type == D3D12_COMMAND_LIST_TYPE_COPY;
    D3D12_QUERY_HEAP_DESC heap = {.Type = page->is_for_copies
                                              ? (D3D12_QUERY_HEAP_TYPE)QUERY_HEAP_FOR_COPY_QUEUES
                                              : D3D12_QUERY_HEAP_TYPE_TIMESTAMP,
                                  .Count = SLOTS_PER_PAGE};
    if ((wants_timestamps(pool, type) &&
         !own_object_count(gpu, ID3D12Device_CreateQueryHeap((ID3D12Device *)gpu->self, &heap,
                                                             &IID_ID3D12QueryHeap,
                                                             (void **)&page->queries))) ||
        (gpu->options & CAPTURE_OPTION_BREADCRUMBS && !make_breadcrumbs(gpu, page))) {
        free_page(gpu, page);
        return;
    }
    os_lock(&pool->lock);
    page->next = pool->pages;
    pool->pages = page;
    MarkBlock **free_blocks = &pool->free_blocks[page->is_for_copies];
    for (size_t i = BLOCKS_PER_PAGE; i-- > 0;) {
        page->blocks[i] = (MarkBlock){.next = *free_blocks, .page = page};
        *free_blocks = &page->blocks[i];
    }
    os_unlock(&pool->lock);
}

static bool take_block(Marks *marks, D3D12_COMMAND_LIST_TYPE type) {
    MarkPool *pool = marks->pool;
    os_lock(&pool->lock);
    MarkBlock **free_blocks = &pool->free_blocks[type == D3D12_COMMAND_LIST_TYPE_COPY];
    MarkBlock *block = *free_blocks;
    if (block) {
        *free_blocks = block->next;
        block->next = marks->blocks;
        marks->blocks = block;
        marks->used = 0;
    }
    os_unlock(&pool->lock);
    return block != NULL;
}

static bool take_slot(Marks *marks, D3D12_COMMAND_LIST_TYPE type, Mark *mark) {
    if ((!marks->blocks || marks->used == SLOTS_PER_BLOCK) && !take_block(marks, type)) {
        add_page(marks->pool, type);
        if (!take_block(marks, type))
            return false;
    }
    mark->page = marks->blocks->page;
    mark->slot = (uint16_t)((marks->blocks - mark->page->blocks) * SLOTS_PER_BLOCK + marks->used++);
    return true;
}

Marks *marks_make(MarkPool *pool) {
    Marks *marks = malloc(sizeof *marks);
    if (marks)
        *marks = (Marks){.pool = pool, .references = 1};
    else
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
    return marks;
}

void marks_drop(Marks *marks) {
    if (!marks || atomic_add32(&marks->references, UINT32_MAX) > 1)
        return;
    MarkPool *pool = marks->pool;
    os_lock(&pool->lock);
    for (MarkBlock *block = marks->blocks, *next; block; block = next) {
        next = block->next;
        block->next = pool->free_blocks[block->page->is_for_copies];
        pool->free_blocks[block->page->is_for_copies] = block;
    }
    os_unlock(&pool->lock);
    LIST_FREE(marks->list);
    free(marks);
}

/* Where WriteBufferImmediate is missing, as in vkd3d, a copy behind a barrier stands in. */
static bool write_breadcrumb(const MarkPool *pool, const MarkPlace *place, const Mark *mark) {
    static const D3D12_WRITEBUFFERIMMEDIATE_MODE modes[] = {
        D3D12_WRITEBUFFERIMMEDIATE_MODE_MARKER_IN, D3D12_WRITEBUFFERIMMEDIATE_MODE_MARKER_OUT};
    const MarkPage *page = mark->page;
    UINT64 offset = mark->slot * sizeof(Breadcrumb);
    ID3D12GraphicsCommandList2 *later =
        pool->features.WriteBufferImmediateSupportFlags >> place->type & 1
            ? com_as(place->list, &IID_ID3D12GraphicsCommandList2)
            : NULL;
    if (later) {
        D3D12_WRITEBUFFERIMMEDIATE_PARAMETER writes[] = {
            {.Dest = page->address + offset + offsetof(Breadcrumb, started), .Value = 1},
            {.Dest = page->address + offset + offsetof(Breadcrumb, finished), .Value = 1}};
        ID3D12GraphicsCommandList2_WriteBufferImmediate(later, 2, writes, modes);
        return true;
    }
    if (place->forbids_copies)
        return false;
    if (place->type != D3D12_COMMAND_LIST_TYPE_COPY)
        ID3D12GraphicsCommandList_ResourceBarrier(
            place->list, 1, &(D3D12_RESOURCE_BARRIER){.Type = D3D12_RESOURCE_BARRIER_TYPE_UAV});
    ID3D12GraphicsCommandList_CopyBufferRegion(place->list, page->buffer, offset, page->ones, 0,
                                               sizeof(Breadcrumb));
    return true;
}

Mark marks_write(Marks *marks, const MarkPlace *place) {
    const MarkPool *pool = marks->pool;
    Mark mark = {.untimed = place->untimed};
    if (place->untimed != TIMED)
        return mark;
    bool is_timed = wants_timestamps(pool, place->type);
    mark.untimed = is_timed ? CAPTURE_UNTIMED_NO_QUERY : CAPTURE_UNTIMED_NO_TIMESTAMPS;
    if ((!is_timed && !(pool->gpu->options & CAPTURE_OPTION_BREADCRUMBS)) ||
        !take_slot(marks, place->type, &mark))
        return mark;
    if (is_timed) {
        ID3D12GraphicsCommandList_EndQuery(place->list, mark.page->queries,
                                           D3D12_QUERY_TYPE_TIMESTAMP, mark.slot);
        mark.untimed = TIMED;
    }
    mark.has_breadcrumb = mark.page->breadcrumbs && write_breadcrumb(pool, place, &mark);
    return mark;
}

void marks_add(Marks *marks, Mark mark) {
    if (!LIST_APPEND(marks->list, mark))
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
}

/* Resolving a query that was never written is undefined, so only runs of written ones are. */
void marks_resolve(const Marks *marks, ID3D12GraphicsCommandList *list, ID3D12Resource *buffer,
                   size_t first) {
    const Mark *items = marks->list.items;
    for (size_t at = 0, end; at < marks->list.count; at = end) {
        end = at + 1;
        if (items[at].untimed != TIMED)
            continue;
        while (end < marks->list.count && items[end].untimed == TIMED &&
               items[end].page == items[at].page && items[end].slot == items[end - 1].slot + 1)
            end++;
        ID3D12GraphicsCommandList_ResolveQueryData(
            list, items[at].page->queries, D3D12_QUERY_TYPE_TIMESTAMP, items[at].slot,
            (UINT)(end - at), buffer, (first + at) * sizeof(uint64_t));
    }
}

void marks_clear_breadcrumbs(const Marks *marks) {
    for (size_t i = 0; i < marks->list.count; i++) {
        const Mark *mark = &marks->list.items[i];
        if (mark->has_breadcrumb)
            mark->page->breadcrumbs[mark->slot] = (Breadcrumb){0};
    }
}

bool mark_read_breadcrumb(const Mark *mark, bool *has_started, bool *has_finished) {
    if (!mark->has_breadcrumb)
        return false;
    *has_finished = mark->page->breadcrumbs[mark->slot].finished;
    *has_started = mark->page->breadcrumbs[mark->slot].started || *has_finished;
    return mark->page->breadcrumbs[SLOTS_PER_PAGE].started == CANARY;
}
