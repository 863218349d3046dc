#include "cli/output/budget_output.h"
#include "base/text.h"
#include "base/units.h"
#include "cli/output/group_table.h"
#include "cli/output/object_json.h"
#include "model/object.h"

enum {
    MOST_CAUSES = 3
};

static Phrase amount_text(const Budget *budget, uint64_t amount) {
    return budget->subject == BUDGET_MEMORY    ? size_text(amount)
           : budget->subject == BUDGET_OBJECTS ? count_text(amount)
                                               : duration_text(amount);
}

static void describe_value(const BudgetResult *result, Text *text) {
    const Budget *budget = result->budget;
    text_append_string(text, amount_text(budget, result->value).text);
    if (result->moment)
        text_printf(text, " at %s", result->moment);
    else
        text_printf(text, " (%s)", statistic_words[budget->statistic]);
    if (result->label)
        text_printf(text, " in \"%s\"", result->label);
    if (result->outcome != BUDGET_EXCEEDED && result->moment && result->most > result->value &&
        result->most != UINT64_MAX)
        text_printf(text, ", perhaps up to %s", amount_text(budget, result->most).text);
    if (result->outcome == BUDGET_EXCEEDED)
        text_printf(text, " is %s over %s", amount_text(budget, result->value - result->limit).text,
                    amount_text(budget, result->limit).text);
    else if (result->has_limit)
        text_printf(text, ", of %s allowed", amount_text(budget, result->limit).text);
    if (result->has_baseline)
        text_printf(text, "; the baseline has %s", amount_text(budget, result->baseline).text);
    if (result->is_summary)
        text_append_string(text, "; read from the run's summary");
}

/* Returns how many of the first changes are growth of what the budget measures. */
static size_t count_grown(const BudgetResult *result, const Change **grown) {
    size_t count = 0;
    for (size_t i = 0; i < result->objects.changes.count; i++) {
        const Change *change = &result->objects.changes.items[i];
        bool is_memory = result->budget->subject == BUDGET_MEMORY;
        int64_t amount = growth(is_memory ? change->bytes : change->counts);
        size_t place = count;
        while (!is_memory && place > 0 && growth(grown[place - 1]->counts) < amount)
            place--;
        if (amount <= 0 || place == MOST_CAUSES)
            continue;
        count += count < MOST_CAUSES;
        for (size_t at = count - 1; at > place; at--)
            grown[at] = grown[at - 1];
        grown[place] = change;
    }
    return count;
}

static void print_causes(const BudgetResult *result) {
    static const Column columns[] = {{.title = ""},
                                     {.title = "", .aligns_right = true},
                                     {.title = "", .aligns_right = true},
                                     {.title = ""},
                                     {.title = "", .may_be_cut = true},
                                     {.title = "", .may_be_cut = true},
                                     {.title = "", .may_be_cut = true, .has_functions = true},
                                     {0}};
    Table table = {.stream = stderr,
                   .columns = columns,
                   .hides_titles = true,
                   .indent = 4,
                   .most_width = SUMMARY_COLUMNS};
    const char *heading = result->has_grown ? "grew:" : "most:";
    const char *sign = result->has_grown ? "+" : "";
    const Change *grown[MOST_CAUSES];
    for (size_t i = 0, count = count_grown(result, grown); i < count; i++) {
        table_word(&table, STYLE_FAINT, i ? "" : heading);
        int64_t change = growth(grown[i]->counts);
        table_cellf(&table, STYLE_PLAIN, "%s%s", change < 0 ? "-" : sign,
                    count_text(change < 0 ? 0 - (uint64_t)change : (uint64_t)change).text);
        table_cellf(&table, STYLE_PLAIN, "%s%s", growth(grown[i]->bytes) > 0 ? sign : "",
                    growth(grown[i]->bytes) > 0 ? size_text((uint64_t)growth(grown[i]->bytes)).text
                                                : "");
        table_cell(&table, STYLE_PLAIN, object_type_name(grown[i]->changed.first));
        table_group_name(&table, &grown[i]->changed);
        table_site(&table, grown[i]->changed.first);
    }
    for (size_t i = 0; i < result->parts.count && i < MOST_CAUSES; i++) {
        const TimePart *part = &result->parts.items[i];
        if (growth(part->ns) <= 0)
            break;
        table_word(&table, STYLE_FAINT, i ? "" : heading);
        table_cellf(&table, STYLE_PLAIN, "%s%s", sign,
                    duration_text((uint64_t)growth(part->ns)).text);
        for (int column = 2; columns[column].title; column++)
            table_cell(&table, STYLE_PLAIN, column == 4 ? part->name : NULL);
    }
    table_finish(&table);
}

