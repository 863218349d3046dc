#include "symbols/dwarf/package.h"
#include "symbols/dwarf/elf_image.h"

enum {
    STRING_OFFSETS_HEADER_SIZE = 8 /* in DWARF 5; before it there is none */
};

/* It is followed by ids[slots], rows[slots], sections[columns], offsets[units][columns] and
 * sizes[units][columns]. */
typedef struct IndexHeader {
    uint16_t version, padding;
    uint32_t columns, units, slots;
} IndexHeader;

typedef struct Index {
    IndexHeader header;
    const char *ids;
    const char *words; /* all that follows the ids */
} Index;

static bool index_parse(Index *index, Bytes bytes) {
    const IndexHeader *header = &index->header;
    if (!bytes_take(&bytes, &index->header, sizeof index->header) || header->columns > 64 ||
        (header->version != 2 && header->version != 5))
        return false;
    uint64_t words = header->slots + header->columns * (1 + 2 * (uint64_t)header->units);
    if (header->slots * (uint64_t)sizeof(uint64_t) + words * sizeof(uint32_t) > bytes.size)
        return false;
    index->ids = bytes.data;
    index->words = bytes.data + header->slots * sizeof(uint64_t);
    return true;
}

static uint32_t word_at(const char *words, size_t position) {
    uint32_t word;
    memcpy(&word, words + position * sizeof word, sizeof word);
    return word;
}

/* From 1; 0 if it has none. */
static uint32_t find_row(const Index *index, uint64_t id) {
    for (size_t slot = 0; slot < index->header.slots; slot++)
        if (memcmp(index->ids + slot * sizeof id, &id, sizeof id) == 0)
            return word_at(index->words, slot);
    return 0;
}

/* The unit's part of a section. */
static Bytes contribution(Elf *package, const Index *index, uint32_t row, uint32_t section,
                          const char *name) {
    const IndexHeader *header = &index->header;
    Bytes whole = elf_section_bytes(package, name);
    for (size_t column = 0; column < header->columns; column++) {
        size_t at = header->slots + column;
        size_t offset = word_at(index->words, at + (size_t)row * header->columns);
        size_t size = word_at(index->words, at + ((size_t)row + header->units) * header->columns);
        if (word_at(index->words, at) == section && offset <= whole.size &&
            size <= whole.size - offset)
            return (Bytes){.data = whole.data + offset, .size = size};
    }
    return (Bytes){.data = "", .size = 0};
}

/* All units share the strings, which may be most of the package, so only this one's are copied. */
static void add_strings(ElfImage *image, Bytes all, Bytes offsets, size_t header_size) {
    Text own = {0};
    Text own_offsets = {0};
    char header[STRING_OFFSETS_HEADER_SIZE];
    if (bytes_take(&offsets, header, header_size))
        text_append(&own_offsets, header, header_size);
    /* A unit names each string once, so offsets that ask for more than there is are damaged. */
    for (uint32_t offset; own.length <= 2 * all.size && bytes_take(&offsets, &offset, 4);) {
        text_append(&own_offsets, &(uint32_t){(uint32_t)own.length}, sizeof offset);
        if (offset < all.size)
            text_append(&own, all.data + offset, strnlen(all.data + offset, all.size - offset));
        text_append(&own, "", 1);
    }
    elf_image_add(image, ".debug_str.dwo", (Bytes){.data = must_string(&own), .size = own.length});
    elf_image_add(image, ".debug_str_offsets.dwo",
                  (Bytes){.data = must_string(&own_offsets), .size = own_offsets.length});
    text_free(&own);
    text_free(&own_offsets);
}

bool package_extract(Elf *package, uint64_t unit_id, Text *dwo) {
    enum {
        INFO = 1,
        ABBREVIATIONS = 3,
        STRING_OFFSETS = 6,
        RANGE_LISTS = 8
    };
    static const struct {
        uint32_t number;
        const char *name;
    } copied[] = {{INFO, ".debug_info.dwo"},
                  {ABBREVIATIONS, ".debug_abbrev.dwo"},
                  {RANGE_LISTS, ".debug_rnglists.dwo"}};
    Index index;
    if (!index_parse(&index, elf_section_bytes(package, ".debug_cu_index")))
        return false;
    uint32_t row = find_row(&index, unit_id);
    if (row == 0 || row > index.header.units)
        return false;
    ElfImage image = {0};
    for (size_t i = 0; i < sizeof copied / sizeof *copied; i++)
        elf_image_add(&image, copied[i].name,
                      contribution(package, &index, row, copied[i].number, copied[i].name));
    add_strings(&image, elf_section_bytes(package, ".debug_str.dwo"),
                contribution(package, &index, row, STRING_OFFSETS, ".debug_str_offsets.dwo"),
                index.header.version == 5 ? STRING_OFFSETS_HEADER_SIZE : 0);
    *dwo = elf_image_finish(&image);
    return true;
}
