#include "d3d/labels/pix.h"
#include "fuzz.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const uint32_t kinds[] = {PIX_WIDE_TEXT, PIX_NARROW_TEXT, PIX_BLOB, PIX_BLOB_VERSION_2};
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++) {
        Text text = {0};
        pix_decode(kinds[i], (Bytes){.data = (const char *)data, .size = size}, &text);
        /* A label has no NUL in it. The longest number takes 376 bytes, and a word of the data. */
        if (strlen(text_string(&text)) != text.length || text.length > 16 + 50 * size)
            abort();
        text_free(&text);
    }
    return 0;
}
