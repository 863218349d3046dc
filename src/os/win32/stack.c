#include "os/stack.h"
#include "os/win32/win32.h"

void os_stack_walk(OsStackVisit *visit, void *context) {
    void *addresses[96];
    size_t count =
        RtlCaptureStackBackTrace(0, sizeof addresses / sizeof *addresses, addresses, NULL);
    for (size_t i = 0; i < count && visit(addresses[i], context); i++)
        continue;
}

/* GCC takes the read of the thread's block, at a small offset in its segment, for a null one. */
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic ignored "-Warray-bounds"
#endif

void os_stack_find(OsStack *stack) {
    const NT_TIB *block = (const NT_TIB *)NtCurrentTeb();
    *stack = (OsStack){
        .low = (uintptr_t)block->StackLimit, .high = (uintptr_t)block->StackBase, .is_known = true};
}

bool os_page_is_readable(uintptr_t address) {
    const DWORD readable = PAGE_READONLY | PAGE_READWRITE | PAGE_WRITECOPY | PAGE_EXECUTE_READ |
                           PAGE_EXECUTE_READWRITE | PAGE_EXECUTE_WRITECOPY;
    MEMORY_BASIC_INFORMATION page;
    return VirtualQuery((const void *)address, &page, sizeof page) && page.State == MEM_COMMIT &&
           page.Protect & readable && !(page.Protect & PAGE_GUARD);
}
