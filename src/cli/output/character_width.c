#include "cli/output/character_width.h"

#ifdef GPUNAMES_HAVE_UTF8PROC
#include "base/late_library.h"

#include <utf8proc.h>

/* The two versions of the library differ in nothing that is used here. */
#define FUNCTIONS(X) X(utf8proc_charwidth)
LATE_LIBRARY(version_2, "libutf8proc.so.2", FUNCTIONS)
LATE_LIBRARY(version_3, "libutf8proc.so.3", FUNCTIONS)

static int (*width_of)(utf8proc_int32_t code_point);

bool character_widths_are_known(void) {
    /* A missing library must not be searched for again at every character. */
    static bool has_searched;
    if (!has_searched && version_2_open())
        width_of = version_2.utf8proc_charwidth;
    else if (!has_searched && version_3_open())
        width_of = version_3.utf8proc_charwidth;
    has_searched = true;
    return width_of != NULL;
}

size_t character_width(uint32_t code_point) {
    if (code_point < 0x80 || !character_widths_are_known())
        return 1;
    return (size_t)width_of((utf8proc_int32_t)code_point);
}

#else

bool character_widths_are_known(void) {
    return false;
}

size_t character_width(uint32_t code_point) {
    (void)code_point;
    return 1;
}

#endif
