/* The settings of a recording. settings.def is the one table that defines them. */
#ifndef GPUNAMES_TRACK_SETTINGS_H
#define GPUNAMES_TRACK_SETTINGS_H

#include "os/file.h"

typedef struct Settings {
    char output[OS_PATH_MAX]; /* the capture folder; empty: a new one in the working folder */
    bool stacks;
    uint64_t max_size;
} Settings;

/* A setting that the program gave through its graphics API, with its value as text. */
typedef struct ProgramSetting {
    const char *key;
    const char *value;
} ProgramSetting;

/* Fills in each setting from the first of these that has a good value: the environment,
 * vk_layer_settings.txt, the program, the default. `warn` gets one inert line for each problem. */
void settings_load(Settings *settings, const ProgramSetting *from_program, size_t count,
                   void (*warn)(const char *line));

#endif
