#include "d3d/thunks.h"
#include "base/hash.h"
#include "base/say.h"
#include "capture/space.h"
#include "d3d/code_ranges.h"
#include "os/thread.h"

typedef struct Hook {
    const Method *method;
    Function original;
} Hook;

typedef uintptr_t Word;

static Word dispatch(const Hook *hook, const Word *words, const void *caller) {
    Call call = {
        .method = hook->method, .original = hook->original, .words = words, .caller = caller};
    return code_is_runtime(caller) ? call_original(&call) : hook->method->handler(&call);
}

/* clang-format off */
#define EACH_1(F) F(0)
#define EACH_2(F) EACH_1(F), F(1)
#define EACH_3(F) EACH_2(F), F(2)
#define EACH_4(F) EACH_3(F), F(3)
#define EACH_5(F) EACH_4(F), F(4)
#define EACH_6(F) EACH_5(F), F(5)
#define EACH_7(F) EACH_6(F), F(6)
#define EACH_8(F) EACH_7(F), F(7)
#define EACH_9(F) EACH_8(F), F(8)
#define EACH_10(F) EACH_9(F), F(9)
#define EACH_11(F) EACH_10(F), F(10)
#define EACH_12(F) EACH_11(F), F(11)
#define PARAMETER(i) Word word_##i
#define ARGUMENT(i) word_##i
#define STORED(i) call->words[i]

