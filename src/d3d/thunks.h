/* Hooks any function whose arguments are integers and pointers. Each hooked function gets a thunk:
 * an entry point of its own, which calls a handler with the arguments as an array of pointer-sized
 * words. So a hook always knows its original, even if someone copies the table that it is in.
 *
 * Thunks come from a static pool and are never freed, so a Method must last for ever. Any thread
 * may call these. */
#ifndef GPUNAMES_D3D_THUNKS_H
#define GPUNAMES_D3D_THUNKS_H

#include "os/win32/win32.h"

/* How many words a UINT64 argument takes. */
#define WORDS_64 (8 / sizeof(void *))

enum {
    THUNK_MAX_WORDS = 12
};

typedef void (*Function)(void);

/* One call of a hooked function. It is valid until the handler returns. */
typedef struct Call {
    const struct Method *method;
    Function original;
    const uintptr_t *words; /* Of a narrower argument, only the low bits are meaningful. */
    const void *caller;
} Call;

typedef uintptr_t Handler(const Call *call);

/* Describes a function to hook. */
typedef struct Method {
    uint16_t slot;  /* The index in its table of virtual functions. */
    uint16_t words; /* The words that its arguments take, with `this`. 0 ends a list of methods. */
    Handler *handler;
    int detail; /* A value that only the handler interprets. */
    /* Of its seven arguments the fourth is a float, which 64-bit code passes in another register.
     */
    bool has_float;
} Method;

uintptr_t call_original(const Call *call);

static inline void *call_pointer(const Call *call, size_t index) {
    return (void *)call->words[index];
}

/* Returns the pointer that the call wrote through the argument at `index`, or NULL if it failed.
 * S_FALSE means that the arguments were only checked. Other success codes count, since a swap chain
 * is also made with DXGI_STATUS_OCCLUDED. */
static inline void *call_output(const Call *call, size_t index, uintptr_t result) {
    void **output = call_pointer(call, index);
    return SUCCEEDED((HRESULT)result) && (HRESULT)result != S_FALSE && output ? *output : NULL;
}

/* Returns a thunk, or NULL if the pool is used up. For a call from the program, the thunk runs the
 * method's handler. A call from Direct3D or from gpunames goes straight to the original. */
Function thunk_for(const Method *method, Function original);

/* Hooks the methods in the object's table of virtual functions, unless they are hooked already.
 * `object` may be NULL. */
void thunks_patch(const void *object, const Method *methods);

/* Records that a function, object or child process could not be hooked, and warns the first time.
 */
void thunks_note_unhooked(void);

/* Writes a pointer or a 32-bit value, in one store, to memory that may be read-only. */
bool thunks_write(void *where, const void *what, size_t size);

#endif
