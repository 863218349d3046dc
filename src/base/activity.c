#include "base/activity.h"

static ProgressListener *current_listener;

void progress_listen(ProgressListener *listener) {
    current_listener = listener;
}

void progress_report(const char *activity, uint64_t done) {
    if (current_listener)
        current_listener(activity, done);
}
