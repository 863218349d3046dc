#include "cli/wrappers_option.h"
#include "analysis/suppressions.h"
#include "base/say.h"
#include "model/symbols/wrappers.h"

bool wrappers_load_option(const Arguments *arguments) {
    Suppressions file = {0};
    const char *problem = NULL;
    const char *path;
    for (size_t i = 0; !problem && (path = arguments_option_at(arguments, "wrappers", i)); i++)
        problem = suppressions_read(&file, path);
    for (size_t i = 0; !problem && i < file.rules.count; i++) {
        const Rule *rule = &file.rules.items[i];
        if (rule->globs[FIELD_TYPE] || rule->globs[FIELD_NAME] || rule->globs[FIELD_MESSAGE])
            problem = arena_printf(
                &file.arena,
                "%s: a wrapper is code, so its rule has only function= and module=", rule->origin);
        else
            wrappers_add(rule->globs[FIELD_FUNCTION], rule->globs[FIELD_MODULE]);
    }
    if (problem)
        say("%s", problem);
    suppressions_free(&file);
    return !problem;
}
