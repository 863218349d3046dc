#include "vulkan/types.h"
#include "track/index.h"
#include "track/tracker.h"

#include <stdlib.h>

enum {
    MAX_LEARNED = TRACKER_MAX_TYPES - TYPE_COUNT,
    REMEMBERED_UNKNOWN = 256
};

static struct Learned {
    OsLock lock;
    uint32_t count;
    struct {
        VkObjectType object_type;
        char name[32];
    } types[MAX_LEARNED];
    uint32_t unknown_count;
    uint64_t unknown[REMEMBERED_UNKNOWN]; /* Hashes of the names that are in the capture already. */
} learned;

void types_describe(void) {
    learned.lock = (OsLock){0};
    learned.count = learned.unknown_count = 0;
    for (int type = 1; type < TYPE_COUNT; type++)
        tracker_define_type((uint16_t)type, registry_types[type].name, registry_types[type].role,
                            registry_types[type].usage);
    for (const RegistryWord *word = registry_words; word < registry_words + registry_words_count;
         word++)
        tracker_define_word(word->vocabulary, word->value, word->word);
}

uint16_t types_find(VkObjectType type) {
    uint16_t known = registry_type_of(type);
    for (uint32_t i = 0; !known && i < atomic_get32(&learned.count); i++)
        if (learned.types[i].object_type == type)
            return (uint16_t)(TYPE_COUNT + i);
    return known;
}

uint16_t types_learn(VkObjectType type) {
    os_lock(&learned.lock);
    uint16_t number = types_find(type);
    if (!number && learned.count < MAX_LEARNED) {
        char *name = learned.types[learned.count].name;
        snprintf(name, sizeof learned.types[0].name, "VkObjectType(%d)", (int)type);
        learned.types[learned.count].object_type = type;
        number = (uint16_t)(TYPE_COUNT + learned.count);
        tracker_define_type(number, name, CAPTURE_ROLE_OTHER, CAPTURE_WORDS_NONE);
        atomic_set32(&learned.count, learned.count + 1);
    }
    os_unlock(&learned.lock);
    return number;
}

VkObjectType types_object_type(uint16_t type) {
    return type < TYPE_COUNT ? (VkObjectType)registry_types[type].object_type
                             : learned.types[type - TYPE_COUNT].object_type;
}

static int compare_extension(const void *name, const void *entry) {
    return strcmp(name, *(const char *const *)entry);
}

bool types_extension_is_known(const char *name) {
    return bsearch(name, registry_extensions, registry_extensions_count,
                   sizeof *registry_extensions, compare_extension) != NULL;
}

void types_record_unknown(const char *name) {
    uint64_t hash = hash_bytes(name, strlen(name));
    os_lock(&learned.lock);
    uint32_t at = 0;
    while (at < learned.unknown_count && learned.unknown[at] != hash)
        at++;
    bool is_new = at == learned.unknown_count;
    if (is_new && at < REMEMBERED_UNKNOWN)
        learned.unknown[learned.unknown_count++] = hash;
    os_unlock(&learned.lock);
    const uint64_t reserved = 0;
    if (is_new)
        history_define(CAPTURE_RECORD_UNKNOWN_EXTENSION, &reserved, sizeof reserved, name);
}
