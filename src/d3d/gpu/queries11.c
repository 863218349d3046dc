#include "d3d/gpu/queries11.h"
#include "d3d/gpu/removal.h"

enum {
    MOST_QUERIES = 65536
};

typedef LIST_OF(ID3D11Query *) QueryList;

/* The device's lock guards it. */
typedef struct QueryPool {
    QueryList all, timestamps, disjoints; /* The last two have the free ones. */
    bool is_closed;
    bool is_refused; /* Timestamps are optional at feature level 9. */
} QueryPool;

static QueryList *free_list(QueryPool *pool, D3D11_QUERY kind) {
    return kind == D3D11_QUERY_TIMESTAMP ? &pool->timestamps : &pool->disjoints;
}

static ID3D11Query *make_query(GpuDevice *gpu, D3D11_QUERY kind) {
    ID3D11Query *query = NULL;
    HRESULT result = ID3D11Device_CreateQuery((ID3D11Device *)gpu->self,
                                              &(D3D11_QUERY_DESC){.Query = kind}, &query);
    bool is_made = own_object_count(gpu, result);
    os_lock(&gpu->lock);
    gpu->queries->is_refused |=
        !is_made && result != E_OUTOFMEMORY && !result_tells_of_removal((uintptr_t)result);
    bool is_listed = is_made && LIST_APPEND(gpu->queries->all, query);
    os_unlock(&gpu->lock);
    if (is_made && !is_listed)
        own_object_release(gpu, query);
    return is_listed ? query : NULL;
}

ID3D11Query *query_take(GpuDevice *gpu, D3D11_QUERY kind) {
    os_lock(&gpu->lock);
    QueryPool *pool = gpu->queries ? gpu->queries : (gpu->queries = calloc(1, sizeof *pool));
    QueryList *list = pool ? free_list(pool, kind) : NULL;
    ID3D11Query *query = list && list->count ? list->items[--list->count] : NULL;
    bool may_make = pool && !pool->is_closed && !pool->is_refused && pool->all.count < MOST_QUERIES;
    os_unlock(&gpu->lock);
    return !query && may_make ? make_query(gpu, kind) : query;
}

uint8_t queries_why_none(GpuDevice *gpu) {
    os_lock(&gpu->lock);
    bool is_refused = gpu->queries && gpu->queries->is_refused;
    os_unlock(&gpu->lock);
    return is_refused ? CAPTURE_UNTIMED_NO_TIMESTAMPS : CAPTURE_UNTIMED_NO_QUERY;
}

void query_give_back(GpuDevice *gpu, D3D11_QUERY kind, ID3D11Query *query) {
    if (!query)
        return;
    os_lock(&gpu->lock);
    QueryList *list = free_list(gpu->queries, kind);
    if (!gpu->queries->is_closed)
        LIST_APPEND(*list, query);
    os_unlock(&gpu->lock);
}

void queries_release_all(GpuDevice *gpu) {
    QueryPool pool = {0};
    os_lock(&gpu->lock);
    if (gpu->queries) {
        pool = *gpu->queries;
        *gpu->queries = (QueryPool){.is_closed = true};
    }
    os_unlock(&gpu->lock);
    for (size_t i = 0; i < pool.all.count; i++)
        own_object_release(gpu, pool.all.items[i]);
    LIST_FREE(pool.all);
    LIST_FREE(pool.timestamps);
    LIST_FREE(pool.disjoints);
}

/* NOLINTNEXTLINE(misc-no-recursion): it goes only as deep as the program's lists are nested */
void list_queries_drop(ListQueries *queries) {
    if (!queries || atomic_add32(&queries->references, UINT32_MAX) > 1)
        return;
    for (size_t i = 0; i < queries->list.count; i++)
        query_give_back(queries->gpu, D3D11_QUERY_TIMESTAMP, queries->list.items[i].query);
    LIST_FREE(queries->list);
    for (size_t i = 0; i < queries->nested.count; i++)
        list_queries_drop(queries->nested.items[i]);
    LIST_FREE(queries->nested);
    free(queries);
}

/* NOLINTNEXTLINE(misc-no-recursion): as above */
uint32_t list_queries_note_run(ListQueries *queries) {
    for (size_t i = 0; i < queries->nested.count; i++)
        list_queries_note_run(queries->nested.items[i]);
    return atomic_add32(&queries->runs, 1) + 1;
}

static void destroy(Extension *extension) {
    list_queries_drop((ListQueries *)extension);
}

static ListQueries *queries_of(Tracked *deferred) {
    if (!gpu_has_option(deferred->device, CAPTURE_OPTION_GPU_TIME))
        return NULL;
    ListQueries *queries = (ListQueries *)deferred->extensions[EXTENSION_GPU];
    if (!queries && (queries = malloc(sizeof *queries))) {
        *queries =
            (ListQueries){.extension = {destroy}, .gpu = deferred->device->gpu, .references = 1};
        deferred->extensions[EXTENSION_GPU] = &queries->extension;
    }
    return queries;
}

/* If memory has run out the reference is never dropped, so that the queries are not used again. */
void list_queries_nest(Tracked *deferred, const Tracked *list) {
    ListQueries *inner = list_queries_hold(list);
    ListQueries *outer = inner ? queries_of(deferred) : NULL;
    if (outer)
        LIST_APPEND(outer->nested, inner);
}

void list_queries_mark(Tracked *deferred, bool is_from_list) {
    ListQueries *queries = queries_of(deferred);
    while (queries && queries->list.count < deferred->labels.count &&
           LIST_RESERVE(queries->list, 1)) {
        ID3D11Query *query = is_from_list ? NULL : query_take(queries->gpu, D3D11_QUERY_TIMESTAMP);
        if (query)
            ID3D11DeviceContext_End((ID3D11DeviceContext *)deferred->self,
                                    (ID3D11Asynchronous *)query);
        uint8_t untimed = query          ? TIMED
                          : is_from_list ? CAPTURE_UNTIMED_NESTED
                                         : queries_why_none(queries->gpu);
        LIST_APPEND(queries->list, (LabelQuery){.query = query, .untimed = untimed});
    }
}

void list_queries_hand_over(Tracked *deferred, Tracked *list) {
    Extension *queries = deferred->extensions[EXTENSION_GPU];
    deferred->extensions[EXTENSION_GPU] = NULL;
    if (list)
        list->extensions[EXTENSION_GPU] = queries;
    else
        list_queries_drop((ListQueries *)queries);
}

ListQueries *list_queries_hold(const Tracked *list) {
    ListQueries *queries = list && list->type == TYPE_ID3D11CommandList
                               ? (ListQueries *)list->extensions[EXTENSION_GPU]
                               : NULL;
    if (!queries || queries->list.count != list->labels.count)
        return NULL;
    atomic_add32(&queries->references, 1);
    return queries;
}
