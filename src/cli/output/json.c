#include "cli/output/json.h"
#include "base/text.h"
#include "cli/output/terminal.h"

enum {
    FLUSH_SIZE = 64 << 10
};

static const char hex_digits[] = "0123456789abcdef";

/* Returns free space at the end of the text. The caller fills it, and then calls advance(). */
static char *room(Json *json, size_t size) {
    if (size >= json->text.capacity - json->text.length && !text_reserve(&json->text, size))
        out_of_memory();
    return json->text.bytes + json->text.length;
}

static void advance(Json *json, char *end) {
    *end = '\0';
    json->text.length = (size_t)(end - json->text.bytes);
}

static void put(Json *json, const char *bytes, size_t size) {
    advance(json, (char *)memcpy(room(json, size), bytes, size) + size);
}

static void flush(Json *json) {
    if (!json->stream)
        return;
    terminal_clear_progress();
    fwrite(text_string(&json->text), 1, json->text.length, json->stream);
    text_clear(&json->text);
}

static void begin_value(Json *json, const char *key) {
    if (json->text.length >= FLUSH_SIZE)
        flush(json);
    size_t length = key ? strlen(key) : 0;
    char *out = room(json, 4 + length);
    if (json->needs_comma)
        *out++ = ',';
    if (key) {
        *out++ = '"';
        out = (char *)memcpy(out, key, length + 1) + length;
        *out++ = '"';
        *out++ = ':';
    }
    advance(json, out);
    json->needs_comma = true;
}

static void open_with(Json *json, const char *key, const char *bracket) {
    begin_value(json, key);
    put(json, bracket, 1);
    json->needs_comma = false;
}

void json_object(Json *json, const char *key) {
    open_with(json, key, "{");
}

void json_array(Json *json, const char *key) {
    open_with(json, key, "[");
}

void json_end_object(Json *json) {
    put(json, "}", 1);
    json->needs_comma = true;
}

void json_end_array(Json *json) {
    put(json, "]", 1);
    json->needs_comma = true;
}

void json_end_line(Json *json) {
    put(json, "}\n", 2);
    json->needs_comma = false;
}

void json_finish(Json *json) {
    flush(json);
    text_free(&json->text);
}

void json_null(Json *json, const char *key) {
    begin_value(json, key);
    put(json, "null", 4);
}

void json_bool(Json *json, const char *key, bool value) {
    begin_value(json, key);
    put(json, value ? "true" : "false", value ? 4 : 5);
}

static inline void put_digits(Json *json, uint64_t value, unsigned base, size_t least) {
    char digits[24];
    char *first = digits + sizeof digits;
    for (size_t count = 0; value || count < least; count++, value /= base)
        *--first = hex_digits[value % base];
    put(json, first, (size_t)(digits + sizeof digits - first));
}

void json_number(Json *json, const char *key, uint64_t value) {
    begin_value(json, key);
    put_digits(json, value, 10, 1);
}

void json_signed(Json *json, const char *key, int64_t value) {
    begin_value(json, key);
    put(json, "-", value < 0);
    put_digits(json, value < 0 ? 0 - (uint64_t)value : (uint64_t)value, 10, 1);
}

void json_number_or_null(Json *json, const char *key, uint64_t value, bool is_known) {
    if (is_known)
        json_number(json, key, value);
    else
        json_null(json, key);
}

void json_thousandths(Json *json, const char *key, uint64_t value) {
    json_number(json, key, value / 1000);
    put(json, ".", 1);
    put_digits(json, value % 1000, 10, 3);
}

void json_handle(Json *json, const char *key, uint64_t value) {
    begin_value(json, key);
    put(json, "\"0x", 3);
    put_digits(json, value, 16, 1);
    put(json, "\"", 1);
}

void json_text(Json *json, const char *key, Bytes value) {
    if (!value.data) {
        json_null(json, key);
        return;
    }
    begin_value(json, key);
    char *out = room(json, value.size * strlen("\\u0000") + 2);
    *out++ = '"';
    for (size_t at = 0; at < value.size;) {
        size_t plain = text_plain_length(value.data + at, value.size - at);
        out = (char *)memcpy(out, value.data + at, plain) + plain;
        if ((at += plain) == value.size)
            break;
        uint32_t c;
        size_t length = utf8_decode(value.data + at, value.size - at, &c);
        if (c == '"' || c == '\\' || c == '\n') {
            *out++ = '\\';
            *out++ = (char)(c == '\n' ? 'n' : c);
        } else if (length > 1 && !unicode_is_control(c)) {
            out = (char *)memcpy(out, value.data + at, length) + length;
        } else {
            out += snprintf(out, sizeof "\\u0000", "\\u%04x", length ? c & 0xffff : 0xfffd);
        }
        at += length ? length : 1;
    }
    *out++ = '"';
    advance(json, out);
}

void json_rate(Json *json, const char *key, uint64_t amount, double span) {
    double thousandths = span > 0 ? (double)amount / span * 1000 + 0.5 : -1;
    if (thousandths >= 0 && thousandths < 1e19)
        json_thousandths(json, key, (uint64_t)thousandths);
    else
        json_null(json, key);
}

void json_string(Json *json, const char *key, const char *value) {
    json_text(json, key, (Bytes){.data = value, .size = value ? strlen(value) : 0});
}

void json_hex(Json *json, const char *key, Bytes value) {
    begin_value(json, key);
    char *out = room(json, value.size * 2 + 2);
    *out++ = '"';
    for (size_t i = 0; i < value.size; i++) {
        *out++ = hex_digits[(unsigned char)value.data[i] >> 4];
        *out++ = hex_digits[value.data[i] & 0xf];
    }
    *out++ = '"';
    advance(json, out);
}

void json_path(Json *json, const char *key, const Bytes *parts, size_t count) {
    json_array(json, key);
    for (size_t i = 0; i < count; i++)
        json_text(json, NULL, parts[i]);
    json_end_array(json);
}

void json_verbatim(Json *json, const char *key, Bytes value) {
    begin_value(json, key);
    put(json, value.data, value.size);
}
