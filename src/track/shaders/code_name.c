#include "track/shaders/code_name.h"
#include "base/hash.h"
#include "base/text.h"

#include <inttypes.h>
#include <stdio.h>

CodeName code_name_from_hash(const char *stage, uint32_t hash) {
    char digits[9];
    snprintf(digits, sizeof digits, "%08" PRIx32, hash);
    CodeName name = {.origin = CAPTURE_CODE_HASH};
    /* A word of letters alone would not be taken for a number. */
    snprintf(name.text, sizeof name.text, "%s %s%s", stage,
             strpbrk(digits, "0123456789") ? "" : "0", digits);
    return name;
}

uint32_t code_hash(Bytes code) {
    return (uint32_t)(hash_bytes(code.data, code.size) >> 32);
}

static bool is_word(Bytes text, const char *word) {
    return text.size == strlen(word) && memcmp(text.data, word, text.size) == 0;
}

static void put_text(CodeName *name, size_t at, Bytes text) {
    size_t length = utf8_cut(text.data, text.size, CODE_NAME_MOST - at);
    memcpy(name->text + at, text.data, length);
    name->text[at + length] = '\0';
}

bool code_name_from_file(CodeName *name, Bytes path) {
    size_t folder = path.size;
    while (folder > 0 && path.data[folder - 1] != '/' && path.data[folder - 1] != '\\')
        folder--;
    if (folder == path.size)
        return false;
    Bytes file = {.data = path.data + folder, .size = path.size - folder};
    if (is_word(file, "stdin") || is_word(file, "<stdin>"))
        return false;
    name->origin = CAPTURE_CODE_FILE;
    put_text(name, 0, file);
    return true;
}

static bool is_telling(Bytes entry_point) {
    return entry_point.size && !is_word(entry_point, "main");
}

bool code_name_from_entry_point(CodeName *name, Bytes entry_point) {
    if (!is_telling(entry_point))
        return false;
    name->origin = CAPTURE_CODE_ENTRY_POINT;
    put_text(name, 0, entry_point);
    return true;
}

void code_name_choose_entry_point(CodeName *name, const char *entry_point) {
    Bytes chosen = bytes_of(entry_point);
    size_t length = strlen(name->text);
    if (name->origin != CAPTURE_CODE_FILE) {
        code_name_from_entry_point(name, chosen);
    } else if (is_telling(chosen) && length + 1 < CODE_NAME_MOST) {
        name->text[length] = ':';
        put_text(name, length + 1, chosen);
    }
}
