/* A PDB is a set of numbered streams, each a list of blocks. Another such list, the directory, has
 * the number of streams, their sizes, and then the blocks of each. */
#include "symbols/pdb_files.h"
#include "base/mapped_file.h"
#include "os/file.h"

#define MAGIC "Microsoft C/C++ MSF 7.00\r\n\032DS"

typedef struct SuperBlock {
    char magic[32];
    uint32_t block_size, free_map, block_count, directory_size, reserved;
    uint32_t directory_map; /* the block that lists the directory's blocks */
} SuperBlock;

typedef struct InfoHeader {
    uint32_t version, time_stamp, age;
    uint8_t guid[16];
} InfoHeader;

typedef struct DbiHeader {
    uint32_t signature, version, age;
} DbiHeader;

enum {
    STREAM_INFO = 1,
    STREAM_DBI = 3
};

typedef struct Container {
    Bytes file;
    SuperBlock super;
} Container;

static bool read_block(const Container *pdb, uint32_t block, uint64_t offset, void *out,
                       size_t size) {
    uint64_t start = (uint64_t)block * pdb->super.block_size + offset;
    if (start > pdb->file.size || size > pdb->file.size - start)
        return false;
    memcpy(out, pdb->file.data + start, size);
    return true;
}

static bool read_directory(const Container *pdb, uint64_t index, uint32_t *word) {
    uint64_t offset = index * sizeof *word;
    uint32_t block;
    return offset < pdb->super.directory_size &&
           read_block(pdb, pdb->super.directory_map, offset / pdb->super.block_size * sizeof block,
                      &block, sizeof block) &&
           read_block(pdb, block, offset % pdb->super.block_size, word, sizeof *word);
}

static bool read_stream_start(const Container *pdb, uint32_t stream, void *out, size_t size) {
    uint32_t count;
    if (!read_directory(pdb, 0, &count) || stream >= count)
        return false;
    uint64_t first_block_at = 1 + (uint64_t)count;
    uint32_t length = 0;
    for (uint32_t i = 0; i <= stream; i++) {
        first_block_at += ((uint64_t)length + pdb->super.block_size - 1) / pdb->super.block_size;
        if (!read_directory(pdb, 1 + i, &length))
            return false;
        /* This size marks a stream that has been deleted. */
        length = length == UINT32_MAX ? 0 : length;
    }
    uint32_t block;
    return length >= size && read_directory(pdb, first_block_at, &block) &&
           read_block(pdb, block, 0, out, size);
}

static bool read_identity(Bytes file, PdbIdentity *identity) {
    Container pdb = {.file = file};
    InfoHeader info;
    DbiHeader dbi;
    if (!bytes_take(&file, &pdb.super, sizeof pdb.super) ||
        memcmp(pdb.super.magic, MAGIC, sizeof MAGIC) != 0 || pdb.super.block_size < sizeof info ||
        !read_stream_start(&pdb, STREAM_INFO, &info, sizeof info))
        return false;
    memcpy(identity->guid, info.guid, sizeof info.guid);
    /* A tool that adds to a PDB, such as a source indexer, raises only the first of its ages. */
    bool has_dbi_age = read_stream_start(&pdb, STREAM_DBI, &dbi, sizeof dbi) && dbi.age;
    identity->age = has_dbi_age ? dbi.age : info.age;
    return true;
}

/* Returns NULL if the file is the one, and else what is wrong with it. */
static const char *check_file(const char *path, const PdbIdentity *wanted) {
    Bytes file;
    PdbIdentity found;
    if (!file_map(path, &file, NULL))
        return "its PDB cannot be read";
    bool is_pdb = read_identity(file, &found);
    file_unmap(file);
    if (!is_pdb)
        return "its PDB is damaged";
    return memcmp(&found, wanted, sizeof found) == 0 ? NULL : "its PDB is of another build";
}

/* A symbol store keeps each build's PDB in a folder of this name. */
static const char *store_key(const PdbIdentity *identity, Arena *arena) {
    static const uint8_t order[] = {3, 2, 1, 0, 5, 4, 7, 6, 8, 9, 10, 11, 12, 13, 14, 15};
    const char *key = "";
    for (size_t i = 0; i < sizeof order; i++)
        key = arena_printf(arena, "%s%02X", key, identity->guid[order[i]]);
    return arena_printf(arena, "%s%X", key, (unsigned)identity->age);
}

/* A linker that ran under Wine has written the Unix root as drive Z. */
static const char *linkers_path(const char *written, Arena *arena) {
#ifndef _WIN32
    if ((written[0] == 'Z' || written[0] == 'z') && written[1] == ':') {
        char *path = arena_string(arena, written + 2);
        for (char *at = path; (at = strchr(at, '\\'));)
            *at = '/';
        return path;
    }
#endif
    /* A capture may be someone else's, and must not make us contact a server. */
    bool is_remote = strspn(written, "\\/") >= 2;
    return is_remote ? "" : arena_string(arena, written);
}

static void list_places(const WantedModule *module, const PdbLink *link, Arena *arena,
                        PathList *paths) {
    const char *const folders[] = {path_folder(arena, module->path), module->capture_folder, "./"};
    const char *name = path_base_name(link->path);
    const char *key = store_key(&link->identity, arena);
    *LIST_PUSH(*paths) = linkers_path(link->path, arena);
    for (size_t i = 0; i < sizeof folders / sizeof *folders; i++) {
        *LIST_PUSH(*paths) = arena_printf(arena, "%s%s", folders[i], name);
        *LIST_PUSH(*paths) = arena_printf(arena, "%s%s/%s/%s", folders[i], name, key, name);
    }
}

const char *pdb_file_find(const WantedModule *module, const PdbLink *link, Arena *arena,
                          const char **problem) {
    PathList paths = {0};
    list_places(module, link, arena, &paths);
    const char *found = NULL;
    *problem = "its PDB is not there; put a copy beside the capture";
    for (size_t i = 0; !found && i < paths.count; i++)
        if (os_path_kind(paths.items[i]) == OS_PATH_FILE &&
            !(*problem = check_file(paths.items[i], &link->identity)))
            found = paths.items[i];
    free(paths.items);
    return found;
}
