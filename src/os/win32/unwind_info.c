/* Frame rules from the x64 unwind tables of a PE image. RtlVirtualUnwind is not used: it reads the
 * stack wherever the tables point, and does not say which words it read. */
#include "os/stack.h"
#include "os/win32/win32.h"

enum {
    REGISTER_FP = 5,
    FLAG_CHAINED = 4,
    MOST_CHAINED = 32
};

enum Operation {
    PUSH_REGISTER = 0,
    ALLOCATE_LARGE = 1,
    ALLOCATE_SMALL = 2,
    SET_FRAME_REGISTER = 3,
    SAVE_REGISTER = 4,
    SAVE_REGISTER_FAR = 5,
    EPILOG = 6,
    SAVE_VECTOR = 8,
    SAVE_VECTOR_FAR = 9,
};

/* Addresses are from the image's base. */
typedef struct Function {
    uint32_t start, end, info;
} Function;

typedef struct Info {
    uint8_t version_and_flags;
    uint8_t prolog_size;
    uint8_t slot_count;
    uint8_t frame_register_and_offset;
} Info;

/* The prolog, as far as it has been undone. */
typedef struct Frame {
    OsBase base, fp_base;
    int64_t offset, fp_offset;
} Frame;

/* Whether the bytes lie in one section that has all the `traits`. Protected programs take the
 * access to their own pages away, so the system is asked too. */
static bool image_has(const OsModule *module, uint64_t offset, size_t size, DWORD traits) {
    const IMAGE_NT_HEADERS *headers = win32_headers((const void *)module->base);
    const IMAGE_SECTION_HEADER *sections = IMAGE_FIRST_SECTION(headers);
    for (WORD i = 0; i < headers->FileHeader.NumberOfSections; i++) {
        uint64_t inside = offset - sections[i].VirtualAddress;
        if (inside < sections[i].Misc.VirtualSize)
            return size <= sections[i].Misc.VirtualSize - inside &&
                   (sections[i].Characteristics & traits) == traits &&
                   os_page_is_readable(module->base + (uintptr_t)offset) &&
                   os_page_is_readable(module->base + (uintptr_t)offset + size - 1);
    }
    return false;
}

bool os_module_has_code(const OsModule *module, uintptr_t address, size_t size) {
    return image_has(module, address - module->base, size, IMAGE_SCN_MEM_EXECUTE);
}

static bool read_image(const OsModule *module, uint64_t offset, void *to, size_t size) {
    if (size && !image_has(module, offset, size, IMAGE_SCN_MEM_READ))
        return false;
    memcpy(to, (const void *)(module->base + (uintptr_t)offset), size);
    return true;
}

static bool find_function(const OsModule *module, uint64_t offset, Function *function) {
    IMAGE_DATA_DIRECTORY table =
        win32_headers((const void *)module->base)
            ->OptionalHeader.DataDirectory[IMAGE_DIRECTORY_ENTRY_EXCEPTION];
    for (size_t low = 0, high = table.Size / sizeof *function; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (!read_image(module, table.VirtualAddress + middle * sizeof *function, function,
                        sizeof *function))
            return false;
        if (offset < function->start)
            high = middle;
        else if (offset >= function->end)
            low = middle + 1;
        else
            return true;
    }
    return false;
}

/* 0 for what is not known, and for the frame of an interrupt or exception. */
static unsigned slots_of(unsigned operation, unsigned detail) {
    static const uint8_t counts[16] = {[PUSH_REGISTER] = 1,  [ALLOCATE_LARGE] = 2,
                                       [ALLOCATE_SMALL] = 1, [SET_FRAME_REGISTER] = 1,
                                       [SAVE_REGISTER] = 2,  [SAVE_REGISTER_FAR] = 3,
                                       [EPILOG] = 1,         [SAVE_VECTOR] = 2,
                                       [SAVE_VECTOR_FAR] = 3};
    return counts[operation] + (operation == ALLOCATE_LARGE && detail);
}

