/* The findings of `doctor`. */
#ifndef GPUNAMES_CLI_COMMANDS_DOCTOR_CHECKS_H
#define GPUNAMES_CLI_COMMANDS_DOCTOR_CHECKS_H

#include "cli/output/json.h"

typedef enum Health {
    HEALTH_OK,
    HEALTH_NOTE, /* gpunames works, but for some part */
    HEALTH_FAILED,
} Health;

typedef struct Doctor {
    bool wants_json;
    bool has_failed;
} Doctor;

/* Prints one finding at once, since the next check may crash in a driver. `mend` may be NULL. */
void doctor_report(Doctor *doctor, const char *check, Health health, const char *mend,
                   const char *format, ...) OS_PRINTF(5, 6);

/* Loader, drivers and layer, by really using them. */
void doctor_check_vulkan(Doctor *doctor);

#endif
