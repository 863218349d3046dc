/* The calling thread's stack, and what the system knows about the frames on it. */
#ifndef GPUNAMES_OS_STACK_H
#define GPUNAMES_OS_STACK_H

#include "os/module.h"

/* Whether os/unwind.h works here. Elsewhere there is os_stack_walk(). */
#if (defined(__x86_64__) && !defined(__ILP32__)) || (defined(_M_X64) && !defined(_M_ARM64EC))
#define OS_HAS_UNWINDER 1
#else
#define OS_HAS_UNWINDER 0
#endif

/* Shows return addresses to `visit`, innermost first, until it returns false. This is the system's
 * unwinder, which is slow and trusts the tables. It may take the dynamic loader's lock. */
typedef bool OsStackVisit(const void *address, void *context);
void os_stack_walk(OsStackVisit *visit, void *context);

/* One thread's. Zero is not yet known. */
typedef struct OsStack {
    uintptr_t low, high;
    bool is_known;
} OsStack;

/* Brings `stack` up to date for the calling thread. It is empty if the system does not say. */
void os_stack_find(OsStack *stack);

/* Where the thread's stack ends, if `sp` lies in it. Else 0: the thread is on a fiber's stack or a
 * signal's, whose end only the program knows. */
static inline uintptr_t os_stack_end(OsStack *stack, uintptr_t sp) {
#ifdef _WIN32
    /* Each fiber has bounds of its own. */
    stack->is_known = false;
#endif
    if (!stack->is_known)
        os_stack_find(stack);
    return sp - stack->low < stack->high - stack->low ? stack->high : 0;
}

/* Asks the system, which takes as long as a system call. */
bool os_page_is_readable(uintptr_t address);

typedef enum OsBase {
    OS_BASE_NONE, /* the value cannot be had */
    OS_BASE_SP,
    OS_BASE_FP,
    OS_BASE_CFA,
    OS_BASE_UNCHANGED,
} OsBase;

/* How to get from a frame to its caller's. The canonical frame address (CFA) is the caller's stack
 * pointer, and the return address lies just below it. Zero ends the stack. */
typedef struct OsFrameRule {
    int32_t cfa_offset;
    int32_t fp_offset; /* to where the caller's frame pointer is saved */
    uint8_t cfa_base;  /* OsBase */
    uint8_t fp_base;
    bool cfa_is_saved; /* base and offset give the place of the CFA, as in a realigned frame */
} OsFrameRule;

/* The rule for the frame that goes on at `address`, from the module's unwind tables. Reads nothing
 * outside the module, whatever they say. Only with OS_HAS_UNWINDER. */
OsFrameRule os_frame_rule(const OsModule *module, uintptr_t address);

#endif
