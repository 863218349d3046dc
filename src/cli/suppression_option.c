#include "cli/suppression_option.h"
#include "base/say.h"
#include "base/units.h"
#include "cli/output/terminal.h"

bool suppressions_load_option(Suppressions *suppressions, const Arguments *arguments) {
    *suppressions = (Suppressions){0};
    const char *path;
    for (size_t i = 0; (path = arguments_option_at(arguments, "suppressions", i)); i++) {
        const char *problem = suppressions_read(suppressions, path);
        if (problem) {
            say("%s", problem);
            suppressions_free(suppressions);
            return false;
        }
    }
    return true;
}

void suppressions_print_use(const Suppressions *suppressions, unsigned tried) {
    uint64_t suppressed = suppressions->objects.count + suppressions->messages;
    if (suppressed)
        terminal_line(stderr, STYLE_PLAIN, "%s suppressed", counted(suppressed, "finding").text);
    for (size_t i = 0; i < suppressions->rules.count; i++) {
        const Rule *rule = &suppressions->rules.items[i];
        if (!rule->uses &&
            tried & (rule->globs[FIELD_MESSAGE] ? RULES_FOR_MESSAGES : RULES_FOR_OBJECTS))
            terminal_line(stderr, STYLE_WARNING, "unused suppression at %s: %s", rule->origin,
                          rule->text);
    }
}
