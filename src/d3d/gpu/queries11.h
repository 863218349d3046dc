/* The timestamp queries of a Direct3D 11 device, and those that a deferred context has recorded.
 * Only the program's threads call these, since they may create queries. */
#ifndef GPUNAMES_D3D_GPU_QUERIES11_H
#define GPUNAMES_D3D_GPU_QUERIES11_H

#include "d3d/gpu/device_state.h"

/* Returns a timestamp or disjoint query, or NULL if there is none to be had. */
ID3D11Query *query_take(GpuDevice *gpu, D3D11_QUERY kind);
/* Says why query_take() returns NULL, as a CaptureUntimed. */
uint8_t queries_why_none(GpuDevice *gpu);
/* NULL is accepted. */
void query_give_back(GpuDevice *gpu, D3D11_QUERY kind, ID3D11Query *query);
/* Releases every query, taken or not, and gives out no more. That may destroy the device. */
void queries_release_all(GpuDevice *gpu);

typedef struct LabelQuery {
    ID3D11Query *query;
    uint8_t untimed; /* It says why `query` is NULL. */
} LabelQuery;

/* A query for each label of a deferred context or command list. It is the
 * extension of that object's Tracked, and the list's submissions hold it too. */
typedef struct ListQueries {
    Extension extension;
    GpuDevice *gpu;
    uint32_t references;
    uint32_t runs; /* How often the list has been executed. */
    LIST_OF(LabelQuery) list;
    LIST_OF(struct ListQueries *) nested; /* Those of the lists that it executes. */
} ListQueries;

/* Ends a query for each of the deferred context's labels that has none. The labels of a list that
 * it executes get none. */
void list_queries_mark(Tracked *deferred, bool is_from_list);
/* The deferred context executes the list, and so ends that list's queries whenever its own list
 * runs. They must not be given to another label until then. */
void list_queries_nest(Tracked *deferred, const Tracked *list);
/* Counts a run of the list and of those in it, and returns its `runs`. */
uint32_t list_queries_note_run(ListQueries *queries);
/* For FinishCommandList. `list` is NULL if none was made. */
void list_queries_hand_over(Tracked *deferred, Tracked *list);
/* Returns the queries of a command list, with a reference added, or NULL. */
ListQueries *list_queries_hold(const Tracked *list);
/* NULL is accepted. */
void list_queries_drop(ListQueries *queries);

#endif
