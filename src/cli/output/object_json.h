/* Objects as the JSON that `objects` and `leaks` print. */
#ifndef GPUNAMES_CLI_OUTPUT_OBJECT_JSON_H
#define GPUNAMES_CLI_OUTPUT_OBJECT_JSON_H

#include "model/stacks.h"
#include "cli/output/json.h"

/* All fields are null for a NULL symbol. */
void json_symbol(Json *json, const char *key, const Symbol *symbol);
/* The fields, without braces, of what only some objects have: shape, bindings, tags and so on. */
void json_entity_details(Json *json, const Entity *entity, size_t most_tag_bytes);

/* One line for each, on standard output. */
void print_entities_as_json(const EntityList *entities);

#endif
