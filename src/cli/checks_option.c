#include "cli/checks_option.h"
#include "analysis/findings.h"
#include "base/say.h"
#include "cli/query.h"

static bool parse_list(const char *list, unsigned *gates) {
    do {
        size_t length = strcspn(list, ", ");
        int gate = 0;
        while (gate < FINDING_KIND_COUNT && (strlen(finding_words[gate]) != length ||
                                             memcmp(list, finding_words[gate], length) != 0))
            gate++;
        if (gate == FINDING_KIND_COUNT) {
            say("--fail-on cannot be \"%.*s\"; allowed, with commas between: " GATE_WORDS,
                (int)length, list);
            return false;
        }
        *gates |= FINDING_BIT(gate);
        list += length + strspn(list + length, ", ");
    } while (*list);
    return true;
}

static bool load_budgets(Budgets *budgets, const Arguments *arguments) {
    const char *path;
    for (size_t i = 0; (path = arguments_option_at(arguments, "budgets", i)); i++) {
        const char *problem = budgets_read(budgets, path);
        if (problem) {
            say("%s", problem);
            return false;
        }
    }
    return true;
}

int checks_load_option(Checks *checks, const Arguments *arguments) {
    *checks = (Checks){0};
    const char *list;
    for (size_t i = 0; (list = arguments_option_at(arguments, "fail-on", i)); i++)
        if (!parse_list(list, &checks->gates))
            return EXIT_USAGE;
    Suppressions suppressions;
    if (!load_budgets(&checks->budgets, arguments) ||
        !suppressions_load_option(&suppressions, arguments))
        return EXIT_USAGE;
    checks->suppressions = suppressions;

    const char *baseline = arguments_option(arguments, "baseline");
    if (baseline && !checks->budgets.list.count) {
        say("--baseline needs --budgets; gpunames diff compares two captures without limits");
        return EXIT_USAGE;
    }
    checks->has_baseline = baseline && query_open(&checks->baseline, baseline, LOAD_OBJECTS);
    return baseline && !checks->has_baseline ? EXIT_TROUBLE : 0;
}

void checks_free(Checks *checks) {
    suppressions_free(&checks->suppressions);
    budgets_free(&checks->budgets);
    if (checks->has_baseline)
        recording_free(&checks->baseline);
}
