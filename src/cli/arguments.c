/* Parses the options of a command. It does not use getopt_long(), which MSVC lacks, and whose
 * messages would echo control characters. */
#include "base/say.h"
#include "cli/command.h"

static const Option *find_option(const Command *command, const char *word, const char **attached) {
    bool is_long = word[1] == '-';
    size_t length = is_long ? strcspn(word + 2, "=") : 1;
    const char *end = word + 1 + is_long + length;
    *attached = !*end ? NULL : end + is_long;
    for (const Option *option = command->options(); option->name; option++)
        if (is_long ? strlen(option->name) == length && memcmp(option->name, word + 2, length) == 0
                    : option->letter == word[1])
            return option;
    return NULL;
}

/* Moves `*words` to the last word that the option takes. */
static bool take_option(Arguments *arguments, const Command *command, char ***words) {
    const char *word = **words;
    const char *value;
    const Option *option = find_option(command, word, &value);
    if (!option) {
        say("%s has no option %s; see gpunames %s --help", command->name, word, command->name);
        return false;
    }
    if (!option->value_name && value) {
        say("--%s takes no value", option->name);
        return false;
    }
    if (option->value_name && !value && (*words)[1] && strcmp((*words)[1], "--") != 0)
        value = *++*words;
    if (option->value_name && !value) {
        say("%s needs a value: %s", word, option->value_name);
        return false;
    }
    *LIST_PUSH(arguments->options) = (GivenOption){.option = option, .value = value ? value : ""};
    return true;
}

bool arguments_parse(Arguments *arguments, const Command *command, char **words) {
    *arguments = (Arguments){0};
    for (bool takes_options = true; *words; words++) {
        if (!takes_options || (*words)[0] != '-' || !(*words)[1]) {
            *LIST_PUSH(arguments->operands) = *words;
            takes_options &= command->max_operands != OPERANDS_ARE_A_PROGRAM;
        } else if (strcmp(*words, "--") == 0) {
            takes_options = false;
        } else if (strcmp(*words, "--help") == 0 || strcmp(*words, "-h") == 0) {
            arguments->wants_help = true;
        } else if (!take_option(arguments, command, &words)) {
            return false;
        }
    }
    *LIST_PUSH(arguments->operands) = NULL;
    arguments->operands.count--;
    if (command->max_operands >= 0 && arguments->operands.count > (size_t)command->max_operands) {
        say("%s does not expect \"%s\"; see gpunames %s --help", command->name,
            arguments->operands.items[command->max_operands], command->name);
        return false;
    }
    return true;
}

void arguments_free(Arguments *arguments) {
    free(arguments->options.items);
    free(arguments->operands.items);
}

const char *arguments_option_at(const Arguments *arguments, const char *name, size_t index) {
    for (size_t i = 0; i < arguments->options.count; i++)
        if (strcmp(arguments->options.items[i].option->name, name) == 0 && index-- == 0)
            return arguments->options.items[i].value;
    return NULL;
}

const char *arguments_option(const Arguments *arguments, const char *name) {
    const char *last = NULL;
    for (size_t i = 0; arguments_option_at(arguments, name, i); i++)
        last = arguments_option_at(arguments, name, i);
    return last;
}
