/* The name that a shader's own code gives it. The code is foreign: a reader stays within its size
 * and takes any alignment. Nothing here has state, so any thread may call it. */
#ifndef GPUNAMES_TRACK_SHADERS_CODE_NAME_H
#define GPUNAMES_TRACK_SHADERS_CODE_NAME_H

#include "base/bytes.h"
#include "capture/format.h"

#include <stdint.h>

enum {
    CODE_NAME_MOST = 200 /* bytes */
};

typedef struct CodeName {
    CaptureCodeOrigin origin;
    char text[CODE_NAME_MOST + 1]; /* It is never empty. */
} CodeName;

/* Makes "fragment 0c41d2e7". The number always folds in a pattern (base/pattern.h). */
CodeName code_name_from_hash(const char *stage, uint32_t hash);
/* The same in every run and on every machine. */
uint32_t code_hash(Bytes code);

/* These return false, and leave the name alone, if the text says nothing of the shader. A file goes
 * by its base name, which does not depend on where the program was built. */
bool code_name_from_file(CodeName *name, Bytes path);
bool code_name_from_entry_point(CodeName *name, Bytes entry_point);

/* Narrows a module's name to the entry point that a stage uses, which may be NULL. */
void code_name_choose_entry_point(CodeName *name, const char *entry_point);

#endif