/* Prints the line below a budget's heading, and empties it. */
static void print_detail(Text *line) {
    Text inert = {0};
    text_append_inert(&inert, must_string(line), line->length);
    if (line->length)
        fprintf(stderr, "    %s\n", must_string(&inert));
    text_free(&inert);
    text_clear(line);
}

static void print_result(const BudgetResult *result) {
    static const struct {
        const char *phrase;
        Style style;
    } outcomes[] = {[BUDGET_HOLDS] = {"holds", STYLE_GOOD},
                    [BUDGET_EXCEEDED] = {"is exceeded", STYLE_BAD},
                    [BUDGET_NOT_JUDGED] = {"cannot be judged", STYLE_BAD}};
    terminal_line(stderr, outcomes[result->outcome].style, "budget %s %s: %s",
                  result->budget->origin, outcomes[result->outcome].phrase, result->budget->text);
    Text line = {0};
    if (result->has_value)
        describe_value(result, &line);
    else if (result->label)
        text_printf(&line, "\"%s\"", result->label);
    /* A reason that would not fit after the value gets a line of its own. */
    if (result->reason && line.length + strlen(result->reason) + 6 > SUMMARY_COLUMNS)
        print_detail(&line);
    if (result->reason)
        text_printf(&line, "%s%s", line.length ? ": " : "", result->reason);
    print_detail(&line);
    text_free(&line);
    print_causes(result);
}

void print_budget_results(const BudgetResults *results) {
    for (int failed = 0; failed < 2; failed++)
        for (size_t i = 0; i < results->list.count; i++)
            if ((results->list.items[i].outcome != BUDGET_HOLDS) == failed)
                print_result(&results->list.items[i]);
}

static void json_causes(Json *json, const BudgetResult *result) {
    json_bool(json, "has_grown", result->has_grown);
    json_array(json, "grew");
    const Change *grown[MOST_CAUSES];
    for (size_t i = 0, count = count_grown(result, grown); i < count; i++) {
        json_object(json, NULL);
        json_group(json, &grown[i]->changed);
        json_signed(json, "count_change", growth(grown[i]->counts));
        json_signed(json, "bytes_change", growth(grown[i]->bytes));
        json_end_object(json);
    }
    for (size_t i = 0; i < result->parts.count && growth(result->parts.items[i].ns) > 0; i++) {
        json_object(json, NULL);
        json_string(json, "name", result->parts.items[i].name);
        json_signed(json, "ns_change", growth(result->parts.items[i].ns));
        json_end_object(json);
    }
    json_end_array(json);
}

void json_budget_results(Json *json, const BudgetResults *results) {
    static const char *const outcomes[] = {
        [BUDGET_HOLDS] = "holds", [BUDGET_EXCEEDED] = "fails", [BUDGET_NOT_JUDGED] = "not judged"};
    for (size_t i = 0; i < results->list.count; i++) {
        const BudgetResult *result = &results->list.items[i];
        json_object(json, NULL);
        json_string(json, "kind", "budget");
        json_string(json, "rule", result->budget->text);
        json_string(json, "origin", result->budget->origin);
        json_string(json, "outcome", outcomes[result->outcome]);
        json_string(json, "reason", result->reason);
        json_number_or_null(json, "value", result->value, result->has_value);
        json_number_or_null(json, "limit", result->limit, result->has_limit);
        json_number_or_null(json, "baseline", result->baseline, result->has_baseline);
        json_string(json, "moment", result->moment);
        json_string(json, "label", result->label);
        json_bool(json, "summarized", result->is_summary);
        json_causes(json, result);
        json_end_line(json);
    }
}
