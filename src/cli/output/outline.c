#include "cli/output/outline.h"
#include "base/text.h"
#include "model/object.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

enum {
    LONGEST_EXCERPT = 200,
    LONGEST_LINE = 1024
};

OutlineLine *outline_add(Outline *outline, size_t depth, Tone tone, const char *format, ...) {
    char text[LONGEST_LINE];
    va_list values;
    va_start(values, format);
    vsnprintf(text, sizeof text, format, values);
    va_end(values);
    OutlineLine *line = LIST_PUSH(outline->lines);
    *line =
        (OutlineLine){.depth = depth, .tone = tone, .text = arena_string(&outline->arena, text)};
    return line;
}

const char *outline_excerpt(Outline *outline, Bytes text) {
    size_t length = utf8_cut(text.data, text.size, LONGEST_EXCERPT);
    return arena_printf(&outline->arena, "%.*s%s", (int)length, length ? text.data : "",
                        length < text.size ? "..." : "");
}

const char *outline_mention(Outline *outline, const Object *object) {
    if (!object)
        return "an object that the capture no longer has";
    const char *name = object_best_name(object);
    if (!name)
        return arena_printf(&outline->arena, "%s 0x%" PRIx64, object_type_name(object),
                            object->facts.handle);
    return arena_printf(&outline->arena, "%s %s\"%s\"", object_type_name(object),
                        object->name ? "" : "~",
                        outline_excerpt(outline, (Bytes){.data = name, .size = strlen(name)}));
}

void outline_free(Outline *outline) {
    free(outline->lines.items);
    arena_free(&outline->arena);
}
