/* llvm-symbolizer takes only a module, looks for its PDB in two places, and does not check that it
 * is the right one. So it is given a stub: a module that has nothing but the path of the PDB that
 * we have found. The real module is then not needed at all. */
#include "symbols/pdb/llvm_symbolizer.h"
#include "os/host.h"
#include "os/posix/tool.h"
#include "os/process.h"
#include "symbols/pdb_files.h"
#include "symbols/pe.h"

#include <inttypes.h>

#define TOOL_NAME "llvm-symbolizer"
#define UNKNOWN "??"

enum {
    /* Some distributions install the tool only with its version in its name. The oldest is the
     * first that reads inlined functions without Microsoft's library. */
    OLDEST_VERSION = 12,
    NEWEST_VERSION = 40,
    /* The first answer for a PDB of gigabytes takes long. */
    PATIENCE_MS = 300000
};

struct Pdb {
    Text stub_path;
};

static struct {
    Tool tool;
    size_t open_count;
    /* The tool remembers a module by its path, so no stub's descriptor may be used again. */
    LIST_OF(int) stubs;
} shared;

bool llvm_symbolizer_find(Text *path) {
    Text name = {0};
    bool is_chosen = os_environment("LLVM_SYMBOLIZER_PATH", &name);
    bool is_found = os_program_find(is_chosen ? must_string(&name) : TOOL_NAME, path);
    for (int version = NEWEST_VERSION; !is_chosen && !is_found && version >= OLDEST_VERSION;
         version--) {
        text_clear(&name);
        text_printf(&name, TOOL_NAME "-%d", version);
        is_found = os_program_find(must_string(&name), path);
    }
    text_free(&name);
    return is_found;
}

static bool start_tool(void) {
    static const char *const hidden[] = {"LLVM_SYMBOLIZER_OPTS", "DEBUGINFOD_URLS", NULL};
    Text path = {0};
    if (!shared.tool.pid && llvm_symbolizer_find(&path))
        tool_start(&shared.tool, (char *[]){path.bytes, "--inlines", "--demangle", NULL}, hidden);
    text_free(&path);
    return shared.tool.pid != 0;
}

static bool make_stub(Pdb *pdb, const char *file, const PdbIdentity *identity) {
    Text absolute = {0};
    Text stub = {0};
    os_path_absolute(file, &absolute);
    pe_write_stub(&(PdbLink){.identity = *identity, .path = must_string(&absolute)}, &stub);
    int descriptor = stub.failed ? -1 : tool_file_make(&stub, &pdb->stub_path);
    if (descriptor >= 0)
        *LIST_PUSH(shared.stubs) = descriptor;
    text_free(&stub);
    text_free(&absolute);
    return descriptor >= 0;
}

static void ignore_frame(void *context, const char *function, const char *file, unsigned line) {
    (void)context;
    (void)function;
    (void)file;
    (void)line;
}

/* Returns NULL, or else what is wrong. */
static const char *prepare(Pdb *pdb, const char *file, const PdbIdentity *identity) {
    if (!start_tool())
        return "its PDB needs " TOOL_NAME ", which is not installed (Debian: llvm)";
    if (!make_stub(pdb, file, identity))
        return "its PDB cannot be handed to " TOOL_NAME ", which needs /proc";
    /* The tool loads the PDB for its first answer, and may die of a damaged one. */
    pdb_find(pdb, 0, ignore_frame, NULL);
    return shared.tool.pid ? NULL : TOOL_NAME " failed on its PDB";
}

Pdb *pdb_open(const WantedModule *module, const PdbLink *link, const char **problem) {
    Arena arena = {0};
    Pdb *pdb = must_allocate(1, sizeof *pdb);
    shared.open_count++;
    const char *file = pdb_file_find(module, link, &arena, problem);
    if (file)
        *problem = prepare(pdb, file, &link->identity);
    arena_free(&arena);
    if (!*problem)
        return pdb;
    pdb_close(pdb);
    return NULL;
}

void pdb_close(Pdb *pdb) {
    if (!pdb)
        return;
    text_free(&pdb->stub_path);
    free(pdb);
    if (--shared.open_count > 0)
        return;
    tool_stop(&shared.tool);
    for (size_t i = 0; i < shared.stubs.count; i++)
        tool_file_close(shared.stubs.items[i]);
    free(shared.stubs.items);
    memset(&shared, 0, sizeof shared);
}

/* Cuts "file:line:column" down to the file, and returns the line. */
static unsigned take_line_number(Text *place) {
    char *column = place->length ? strrchr(place->bytes, ':') : NULL;
    if (column)
        *column = '\0';
    char *line = column ? strrchr(place->bytes, ':') : NULL;
    if (line)
        *line = '\0';
    return line ? (unsigned)strtoul(line + 1, NULL, 10) : 0;
}

static const char *unless_unknown(const Text *text) {
    return text->length && strcmp(must_string(text), UNKNOWN) != 0 ? text->bytes : NULL;
}

/* The answer has two lines for each function, its name and its place, and then an empty one. A
 * function may have an empty name, but there is always one function. */
FrameDetail pdb_find(Pdb *pdb, uint64_t address, ResolvedFrame *found, void *context) {
    Text request = {0};
    Text function = {0};
    Text place = {0};
    FrameDetail detail = FRAME_DETAIL_NONE;
    text_printf(&request, "%s 0x%" PRIx64 "\n", must_string(&pdb->stub_path), address);
    /* The tool may have died of another module's PDB. */
    bool is_asked = address <= UINT32_MAX && start_tool() && tool_send(&shared.tool, &request);
    for (size_t count = 0;
         is_asked && tool_read_line(&shared.tool, PATIENCE_MS, &function) &&
         (function.length || count == 0) && tool_read_line(&shared.tool, PATIENCE_MS, &place);
         count++) {
        unsigned line = take_line_number(&place);
        const char *name = unless_unknown(&function);
        if (count >= RESOLVER_MAX_INLINING || (!name && !line))
            continue;
        found(context, name, line ? unless_unknown(&place) : NULL, line);
        if (detail != FRAME_DETAIL_WHOLE)
            detail = line ? FRAME_DETAIL_WHOLE : FRAME_DETAIL_FUNCTION;
    }
    text_free(&request);
    text_free(&function);
    text_free(&place);
    return detail;
}
