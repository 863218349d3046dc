#include "symbols/function_names.h"
#include "base/containers.h"
#include "base/glob.h"

static bool take(const char **at, const char *prefix) {
    bool is_there = strncmp(*at, prefix, strlen(prefix)) == 0;
    *at += is_there ? strlen(prefix) : 0;
    return is_there;
}

/* From an opening bracket to just after its partner. Inside parentheses, < and > may compare. */
static const char *skip_brackets(const char *at) {
    size_t depth = 0;
    size_t angles = 0;
    do {
        if (take(&at, "->"))
            continue;
        if (strchr("([{", *at))
            depth++;
        else if (strchr(")]}", *at) && depth)
            depth--;
        else if (*at == '<' && !depth)
            angles++;
        else if (*at == '>' && !depth && angles)
            angles--;
        at++;
    } while (*at && (depth || angles));
    return at;
}

/* After the word "operator", brackets and blanks are part of the name. */
static const char *copy_operator(const char *at, Text *name) {
    const char *end = at;
    if (*at == ' ')
        end += strcspn(at, "(<");
    else if (!take(&end, "()") && !take(&end, "[]"))
        end += strspn(at, "+-*/%^&|~!=<>,");
    text_append(name, at, (size_t)(end - at));
    take(&end, " ");
    return end;
}

/* Of Rust's "<Type<T> as Trait>" or "<impl Trait for Type>", the type. */
static const char *copy_rust_type(const char *at, Text *name) {
    const char *end = skip_brackets(at++);
    size_t start = name->length;
    while (at + 1 < end && !take(&at, " as ")) {
        if (take(&at, "impl ") || take(&at, " for "))
            name->length = start;
        else if (*at == '<')
            at = skip_brackets(at);
        else
            text_append(name, at++, 1);
    }
    return end;
}

static bool ends_with(const Text *text, const char *suffix) {
    size_t length = strlen(suffix);
    return text->length >= length &&
           memcmp(text->bytes + text->length - length, suffix, length) == 0;
}

static bool is_letter(char c) {
    return c == '_' || (c >= '0' && c <= '9') || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z');
}

/* Takes one part of a function off the front, and appends what is kept of it. */
static const char *shorten_part(const char *at, Text *name) {
    bool starts_scope = !name->length || ends_with(name, "::");
    const char *after = at;
    if (take(&at, "(anonymous namespace)::"))
        return at;
    if (starts_scope && take(&after, "operator") && !is_letter(*after)) {
        text_append_string(name, "operator");
        return copy_operator(after, name);
    }
    if (strncmp(at, "{lambda", strlen("{lambda")) == 0) {
        text_append_string(name, "{lambda}");
        at = skip_brackets(at);
        take(&at, "::operator()");
        return at;
    }
    after = at;
    if (*at == '<' && (!name->length || take(&after, "<impl "))) {
        text_clear(name);
        return copy_rust_type(at, name);
    }
    if (*at == '<' && starts_scope)
        name->length -= strlen("::");
    if (*at == '<' || *at == '[')
        return skip_brackets(at);
    /* Go puts a method's type in parentheses, after a dot. */
    if (*at == '(' && !ends_with(name, ".")) {
        at = skip_brackets(at);
        while (take(&at, " const") || take(&at, " volatile") || take(&at, " &&") || take(&at, " &"))
            ;
        return at;
    }
    /* What came before a blank was the return type. */
    if (*at == ' ' && at[1] != '[')
        text_clear(name);
    else if (*at != ' ')
        text_append(name, at, 1);
    return at + 1;
}

void function_shorten(const char *function, Text *text) {
    Text name = {0};
    for (const char *at = function; *at;)
        at = shorten_part(at, &name);
    if (name.length)
        text_append(text, must_string(&name), name.length);
    else
        text_append_string(text, function);
    text_free(&name);
}

bool function_matches(const char *glob, const char *function) {
    if (!function || glob_matches(glob, function))
        return function != NULL;
    const char *parameters = strrchr(function, '(');
    Text bare = {0};
    text_append(&bare, function, parameters ? (size_t)(parameters - function) : 0);
    bool matches = parameters && glob_matches(glob, must_string(&bare));
    text_clear(&bare);
    if (!matches && strpbrk(function, "(<[")) {
        function_shorten(function, &bare);
        matches = glob_matches(glob, must_string(&bare));
    }
    text_free(&bare);
    return matches;
}
