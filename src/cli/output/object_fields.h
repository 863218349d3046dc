/* The one list of the fields that every object has. The JSON of `objects`, the `objects` table of
 * the exports and the viewer's rows are all written from it. What only some objects have, such as
 * an extent or tags, is in object_json.h. */
#ifndef GPUNAMES_CLI_OUTPUT_OBJECT_FIELDS_H
#define GPUNAMES_CLI_OUTPUT_OBJECT_FIELDS_H

#include "model/process.h"

typedef enum ValueType {
    VALUE_NUMBER,
    VALUE_HANDLE, /* A number that is written as hexadecimal text. */
    VALUE_TEXT,
    VALUE_WORD, /* A text that many objects share, so the page stores it once. */
    VALUE_SITE, /* A call site, which each output spells out in its own way. */
} ValueType;

/* The field's type says which member holds the value. */
typedef struct FieldValue {
    union {
        uint64_t number;
        const char *text;
    };
    bool is_null;
} FieldValue;

enum {
    IN_JSON = 1 << 0,
    IN_SHEET = 1 << 1,
    IN_PAGE = 1 << 2,
};

typedef struct ObjectField {
    const char *name; /* NULL ends the list. */
    ValueType type;
    unsigned outputs; /* The IN_ bits of the outputs that have this field. */
    /* A text belongs to the recording, or lies in `scratch` until the next call. A site has no
     * such function: ask object_site(), which reads symbols and is therefore slow at first. */
    FieldValue (*read)(const Object *object, Text *scratch);
} ObjectField;

/* The order is that of the exported columns, which scripts rely on. Add new fields at the end. */
extern const ObjectField object_fields[];

#endif
