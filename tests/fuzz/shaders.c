#include "fuzz.h"
#include "track/shaders/dxbc.h"
#include "track/shaders/spirv.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Bytes code = {.data = (const char *)data, .size = size};
    CodeName names[] = {spirv_name(code), dxbc_name(code)};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        code_name_choose_entry_point(&names[i], size % 2 ? "main" : "shade");
        if (!names[i].text[0] || !memchr(names[i].text, 0, sizeof names[i].text))
            abort();
    }
    return 0;
}
