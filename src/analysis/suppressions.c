#include "analysis/suppressions.h"
#include "analysis/leak_reports.h"
#include "base/glob.h"
#include "base/rule_line.h"
#include "base/text.h"
#include "base/text_file.h"
#include "model/inference.h"
#include "model/object.h"
#include "model/stacks.h"
#include "model/symbols/wrappers.h"

static const char *const field_names[FIELD_COUNT] = {
    [FIELD_TYPE] = "type",     [FIELD_NAME] = "name",       [FIELD_FUNCTION] = "function",
    [FIELD_MODULE] = "module", [FIELD_MESSAGE] = "message",
};

const char *suppressions_parse(Suppressions *suppressions, char *text, const char *path) {
    Arena *arena = &suppressions->arena;
    const RuleSyntax syntax = {.keys = field_names, .key_count = FIELD_COUNT, .value_noun = "glob"};
    unsigned number = 0;
    for (char *line; (line = text_next_line(&text, &number));) {
        Rule rule = {.origin = arena_printf(arena, "%s:%u", path, number),
                     .text = arena_string(arena, line)};
        const char *problem = rule_line_parse(line, syntax, rule.globs, arena);
        if (problem)
            return arena_printf(arena, "%s: %s", rule.origin, problem);
        *LIST_PUSH(suppressions->rules) = rule;
    }
    return NULL;
}

const char *suppressions_read(Suppressions *suppressions, const char *path) {
    const char *problem;
    char *text = text_file_read(path, &problem);
    if (!text)
        return arena_printf(&suppressions->arena, "cannot read %s: %s", path, problem);
    problem = suppressions_parse(suppressions, text, path);
    free(text);
    return problem;
}

void suppressions_free(Suppressions *suppressions) {
    free(suppressions->rules.items);
    id_map_free(&suppressions->objects);
    arena_free(&suppressions->arena);
}

bool object_stack_matches(const Object *object, const char *function, const char *module) {
    size_t count = 0;
    const Symbol *stack = function || module ? object_stack(object, &count) : NULL;
    for (size_t i = 0; i < count; i++) {
        if (function && symbol_function_matches(&stack[i], function))
            function = NULL;
        if (module && symbol_module_matches(&stack[i], module))
            module = NULL;
    }
    return !function && !module;
}

/* A shader that goes by its code is still unnamed to a rule that asks for that. */
static bool name_matches(const char *glob, const Object *object) {
    const char *name = object_best_name(object);
    return glob_matches(glob, name ? name : "") ||
           (glob_matches(glob, "") && object_is_named_by_code(object));
}

static bool rule_matches(const Rule *rule, const Object *object) {
    const char *type = rule->globs[FIELD_TYPE];
    const char *name = rule->globs[FIELD_NAME];
    return (!type || glob_matches(type, object_type_name(object))) &&
           (!name || name_matches(name, object)) &&
           object_stack_matches(object, rule->globs[FIELD_FUNCTION], rule->globs[FIELD_MODULE]);
}

void suppressions_filter(Suppressions *suppressions, ObjectList *objects) {
    size_t kept = 0;
    for (size_t i = 0; i < objects->count; i++) {
        bool is_suppressed = false;
        for (size_t at = 0; at < suppressions->rules.count; at++) {
            Rule *rule = &suppressions->rules.items[at];
            bool matches = !rule->globs[FIELD_MESSAGE] && rule_matches(rule, objects->items[i]);
            rule->uses += matches;
            is_suppressed |= matches;
        }
        if (is_suppressed)
            id_map_add(&suppressions->objects, object_capture_id(objects->items[i]), 0);
        else
            objects->items[kept++] = objects->items[i];
    }
    objects->count = kept;
}

static bool bytes_match(const char *glob, Bytes bytes) {
    Text text = {0};
    text_append(&text, bytes.data, bytes.size);
    bool matches = glob_matches(glob, must_string(&text));
    text_free(&text);
    return matches;
}

/* Of a group of dropped messages only the first, its sample, is known. This says whether a glob
 * that matches the sample must match all the others too. */
static bool holds_for_group(const char *glob, CaptureLikeness likeness) {
    return !glob || likeness == CAPTURE_LIKENESS_EQUAL || !glob[strspn(glob, "*")] ||
           (likeness == CAPTURE_LIKENESS_NUMBERS && !strpbrk(glob, "0123456789?["));
}

static bool rule_matches_mention(const Rule *rule, const MessageObject *mention,
                                 CaptureLikeness likeness) {
    const char *type = rule->globs[FIELD_TYPE];
    const char *name = rule->globs[FIELD_NAME];
    bool needs_stack = rule->globs[FIELD_FUNCTION] || rule->globs[FIELD_MODULE];
    if (!holds_for_group(name, likeness) || (needs_stack && likeness != CAPTURE_LIKENESS_EQUAL))
        return false;
    if (mention->object)
        return rule_matches(rule, mention->object);
    /* History has dropped the object, but the message has its type and its name. */
    return !needs_stack && mention->facts.object.id &&
           (!type || (mention->type && glob_matches(type, mention->type))) &&
           (!name || bytes_match(name, mention->name));
}

static bool rule_matches_message(const Rule *rule, const LoggedMessage *message) {
    const char *glob = rule->globs[FIELD_MESSAGE];
    if (!glob)
        return false;
    bool matches_id = message->likeness <= CAPTURE_LIKENESS_ID && bytes_match(glob, message->id);
    if (!matches_id &&
        !(holds_for_group(glob, message->likeness) && bytes_match(glob, message->text)))
        return false;
    bool needs_object = false;
    for (int field = 0; field < FIELD_MESSAGE; field++)
        needs_object |= rule->globs[field] != NULL;
    Bytes blocks = message->blocks;
    for (MessageObject mention; needs_object && message_next_object(message, &blocks, &mention);)
        needs_object = !rule_matches_mention(rule, &mention, message->likeness);
    return !needs_object;
}

static bool reports_suppressed_leaks(Suppressions *suppressions, const LoggedMessage *message,
                                     ObjectList *leaks) {
    if (!suppressions->rules.count || !message_reports_leaks(message, leaks))
        return false;
    suppressions_filter(suppressions, leaks);
    return leaks->count == 0;
}

uint64_t suppressions_filter_messages(Suppressions *suppressions, MessageLog *log) {
    size_t kept = 0;
    uint64_t removed = 0;
    ObjectList leaks = {0};
    for (size_t i = 0; i < log->list.count; i++) {
        const LoggedMessage *message = &log->list.items[i];
        bool has_rule = false;
        for (size_t at = 0; at < suppressions->rules.count; at++) {
            Rule *rule = &suppressions->rules.items[at];
            bool matches = rule_matches_message(rule, message);
            rule->uses += matches;
            has_rule |= matches;
        }
        bool is_counted = reports_suppressed_leaks(suppressions, message, &leaks);
        if (has_rule && !is_counted)
            suppressions->messages += message->count;
        if (has_rule || is_counted)
            removed += message->count;
        else
            log->list.items[kept++] = *message;
    }
    log->list.count = kept;
    free(leaks.items);
    return removed;
}
