/* Hooks for any function whose arguments are integers and pointers. Each hooked function gets an
 * entry point of its own, so a hook always knows its original, whoever copies the table. */
#ifndef GPUNAMES_D3D_THUNKS_H
#define GPUNAMES_D3D_THUNKS_H

#include "os/win32/win32.h"

/* How many words a UINT64 argument takes. */
#define WORDS_64 (8 / sizeof(void *))

enum {
    THUNK_MAX_WORDS = 12
};

typedef void (*Function)(void);

typedef struct Call {
    const struct Method *method;
    Function original;
    const uintptr_t *words; /* of a narrower argument, only the low bits mean anything */
    const void *caller;
} Call;

typedef uintptr_t Handler(const Call *call);

typedef struct Method {
    uint16_t slot;  /* in its table of virtual functions */
    uint16_t words; /* of arguments, with `this`; 0 ends a list */
    Handler *handler;
    int detail; /* for the handler */
} Method;

uintptr_t call_original(const Call *call);

static inline void *call_pointer(const Call *call, size_t index) {
    return (void *)call->words[index];
}

/* What the call wrote through its argument, if it succeeded; else NULL. S_FALSE says that the
 * arguments were only checked; a swap chain is also made with DXGI_STATUS_OCCLUDED. */
static inline void *call_output(const Call *call, size_t index, uintptr_t result) {
    void **output = call_pointer(call, index);
    return SUCCEEDED((HRESULT)result) && (HRESULT)result != S_FALSE && output ? *output : NULL;
}

/* The entry point that runs the method's handler for calls from the program, and goes straight to
 * the original for Direct3D's own and ours. NULL when there are no more. Thread-safe. */
Function thunk_for(const Method *method, Function original);

/* Hooks the methods in the object's table, unless they are hooked or it is NULL. Thread-safe. */
void thunks_patch(const void *object, const Method *methods);

/* Records that a function, object or child process could not be hooked, and warns the first time.
 */
void thunks_note_unhooked(void);

/* Writes to memory that may be read-only. */
bool thunks_write(void *where, const void *what, size_t size);

#endif
