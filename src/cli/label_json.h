#ifndef GPUNAMES_CLI_LABEL_JSON_H
#define GPUNAMES_CLI_LABEL_JSON_H

#include "analysis/labels.h"
#include "cli/json.h"

/* Its fields but for the path, without braces. */
void json_label(Json *json, const LabelNode *node);

#endif
