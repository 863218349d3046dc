#include "progress/incidents.h"
#include "base/say.h"
#include "track/describe.h"
#include "track/messages.h"
#include "vulkan/debug_utils/own_calls.h"
#include "vulkan/debug_utils/reports.h"
#include "progress/watchdog.h"
#include "vulkan/lifetimes.h"

enum {
    PINNED_INCIDENTS = 16,
    MOST_FLIGHTS_KEPT = 64,
    MOST_FAULTS = 32
};

/* Kept as the object's usage. */
enum {
    SEMAPHORE_IS_TIMELINE = 1
};

void describe_semaphore(Device *device, ObjectInfo *info, const void *create_info) {
    const VkSemaphoreTypeCreateInfo *type =
        chain_find(((const VkSemaphoreCreateInfo *)create_info)->pNext,
                   VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO);
    info->usage =
        type && type->semaphoreType == VK_SEMAPHORE_TYPE_TIMELINE ? SEMAPHORE_IS_TIMELINE : 0;
    object_create(info);
}

void on_vkDestroySemaphore(Device *owner, PFN_vkDestroySemaphore next, VkDevice device,
                           VkSemaphore semaphore, const VkAllocationCallbacks *pAllocator) {
    if (owner->probes)
        os_lock(&owner->probes->semaphore_lock);
    TrackedObject *object =
        object_begin_destroy(owned_key(&owner->owner, TYPE_VkSemaphore, HANDLE_BITS(semaphore)));
    if (owner->probes)
        os_unlock(&owner->probes->semaphore_lock);
    next(device, semaphore, pAllocator);
    object_end_destroy(object);
}

/* Appends a CaptureUnmet for each timeline semaphore that the flight still waits for. */
static void find_unmet(Probes *probes, const Flight *flight, Text *unmet) {
    const Device *device = probes->device;
    PFN_vkGetSemaphoreCounterValue get = device->next.vkGetSemaphoreCounterValueKHR
                                             ? device->next.vkGetSemaphoreCounterValueKHR
                                             : device->next.vkGetSemaphoreCounterValue;
    const SemaphoreUse *waits = (const void *)flight->waits.bytes;
    for (size_t i = 0;
         get && !atomic_get32(&device->is_lost) && i < flight->waits.length / sizeof *waits; i++) {
        os_lock(&probes->semaphore_lock);
        const TrackedObject *object =
            owned_object(&device->owner, TYPE_VkSemaphore, HANDLE_BITS(waits[i].semaphore));
        CaptureUnmet found = {{object_id(object), waits[i].value}};
        if (object && object->object.usage == SEMAPHORE_IS_TIMELINE &&
            get(device->handle, waits[i].semaphore, &found.current) == VK_SUCCESS &&
            found.current < found.wait.value)
            text_append(unmet, &found, sizeof found);
        os_unlock(&probes->semaphore_lock);
    }
}

static void write_record(uint32_t number, CaptureRecordKind kind, const void *fixed,
                         size_t fixed_size, const Text *rest) {
    bool is_pinned = number <= PINNED_INCIDENTS;
    history_write(is_pinned ? history_pinned_lock() : history_ordered_lock(), kind, fixed,
                  fixed_size, rest->bytes, rest->length);
    (is_pinned ? history_pinned_unlock : history_ordered_unlock)();
}

static void write_flight(Runway *runway, const Flight *flight, uint32_t number) {
    Text rest = {0};
    find_unmet(runway->probes, flight, &rest);
    CaptureIncidentWork work = {.flight = flight_progress(runway, flight),
                                .number = number,
                                .unmet_count = (uint32_t)(rest.length / sizeof(CaptureUnmet))};
    text_append(&rest, &flight->event, sizeof flight->event);
    text_append(&rest, flight->blocks.bytes, flight->blocks.length);
    if (!rest.failed)
        write_record(number, CAPTURE_RECORD_INCIDENT_WORK, &work, sizeof work, &rest);
    text_free(&rest);
}

/* A reset may signal the fences of the work that it abandons, and the loss is told only at the next
 * submission. So work that has seemed to finish since the last good one may be the cause. */
static void write_work(Runway *runway, const CaptureIncident *incident) {
    watcher_settle_doubts(runway);
    const Flight *flight = incident->kind == CAPTURE_INCIDENT_LOST ? runway->oldest_doubtful : NULL;
    for (int count = 0; count < MOST_FLIGHTS_KEPT && flight; count++, flight = flight->next)
        write_flight(runway, flight, incident->number);
    flight = NULL;
    for (int count = 0; count < MOST_FLIGHTS_KEPT && (flight = runway_next(runway, flight));
         count++)
        write_flight(runway, flight, incident->number);
}

/* Not to the program's messengers: a callback must run in the thread of a call that it made. */
static void tell(CaptureSeverity severity, const char *id, const TrackedObject *object,
                 const char *problem) {
    Text text = {0};
    object_describe(object, &text);
    text_append_string(&text, problem);
    message_record_own(severity, id, object, text_string(&text));
    if (!report_has_launcher())
        say("%s; see gpunames crash [%s]", text_string(&text), id);
    text_free(&text);
}

static void write_incident(CaptureIncident incident, const Text *blocks) {
    const TrackerThread *thread = tracker_thread();
    incident.at = thread ? tracker_now(thread) : (CaptureMoment){os_ticks()};
    write_record(incident.number, CAPTURE_RECORD_INCIDENT, &incident, sizeof incident, blocks);
    capture_note_time();
}

