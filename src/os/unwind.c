#include "os/unwind.h"

enum {
    WORD = sizeof(uintptr_t),
    /* How far above the stack pointer a word may lie, on a stack whose end is known or not. */
    MOST_REACH = 1 << 30,
    MOST_FOREIGN_REACH = 1 << 20,
    LONGEST_CALL = 7 /* without its prefixes */
};

static uintptr_t page_of(uintptr_t address) {
    return address & ~(uintptr_t)(OS_MODULE_PAGE - 1);
}

static bool can_read(uintptr_t address, uintptr_t *readable_page) {
    if (page_of(address) != *readable_page && !os_page_is_readable(address))
        return false;
    *readable_page = page_of(address);
    return true;
}

void os_unwind_start(OsUnwinder *unwinder, const OsRegisters *registers, uintptr_t stack_end) {
    unwinder->pc = registers->pc;
    unwinder->sp = registers->sp;
    unwinder->fp_is_first = true;
    unwinder->fp_is_lost = false;
    unwinder->is_repeatable = true;
    unwinder->stack_end = stack_end;
    unwinder->readable_page = page_of(registers->sp);
    unwinder->trace = (OsTrace){.sp = registers->sp, .fp = registers->fp};
}

OS_UNSANITIZED static bool read_word(OsUnwinder *unwinder, uintptr_t address, uintptr_t *value) {
    OsTrace *trace = &unwinder->trace;
    uintptr_t offset = address - trace->sp;
    if (address % WORD || offset >= MOST_REACH || trace->word_count == OS_TRACE_MAX_WORDS)
        return false;
    if (unwinder->stack_end
            ? address + WORD > unwinder->stack_end
            : offset >= MOST_FOREIGN_REACH || !can_read(address, &unwinder->readable_page)) {
        unwinder->is_repeatable = false;
        return false;
    }
    *value = *(const uintptr_t *)address;
    unwinder->words[trace->word_count++] = (OsStackWord){.offset = offset, .value = *value};
    if (offset + WORD > trace->reach)
        trace->reach = (uint32_t)(offset + WORD);
    return true;
}

/* Only when a rule needs it: most code keeps anything at all in that register. */
static bool read_frame_pointer(OsUnwinder *unwinder, uintptr_t *fp) {
    if (!unwinder->fp_is_first)
        return !unwinder->fp_is_lost && read_word(unwinder, unwinder->fp_place, fp);
    unwinder->trace.fp_mask = UINTPTR_MAX;
    *fp = unwinder->trace.fp;
    return true;
}

bool os_unwind_step(OsUnwinder *unwinder, OsFrameRule rule) {
    uintptr_t bases[OS_BASE_UNCHANGED + 1] = {[OS_BASE_SP] = unwinder->sp};
    bool needs_fp = rule.cfa_base == OS_BASE_FP || rule.fp_base == OS_BASE_FP;
    if (rule.cfa_base == OS_BASE_NONE ||
        (needs_fp && !read_frame_pointer(unwinder, &bases[OS_BASE_FP])))
        return false;
    uintptr_t cfa = bases[rule.cfa_base] + (uintptr_t)(intptr_t)rule.cfa_offset;
    if ((rule.cfa_is_saved && !read_word(unwinder, cfa, &cfa)) || cfa <= unwinder->sp ||
        !read_word(unwinder, cfa - WORD, &unwinder->pc))
        return false;
    bases[OS_BASE_CFA] = unwinder->sp = cfa;
    if (rule.fp_base != OS_BASE_UNCHANGED) {
        unwinder->fp_is_first = false;
        unwinder->fp_is_lost = rule.fp_base == OS_BASE_NONE;
        unwinder->fp_place = bases[rule.fp_base] + (uintptr_t)(intptr_t)rule.fp_offset;
    }
    return unwinder->pc != 0;
}

void os_unwind_finish(OsUnwinder *unwinder) {
    for (uint32_t *count = &unwinder->trace.word_count; *count % OS_TRACE_GROUP; ++*count)
        unwinder->words[*count] = unwinder->words[*count - 1];
}

OS_UNSANITIZED bool os_trace_matches_with_care(const OsTrace *trace, const OsStackWord *words) {
    uintptr_t readable_page = page_of(trace->sp);
    for (uint32_t i = 0; i < trace->word_count; i++) {
        uintptr_t address = trace->sp + words[i].offset;
        if (!can_read(address, &readable_page) || *(const uintptr_t *)address != words[i].value)
            return false;
    }
    return true;
}

/* Opcode FF with extension 2, whose length follows from its ModRM and SIB bytes. */
OS_UNSANITIZED static bool is_indirect_call(const uint8_t *code, size_t length) {
    if (code[0] != 0xff || (code[1] >> 3 & 7) != 2)
        return false;
    unsigned mode = code[1] >> 6;
    bool has_sib = mode != 3 && (code[1] & 7) == 4;
    if (has_sib && length < 3)
        return false;
    unsigned base = code[has_sib ? 2 : 1] & 7;
    size_t displacement = mode == 1 ? 1 : mode == 2 || (mode == 0 && base == 5) ? 4 : 0;
    return length == 2 + has_sib + displacement;
}

OS_UNSANITIZED bool os_follows_call(const OsModule *module, uintptr_t address) {
    for (size_t length = 2; length <= LONGEST_CALL; length++) {
        uintptr_t start = address - length;
        if (module->is_anonymous ? !os_page_is_readable(start) || !os_page_is_readable(address - 1)
                                 : !os_module_has_code(module, start, length))
            return false;
        const uint8_t *code = (const uint8_t *)start;
        if ((length == 5 && code[0] == 0xe8) || is_indirect_call(code, length))
            return true;
    }
    return false;
}
