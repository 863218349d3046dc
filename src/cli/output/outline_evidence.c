/* The evidence of a crash report: the driver, and what lay at the address of a fault. */
#include "analysis/crash_evidence.h"
#include "base/units.h"
#include "cli/output/outline.h"
#include "model/object.h"

#include <inttypes.h>

enum {
    MOST_DRIVERS = 4
};

static const char *earlier(Outline *outline, const Crash *crash, const char *what,
                           CaptureMoment then) {
    uint64_t now = crash->incident->facts.at.ticks;
    if (!then.ticks || then.ticks >= now)
        return "";
    uint64_t ns = process_ns(crash->process, now) - process_ns(crash->process, then.ticks);
    return arena_printf(&outline->arena, ", %s %s earlier, in frame %u", what,
                        duration_text(ns).text, then.frame);
}

static const char *mention_holder(Outline *outline, const Crash *crash, const FaultHolder *holder) {
    if (holder->object)
        return outline_mention(outline, holder->object);
    const char *type = holder->range.type ? crash->process->types[holder->range.type].name : NULL;
    return arena_printf(&outline->arena, "%s 0x%" PRIx64 ", which the capture does not have",
                        type ? type : "object", holder->range.object.handle);
}

/* A reported range may be any part of its object, so an offset in it need not be one in that. */
static void outline_holder(Outline *outline, const Crash *crash, const Fault *fault,
                           const FaultHolder *holder) {
    const CaptureFaultRange *range = &holder->range;
    const Object *object = holder->object;
    uint64_t offset = fault->facts.address - range->address;
    bool is_whole = object && object_size(object) && range->size >= object_size(object);
    const char *place = offset < range->size
                            ? arena_printf(&outline->arena, "at offset %" PRIu64 " of", offset)
                            : "within its precision of";
    const char *gone = object && object->state == STATE_DESTROYED
                           ? earlier(outline, crash, "destroyed", object->ended)
                           : "";
    outline_add(outline, 2, TONE_HEADING, "%s %s%s (%s)%s", place,
                is_whole || !holder->is_reported ? ""
                : range->is_internal             ? "the driver's memory for "
                                                 : "a range of ",
                mention_holder(outline, crash, holder), size_text(range->size).text,
                *gone ? gone : earlier(outline, crash, "unbound", range->unbound))
        ->object = object;
}

static void outline_fault(Outline *outline, const Crash *crash, const Fault *fault) {
    outline_add(outline, 1, TONE_PLAIN, "%s at 0x%" PRIx64 " (precision %s)", fault_word(fault),
                fault->facts.address, size_text(fault->facts.precision).text);
    for (size_t i = 0; i < fault->holders.count; i++)
        outline_holder(outline, crash, fault, &fault->holders.items[i]);
    if (fault->search.left_out)
        outline_add(outline, 2, TONE_FAINT, "and of %s",
                    counted(fault->search.left_out, "more range").text);
    if (fault->search.lacks_bound)
        outline_add(outline, 2, TONE_FAINT, "some bound ranges could not be kept, and may hold it");
    else if (!fault->holders.count)
        outline_add(outline, 2, TONE_FAINT, "%s",
                    fault->was_searched
                        ? "in no range that the driver reports as bound, or unbound lately"
                        : "in no buffer that has a device address");
}

void outline_faults(Outline *outline, const Crash *crash) {
    Faults faults;
    faults_make(&faults, crash);
    for (size_t i = 0; i < faults.remarks.count; i++)
        outline_add(outline, 1, TONE_PLAIN, "the driver says: %s",
                    outline_excerpt(outline, faults.remarks.items[i]));
    for (size_t i = 0; i < faults.list.count; i++)
        outline_fault(outline, crash, &faults.list.items[i]);
    faults_free(&faults);
}

/* Devices of one GPU share a line. The lines of drivers start at `first`. */
static void outline_driver(Outline *outline, const Object *device, size_t first) {
    Text driver = {0};
    if (outline->lines.count - first < MOST_DRIVERS && device_describe_driver(device, &driver)) {
        const OutlineLine *line =
            outline_add(outline, 0, TONE_PLAIN, "GPU: %s; driver: %s",
                        outline_excerpt(outline, object_detail(device)),
                        outline_excerpt(outline, bytes_of(must_string(&driver))));
        for (const OutlineLine *other = outline->lines.items + first; other < line; other++)
            outline->lines.count -= strcmp(other->text, line->text) == 0;
    }
    text_free(&driver);
}

void outline_drivers(Outline *outline, const Crash *crash) {
    const Process *process = crash->process;
    size_t first = outline->lines.count;
    if (crash->incident)
        outline_driver(outline, crash_device_of(crash, crash->incident->facts.object), first);
    for (size_t i = 0; !crash->incident && i < process->objects.count; i++)
        if (object_role(&process->objects.items[i]) == CAPTURE_ROLE_DEVICE)
            outline_driver(outline, &process->objects.items[i], first);
}
