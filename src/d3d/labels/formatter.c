#include "d3d/labels/formatter.h"
#include "base/text.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

enum {
    NO_PRECISION = -1,
    LARGEST_NUMBER = 1 << 20,
    /* The largest double has 309 digits before its point. */
    LONGEST_NUMBER = 320 + FORMATTER_WIDEST_FIELD,
};

typedef struct Conversion {
    bool is_left, has_zeros, is_alternate;
    char sign; /* It stands before a number that is not negative, unless it is NUL. */
    int width, precision;
    unsigned bits; /* of an integer */
    char letter;
} Conversion;

static const char *parse_flags(const char *at, Conversion *conversion) {
    for (; *at && strchr("-+ #0", *at); at++) {
        conversion->is_left |= *at == '-';
        conversion->has_zeros |= *at == '0';
        conversion->is_alternate |= *at == '#';
        if (*at == '+' || (*at == ' ' && !conversion->sign))
            conversion->sign = *at;
    }
    return at;
}

static const char *parse_number(const char *at, Bytes *arguments, int *number) {
    *number = 0;
    if (*at == '*') {
        uint64_t word = 0;
        bytes_take(arguments, &word, sizeof word);
        int32_t given = (int32_t)(uint32_t)word;
        *number = given < -LARGEST_NUMBER ? -LARGEST_NUMBER : given;
        return at + 1;
    }
    for (; *at >= '0' && *at <= '9'; at++)
        *number = *number < LARGEST_NUMBER ? *number * 10 + (*at - '0') : *number;
    return at;
}

/* On Windows a long has 32 bits. */
static const char *parse_size(const char *at, unsigned *bits) {
    static const struct {
        const char *prefix;
        unsigned bits;
    } sizes[] = {{"hh", 8},
                 {"h", 16},
                 {"ll", 64},
                 {"l", 32},
                 {"L", 64},
                 {"w", 32},
                 {"j", 64},
                 {"I64", 64},
                 {"I32", 32},
                 {"I", 8 * sizeof(void *)},
                 {"z", 8 * sizeof(void *)},
                 {"t", 8 * sizeof(void *)}};
    *bits = 32;
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++) {
        size_t length = strlen(sizes[i].prefix);
        if (strncmp(at, sizes[i].prefix, length) == 0) {
            *bits = sizes[i].bits;
            return at + length;
        }
    }
    return at;
}

/* `at` is just after the percent sign. Returns the place after the conversion. */
static const char *parse(const char *at, Bytes *arguments, Conversion *conversion) {
    *conversion = (Conversion){.precision = NO_PRECISION};
    at = parse_number(parse_flags(at, conversion), arguments, &conversion->width);
    conversion->is_left |= conversion->width < 0;
    conversion->width = conversion->width < 0 ? -conversion->width : conversion->width;
    if (conversion->width > FORMATTER_WIDEST_FIELD)
        conversion->width = FORMATTER_WIDEST_FIELD;
    if (*at == '.')
        at = parse_number(at + 1, arguments, &conversion->precision);
    at = parse_size(at, &conversion->bits);
    conversion->letter = *at;
    return *at && *at != '%' ? at + 1 : at;
}

static void append_repeated(Text *text, char character, int count) {
    for (; count > 0; count--)
        text_append(text, &character, 1);
}

/* The prefix is a sign or "0x". Zeros come after it, and spaces before. */
static void append_field(Text *text, const Conversion *conversion, const char *prefix, Bytes body) {
    size_t length = strlen(prefix) + body.size;
    int padding = length < (size_t)conversion->width ? conversion->width - (int)length : 0;
    bool has_zeros = conversion->has_zeros && !conversion->is_left;
    append_repeated(text, ' ', conversion->is_left || has_zeros ? 0 : padding);
    text_append_string(text, prefix);
    append_repeated(text, '0', has_zeros ? padding : 0);
    text_append(text, body.data, body.size);
    append_repeated(text, ' ', conversion->is_left ? padding : 0);
}

static int digits_wanted(const Conversion *conversion, int fallback) {
    return conversion->precision < 0                        ? fallback
           : conversion->precision > FORMATTER_WIDEST_FIELD ? FORMATTER_WIDEST_FIELD
                                                            : conversion->precision;
}

