/* Frame rules from .eh_frame, as the x86-64 psABI and DWARF's call frame information define it.
 * Only the stack pointer, the frame pointer and the return address are followed. */
#include "os/posix/module_internal.h"
#include "os/stack.h"

#include <elf.h>

enum {
    REGISTER_FP = 6,
    REGISTER_SP = 7,
    REGISTER_RETURN = 16,
    MOST_REMEMBERED_ROWS = 8
};

enum PointerEncoding {
    POINTER_NATIVE = 0x00,
    POINTER_ULEB = 0x01,
    POINTER_U16 = 0x02,
    POINTER_U32 = 0x03,
    POINTER_U64 = 0x04,
    POINTER_SLEB = 0x09,
    POINTER_S16 = 0x0a,
    POINTER_S32 = 0x0b,
    POINTER_S64 = 0x0c,
    POINTER_FORM = 0x0f,
    POINTER_FROM_ITSELF = 0x10,
    POINTER_FROM_INDEX = 0x30,
};

enum Instruction {
    CFA_NOP = 0x00,
    CFA_SET_LOC = 0x01,
    CFA_ADVANCE_LOC1 = 0x02,
    CFA_ADVANCE_LOC2 = 0x03,
    CFA_ADVANCE_LOC4 = 0x04,
    CFA_OFFSET_EXTENDED = 0x05,
    CFA_RESTORE_EXTENDED = 0x06,
    CFA_UNDEFINED = 0x07,
    CFA_SAME_VALUE = 0x08,
    CFA_REGISTER = 0x09,
    CFA_REMEMBER_STATE = 0x0a,
    CFA_RESTORE_STATE = 0x0b,
    CFA_DEF_CFA = 0x0c,
    CFA_DEF_CFA_REGISTER = 0x0d,
    CFA_DEF_CFA_OFFSET = 0x0e,
    CFA_DEF_CFA_EXPRESSION = 0x0f,
    CFA_EXPRESSION = 0x10,
    CFA_OFFSET_EXTENDED_SF = 0x11,
    CFA_DEF_CFA_SF = 0x12,
    CFA_DEF_CFA_OFFSET_SF = 0x13,
    CFA_VAL_OFFSET = 0x14,
    CFA_VAL_OFFSET_SF = 0x15,
    CFA_VAL_EXPRESSION = 0x16,
    CFA_GNU_ARGS_SIZE = 0x2e,
    /* These three have an operand in their low bits. */
    CFA_ADVANCE_LOC = 0x40,
    CFA_OFFSET = 0x80,
    CFA_RESTORE = 0xc0,
    CFA_OPERAND = 0x3f,
};

enum Operation {
    OP_DEREF = 0x06,
    OP_BREG0 = 0x70,
};

/* Past its end it gives zeros and has failed, so that a caller checks once. */
typedef struct Reader {
    uintptr_t at;
    size_t left;
    bool failed;
} Reader;

/* Offsets are unsigned, so that those of wrong tables wrap. */
typedef struct Place {
    OsBase base;
    uint64_t offset;
} Place;

typedef struct Row {
    Place cfa, fp, return_address;
    bool cfa_is_saved;
    bool sp_has_rule;
} Row;

/* A common information entry (CIE). */
typedef struct Common {
    uint64_t code_factor, data_factor;
    uint8_t encoding;
    bool has_augmentation;
    Reader instructions;
} Common;

typedef struct Machine {
    Common common;
    uintptr_t location;
    Row row, first_row;
    Row remembered[MOST_REMEMBERED_ROWS];
    size_t remembered_count;
} Machine;

static Reader reader_at(const OsModule *module, uintptr_t address) {
    return (Reader){.at = address, .left = module_bytes_from(module, address, PF_R)};
}

static Reader take_bytes(Reader *reader, uint64_t size) {
    reader->failed |= size > reader->left;
    if (reader->failed)
        return (Reader){.failed = true};
    Reader part = {.at = reader->at, .left = (size_t)size};
    reader->at += part.left;
    reader->left -= part.left;
    return part;
}

