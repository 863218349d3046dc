#include "analysis/budgets/budget_file.h"
#include "base/rule_line.h"
#include "base/text.h"
#include "base/text_file.h"
#include "base/units.h"

const char *const budget_subject_words[BUDGET_SUBJECT_COUNT] = {
    [BUDGET_MEMORY] = "memory",
    [BUDGET_OBJECTS] = "objects",
    [BUDGET_FRAME_TIME] = "frame_time",
    [BUDGET_GPU_TIME] = "gpu_time",
};

const char *const statistic_words[STATISTIC_COUNT] = {
    [STATISTIC_MEDIAN] = "median", [STATISTIC_MEAN] = "mean",   [STATISTIC_P95] = "p95",
    [STATISTIC_P99] = "p99",       [STATISTIC_WORST] = "worst",
};

/* Like size_unit(), these return 0 for a word that is no unit. */
static double count_unit(const char *word) {
    return !*word;
}

static double time_unit(const char *word) {
    static const struct {
        const char *word;
        double ns;
    } units[] = {{"ns", 1}, {"us", 1e3}, {"\xc2\xb5s", 1e3}, {"ms", 1e6}, {"s", 1e9}};
    for (size_t i = 0; i < sizeof units / sizeof *units; i++)
        if (text_equal_ignoring_case(word, units[i].word))
            return units[i].ns;
    return 0;
}

#define OBJECT_KEYS                                                                                \
    [BUDGET_TYPE] = "type", [BUDGET_NAME] = "name", [BUDGET_KIND] = "kind",                        \
    [BUDGET_FUNCTION] = "function", [BUDGET_MODULE] = "module", [BUDGET_MAX] = "max"

static const struct {
    const char *keys[BUDGET_FIELD_COUNT];
    double (*unit)(const char *word);
    const char *examples;
} subjects[BUDGET_SUBJECT_COUNT] = {
    [BUDGET_MEMORY] = {{OBJECT_KEYS}, size_unit, "512M, 1.5G, +64M or +10%"},
    [BUDGET_OBJECTS] = {{OBJECT_KEYS}, count_unit, "5000, +100 or +10%"},
    [BUDGET_FRAME_TIME] = {{[BUDGET_STAT] = "stat", [BUDGET_MAX] = "max"},
                           time_unit,
                           "16.7ms, +2ms or +10%"},
    [BUDGET_GPU_TIME] = {{[BUDGET_LABEL] = "label", [BUDGET_STAT] = "stat", [BUDGET_MAX] = "max"},
                         time_unit,
                         "2ms, 250us, +0.5ms or +10%"},
};

/* Returns the index of the word, or `count`. */
static size_t find_word(const char *word, const char *const *words, size_t count) {
    size_t index = 0;
    while (index < count && !text_equal_ignoring_case(word, words[index]))
        index++;
    return index;
}

static bool parse_limit(Budget *budget) {
    const char *text = budget->fields[BUDGET_MAX];
    bool is_relative = *text == '+';
    text += is_relative;
    double number;
    const char *word = number_parse(text, &number);
    if (!word)
        return false;
    bool is_percent = is_relative && strcmp(word, "%") == 0;
    double unit = subjects[budget->subject].unit(word);
    budget->limit_kind = is_percent ? LIMIT_PERCENT : is_relative ? LIMIT_ADDED : LIMIT_ABSOLUTE;
    budget->amount = is_percent ? number : number * unit;
    /* "5.000" objects is more likely five thousand than five. */
    bool has_stray_point = unit == 1 && memchr(text, '.', (size_t)(word - text));
    return (is_percent || unit > 0) && budget->amount < 1e18 && !has_stray_point;
}

static const char *parse_statistic(Budget *budget, Arena *arena) {
    const char *word = budget->fields[BUDGET_STAT];
    if (!word || text_equal_ignoring_case(word, "p50"))
        return NULL;
    budget->statistic = text_equal_ignoring_case(word, "max")
                            ? STATISTIC_WORST
                            : (Statistic)find_word(word, statistic_words, STATISTIC_COUNT);
    if (budget->statistic == STATISTIC_COUNT)
        return arena_printf(arena, "stat cannot be \"%s\"; allowed: median, mean, p95, p99, worst",
                            word);
    return NULL;
}

static const char *spell(const Budget *budget, Arena *arena) {
    const char *text = budget_subject_words[budget->subject];
    for (BudgetField field = 0; field < BUDGET_FIELD_COUNT; field++) {
        const char *value = budget->fields[field];
        const char *quote = value && (!*value || strpbrk(value, " \t")) ? "\"" : "";
        if (value)
            text = arena_printf(arena, "%s %s=%s%s%s", text, subjects[budget->subject].keys[field],
                                quote, value, quote);
    }
    return text;
}

static const char *parse_line(Budget *budget, char *line, Arena *arena) {
    size_t length = strcspn(line, " \t");
    const char *word = arena_copy(arena, line, length);
    budget->subject = (BudgetSubject)find_word(word, budget_subject_words, BUDGET_SUBJECT_COUNT);
    if (budget->subject == BUDGET_SUBJECT_COUNT)
        return arena_printf(arena, "at \"%s\", expected memory, objects, frame_time or gpu_time",
                            word);
    RuleSyntax syntax = {.keys = subjects[budget->subject].keys,
                         .key_count = BUDGET_FIELD_COUNT,
                         .value_noun = "value"};
    const char *problem = rule_line_parse(line + length, syntax, budget->fields, arena);
    if (problem)
        return problem;
    const char *examples = subjects[budget->subject].examples;
    if (!budget->fields[BUDGET_MAX])
        return arena_printf(arena, "it has no limit; add max= and one like %s", examples);
    if (!parse_limit(budget))
        return arena_printf(arena, "max cannot be \"%s\"; write it like %s",
                            budget->fields[BUDGET_MAX], examples);
    if (budget->subject == BUDGET_GPU_TIME && !budget->fields[BUDGET_LABEL])
        return "gpu_time needs label= and a region's path, such as Frame*/Shadows";
    budget->text = spell(budget, arena);
    return parse_statistic(budget, arena);
}

const char *budgets_parse(Budgets *budgets, char *text, const char *path) {
    Arena *arena = &budgets->arena;
    size_t count_before = budgets->list.count;
    unsigned number = 0;
    for (char *line; (line = text_next_line(&text, &number));) {
        Budget budget = {.origin = arena_printf(arena, "%s:%u", path, number)};
        const char *problem = parse_line(&budget, line, arena);
        if (problem)
            return arena_printf(arena, "%s: %s", budget.origin, problem);
        *LIST_PUSH(budgets->list) = budget;
    }
    /* An empty file would be a check that cannot fail. */
    return budgets->list.count > count_before ? NULL
                                              : arena_printf(arena, "%s has no budget", path);
}

const char *budgets_read(Budgets *budgets, const char *path) {
    const char *problem;
    char *text = text_file_read(path, &problem);
    if (!text)
        return arena_printf(&budgets->arena, "cannot read %s: %s", path, problem);
    problem = budgets_parse(budgets, text, path);
    free(text);
    return problem;
}

void budgets_free(Budgets *budgets) {
    free(budgets->list.items);
    arena_free(&budgets->arena);
}
