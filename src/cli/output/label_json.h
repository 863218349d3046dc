#ifndef GPUNAMES_CLI_OUTPUT_LABEL_JSON_H
#define GPUNAMES_CLI_OUTPUT_LABEL_JSON_H

#include "analysis/labels/labels.h"
#include "cli/output/json.h"

/* Its fields but for the path, without braces. */
void json_label(Json *json, const LabelNode *node);

#endif