static uint64_t take_number(Reader *reader, size_t size) {
    Reader bytes = take_bytes(reader, size);
    uint64_t number = 0;
    if (bytes.at)
        memcpy(&number, (const void *)bytes.at, size);
    return number;
}

static uint64_t take_leb(Reader *reader, bool is_signed) {
    uint64_t number = 0;
    for (unsigned shift = 0; shift < 64; shift += 7) {
        uint64_t byte = take_number(reader, 1);
        number |= (byte & 0x7f) << shift;
        if (!(byte & 0x80))
            return is_signed && byte & 0x40 ? number | UINT64_MAX << 7 << shift : number;
    }
    reader->failed = true;
    return 0;
}

static uint64_t take_in_form(Reader *reader, uint8_t encoding) {
    switch (encoding & POINTER_FORM) {
    case POINTER_NATIVE:
    case POINTER_U64:
    case POINTER_S64:
        return take_number(reader, 8);
    case POINTER_ULEB:
        return take_leb(reader, false);
    case POINTER_SLEB:
        return take_leb(reader, true);
    case POINTER_U16:
        return take_number(reader, 2);
    case POINTER_S16:
        return (uint64_t)(int16_t)take_number(reader, 2);
    case POINTER_U32:
        return take_number(reader, 4);
    case POINTER_S32:
        return (uint64_t)(int32_t)take_number(reader, 4);
    default:
        reader->failed = true;
        return 0;
    }
}

static uintptr_t take_address(Reader *reader, uint8_t encoding) {
    unsigned origin = encoding & ~POINTER_FORM;
    reader->failed |= origin && origin != POINTER_FROM_ITSELF;
    uintptr_t base = origin ? reader->at : 0;
    return base + (uintptr_t)take_in_form(reader, encoding);
}

static Reader open_entry(const OsModule *module, uintptr_t address) {
    Reader reader = reader_at(module, address);
    return take_bytes(&reader, take_number(&reader, 4));
}

/* False also for a signal's frame ('S'), which has letters that are not taken here. */
static bool read_common(Reader entry, Common *common) {
    uint64_t id = take_number(&entry, 4);
    uint64_t version = take_number(&entry, 1);
    Reader letters = entry;
    while (take_number(&entry, 1))
        continue;
    common->code_factor = take_leb(&entry, false);
    common->data_factor = take_leb(&entry, true);
    uint64_t return_register = version == 1 ? take_number(&entry, 1) : take_leb(&entry, false);
    uint64_t letter = take_number(&letters, 1);
    common->has_augmentation = letter == 'z';
    Reader data = take_bytes(&entry, common->has_augmentation ? take_leb(&entry, false) : 0);
    while (common->has_augmentation && (letter = take_number(&letters, 1))) {
        uint8_t encoding = (uint8_t)take_number(&data, 1);
        if (letter == 'R')
            common->encoding = encoding;
        else if (letter == 'P')
            take_in_form(&data, encoding);
        else if (letter != 'L')
            return false;
    }
    common->instructions = entry;
    return !entry.failed && !data.failed && !letter && id == 0 && (version == 1 || version == 3) &&
           return_register == REGISTER_RETURN;
}

static OsBase base_of(uint64_t number) {
    return number == REGISTER_SP ? OS_BASE_SP : number == REGISTER_FP ? OS_BASE_FP : OS_BASE_NONE;
}

/* Compilers write just these for realigned frames: a register plus an offset, perhaps loaded. */
static Place take_expression(Reader *reader, bool is_loaded) {
    Reader expression = take_bytes(reader, take_leb(reader, false));
    OsBase base = base_of(take_number(&expression, 1) - OP_BREG0);
    uint64_t offset = take_leb(&expression, true);
    bool is_known = (!is_loaded || take_number(&expression, 1) == OP_DEREF) && !expression.left &&
                    !expression.failed;
    return (Place){.base = is_known ? base : OS_BASE_NONE, .offset = offset};
}

static void set_register(Row *row, uint64_t number, Place place) {
    if (number == REGISTER_FP)
        row->fp = place;
    else if (number == REGISTER_RETURN)
        row->return_address = place;
    else if (number == REGISTER_SP)
        row->sp_has_rule = place.base != OS_BASE_UNCHANGED;
}

