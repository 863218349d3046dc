#include "track/settings.h"
#include "base/text_file.h"
#include "fuzz.h"

#include <stdlib.h>

static void ignore(const char *problem) {
    (void)problem;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const char *problem;
    char *text = text_file_decode(data, size, &problem);
    if (text)
        settings_apply_file(&(Settings){0}, text, "fuzzed", ignore);
    free(text);
    return 0;
}