/* Undoes the steps of a prolog that lie within the first `done` bytes, last first. */
static bool undo_prolog(Frame *frame, Info info, const uint16_t *slots, uint64_t done) {
    unsigned frame_register = info.frame_register_and_offset & 0xf;
    int64_t frame_offset = -16 * (int64_t)(info.frame_register_and_offset >> 4);
    /* Registers that are saved with a move are placed from the bottom of the fixed frame. */
    OsBase fixed_base = frame_register ? OS_BASE_FP : frame->base;
    int64_t fixed_offset = frame_register ? frame_offset : frame->offset;
    if (frame_register && frame_register != REGISTER_FP)
        return false;
    for (unsigned at = 0, count; at < info.slot_count; at += count) {
        unsigned operation = slots[at] >> 8 & 0xf;
        unsigned detail = slots[at] >> 12;
        count = slots_of(operation, detail);
        if (!count || at + count > info.slot_count)
            return false;
        if ((slots[at] & 0xffU) > done)
            continue;
        int64_t operand = count == 3   ? slots[at + 1] | (int64_t)slots[at + 2] << 16
                          : count == 2 ? 8 * (int64_t)slots[at + 1]
                                       : 8 * (int64_t)detail + 8;
        if (operation == PUSH_REGISTER && detail == REGISTER_FP) {
            frame->fp_base = frame->base;
            frame->fp_offset = frame->offset;
        } else if ((operation == SAVE_REGISTER || operation == SAVE_REGISTER_FAR) &&
                   detail == REGISTER_FP) {
            frame->fp_base = fixed_base;
            frame->fp_offset = fixed_offset + operand;
        }
        if (operation == PUSH_REGISTER) {
            frame->offset += 8;
        } else if (operation == ALLOCATE_LARGE || operation == ALLOCATE_SMALL) {
            frame->offset += operand;
        } else if (operation == SET_FRAME_REGISTER) {
            frame->base = OS_BASE_FP;
            frame->offset = frame_offset;
        }
    }
    return true;
}

static OsFrameRule rule_of(const Frame *frame) {
    int64_t cfa_offset = frame->offset + 8;
    if (cfa_offset > INT32_MAX || frame->fp_offset > INT32_MAX)
        return (OsFrameRule){0};
    return (OsFrameRule){.cfa_offset = (int32_t)cfa_offset,
                         .fp_offset = (int32_t)frame->fp_offset,
                         .cfa_base = (uint8_t)frame->base,
                         .fp_base = (uint8_t)frame->fp_base};
}

/* A function that has no entry is a leaf, and so cannot have made a call. */
OsFrameRule os_frame_rule(const OsModule *module, uintptr_t address) {
    Function function;
    uint64_t offset = address - module->base;
    if (module->is_anonymous || !find_function(module, offset - 1, &function))
        return (OsFrameRule){0};
    Frame frame = {.base = OS_BASE_SP, .fp_base = OS_BASE_UNCHANGED};
    uint64_t done = offset - function.start;
    for (int link = 0; link < MOST_CHAINED; link++, done = UINT64_MAX) {
        Info info;
        uint16_t slots[UINT8_MAX] = {0};
        uint64_t first_slot = (uint64_t)function.info + sizeof info;
        if (!read_image(module, function.info, &info, sizeof info) ||
            (info.version_and_flags & 7U) - 1 > 1 ||
            !read_image(module, first_slot, slots, info.slot_count * sizeof *slots) ||
            !undo_prolog(&frame, info, slots, done))
            break;
        if (!(info.version_and_flags >> 3 & FLAG_CHAINED))
            return rule_of(&frame);
        size_t padded_count = (info.slot_count + 1U) & ~1U;
        if (!read_image(module, first_slot + padded_count * sizeof *slots, &function,
                        sizeof function))
            break;
    }
    return (OsFrameRule){0};
}