/* All of the device's queues are in it: one may be stuck for another's sake. */
static uint32_t record(const Device *device, CaptureIncident incident, const Text *blocks) {
    static uint32_t last_number;
    incident.number = atomic_add32(&last_number, 1) + 1;
    for (Runway *runway = device->probes ? atomic_get_pointer(&device->probes->runways) : NULL;
         runway; runway = runway->next)
        write_work(runway, &incident);
    write_incident(incident, blocks);
    return incident.number;
}

/* The next flight at which the queue may stand instead, or NULL. Without crumbs that is any batch
 * of the call; and another thread's call may have reached the driver first. */
static const Flight *next_suspect(Runway *runway, const Flight *flight) {
    const Flight *next = runway_next(runway, flight);
    if (next && !flight->is_last && !flight->has_crumbs)
        return next;
    while (next && !flight->is_last) {
        flight = next;
        next = runway_next(runway, flight);
    }
    return next && next->is_concurrent ? next : NULL;
}

void incident_stall(Runway *runway) {
    if (runway->incident && !runway->is_waiting)
        return;
    const Flight *stuck = NULL;
    while ((stuck = runway_next(runway, stuck)) && stuck->event.serial != runway->frontier.serial)
        continue;
    Text unmet = {0};
    for (; stuck; stuck = next_suspect(runway, stuck))
        find_unmet(runway->probes, stuck, &unmet);
    bool is_waiting = unmet.length > 0;
    text_free(&unmet);
    if (runway->incident) {
        /* The semaphore has come: the work gets its own time. */
        if (!is_waiting) {
            incident_end(runway);
            runway->stalled_ns = 0;
        }
        return;
    }
    const TrackedObject *queue = runway->queue->object;
    runway->is_waiting = is_waiting;
    runway->incident = record(
        runway->probes->device,
        (CaptureIncident){.object = object_id(queue),
                          runway->stalled_ns,
                          .kind = is_waiting ? CAPTURE_INCIDENT_WAIT : CAPTURE_INCIDENT_HANG},
        &(Text){0});
    if (is_waiting)
        tell(CAPTURE_SEVERITY_WARNING, "GPUNAMES-wait", queue, " is waiting for a semaphore");
    else
        tell(CAPTURE_SEVERITY_ERROR, "GPUNAMES-hang", queue, " makes no progress");
    atomic_add32(&capture_header->incidents, 1);
}

void incident_end(Runway *runway) {
    if (runway->incident)
        write_incident((CaptureIncident){.object = object_id(runway->queue->object),
                                         runway->stalled_ns,
                                         runway->incident,
                                         CAPTURE_INCIDENT_RESUMED},
                       &(Text){0});
    runway->incident = 0;
}

static void add_faults(const Device *device, Text *blocks) {
    PFN_vkGetDeviceFaultInfoEXT get = device->next.vkGetDeviceFaultInfoEXT;
    VkDeviceFaultCountsEXT counts = {VK_STRUCTURE_TYPE_DEVICE_FAULT_COUNTS_EXT};
    if (!device->reports_faults || !get || get(device->handle, &counts, NULL) < 0)
        return;
    VkDeviceFaultAddressInfoEXT addresses[MOST_FAULTS];
    counts = (VkDeviceFaultCountsEXT){
        counts.sType, NULL,
        counts.addressInfoCount < MOST_FAULTS ? counts.addressInfoCount : MOST_FAULTS};
    VkDeviceFaultInfoEXT info = {VK_STRUCTURE_TYPE_DEVICE_FAULT_INFO_EXT,
                                 .pAddressInfos = counts.addressInfoCount ? addresses : NULL};
    if (get(device->handle, &counts, &info) < 0)
        return;
    blocks_add(blocks, CAPTURE_BLOCK_MESSAGE_TEXT, 0, info.description,
               strnlen(info.description, sizeof info.description));
    for (uint32_t i = 0; info.pAddressInfos && i < counts.addressInfoCount && i < MOST_FAULTS;
         i++) {
        CaptureFaultAddress fault = {addresses[i].reportedAddress, addresses[i].addressPrecision,
                                     addresses[i].addressType};
        blocks_add(blocks, CAPTURE_BLOCK_FAULT, 0, &fault, sizeof fault);
    }
}

void device_lost_locked(Device *device, const char *command) {
    if (!device->owner.object || atomic_swap32(&device->is_lost, true))
        return;
    Text blocks = {0};
    blocks_add(&blocks, CAPTURE_BLOCK_DETAIL, 0, command, strlen(command));
    TrackerThread *thread = own_calls_begin();
    add_faults(device, &blocks);
    own_calls_end(thread);
    record(device, (CaptureIncident){.object = device->owner.id, .kind = CAPTURE_INCIDENT_LOST},
           &blocks);
    tell(CAPTURE_SEVERITY_ERROR, "GPUNAMES-device-lost", device->owner.object, " is lost");
    atomic_add32(&capture_header->incidents, 1);
    text_free(&blocks);
}

/* The lock also makes the program wait for a report that the watcher is writing: it may abort. */
void device_lost(Device *device, const char *command) {
    Probes *probes = device->probes;
    if (probes)
        os_lock(&probes->collect_lock);
    device_lost_locked(device, command);
    if (probes)
        os_unlock(&probes->collect_lock);
}
