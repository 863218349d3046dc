#include "track/shaders/dxbc.h"

typedef struct ContainerHeader {
    char magic[4];
    uint8_t checksum[16];
    uint32_t version;
    uint32_t size;
    uint32_t part_count; /* So many offsets follow. */
} ContainerHeader;

typedef struct PartHeader {
    char tag[4];
    uint32_t size;
} PartHeader;

/* Returns the content of the first part with the tag, or nothing. */
static Bytes find_part(Bytes code, const ContainerHeader *header, const char *tag) {
    Bytes offsets = {.data = code.data + sizeof *header, .size = code.size - sizeof *header};
    uint32_t offset;
    for (uint32_t i = 0; i < header->part_count && bytes_take(&offsets, &offset, sizeof offset);
         i++) {
        if (offset > code.size)
            continue;
        Bytes rest = {.data = code.data + offset, .size = code.size - offset};
        PartHeader part;
        if (bytes_take(&rest, &part, sizeof part) && part.size <= rest.size &&
            memcmp(part.tag, tag, sizeof part.tag) == 0)
            return (Bytes){.data = rest.data, .size = part.size};
    }
    return (Bytes){0};
}

static const char *stage_word(Bytes code, const ContainerHeader *header) {
    static const char *const tags[] = {"SHDR", "SHEX", "DXIL"};
    static const char *const stages[] = {"pixel",  "vertex",  "geometry",    "hull",
                                         "domain", "compute", [13] = "mesh", "amplification"};
    for (size_t i = 0; i < sizeof tags / sizeof *tags; i++) {
        Bytes program = find_part(code, header, tags[i]);
        uint32_t version;
        if (bytes_take(&program, &version, sizeof version) &&
            version >> 16 < sizeof stages / sizeof *stages && stages[version >> 16])
            return stages[version >> 16];
    }
    return "shader";
}

/* The part has two bytes of flags, two of length, and the name of the shader's PDB file. */
static bool read_debug_name(Bytes part, CodeName *name) {
    uint16_t head[2];
    if (!bytes_take(&part, head, sizeof head) || head[1] > part.size)
        return false;
    Bytes path = {.data = part.data, .size = strnlen(part.data, head[1])};
    if (path.size >= 4 && memcmp(path.data + path.size - 4, ".pdb", 4) == 0)
        path.size -= 4;
    /* Unless it is given a name, the compiler makes one of 32 hex digits, which hides the stage. */
    return code_name_from_file(name, path) && strspn(name->text, "0123456789abcdef") < 32;
}

CodeName dxbc_name(Bytes code) {
    ContainerHeader header;
    Bytes rest = code;
    if (!bytes_take(&rest, &header, sizeof header) || memcmp(header.magic, "DXBC", 4) != 0)
        return code_name_from_hash("shader", code_hash(code));
    CodeName name;
    if (read_debug_name(find_part(code, &header, "ILDN"), &name))
        return name;
    /* A container that was not signed has one byte sixteen times in place of a checksum. */
    const uint8_t *sum = header.checksum;
    bool is_signed = memcmp(sum, sum + 1, sizeof header.checksum - 1) != 0;
    uint32_t first =
        (uint32_t)sum[0] << 24 | (uint32_t)sum[1] << 16 | (uint32_t)sum[2] << 8 | sum[3];
    return code_name_from_hash(stage_word(code, &header), is_signed ? first : code_hash(code));
}
