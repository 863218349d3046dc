/* Writes objects as the JSON that `objects` and `leaks` print. It only borrows the objects. */
#ifndef GPUNAMES_CLI_OUTPUT_OBJECT_JSON_H
#define GPUNAMES_CLI_OUTPUT_OBJECT_JSON_H

#include "analysis/groups.h"
#include "cli/output/json.h"
#include "cli/output/object_fields.h"
#include "model/stacks.h"

/* Writes the value of an ObjectField of any type but VALUE_SITE. */
void json_field(Json *json, const char *key, ValueType type, FieldValue value);
/* All fields are null for a NULL symbol. */
void json_symbol(Json *json, const char *key, const Symbol *symbol);
/* Writes what only some objects have, such as a shape, bindings and tags, into a JSON object that
 * the caller has opened. */
void json_object_details(Json *json, const Object *object, size_t most_tag_bytes);

/* Writes what a group's objects share, from their type to their process, into an open object. */
void json_group(Json *json, const Group *group);

/* Prints one line for each object, on standard output. */
void print_objects_as_json(const ObjectList *objects);

#endif
