#include "track/return_addresses.h"
#include "base/hash.h"
#include "capture/format_windows.h"
#include "capture/history.h"
#include "os/pdb_link.h"
#include "os/thread.h"
#include "os/unwind.h"

#include <stdlib.h>

enum {
    BUCKET_BITS = 13,
    /* Only code that is compiled or loaded again and again comes near these. */
    MOST_ADDRESSES = 1 << 18,
    MOST_MODULES = 1 << 14,
    MOST_ANONYMOUS_PAGES = 1 << 12
};

static const char *const *looked_past;

/* Nodes are added under the lock at the heads of their lists. */
static struct Known {
    OsLock lock;
    uint32_t address_count, module_count, page_count;
    CodeModule *modules;
    ReturnAddress *buckets[1 << BUCKET_BITS];
} known;

void return_addresses_look_past(const char *const *prefixes) {
    looked_past = prefixes;
}

void return_addresses_forget(void) {
    memset(&known, 0, sizeof known);
}

static bool is_looked_past(const char *path) {
    const char *name = path_base_name(path);
    for (const char *const *prefix = looked_past; prefix && *prefix; prefix++)
        if (strncmp(name, *prefix, strlen(*prefix)) == 0)
            return true;
    return false;
}

static inline bool check_module(CodeModule *module, CheckedModules *checked) {
    if (module->os.is_permanent)
        return true;
    for (uint32_t i = checked->count; i-- > 0;)
        if (checked->modules[i] == &module->os)
            return true;
    if (!os_module_is_loaded(&module->os))
        return false;
    if (checked->count < MOST_CHECKED_MODULES)
        checked->modules[checked->count++] = &module->os;
    else
        checked->is_partial = true;
    return true;
}

static void *allocate(size_t size, bool has_room) {
    void *memory = has_room ? malloc(size) : NULL;
    if (!memory)
        capture_note_fault(has_room ? CAPTURE_FAULT_OUT_OF_MEMORY : CAPTURE_FAULT_STACKS_CUT);
    return memory;
}

static void record_pdb(const CodeModule *module) {
    PdbIdentity identity;
    Text path = {0};
    if (os_module_read_pdb_link(module->os.base, &identity, &path)) {
        CapturePdb record = {.module = module->id, .age = identity.age};
        memcpy(record.guid, identity.guid, sizeof record.guid);
        history_define(CAPTURE_RECORD_PDB, &record, sizeof record, text_string(&path));
    }
    text_free(&path);
}

/* Another thread may have added it since `searched` was the head of the list. */
static CodeModule *add_module_locked(const OsModule *os, const Text *path,
                                     const CodeModule *searched) {
    for (CodeModule *other = known.modules; other != searched; other = other->next)
        if (other->os.start == os->start && strcmp(other->path, text_string(path)) == 0 &&
            memcmp(other->os.build_id, os->build_id, sizeof os->build_id) == 0)
            return other;
    CodeModule *module = allocate(sizeof *module + path->length + 1,
                                  os->is_anonymous ? known.page_count < MOST_ANONYMOUS_PAGES
                                                   : known.module_count < MOST_MODULES);
    if (!module)
        return NULL;
    *module = (CodeModule){
        .next = known.modules, .os = *os, .is_looked_past = is_looked_past(text_string(path))};
    memcpy(module->path, text_string(path), path->length + 1);
    if (os->is_anonymous) {
        known.page_count++;
    } else {
        module->id = ++known.module_count;
        CaptureModule record = {.id = module->id, .build_id_size = os->build_id_size};
        memcpy(record.build_id, os->build_id, sizeof record.build_id);
        history_define(CAPTURE_RECORD_MODULE, &record, sizeof record, module->path);
        record_pdb(module);
    }
    atomic_set_pointer(&known.modules, module);
    return module;
}

static CodeModule *find_module(uintptr_t address, bool is_code, CheckedModules *checked) {
    CodeModule *first = atomic_get_pointer(&known.modules);
    for (CodeModule *module = first; module; module = module->next)
        if (address >= module->os.start && address < module->os.end &&
            check_module(module, checked))
            return module;
    OsModule os;
    Text path = {0};
    CodeModule *module = NULL;
    bool is_in_module = os_module_find((const void *)address, &os, &path);
    if (path.failed) {
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
        checked->is_partial = true;
    } else if (is_in_module || is_code || os_follows_call(&os, address)) {
        os_lock(&known.lock);
        module = add_module_locked(&os, &path, first);
        os_unlock(&known.lock);
        checked->is_partial |= !module || !check_module(module, checked);
    }
    text_free(&path);
    return module;
}

static const ReturnAddress *add_address_locked(ReturnAddress **bucket, ReturnAddress facts) {
    for (const ReturnAddress *other = *bucket; other; other = other->next)
        if (other->address == facts.address && other->module == facts.module)
            return other;
    ReturnAddress *added = allocate(sizeof *added, known.address_count < MOST_ADDRESSES);
    if (!added)
        return NULL;
    known.address_count++;
    *added = facts;
    added->next = *bucket;
    atomic_set_pointer(bucket, added);
    return added;
}

static OS_NOINLINE const ReturnAddress *learn_address(ReturnAddress **bucket, uintptr_t address,
                                                      bool is_code, CheckedModules *checked) {
    CodeModule *module = find_module(address, is_code, checked);
    if (!module)
        return NULL;
    ReturnAddress facts = {.address = address,
                           .module = module,
                           .follows_call =
                               !OS_HAS_UNWINDER || os_follows_call(&module->os, address)};
    if (OS_HAS_UNWINDER && !module->os.ends_stack)
        facts.rule = os_frame_rule(&module->os, address);
    os_lock(&known.lock);
    const ReturnAddress *added = add_address_locked(bucket, facts);
    os_unlock(&known.lock);
    checked->is_partial |= !added;
    return added;
}

const ReturnAddress *return_address_find(uintptr_t address, bool is_code, CheckedModules *checked) {
    ReturnAddress **bucket = &known.buckets[hash_word(address) >> (64 - BUCKET_BITS)];
    for (const ReturnAddress *each = atomic_get_pointer(bucket); each; each = each->next)
        if (each->address == address && check_module(each->module, checked))
            return each;
    return learn_address(bucket, address, is_code, checked);
}
