/* Steps up an x86-64 stack by rules, and notes each word that the steps depend on. Unwinding is a
 * function of those words, so a stack that starts at the same registers and has the same words is
 * the same stack: no stale word or frame of another size can pass for it. One thread's. */
#ifndef GPUNAMES_OS_UNWIND_H
#define GPUNAMES_OS_UNWIND_H

#include "os/atomic.h"
#include "os/stack.h"

typedef struct OsRegisters {
    uintptr_t pc, sp, fp;
} OsRegisters;

#if !OS_HAS_UNWINDER
#define OS_READ_REGISTERS(registers) (*(registers) = (OsRegisters){0})
#elif defined(__GNUC__)
/* In the function that says so, which must not return while they are in use. */
#define OS_READ_REGISTERS(registers)                                                               \
    __asm__ volatile("mov %%rbp, %2\n\tmov %%rsp, %1\n\tlea 0(%%rip), %0"                          \
                     : "=a"((registers)->pc), "=c"((registers)->sp), "=d"((registers)->fp))
#else
#include <windows.h>
#define OS_READ_REGISTERS(registers)                                                               \
    do {                                                                                           \
        CONTEXT context;                                                                           \
        RtlCaptureContext(&context);                                                               \
        *(registers) = (OsRegisters){.pc = context.Rip, .sp = context.Rsp, .fp = context.Rbp};     \
    } while (0)
#endif

/* For functions that read memory whoever owns it. */
#if defined(__GNUC__)
#define OS_UNSANITIZED __attribute__((no_sanitize("address", "thread")))
#else
#define OS_UNSANITIZED
#endif

enum {
    OS_TRACE_MAX_WORDS = 320,
    OS_TRACE_GROUP = 4 /* words that one turn of a loop compares */
};

typedef struct OsStackWord {
    uintptr_t offset; /* from the first stack pointer */
    uintptr_t value;
} OsStackWord;

/* What one unwinding depended on, but for the words themselves. */
typedef struct OsTrace {
    uintptr_t sp;
    uintptr_t fp, fp_mask; /* the mask is 0 if the first frame pointer played no part */
    uint32_t reach;        /* bytes from `sp` to the end of the highest word */
    uint32_t word_count;
} OsTrace;

typedef struct OsUnwinder {
    uintptr_t pc, sp;
    uintptr_t fp_place; /* where the frame pointer is saved, unless one of the next two is set */
    bool fp_is_first, fp_is_lost;
    bool is_repeatable; /* nothing but the trace has decided the result */
    uintptr_t stack_end, readable_page;
    OsTrace trace;
    OsStackWord words[OS_TRACE_MAX_WORDS];
} OsUnwinder;

/* `stack_end` is what os_stack_end() says. */
void os_unwind_start(OsUnwinder *unwinder, const OsRegisters *registers, uintptr_t stack_end);
/* Moves to the caller, whose address is then `pc`. False where the stack ends. */
bool os_unwind_step(OsUnwinder *unwinder, OsFrameRule rule);
/* Fills the trace's last group of words. */
void os_unwind_finish(OsUnwinder *unwinder);

/* Whether a call ends at `address`. If not, it is no return address: the tables were wrong, or the
 * frame is the kernel's for a signal, or the first of a context. */
bool os_follows_call(const OsModule *module, uintptr_t address);

/* For os_trace_matches(), where the end of the stack is not known. */
bool os_trace_matches_with_care(const OsTrace *trace, const OsStackWord *words);

OS_UNSANITIZED static inline bool os_trace_matches(const OsTrace *trace, const OsStackWord *words,
                                                   uintptr_t sp, uintptr_t fp,
                                                   uintptr_t stack_end) {
    if (sp != trace->sp || (fp ^ trace->fp) & trace->fp_mask)
        return false;
    if (sp + trace->reach > stack_end)
        return !stack_end && os_trace_matches_with_care(trace, words);
    for (const OsStackWord *end = words + trace->word_count; words < end; words += OS_TRACE_GROUP)
        if (*(const uintptr_t *)(sp + words[0].offset) != words[0].value ||
            *(const uintptr_t *)(sp + words[1].offset) != words[1].value ||
            *(const uintptr_t *)(sp + words[2].offset) != words[2].value ||
            *(const uintptr_t *)(sp + words[3].offset) != words[3].value)
            return false;
    return true;
}

#endif
