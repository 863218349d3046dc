#include "d3d/recording.h"
#include "capture/format_direct3d.h"
#include "d3d/code_ranges.h"
#include "d3d/reports.h"
#include "d3d/types.h"

bool recording_start(void) {
    static uint32_t has_run;
    static const char *const hooks[] = {"gpunames-d3d", "renderdoc.", NULL};
    static const TrackedApi direct3d = {
        .api = CAPTURE_API_DIRECT3D, .describe = types_describe, .modules_to_look_past = hooks};
    Settings settings;
    settings_load(&settings, NULL, 0, tracker_warn_of_setting);
    /* The capture claims these only once it has a device that honours them. `validate` stays: it
     * applies to a Vulkan driver that Direct3D runs on, and reports say so if there is none. */
    settings.auto_name = settings.gpu_time = settings.breadcrumbs = settings.passes = false;
    settings.hang_timeout = 0;
    code_ranges_pin_runtime();
    if (settings.log)
        objects_observe(report_event);
    /* Hooking may have failed before there was a capture to say so. */
    uint32_t earlier_faults = atomic_get32(&capture_header->faults);
    bool is_started = tracker_start(&direct3d, &settings);
    atomic_or32(&capture_header->faults, earlier_faults);
    if (!atomic_swap32(&has_run, true))
        atomic_or32(&capture_header->options, CAPTURE_OPTIONS_LACKING(CAPTURE_DEVICE_OPTIONS));
    return is_started;
}