static void append_integer(Text *text, Conversion conversion, uint64_t word) {
    const char letter = conversion.letter;
    uint64_t mask = UINT64_MAX >> (64 - conversion.bits);
    bool is_signed = letter == 'd' || letter == 'i';
    bool is_negative = is_signed && word >> (conversion.bits - 1) & 1;
    uint64_t value = (is_negative ? 0 - word : word) & mask;
    char digits[LONGEST_NUMBER];
    snprintf(digits, sizeof digits,
             letter == 'x'   ? "%.*" PRIx64
             : letter == 'X' ? "%.*" PRIX64
             : letter == 'o' ? "%.*" PRIo64
                             : "%.*" PRIu64,
             digits_wanted(&conversion, 1), value);
    char prefix[3] = {0};
    if (is_negative)
        prefix[0] = '-';
    else if (is_signed)
        prefix[0] = conversion.sign;
    else if (conversion.is_alternate && letter == 'o' && digits[0] != '0')
        prefix[0] = '0';
    else if (conversion.is_alternate && value && (letter == 'x' || letter == 'X'))
        memcpy(prefix, (char[]){'0', letter}, 2);
    conversion.has_zeros &= conversion.precision < 0;
    append_field(text, &conversion, prefix, bytes_of(digits));
}

static void append_real(Text *text, Conversion conversion, uint64_t word) {
    double value;
    memcpy(&value, &word, sizeof value);
    char prefix[2] = {conversion.sign};
    if (signbit(value))
        prefix[0] = '-';
    char letter = (char)(conversion.letter | ' ');
    char digits[LONGEST_NUMBER];
    snprintf(digits, sizeof digits,
             letter == 'f'   ? "%.*f"
             : letter == 'e' ? "%.*e"
             : letter == 'g' ? "%.*g"
                             : "%.*a",
             digits_wanted(&conversion, letter == 'a' ? 13 : 6), signbit(value) ? -value : value);
    /* The program's locale may have a decimal comma. */
    for (char *at = digits; *at; at++) {
        if (*at == ',')
            *at = '.';
        else if (letter != conversion.letter && *at >= 'a' && *at <= 'z')
            *at = (char)(*at - 'a' + 'A');
    }
    conversion.has_zeros &= isfinite(value) != 0;
    append_field(text, &conversion, prefix, bytes_of(digits));
}

/* A string's header says whether it is wide, whatever the conversion says. */
static bool append_string(Text *text, const Conversion *conversion, Bytes *arguments) {
    Text string = {0};
    bool is_string = blob_take_string(arguments, &string);
    size_t length = string.length;
    if (conversion->precision >= 0 && (size_t)conversion->precision < length)
        length = utf8_cut(string.bytes, length, (size_t)conversion->precision);
    if (is_string)
        append_field(text, conversion, "", (Bytes){.data = string.bytes, .size = length});
    text->failed |= string.failed;
    text_free(&string);
    return is_string;
}

static void append_character(Text *text, const Conversion *conversion, uint64_t word) {
    /* A char is extended with its sign, and a wchar_t with zeros. */
    uint16_t unit = word > UINT16_MAX ? (uint8_t)word : (uint16_t)word;
    Text character = {0};
    blob_append_wide(&character, (Bytes){.data = (const char *)&unit, .size = sizeof unit});
    append_field(text, conversion, "", (Bytes){.data = character.bytes, .size = character.length});
    text_free(&character);
}

static bool convert(Text *text, Conversion conversion, Bytes *arguments) {
    const char letter = conversion.letter;
    uint64_t word;
    if (letter == 's' || letter == 'S')
        return append_string(text, &conversion, arguments);
    if (!letter || !strchr("diuoxXpcCnfFeEgGaA", letter) ||
        !bytes_take(arguments, &word, sizeof word))
        return false;
    if (letter == 'p') {
        conversion.letter = 'X';
        conversion.bits = 64;
        conversion.precision = 2 * (int)sizeof(void *);
    }
    if (strchr("diuoxXp", letter))
        append_integer(text, conversion, word);
    else if (letter == 'c' || letter == 'C')
        append_character(text, &conversion, word);
    else if (letter != 'n')
        append_real(text, conversion, word);
    return true;
}

void formatter_apply(Text *text, const char *format, Bytes arguments) {
    for (const char *percent; (percent = strchr(format, '%'));) {
        text_append(text, format, (size_t)(percent - format));
        if (percent[1] == '%') {
            text_append_string(text, "%");
            format = percent + 2;
            continue;
        }
        Conversion conversion;
        format = parse(percent + 1, &arguments, &conversion);
        if (!convert(text, conversion, &arguments))
            text_append(text, percent, (size_t)(format - percent));
    }
    text_append_string(text, format);
}
