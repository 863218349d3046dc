/* What the files of the `doctor` command share. Each check prints its own result, and the Doctor
 * remembers only whether one has failed. */
#ifndef GPUNAMES_CLI_COMMANDS_DOCTOR_CHECKS_H
#define GPUNAMES_CLI_COMMANDS_DOCTOR_CHECKS_H

#include "cli/output/json.h"

typedef enum Health {
    HEALTH_OK,
    HEALTH_NOTE, /* gpunames works, but one part of it does not. */
    HEALTH_FAILED,
} Health;

typedef struct Doctor {
    bool wants_json;
    bool has_failed;
} Doctor;

/* Prints one finding at once, since the next check may crash in a driver. `mend` may be NULL. */
void doctor_report(Doctor *doctor, const char *check, Health health, const char *mend,
                   const char *format, ...) OS_PRINTF(5, 6);

/* Checks the loader, the drivers and our layer by creating a device with them. */
void doctor_check_vulkan(Doctor *doctor);

#endif
