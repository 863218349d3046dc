/* What is known of each return address that has been seen: its module, which is recorded in the
 * capture, and how its frame is unwound. Thread-safe; a known address takes no lock. Nothing here
 * is ever freed. */
#ifndef GPUNAMES_TRACK_RETURN_ADDRESSES_H
#define GPUNAMES_TRACK_RETURN_ADDRESSES_H

#include "os/stack.h"

typedef struct CodeModule {
    struct CodeModule *next;
    OsModule os;
    uint32_t id; /* in the capture; 0 for an anonymous one */
    bool is_looked_past;
    char path[];
} CodeModule;

typedef struct ReturnAddress {
    struct ReturnAddress *next;
    uintptr_t address;
    CodeModule *module;
    OsFrameRule rule;
    bool follows_call;
} ReturnAddress;

enum {
    MOST_CHECKED_MODULES = 16
};

/* The modules of one stack that could be unloaded, and were found to be there. */
typedef struct CheckedModules {
    uint32_t count;
    bool is_partial; /* there were more, or an address could not be kept */
    OsModule *modules[MOST_CHECKED_MODULES];
} CheckedModules;

/* As TrackedApi has them. Call it before the first address is looked up. */
void return_addresses_look_past(const char *const *prefixes);

/* NULL if there is no room for it, which the capture then says; or, unless `is_code` vouches for
 * it, if it lies in no module and follows no call. Hold no lock. */
const ReturnAddress *return_address_find(uintptr_t address, bool is_code, CheckedModules *checked);

/* In the child of a fork. */
void return_addresses_forget(void);

#endif
