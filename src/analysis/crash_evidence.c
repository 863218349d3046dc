#include "analysis/crash_evidence.h"
#include "model/object.h"

enum {
    MOST_BUFFERS = 8,
    /* A damaged file may have any number, and each costs a pass over the objects. */
    MOST_FAULTS = 128,
    VENDOR_NVIDIA = 0x10de,
    VENDOR_INTEL = 0x8086,
    DRIVER_NVIDIA = 4,
    DRIVER_INTEL_WINDOWS = 5,
};

static uint64_t end_of(const Object *object) {
    return object->state == STATE_LIVE ? UINT64_MAX : object->ended.ticks;
}

static int compare_latest_end_first(const void *left, const void *right) {
    return COMPARE(end_of(((const FaultHolder *)right)->object),
                   end_of(((const FaultHolder *)left)->object));
}

static bool has_holder(const Fault *fault, const Object *object) {
    for (size_t i = 0; i < fault->holders.count; i++)
        if (fault->holders.items[i].object == object)
            return true;
    return false;
}

/* Adds the buffers whose device address matches, unless the driver has named them already. */
static void add_buffers(Fault *fault, const Crash *crash) {
    const Process *process = crash->process;
    const CaptureIncident *incident = &crash->incident->facts;
    uint64_t slack = fault->facts.precision ? fault->facts.precision - 1 : 0;
    LIST_OF(FaultHolder) found = {0};
    uint64_t address;
    for (size_t i = 0; i < process->objects.count; i++) {
        const Object *object = &process->objects.items[i];
        if (object->facts.parent == incident->object &&
            object->facts.created.ticks <= incident->at.ticks &&
            object_attribute(object, CAPTURE_BLOCK_ADDRESS, &address, sizeof address) &&
            address <= (fault->facts.address | slack) &&
            (fault->facts.address & ~slack) < address + object->facts.size &&
            !has_holder(fault, object))
            *LIST_PUSH(found) = (FaultHolder){
                .range = {.address = address, .size = object->facts.size}, .object = object};
    }
    LIST_SORT(found, compare_latest_end_first);
    for (size_t i = 0; i < found.count; i++) {
        if (i < MOST_BUFFERS)
            *LIST_PUSH(fault->holders) = found.items[i];
        else
            fault->search.left_out++;
    }
    free(found.items);
}

static void add_remark(Faults *faults, Bytes text) {
    const Bytes *last =
        faults->remarks.count ? &faults->remarks.items[faults->remarks.count - 1] : NULL;
    if (text.size &&
        !(last && last->size == text.size && memcmp(last->data, text.data, text.size) == 0))
        *LIST_PUSH(faults->remarks) = text;
}

static void add_blocks(Faults *faults, const Process *process, Bytes blocks) {
    Fault *fault = NULL;
    for (Block block; faults->list.count < MOST_FAULTS && bytes_take_block(&blocks, &block);) {
        CaptureFaultAddress address;
        CaptureFaultRange range;
        if (block.kind == CAPTURE_BLOCK_MESSAGE_TEXT) {
            add_remark(faults, block.content);
        } else if (block.kind == CAPTURE_BLOCK_FAULT &&
                   bytes_take(&block.content, &address, sizeof address)) {
            fault = LIST_PUSH(faults->list);
            *fault = (Fault){.facts = address};
        } else if (fault && block.kind == CAPTURE_BLOCK_FAULT_RANGE &&
                   bytes_take(&block.content, &range, sizeof range)) {
            range.type = range.type < PROCESS_MAX_TYPES ? range.type : 0;
            *LIST_PUSH(fault->holders) =
                (FaultHolder){.range = range,
                              .object = process_object(process, range.object.id),
                              .is_reported = true};
        } else if (fault && block.kind == CAPTURE_BLOCK_FAULT_SEARCH) {
            fault->was_searched = bytes_take(&block.content, &fault->search, sizeof fault->search);
        }
    }
}

void faults_make(Faults *faults, const Crash *crash) {
    *faults = (Faults){0};
    if (!crash->incident)
        return;
    add_blocks(faults, crash->process, crash->incident->blocks);
    for (size_t i = 0; i < crash->fault_reports.count; i++) {
        Bytes report = crash->fault_reports.items[i];
        uint64_t device;
        if (bytes_take(&report, &device, sizeof device) && device == crash->incident->facts.object)
            add_blocks(faults, crash->process, report);
    }
    for (size_t i = 0; i < faults->list.count; i++)
        add_buffers(&faults->list.items[i], crash);
}

void faults_free(Faults *faults) {
    for (size_t i = 0; i < faults->list.count; i++)
        free(faults->list.items[i].holders.items);
    free(faults->list.items);
    free(faults->remarks.items);
}

const char *fault_word(const Fault *fault) {
    static const char *const words[] = {"fault",
                                        "invalid read",
                                        "invalid write",
                                        "invalid execution",
                                        "instruction pointer",
                                        "invalid instruction pointer",
                                        "faulting instruction"};
    return words[fault->facts.kind < sizeof words / sizeof *words ? fault->facts.kind : 0];
}

const Object *crash_device_of(const Crash *crash, uint64_t id) {
    const Object *object = process_object(crash->process, id);
    if (object && object_role(object) == CAPTURE_ROLE_QUEUE)
        object = process_object(crash->process, object->facts.parent);
    return object && object_role(object) == CAPTURE_ROLE_DEVICE ? object : NULL;
}

/* Most drivers pack their version as Vulkan packs its own. Two vendors' do not. */
static void append_version(Text *text, const CaptureDriver *driver, bool is_windows) {
    unsigned version = driver->version;
    if (driver->driver_id ? driver->driver_id == DRIVER_NVIDIA
                          : driver->vendor_id == VENDOR_NVIDIA && version >> 22 >= 100)
        text_printf(text, "%u.%u.%02u", version >> 22, version >> 14 & 0xff, version >> 6 & 0xff);
    else if (driver->driver_id ? driver->driver_id == DRIVER_INTEL_WINDOWS
                               : driver->vendor_id == VENDOR_INTEL && is_windows)
        text_printf(text, "%u.%u", version >> 14, version & 0x3fff);
    else
        text_printf(text, "%u.%u.%u", version >> 22, version >> 12 & 0x3ff, version & 0xfff);
}

bool device_describe_driver(const Object *device, Text *text) {
    Bytes blocks = device ? device->attributes : (Bytes){0};
    CaptureDriver driver;
    Block block;
    if (!device || !blocks_next(&blocks, CAPTURE_BLOCK_DRIVER, &driver, sizeof driver, &block) ||
        driver.name_length > block.content.size)
        return false;
    if (driver.name_length)
        text_append(text, block.content.data, driver.name_length);
    else
        text_printf(text, "vendor 0x%04x", (unsigned)driver.vendor_id);
    text_append_string(text, ", version ");
    append_version(text, &driver, device->process->header.platform == CAPTURE_PLATFORM_WINDOWS);
    if (block.content.size > driver.name_length) {
        text_append_string(text, ", ");
        text_append(text, block.content.data + driver.name_length,
                    block.content.size - driver.name_length);
    }
    text_printf(text, ", Vulkan %u.%u.%u", (unsigned)driver.api_version >> 22 & 0x7f,
                (unsigned)driver.api_version >> 12 & 0x3ff, (unsigned)driver.api_version & 0xfff);
    return true;
}
