/* What is known of a crash beyond its labels: the driver, and the objects at the addresses where a
 * lost device faulted. The results point into the crash and its process, which must outlive them.
 */
#ifndef GPUNAMES_ANALYSIS_CRASH_EVIDENCE_H
#define GPUNAMES_ANALYSIS_CRASH_EVIDENCE_H

#include "analysis/crash.h"
#include "capture/format_gpu.h"

/* Something that holds a fault's address, or held it. */
typedef struct FaultHolder {
    CaptureFaultRange range;
    const Object *object; /* NULL if the capture does not have it */
    bool is_reported; /* The driver gave the range. Otherwise it is a buffer's device address. */
} FaultHolder;

typedef struct Fault {
    CaptureFaultAddress facts;
    LIST_OF(FaultHolder) holders;
    bool was_searched; /* The driver reported address bindings. */
    CaptureFaultSearch search;
} Fault;

typedef struct Faults {
    LIST_OF(Bytes) remarks; /* What the driver says, with no text twice in a row. */
    LIST_OF(Fault) list;
} Faults;

/* They are those of the crash's incident, if it has one. */
void faults_make(Faults *faults, const Crash *crash);
void faults_free(Faults *faults);
/* Such as "invalid write". */
const char *fault_word(const Fault *fault);

/* The device of a queue, or the device itself. NULL if the capture does not have it. */
const Object *crash_device_of(const Crash *crash, uint64_t id);
/* Appends the name and version of the device's driver. False if they were not recorded. */
bool device_describe_driver(const Object *device, Text *text);

#endif
