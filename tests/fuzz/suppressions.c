#include "analysis/suppressions.h"
#include "base/glob.h"
#include "base/text_file.h"
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const char *problem;
    char *text = text_file_decode(data, size, &problem);
    Suppressions suppressions = {0};
    if (text)
        suppressions_parse(&suppressions, text, "fuzzed");
    for (size_t i = 0; i < suppressions.rules.count; i++) {
        const Rule *rule = &suppressions.rules.items[i];
        for (int field = 0; field < FIELD_COUNT; field++)
            if (rule->globs[field])
                glob_matches(rule->globs[field], rule->text);
    }
    suppressions_free(&suppressions);
    free(text);
    return 0;
}
