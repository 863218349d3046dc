#include "base/activity.h"

static ActivityListener *current_listener;

void activity_listen(ActivityListener *listener) {
    current_listener = listener;
}

void activity_report(const char *activity, uint64_t done) {
    if (current_listener)
        current_listener(activity, done);
}
