#include "vulkan/gpu/faults/faults.h"
#include "capture/format_gpu.h"
#include "track/blocks.h"
#include "vulkan/gpu/faults/bindings.h"
#include "vulkan/newer.h"

#include <inttypes.h>
#include <stdio.h>

enum {
    MOST_FAULTS = 32,
    MOST_VENDOR_INFOS = 8,
    /* A device that keeps faulting must not keep its loss from being reported. */
    MOST_REPORTS_READ = 4096,
    MOST_OBSERVED_BEFORE_A_LOSS = 32,
};

static void add_text(Text *blocks, const char *text, size_t most) {
    blocks_add(blocks, CAPTURE_BLOCK_MESSAGE_TEXT, 0, text, strnlen(text, most));
}

static void add_address(const Device *device, Text *blocks,
                        const VkDeviceFaultAddressInfoEXT *address) {
    CaptureFaultAddress fault = {.address = address->reportedAddress,
                                 .precision = address->addressPrecision,
                                 .kind = address->addressType};
    blocks_add(blocks, CAPTURE_BLOCK_FAULT, 0, &fault, sizeof fault);
    bindings_describe_fault(device, &fault, blocks);
}

static void add_vendor_info(Text *blocks, const VkDeviceFaultVendorInfoEXT *info) {
    char text[VK_MAX_DESCRIPTION_SIZE + 64];
    snprintf(text, sizeof text, "%.*s (code 0x%" PRIx64 ", data 0x%" PRIx64 ")",
             (int)sizeof info->description, info->description, info->vendorFaultCode,
             info->vendorFaultData);
    add_text(blocks, text, sizeof text);
}

static void read_fault_info(const Device *device, Text *blocks) {
    PFN_vkGetDeviceFaultInfoEXT get = device->next.vkGetDeviceFaultInfoEXT;
    VkDeviceFaultCountsEXT counts = {.sType = VK_STRUCTURE_TYPE_DEVICE_FAULT_COUNTS_EXT};
    if (!get || get(device->handle, &counts, NULL) < 0)
        return;
    VkDeviceFaultAddressInfoEXT addresses[MOST_FAULTS] = {0};
    VkDeviceFaultVendorInfoEXT vendor_infos[MOST_VENDOR_INFOS] = {0};
    if (counts.addressInfoCount > MOST_FAULTS)
        counts.addressInfoCount = MOST_FAULTS;
    if (counts.vendorInfoCount > MOST_VENDOR_INFOS)
        counts.vendorInfoCount = MOST_VENDOR_INFOS;
    counts.vendorBinarySize = 0;
    VkDeviceFaultInfoEXT info = {.sType = VK_STRUCTURE_TYPE_DEVICE_FAULT_INFO_EXT,
                                 .pAddressInfos = counts.addressInfoCount ? addresses : NULL,
                                 .pVendorInfos = counts.vendorInfoCount ? vendor_infos : NULL};
    if (get(device->handle, &counts, &info) < 0)
        return;
    add_text(blocks, info.description, sizeof info.description);
    for (uint32_t i = 0; info.pVendorInfos && i < counts.vendorInfoCount && i < MOST_VENDOR_INFOS;
         i++)
        add_vendor_info(blocks, &vendor_infos[i]);
    for (uint32_t i = 0; info.pAddressInfos && i < counts.addressInfoCount && i < MOST_FAULTS; i++)
        add_address(device, blocks, &addresses[i]);
}

static void add_report(const Device *device, Text *blocks, const FaultReport *report) {
    static const char timeout[] = "the GPU timed out";
    static const char overflow[] = "there were earlier faults, whose reports are gone";
    if (report->flags & NEWER_FAULT_OVERFLOW)
        add_text(blocks, overflow, sizeof overflow);
    add_text(blocks, report->description, sizeof report->description);
    if (report->flags & NEWER_FAULT_WATCHDOG_TIMEOUT)
        add_text(blocks, timeout, sizeof timeout);
    if (report->flags & NEWER_FAULT_VENDOR)
        add_vendor_info(blocks, &report->vendor);
    if (report->flags & NEWER_FAULT_MEMORY_ADDRESS)
        add_address(device, blocks, &report->address);
    if (report->flags & NEWER_FAULT_INSTRUCTION_ADDRESS)
        add_address(device, blocks, &report->instruction);
}

/* Reports come oldest first, and the last one is that of the loss. */
static void read_fault_reports(const Device *device, Text *blocks) {
    for (uint32_t i = 0; device->next.vkGetDeviceFaultReportsKHR && i < MOST_REPORTS_READ; i++) {
        FaultReport report = {.base.sType = (VkStructureType)NEWER_FAULT_REPORT};
        uint32_t count = 1;
        VkResult result =
            device->next.vkGetDeviceFaultReportsKHR(device->handle, 0, &count, (void *)&report);
        if ((result != VK_SUCCESS && result != VK_INCOMPLETE) || !count)
            return;
        if (i < MOST_FAULTS || report.flags & NEWER_FAULT_DEVICE_LOST)
            add_report(device, blocks, &report);
        if (report.flags & NEWER_FAULT_DEVICE_LOST)
            return;
    }
}

void faults_describe(const Device *device, Text *blocks) {
    if (device->fault_source == FAULTS_FROM_INFO)
        read_fault_info(device, blocks);
    else if (device->fault_source == FAULTS_FROM_REPORTS)
        read_fault_reports(device, blocks);
}

void faults_observe(const Device *device, VkDevice handle, uint64_t timeout, const uint32_t *count,
                    const void *reports) {
    static uint32_t observed;
    if (device->fault_source != FAULTS_FROM_PROGRAM || !device->owner.scope || !reports)
        return;
    Text blocks = {0};
    for (const FaultReport *report = reports; report < (const FaultReport *)reports + *count;
         report++) {
        uint32_t most =
            MOST_OBSERVED_BEFORE_A_LOSS * (report->flags & NEWER_FAULT_DEVICE_LOST ? 2 : 1);
        if (atomic_get32(&observed) >= most)
            continue;
        atomic_add32(&observed, 1);
        add_report(device, &blocks, report);
    }
    if (blocks.length) {
        history_write(history_pinned_lock(), CAPTURE_RECORD_FAULT_REPORT, &device->owner.id,
                      sizeof device->owner.id, blocks.bytes, blocks.length);
        history_pinned_unlock();
    }
    text_free(&blocks);
}
