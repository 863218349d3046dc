#include "symbols/dwarf/units.h"

enum {
    MAX_NESTING = 256
};

typedef struct Unit {
    Dwarf_Die die; /* a skeleton's, if it is split: that has the lines and files */
    bool is_split, is_listed, is_missing;
    LIST_OF(Dwarf_Die) functions;
    Ranges ranges; /* of the functions */
} Unit;

typedef struct Inlining {
    Dwarf_Die dies[RESOLVER_MAX_INLINING]; /* outermost first */
    size_t count;
} Inlining;

/* False if it has no code. */
static bool add_ranges(Ranges *ranges, Dwarf_Die *die, size_t item) {
    size_t count = ranges->count;
    Dwarf_Addr base;
    Dwarf_Addr start;
    Dwarf_Addr end;
    for (ptrdiff_t at = 0; (at = libdw.dwarf_ranges(die, at, &base, &start, &end)) > 0;)
        ranges_add(ranges, start, end, item);
    return ranges->count > count;
}

/* Not by .debug_aranges, which Clang does not write. */
void units_list(Units *units, Dwarf *dwarf) {
    units->dwarf = dwarf;
    Dwarf_Die die;
    uint8_t type;
    for (Dwarf_CU *at = NULL; libdw.dwarf_get_units(dwarf, at, &at, NULL, &type, &die, NULL) == 0;)
        if (die.cu && add_ranges(&units->ranges, &die, units->list.count))
            *LIST_PUSH(units->list) = (Unit){.die = die, .is_split = type == DW_UT_skeleton};
    ranges_sort(&units->ranges);
}

void units_close(Units *units) {
    for (size_t i = 0; i < units->list.count; i++) {
        free(units->list.items[i].functions.items);
        free(units->list.items[i].ranges.items);
    }
    free(units->list.items);
    free(units->ranges.items);
    split_units_close(&units->split);
}

/* A lambda's code may be described inside a class inside another function. */
static bool may_hold_functions(int tag) {
    return tag == DW_TAG_subprogram || tag == DW_TAG_lexical_block || tag == DW_TAG_namespace ||
           tag == DW_TAG_module || tag == DW_TAG_class_type || tag == DW_TAG_structure_type ||
           tag == DW_TAG_union_type || tag == DW_TAG_enumeration_type;
}

static void list_functions(Unit *unit, Dwarf_Die *parent, int depth) {
    Dwarf_Die die;
    if (depth > MAX_NESTING || libdw.dwarf_child(parent, &die) != 0)
        return;
    do {
        int tag = libdw.dwarf_tag(&die);
        if (tag == DW_TAG_subprogram && add_ranges(&unit->ranges, &die, unit->functions.count))
            *LIST_PUSH(unit->functions) = die;
        if (may_hold_functions(tag))
            list_functions(unit, &die, depth + 1);
    } while (libdw.dwarf_siblingof(&die, &die) == 0);
}

static Unit *find_unit(Units *units, uint64_t address) {
    size_t index = ranges_find(&units->ranges, address);
    Unit *unit = index == NOT_FOUND ? NULL : &units->list.items[index];
    if (!unit || unit->is_listed)
        return unit;
    unit->is_listed = true;
    Dwarf_Die root = unit->die;
    unit->is_missing =
        unit->is_split && !split_units_find(&units->split, units->dwarf, &unit->die, &root);
    /* Clang may leave a skeleton what inlining needs. */
    list_functions(unit, unit->is_missing ? &unit->die : &root, 0);
    ranges_sort(&unit->ranges);
    return unit;
}

/* Not dwarf_getscopes(), which misses lambdas and functions inlined from another unit. */
static void find_inlining(Dwarf_Die function, uint64_t address, Inlining *found) {
    found->dies[found->count++] = function;
    Dwarf_Die die;
    for (int end = libdw.dwarf_child(&function, &die); !end;) {
        int tag = libdw.dwarf_tag(&die);
        if ((tag != DW_TAG_inlined_subroutine && tag != DW_TAG_lexical_block) ||
            libdw.dwarf_haspc(&die, address) != 1) {
            end = libdw.dwarf_siblingof(&die, &die);
            continue;
        }
        /* Past the limit, the innermost takes the last place, since the line is its own. */
        if (tag == DW_TAG_inlined_subroutine) {
            found->count -= found->count == RESOLVER_MAX_INLINING;
            found->dies[found->count++] = die;
        }
        Dwarf_Die parent = die;
        end = libdw.dwarf_child(&parent, &die);
    }
}

/* GCC gives a static C++ function no linkage name, but the symbol table has it. */
static const char *function_name(Dwarf_Die *function, const char *symbol) {
    const char *name = die_string(function, DW_AT_linkage_name);
    if (!name)
        name = die_string(function, DW_AT_MIPS_linkage_name);
    if (!name && symbol && strncmp(symbol, "_Z", 2) == 0)
        name = symbol;
    if (!name)
        name = die_string(function, DW_AT_name);
    return name ? name : symbol;
}

FrameDetail units_find(Units *units, uint64_t address, const char *symbol, ResolvedFrame *found,
                       void *context) {
    Unit *unit = find_unit(units, address);
    Inlining inlining = {.count = 0};
    const char *file = NULL;
    int line = 0;
    if (unit) {
        Dwarf_Line *row = libdw.dwarf_getsrc_die(&unit->die, address);
        if (row && libdw.dwarf_lineno(row, &line) == 0)
            file = libdw.dwarf_linesrc(row, NULL, NULL);
        size_t index = ranges_find(&unit->ranges, address);
        if (index != NOT_FOUND)
            find_inlining(unit->functions.items[index], address, &inlining);
    }
    if (!inlining.count) {
        if (symbol || file)
            found(context, symbol, file, (unsigned)line);
        if (file)
            return unit->is_missing ? FRAME_DETAIL_NO_INLINING : FRAME_DETAIL_WHOLE;
        return symbol ? FRAME_DETAIL_FUNCTION : FRAME_DETAIL_NONE;
    }
    Dwarf_Files *files = NULL;
    libdw.dwarf_getsrcfiles(&unit->die, &files, NULL);
    for (size_t i = inlining.count; i-- > 0;) {
        Dwarf_Die *function = &inlining.dies[i];
        found(context, function_name(function, i == 0 ? symbol : NULL), file, (unsigned)line);
        file = libdw.dwarf_filesrc(files, die_number(function, DW_AT_call_file), NULL, NULL);
        line = (int)die_number(function, DW_AT_call_line);
    }
    return FRAME_DETAIL_WHOLE;
}