/* False for an instruction that is not about a register, or not known. */
static bool run_on_register(Machine *machine, Reader *reader, unsigned code, uint64_t number) {
    Place place = {.base = OS_BASE_NONE};
    switch (code) {
    case CFA_OFFSET:
    case CFA_OFFSET_EXTENDED:
    case CFA_OFFSET_EXTENDED_SF:
        place.base = OS_BASE_CFA;
        place.offset =
            take_leb(reader, code == CFA_OFFSET_EXTENDED_SF) * machine->common.data_factor;
        break;
    case CFA_RESTORE:
    case CFA_RESTORE_EXTENDED:
        place = number == REGISTER_FP       ? machine->first_row.fp
                : number == REGISTER_RETURN ? machine->first_row.return_address
                                            : (Place){.base = OS_BASE_UNCHANGED};
        break;
    case CFA_SAME_VALUE:
        place.base = OS_BASE_UNCHANGED;
        break;
    case CFA_EXPRESSION:
        place = take_expression(reader, false);
        break;
    case CFA_VAL_EXPRESSION:
        take_expression(reader, false);
        break;
    case CFA_REGISTER:
    case CFA_VAL_OFFSET:
    case CFA_VAL_OFFSET_SF:
        take_leb(reader, false);
        break;
    case CFA_UNDEFINED:
        break;
    default:
        return false;
    }
    set_register(&machine->row, number, place);
    return true;
}

static void define_cfa(Machine *machine, Reader *reader, unsigned code) {
    Row *row = &machine->row;
    if (code == CFA_DEF_CFA || code == CFA_DEF_CFA_SF || code == CFA_DEF_CFA_REGISTER) {
        row->cfa.base = base_of(take_leb(reader, false));
        row->cfa_is_saved = false;
    }
    if (code == CFA_DEF_CFA || code == CFA_DEF_CFA_OFFSET)
        row->cfa.offset = take_leb(reader, false);
    else if (code != CFA_DEF_CFA_REGISTER)
        row->cfa.offset = take_leb(reader, true) * machine->common.data_factor;
}

static bool run_instruction(Machine *machine, Reader *reader) {
    unsigned code = (unsigned)take_number(reader, 1);
    unsigned operand = code & CFA_OPERAND;
    switch (code > CFA_OPERAND ? code - operand : code) {
    case CFA_NOP:
        return true;
    case CFA_GNU_ARGS_SIZE:
        take_leb(reader, false);
        return true;
    case CFA_SET_LOC:
        machine->location = take_address(reader, machine->common.encoding);
        return true;
    case CFA_ADVANCE_LOC:
        machine->location += (uintptr_t)(operand * machine->common.code_factor);
        return true;
    case CFA_ADVANCE_LOC1:
    case CFA_ADVANCE_LOC2:
    case CFA_ADVANCE_LOC4:
        machine->location += (uintptr_t)(take_number(reader, 1U << (code - CFA_ADVANCE_LOC1)) *
                                         machine->common.code_factor);
        return true;
    case CFA_REMEMBER_STATE:
        if (machine->remembered_count == MOST_REMEMBERED_ROWS)
            return false;
        machine->remembered[machine->remembered_count++] = machine->row;
        return true;
    case CFA_RESTORE_STATE:
        if (machine->remembered_count == 0)
            return false;
        machine->row = machine->remembered[--machine->remembered_count];
        return true;
    case CFA_DEF_CFA:
    case CFA_DEF_CFA_SF:
    case CFA_DEF_CFA_REGISTER:
    case CFA_DEF_CFA_OFFSET:
    case CFA_DEF_CFA_OFFSET_SF:
        define_cfa(machine, reader, code);
        return true;
    case CFA_DEF_CFA_EXPRESSION:
        machine->row.cfa = take_expression(reader, true);
        machine->row.cfa_is_saved = true;
        return true;
    case CFA_OFFSET:
    case CFA_RESTORE:
        return run_on_register(machine, reader, code - operand, operand);
    default:
        return run_on_register(machine, reader, code, take_leb(reader, false));
    }
}

