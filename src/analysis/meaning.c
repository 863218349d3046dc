#include "analysis/meaning.h"
#include "base/containers.h"

#define SPEC_QUOTATION "The Vulkan spec states: "

enum {
    /* A text this short only names the call, and the spec has to say the rest. */
    SHORTEST_MEANING = 40
};

/* "VkBuffer 0x5a0000000a[Wall]" becomes `VkBuffer "Wall"`, and one with no name just "VkBuffer". */
static const char *skip_handle(Text *meaning, const char *at) {
    if (strncmp(at, " 0x", 3) != 0)
        return at;
    const char *name = at + 3 + strspn(at + 3, "0123456789abcdefABCDEF");
    const char *end = *name == '[' ? strchr(name, ']') : NULL;
    if (!end) {
        /* Current validation writes no brackets after an object that has no name. */
        const char *word = text_string(meaning) + meaning->length;
        while (word > text_string(meaning) && word[-1] != ' ' && word[-1] != '(')
            word--;
        return strncmp(word, "Vk", 2) == 0 ? name : at;
    }
    if (end > name + 1)
        text_printf(meaning, " \"%.*s\"", (int)(end - name - 1), name + 1);
    return end + 1;
}

static void append_without_handles(Text *meaning, const char *at) {
    while (*(at = skip_handle(meaning, at))) {
        bool is_blank = *at == ' ' || *at == '\n';
        if (!is_blank || (at[1] && at[1] != ' ' && at[1] != '\n'))
            text_append(meaning, is_blank ? " " : at, 1);
        at++;
    }
}

void meaning_append(Text *meaning, Bytes text) {
    Text copy = {0};
    text_append(&copy, text.data, text.size);
    char *start = (char *)must_string(&copy);
    char *number = strncmp(start, "Validation ", strlen("Validation ")) == 0
                       ? strstr(start, "| MessageID = ")
                       : NULL;
    char *bar = number ? strchr(number + 1, '|') : NULL;
    if (bar)
        start = bar + 1 + strspn(bar + 1, " \n");
    char *quotation = strstr(start, SPEC_QUOTATION);
    char *link = quotation ? strstr(quotation, " (http") : NULL;
    if (quotation && quotation - start >= SHORTEST_MEANING)
        *quotation = '\0';
    else if (link)
        *link = '\0';
    if (bar || quotation)
        append_without_handles(meaning, start);
    else
        text_append(meaning, text.data, text.size);
    text_free(&copy);
}
