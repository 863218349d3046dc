/* Atomic access to plain integer fields, and the attributes that differ between compilers. The
 * structures of a capture file must have a fixed layout, which _Atomic does not promise. Loads have
 * acquire order and stores have release order. Any thread may use these. */
#ifndef GPUNAMES_OS_ATOMIC_H
#define GPUNAMES_OS_ATOMIC_H

#include <stdbool.h>
#include <stdint.h>

#if defined(__GNUC__)

#define OS_NOINLINE __attribute__((noinline))
#define OS_INLINE inline __attribute__((always_inline))
#define OS_CALLER() __builtin_return_address(0)
#define OS_PREFETCH(address) __builtin_prefetch((const void *)(address))

#define atomic_get16(field) __atomic_load_n(field, __ATOMIC_ACQUIRE)
#define atomic_get32(field) __atomic_load_n(field, __ATOMIC_ACQUIRE)
#define atomic_get64(field) __atomic_load_n(field, __ATOMIC_ACQUIRE)
#define atomic_get_pointer(field) __atomic_load_n(field, __ATOMIC_ACQUIRE)
#define atomic_set16(field, value) __atomic_store_n(field, value, __ATOMIC_RELEASE)
#define atomic_set32(field, value) __atomic_store_n(field, value, __ATOMIC_RELEASE)
#define atomic_set64(field, value) __atomic_store_n(field, value, __ATOMIC_RELEASE)
#define atomic_set_pointer(field, value) __atomic_store_n(field, value, __ATOMIC_RELEASE)
/* These four return the value that the field had before. */
#define atomic_swap32(field, value) __atomic_exchange_n(field, value, __ATOMIC_ACQ_REL)
#define atomic_or32(field, bits) __atomic_fetch_or(field, bits, __ATOMIC_ACQ_REL)
#define atomic_add32(field, amount) __atomic_fetch_add(field, amount, __ATOMIC_ACQ_REL)
#define atomic_add64(field, amount) __atomic_fetch_add(field, amount, __ATOMIC_ACQ_REL)
#define atomic_replace64(field, old, value) __sync_bool_compare_and_swap(field, old, value)

/* Keeps stores, or loads, in order as another process sees them. x86 needs only the compiler. */
#if defined(__x86_64__) || defined(__i386__)
#define atomic_order() __atomic_signal_fence(__ATOMIC_ACQ_REL)
#else
#define atomic_order() __atomic_thread_fence(__ATOMIC_ACQ_REL)
#endif

#else /* MSVC with /volatile:ms */

#include <intrin.h>

#define OS_NOINLINE __declspec(noinline)
#define OS_INLINE __forceinline
#define OS_CALLER() _ReturnAddress()
#define OS_PREFETCH(address) ((void)(address))

#define atomic_get16(field) (*(const volatile uint16_t *)(field))
#define atomic_get32(field) (*(const volatile uint32_t *)(field))
#define atomic_get64(field) (*(const volatile uint64_t *)(field))
#define atomic_get_pointer(field) (*(void *const volatile *)(field))
#define atomic_set16(field, value) (*(volatile uint16_t *)(field) = (value))
#define atomic_set32(field, value) (*(volatile uint32_t *)(field) = (value))
#define atomic_set64(field, value) (*(volatile uint64_t *)(field) = (value))
#define atomic_set_pointer(field, value) (*(void *volatile *)(field) = (void *)(value))
#define atomic_swap32(field, value) (uint32_t) _InterlockedExchange((long *)(field), value)
#define atomic_or32(field, bits) (uint32_t) _InterlockedOr((long *)(field), bits)
#define atomic_add32(field, amount) (uint32_t) _InterlockedExchangeAdd((long *)(field), amount)
#define atomic_add64(field, amount) (uint64_t) _InterlockedExchangeAdd64((__int64 *)(field), amount)
#define atomic_replace64(field, old, value)                                                        \
    ((uint64_t)_InterlockedCompareExchange64((__int64 *)(field), value, old) == (old))
#define atomic_order() _ReadWriteBarrier()

#endif

#endif
