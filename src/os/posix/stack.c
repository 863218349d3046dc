#include "os/stack.h"

#include <dlfcn.h>
#include <errno.h>
#include <pthread.h>
#include <sys/syscall.h>
#include <unistd.h>
#include <unwind.h>

enum {
    /* A stack without a limit is said to reach down to the heap, which grows into that room. */
    LARGEST_STACK = 256 << 20,
    KERNEL_SIGNAL_SET_SIZE = 8
};

/* Not backtrace(), which cannot be stopped before frames whose unwind tables are wrong. */
static struct {
    _Unwind_Reason_Code (*walk)(_Unwind_Trace_Fn, void *);
    _Unwind_Ptr (*get_address)(struct _Unwind_Context *);
} unwinder;

typedef struct Walk {
    OsStackVisit *visit;
    void *context;
} Walk;

static void open_unwinder(void) {
    void *library = dlopen("libgcc_s.so.1", RTLD_NOW);
    void *functions[] = {library ? dlsym(library, "_Unwind_Backtrace") : NULL,
                         library ? dlsym(library, "_Unwind_GetIP") : NULL};
    memcpy(&unwinder, functions, sizeof unwinder);
}

static _Unwind_Reason_Code visit_frame(struct _Unwind_Context *frame, void *argument) {
    const Walk *walk = argument;
    const void *address = (const void *)unwinder.get_address(frame);
    return address && walk->visit(address, walk->context) ? _URC_NO_REASON : _URC_END_OF_STACK;
}

void os_stack_walk(OsStackVisit *visit, void *context) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, open_unwinder);
    if (unwinder.walk && unwinder.get_address)
        unwinder.walk(visit_frame, &(Walk){visit, context});
}

void os_stack_find(OsStack *stack) {
    *stack = (OsStack){.is_known = true};
    int programs_errno = errno;
    pthread_attr_t attributes;
    if (pthread_getattr_np(pthread_self(), &attributes) == 0) {
        void *low;
        size_t size;
        if (pthread_attr_getstack(&attributes, &low, &size) == 0) {
            stack->high = (uintptr_t)low + size;
            stack->low = stack->high - (size < LARGEST_STACK ? size : LARGEST_STACK);
        }
        pthread_attr_destroy(&attributes);
    }
    errno = programs_errno;
}

/* The kernel copies the set of signals before it refuses the operation, so this changes nothing.
 * Sandboxes allow the call, since threads need it. A null set would not be read. */
bool os_page_is_readable(uintptr_t address) {
    uintptr_t page = address & ~(uintptr_t)(OS_MODULE_PAGE - 1);
    int programs_errno = errno;
    bool is_readable = page &&
                       syscall(SYS_rt_sigprocmask, -1, page, NULL, KERNEL_SIGNAL_SET_SIZE) != 0 &&
                       errno == EINVAL;
    errno = programs_errno;
    return is_readable;
}
