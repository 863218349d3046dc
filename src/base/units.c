#include "base/units.h"
#include "base/text.h"

#include <stdbool.h>
#include <stdio.h>
#include <string.h>

static Phrase spell(uint64_t number, bool in_thousands) {
    char reversed[24];
    int length = 0;
    do
        reversed[length++] = (char)('0' + number % 10);
    while (number /= 10);
    Phrase phrase;
    char *out = phrase.text;
    while (length-- > 0) {
        *out++ = reversed[length];
        if (in_thousands && length > 0 && length % 3 == 0)
            *out++ = ',';
    }
    *out = '\0';
    return phrase;
}

Phrase number_text(uint64_t number) {
    return spell(number, false);
}

Phrase handle_text(uint64_t handle) {
    int length = 1;
    while (length < 16 && handle >> 4 * length)
        length++;
    Phrase phrase = {.text = "0x"};
    for (char *out = phrase.text + 2; length-- > 0;)
        *out++ = "0123456789abcdef"[handle >> 4 * length & 0xf];
    return phrase;
}

Phrase count_text(uint64_t count) {
    return spell(count, true);
}

Phrase counted(uint64_t count, const char *noun) {
    Phrase phrase;
    snprintf(phrase.text, sizeof phrase.text, "%.26s %.48s%s", count_text(count).text, noun,
             count == 1 ? "" : "s");
    return phrase;
}

/* Shows the amount with three significant digits. */
static Phrase scaled(uint64_t amount, double step, const char *const *units) {
    /* A tie goes up, as it does in the viewer. */
    const double round_up = 1 + 1e-15;
    double value = (double)amount;
    const char *const *unit = units;
    for (; value >= 999.5 && unit[1]; unit++)
        value /= step;
    int decimals = unit == units || value >= 99.95 ? 0 : value >= 9.995 ? 1 : 2;
    Phrase phrase = number_text(amount);
    if (step > 1000 && amount < 1024)
        memcpy(strchr(phrase.text, '\0'), " B", sizeof " B");
    else
        snprintf(phrase.text, sizeof phrase.text, "%.*f %s", decimals, value * round_up, *unit);
    return phrase;
}

Phrase size_text(uint64_t bytes) {
    return scaled(bytes, 1024, (const char *[]){"B", "KiB", "MiB", "GiB", "TiB", "PiB", NULL});
}

Phrase duration_text(uint64_t ns) {
    unsigned long long seconds = ns / 1000000000;
    if (seconds >= 1000) {
        Phrase phrase;
        if (seconds >= 3600)
            snprintf(phrase.text, sizeof phrase.text, "%llu h %llu min", seconds / 3600,
                     seconds / 60 % 60);
        else
            snprintf(phrase.text, sizeof phrase.text, "%llu min %llu s", seconds / 60,
                     seconds % 60);
        return phrase;
    }
    return scaled(ns, 1000, (const char *[]){"ns", "us", "ms", "s", NULL});
}

/* This does not use strtod(), which follows the host program's locale. */
const char *number_parse(const char *text, double *number) {
    double digits = 0;
    double divisor = 1;
    bool has_digit = false;
    bool has_point = false;
    for (; (*text >= '0' && *text <= '9') || (*text == '.' && !has_point); text++) {
        has_point |= *text == '.';
        has_digit |= *text != '.';
        if (*text == '.' || divisor > 1e15)
            continue;
        digits = digits * 10 + (*text - '0');
        divisor *= has_point ? 10 : 1;
    }
    *number = digits / divisor;
    return has_digit ? text + strspn(text, " ") : NULL;
}

double size_unit(const char *word) {
    static const char *const units[][3] = {
        {"", "B", "B"}, {"K", "KB", "KiB"}, {"M", "MB", "MiB"}, {"G", "GB", "GiB"}};
    for (size_t power = 0; power < sizeof units / sizeof *units; power++)
        for (size_t i = 0; i < sizeof *units / sizeof **units; i++)
            if (text_equal_ignoring_case(word, units[power][i]))
                return (double)((uint64_t)1 << 10 * power);
    return 0;
}
