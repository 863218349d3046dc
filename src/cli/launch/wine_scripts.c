#include "cli/launch/wine_scripts.h"
#include "base/containers.h"
#include "base/say.h"
#include "cli/launch/launch.h"
#include "os/file.h"
#include "os/host.h"

#include <ctype.h>

enum {
    MOST_SCRIPTS = 32,
    /* An installer may have an archive after its script. */
    LONGEST_SCRIPT = 1 << 20,
};

typedef struct Survey {
    WineUse use;
    LIST_OF(char *) scripts; /* Their absolute paths. */
    Arena arena;
} Survey;

static bool starts_with(const char *text, const char *start) {
    return strncmp(text, start, strlen(start)) == 0;
}

static bool is_bare_wine(const char *word) {
    return !strchr(word, '/') && launch_is_wine(word);
}

static bool is_in_word(char letter) {
    return isalnum((unsigned char)letter) || letter & 0x80 || (letter && strchr("_./+-", letter));
}

static bool is_script(const char *path) {
    const char *suffix = strrchr(path, '.');
    if (os_path_kind(path) != OS_PATH_FILE)
        return false;
    if (suffix && (strcmp(suffix, ".sh") == 0 || strcmp(suffix, ".py") == 0))
        return true;
    char head[3] = {0};
    FILE *file = os_stream_open(path, false);
    if (!file)
        return false;
    bool is_read = fread(head, 1, 2, file) == 2;
    fclose(file);
    return is_read && starts_with(head, "#!");
}

static void add_file(Survey *survey, const char *path) {
    Text whole = {0};
    bool is_new =
        survey->scripts.count < MOST_SCRIPTS && is_script(path) && os_path_absolute(path, &whole);
    for (size_t i = 0; is_new && i < survey->scripts.count; i++)
        is_new = strcmp(survey->scripts.items[i], must_string(&whole)) != 0;
    if (is_new)
        *LIST_PUSH(survey->scripts) = arena_string(&survey->arena, must_string(&whole));
    text_free(&whole);
}

static void add_program(Survey *survey, const char *name) {
    Text path = {0};
    if (os_program_find(name, &path))
        add_file(survey, must_string(&path));
    text_free(&path);
}

/* A path that follows a variable is taken to start in the script's own folder. Of the programs on
 * PATH, only those such as winetricks are read. */
static void read_word(Survey *survey, const char *script, const char *word) {
    if (is_bare_wine(word)) {
        survey->use.is_called = true;
    } else if (strpbrk(word, "./") && !launch_is_wine(word)) {
        const char *tail = strchr(word, '/') ? strchr(word, '/') + 1 : word;
        Text beside = {0};
        text_printf(&beside, "%.*s%s", (int)(path_base_name(script) - script), script, tail);
        add_file(survey, word);
        add_file(survey, must_string(&beside));
        text_free(&beside);
    } else if (starts_with(word, "wine")) {
        add_program(survey, word);
    }
}

/* A script that throws the answer away wants to know only whether there is a Wine. */
static bool discards_output(const char *command) {
    for (const char *at = command; *at && !strchr(";|)`", *at); at++)
        if (*at == '>' && at[-1] != '2' && starts_with(at + 1 + strspn(at + 1, " "), "/dev/null"))
            return true;
    return false;
}

/* `rest` is the line after the word. A variable may stand for Wine, as may what Python is given. */
static bool asks_for_wine(const char *word, const char *rest) {
    if (strcmp(word, "shutil.which") == 0)
        return true;
    bool is_lookup = strcmp(path_base_name(word), "which") == 0 || strcmp(word, "whereis") == 0 ||
                     strcmp(word, "type") == 0 ||
                     (strcmp(word, "command") == 0 && starts_with(rest + strspn(rest, " "), "-"));
    if (!is_lookup)
        return false;
    while (*(rest += strspn(rest, " \t\"'(")) == '-')
        rest += strcspn(rest, " \t");
    bool may_be_wine =
        *rest == '$' || (starts_with(rest, "wine") && !isalpha((unsigned char)rest[4]));
    return may_be_wine && !discards_output(rest);
}

static void read_line(Survey *survey, const char *script, const char *line) {
    Text word = {0};
    for (const char *at = line[strspn(line, " \t")] == '#' ? "" : line; *at;) {
        /* The dash is that of ${WINE:-wine}. */
        if (!is_in_word(*at) || (*at == '-' && at > line && at[-1] == ':')) {
            at++;
            continue;
        }
        for (text_clear(&word); is_in_word(*at); at++)
            text_append(&word, at, 1);
        read_word(survey, script, must_string(&word));
        if (!survey->use.asker.length && asks_for_wine(must_string(&word), at))
            text_append_string(&survey->use.asker, path_base_name(script));
    }
    text_free(&word);
}

static void read_text(Survey *survey, const char *script, const char *text) {
    Text line = {0};
    while (os_list_take(&text, "\n", &line))
        read_line(survey, script, must_string(&line));
    text_free(&line);
}

static void read_file(Survey *survey, const char *path) {
    FILE *file = os_stream_open(path, false);
    char *text = file ? malloc(LONGEST_SCRIPT + 1) : NULL;
    if (text) {
        text[fread(text, 1, LONGEST_SCRIPT, file)] = '\0';
        read_text(survey, path, text);
    }
    free(text);
    if (file)
        fclose(file);
}

WineUse wine_use_of_command(char *const *words) {
    Survey survey = {0};
    for (size_t at = 0; words[at]; at++) {
        if (is_bare_wine(words[at]))
            survey.use.is_called = true;
        else if (at > 0 && strcmp(words[at - 1], "-c") == 0)
            read_text(&survey, "the command", words[at]);
        else if (launch_is_run(words, at))
            add_program(&survey, words[at]);
        else
            add_file(&survey, words[at]);
    }
    for (size_t i = 0; i < survey.scripts.count; i++)
        read_file(&survey, survey.scripts.items[i]);
    free(survey.scripts.items);
    arena_free(&survey.arena);
    return survey.use;
}
