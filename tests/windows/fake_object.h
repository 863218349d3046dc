/* What the objects of the two fake d3d12.dll files have in common. */
#ifndef GPUNAMES_TESTS_FAKE_OBJECT_H
#define GPUNAMES_TESTS_FAKE_OBJECT_H

#include <d3d12.h>

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

#define RULE(condition) ((condition) ? (void)0 : broken(#condition))

typedef void (*Function)(void);

/* Each object starts with it. */
typedef struct Base {
    Function *table;
    LONG references;
    IUnknown *attached;
    struct Base *device; /* It is NULL if the object holds no reference to one. */
} Base;

static bool is_shut_down;

static void broken(const char *rule) {
    fprintf(stderr, "the fake's rule is broken: %s\n", rule);
    TerminateProcess(GetCurrentProcess(), 70);
}

__attribute__((destructor)) static void shut_down(void) {
    is_shut_down = true;
}

static ULONG WINAPI add_reference(void *self) {
    RULE(!is_shut_down);
    return (ULONG)InterlockedIncrement(&((Base *)self)->references);
}

/* NOLINTNEXTLINE(misc-no-recursion): an object holds its device */
static ULONG WINAPI release(Base *self) {
    LONG left = InterlockedDecrement(&self->references);
    if (left > 0)
        return (ULONG)left;
    if (self->attached)
        self->attached->lpVtbl->Release(self->attached);
    if (self->device)
        release(self->device);
    free(self);
    return 0;
}

static HRESULT WINAPI get_data(Base *self, const GUID *guid, UINT *size, void *data) {
    return E_FAIL;
}

static HRESULT WINAPI set_data(Base *self, const GUID *guid, UINT size, const void *data) {
    return S_OK;
}

static HRESULT WINAPI attach(Base *self, const GUID *guid, IUnknown *value) {
    value->lpVtbl->AddRef(self->attached = value);
    return S_OK;
}

static void fill_object_table(Function *table, Function query) {
    const Function common[] = {query,
                               (Function)add_reference,
                               (Function)release,
                               (Function)get_data,
                               (Function)set_data,
                               (Function)attach};
    memcpy(table, common, sizeof common);
}

#endif