/* These apply F(words, index) to a run of hexadecimal indexes. */
#define TIMES_16(F, n, high) \
    F(n, high##0) F(n, high##1) F(n, high##2) F(n, high##3) F(n, high##4) F(n, high##5) \
    F(n, high##6) F(n, high##7) F(n, high##8) F(n, high##9) F(n, high##a) F(n, high##b) \
    F(n, high##c) F(n, high##d) F(n, high##e) F(n, high##f)
#define FEW(F, n) TIMES_16(F, n, 0x0) TIMES_16(F, n, 0x1)
#define SOME(F, n) FEW(F, n) TIMES_16(F, n, 0x2) TIMES_16(F, n, 0x3) TIMES_16(F, n, 0x4)
#define MANY(F, n) SOME(F, n) TIMES_16(F, n, 0x5) TIMES_16(F, n, 0x6) TIMES_16(F, n, 0x7) \
    TIMES_16(F, n, 0x8) TIMES_16(F, n, 0x9) TIMES_16(F, n, 0xa) TIMES_16(F, n, 0xb) \
    TIMES_16(F, n, 0xc) TIMES_16(F, n, 0xd) TIMES_16(F, n, 0xe) TIMES_16(F, n, 0xf)

/* There is a pool of thunks for each number of words. Those for one to four are largest, since
 * every class has its own methods of IUnknown, GetDevice and SetPrivateData. */
#define POOLS(F) F(1, MANY) F(2, MANY) F(3, MANY) F(4, MANY) F(5, SOME) F(6, SOME) F(7, SOME) \
    F(8, FEW) F(9, FEW) F(10, FEW) F(11, FEW) F(12, FEW)

#define DEFINE_THUNK(n, index) \
    static Word WINAPI thunk_##n##_##index(EACH_##n(PARAMETER)) { \
        return dispatch(&hooks_##n[index], (const Word[]){EACH_##n(ARGUMENT)}, OS_CALLER()); \
    }
#define DEFINE_BARE_THUNK(n, index) \
    static Word WINAPI thunk_##n##_##index(void) { \
        return dispatch(&hooks_##n[index], NULL, OS_CALLER()); \
    }
#define LIST_THUNK(n, index) (Function)thunk_##n##_##index,
#define COUNT_THUNK(n, index) 0,
#define DEFINE_POOL(n, size) DEFINE_POOL_WITH(DEFINE_THUNK, n, size)
#define DEFINE_POOL_WITH(define, n, size) \
    static Hook hooks_##n[sizeof((char[]){size(COUNT_THUNK, n)})]; \
    size(define, n) \
    static const Function thunks_##n[] = {size(LIST_THUNK, n)};
#define LIST_POOL(n, size) [n] = {hooks_##n, thunks_##n, sizeof hooks_##n / sizeof(Hook)},
#define CALL_CASE(n, size) \
    case n: return ((Word (WINAPI *)(EACH_##n(PARAMETER)))call->original)(EACH_##n(STORED));

POOLS(DEFINE_POOL)
DEFINE_POOL_WITH(DEFINE_BARE_THUNK, 0, FEW)

static struct Pool {
    Hook *hooks;
    const Function *thunks;
    size_t capacity, count;
} pools[] = {LIST_POOL(0, FEW) POOLS(LIST_POOL)};

typedef Word WINAPI WithFloat(EACH_3(PARAMETER), float, Word, Word, Word);
typedef union FloatWord {
    float value;
    Word word;
} FloatWord;

#define DEFINE_FLOAT_THUNK(n, index) \
    static Word WINAPI thunk_##n##_##index(EACH_3(PARAMETER), float value, PARAMETER(4), \
                                           PARAMETER(5), PARAMETER(6)) { \
        FloatWord fourth = {.word = 0}; \
        fourth.value = value; \
        const Word words[] = {EACH_3(ARGUMENT), fourth.word, word_4, word_5, word_6}; \
        return dispatch(&hooks_##n[index], words, OS_CALLER()); \
    }
DEFINE_POOL_WITH(DEFINE_FLOAT_THUNK, float, FEW)
static struct Pool float_pool = {hooks_float, thunks_float, sizeof hooks_float / sizeof(Hook)};

Word call_original(const Call *call) {
    if (call->method->has_float && call->method->words == 7)
        /* NOLINTNEXTLINE(clang-analyzer-core.*): a call has its method's words */
        return ((WithFloat *)call->original)(EACH_3(STORED), (FloatWord){.word = STORED(3)}.value,
                                             STORED(4), STORED(5), STORED(6));
    switch (call->method->words) {
    /* NOLINTNEXTLINE(clang-analyzer-core.*): a call has its method's words */
    POOLS(CALL_CASE)
    default: return ((Word (WINAPI *)(void))call->original)();
    }
}
/* clang-format on */

enum {
    REMEMBERED_SLOTS = 4096
};

static OsLock pools_lock, patch_lock;

/* A hash table of the slots that have been patched, by address. Once it is full, a new slot
 * replaces an earlier one. */
static struct Patched {
    const Function *slot;
    Function original;
} patched[REMEMBERED_SLOTS];

void thunks_note_unhooked(void) {
    if (capture_note_fault(CAPTURE_FAULT_UNHOOKED))
        say("warning: part of Direct3D cannot be hooked; the recording is incomplete");
}

Function thunk_for(const Method *method, Function original) {
    struct Pool *pool = method->has_float ? &float_pool : &pools[method->words];
    os_lock(&pools_lock);
    size_t at = 0;
    while (at < pool->count &&
           (pool->hooks[at].original != original || pool->hooks[at].method != method))
        at++;
    if (at == pool->count && at < pool->capacity)
        pool->hooks[pool->count++] = (Hook){.method = method, .original = original};
    os_unlock(&pools_lock);
    if (at < pool->capacity)
        return pool->thunks[at];
    thunks_note_unhooked();
    return NULL;
}

bool thunks_write(void *where, const void *what, size_t size) {
    /* Two threads must not restore each other's protection. */
    static OsLock lock;
    const DWORD executable =
        PAGE_EXECUTE | PAGE_EXECUTE_READ | PAGE_EXECUTE_READWRITE | PAGE_EXECUTE_WRITECOPY;
    MEMORY_BASIC_INFORMATION page;
    DWORD before;
    os_lock(&lock);
    bool is_writable =
        VirtualQuery(where, &page, sizeof page) &&
        VirtualProtect(where, size,
                       page.Protect & executable ? PAGE_EXECUTE_READWRITE : PAGE_READWRITE,
                       &before);
    if (is_writable) {
        /* The value is written in one store, because other threads may be calling through it. */
        if (size == sizeof(void *))
            atomic_set_pointer((void **)where, *(void *const *)what);
        else
            atomic_set32((uint32_t *)where, *(const uint32_t *)what);
        VirtualProtect(where, size, before, &before);
    }
    os_unlock(&lock);
    return is_writable;
}

static struct Patched *entry_for_locked(const Function *slot) {
    size_t first = (size_t)(hash_word((uintptr_t)slot) >> 40);
    for (size_t i = 0; i < REMEMBERED_SLOTS; i++) {
        struct Patched *entry = &patched[(first + i) % REMEMBERED_SLOTS];
        if (!entry->slot || entry->slot == slot)
            return entry;
    }
    return &patched[first % REMEMBERED_SLOTS];
}

/* An overlay may have put its own hook over a thunk. That hook must not be hooked in turn, or the
 * two would call each other for ever. But a slot in which Direct3D has put the original, or another
 * function of its own, is patched again. */
static void patch_slot(Function *slot, const Method *method) {
    os_lock(&patch_lock);
    Function current = *slot;
    struct Patched *entry = entry_for_locked(slot);
    if (!code_is_ours((const void *)(uintptr_t)current) &&
        (entry->slot != slot || entry->original == current ||
         code_is_runtime((const void *)(uintptr_t)current))) {
        *entry = (struct Patched){slot, current};
        Function thunk = thunk_for(method, current);
        if (thunk && !thunks_write(slot, &thunk, sizeof thunk))
            thunks_note_unhooked();
    }
    os_unlock(&patch_lock);
}

void thunks_patch(const void *object, const Method *methods) {
    if (!object)
        return;
    Function *table = *(Function *const *)object;
    for (const Method *method = methods; method && method->words; method++)
        if (!code_is_ours((const void *)(uintptr_t)table[method->slot]))
            patch_slot(&table[method->slot], method);
}