static bool run_until(Machine *machine, Reader instructions, uintptr_t address) {
    while (instructions.left && !instructions.failed && machine->location <= address)
        if (!run_instruction(machine, &instructions))
            return false;
    return !instructions.failed;
}

static bool fits(Place place) {
    return place.offset == (uint64_t)(int32_t)place.offset;
}

static OsFrameRule rule_of(const Row *row) {
    bool is_usual = row->return_address.base == OS_BASE_CFA &&
                    row->return_address.offset == (uint64_t)-8 && !row->sp_has_rule;
    if (!is_usual || !fits(row->cfa) || !fits(row->fp))
        return (OsFrameRule){0};
    return (OsFrameRule){.cfa_offset = (int32_t)row->cfa.offset,
                         .fp_offset = (int32_t)row->fp.offset,
                         .cfa_base = (uint8_t)row->cfa.base,
                         .fp_base = (uint8_t)row->fp.base,
                         .cfa_is_saved = row->cfa_is_saved};
}

/* Readies the machine for a frame description entry (FDE), and leaves its instructions in `entry`.
 * False unless it is one, and covers `address`. */
static bool start_entry(const OsModule *module, Reader *entry, uintptr_t address,
                        Machine *machine) {
    uintptr_t place = entry->at;
    uintptr_t distance = (uintptr_t)take_number(entry, 4);
    machine->common = (Common){0};
    if (!distance || !read_common(open_entry(module, place - distance), &machine->common))
        return false;
    machine->location = take_address(entry, machine->common.encoding);
    bool is_covered = address - machine->location < take_in_form(entry, machine->common.encoding);
    if (machine->common.has_augmentation)
        take_bytes(entry, take_leb(entry, false));
    return is_covered && !entry->failed;
}

/* The last entry that starts at or before `address`, from the sorted table of .eh_frame_hdr. */
static uintptr_t search_index(uintptr_t index, Reader table, uint64_t count, uintptr_t address) {
    int32_t pair[2];
    uintptr_t found = 0;
    if (table.failed || count > table.left / sizeof pair)
        return 0;
    for (size_t low = 0, high = (size_t)count; low < high;) {
        size_t middle = low + (high - low) / 2;
        memcpy(pair, (const void *)(table.at + middle * sizeof pair), sizeof pair);
        if (index + (uintptr_t)(intptr_t)pair[0] <= address) {
            found = index + (uintptr_t)(intptr_t)pair[1];
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return found;
}

static bool find_entry(const OsModule *module, uintptr_t address, Reader *entry, Machine *machine) {
    Reader index = reader_at(module, module->unwind_index);
    uint64_t version = take_number(&index, 1);
    uint8_t section_encoding = (uint8_t)take_number(&index, 1);
    uint8_t count_encoding = (uint8_t)take_number(&index, 1);
    uint64_t table_encoding = take_number(&index, 1);
    Reader section = reader_at(module, take_address(&index, section_encoding));
    if (index.failed || version != 1)
        return false;
    if (table_encoding == (POINTER_FROM_INDEX | POINTER_S32)) {
        uint64_t count = take_in_form(&index, count_encoding);
        *entry = open_entry(module, search_index(module->unwind_index, index, count, address));
        return start_entry(module, entry, address, machine);
    }
    /* A linker leaves the table out if there is one entry that it cannot read. */
    while ((*entry = take_bytes(&section, take_number(&section, 4))).left)
        if (start_entry(module, entry, address, machine))
            return true;
    return false;
}

OsFrameRule os_frame_rule(const OsModule *module, uintptr_t address) {
    /* After a call that never returns, the address may be the next function's. */
    uintptr_t call = address - 1;
    Machine machine = {.row.fp.base = OS_BASE_UNCHANGED};
    Reader entry;
    if (!find_entry(module, call, &entry, &machine) ||
        !run_until(&machine, machine.common.instructions, call))
        return (OsFrameRule){0};
    machine.first_row = machine.row;
    return run_until(&machine, entry, call) ? rule_of(&machine.row) : (OsFrameRule){0};
}
