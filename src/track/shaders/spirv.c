#include "track/shaders/spirv.h"
#include "base/hash.h"

enum {
    MAGIC = 0x07230203,
    HEADER_WORDS = 5,
    OP_SOURCE = 3,
    OP_STRING = 7,
    OP_EXT_INST_IMPORT = 11,
    OP_EXT_INST = 12,
    OP_ENTRY_POINT = 15,
    OP_FUNCTION = 54,
    /* These are instructions of NonSemantic.Shader.DebugInfo.100. */
    DEBUG_COMPILATION_UNIT = 1,
    DEBUG_SOURCE = 35,
    LONGEST_STRING = 1024,
};

/* A run of words: a module, or one instruction. */
typedef struct Words {
    const char *data;
    size_t count;
    bool is_swapped;
} Words;

/* Returns 0 past the end, which is no valid id, and ends a string. */
static uint32_t word_at(Words words, size_t index) {
    uint32_t word = 0;
    if (index < words.count)
        memcpy(&word, words.data + index * sizeof word, sizeof word);
    return words.is_swapped ? word << 24 | (word & 0xff00) << 8 | (word >> 8 & 0xff00) | word >> 24
                            : word;
}

static uint32_t opcode(Words instruction) {
    return word_at(instruction, 0) & 0xffff;
}

/* Takes an instruction off the front. It stops at the first function, and at a wrong length. */
static bool take_instruction(Words *rest, Words *instruction) {
    size_t count = word_at(*rest, 0) >> 16;
    if (!count || count > rest->count || opcode(*rest) == OP_FUNCTION)
        return false;
    *instruction = (Words){.data = rest->data, .count = count, .is_swapped = rest->is_swapped};
    rest->data += count * sizeof(uint32_t);
    rest->count -= count;
    return true;
}

/* A string's first byte is the lowest of its word, in either byte order. */
static Bytes read_string(Words instruction, size_t first_word, char room[LONGEST_STRING]) {
    size_t length = 0;
    for (; length < LONGEST_STRING; length++) {
        room[length] = (char)(word_at(instruction, first_word + length / 4) >> length % 4 * 8);
        if (!room[length])
            break;
    }
    return (Bytes){.data = room, .size = length};
}

/* Returns the instruction that defines the id, or an empty one. */
static Words find_result(Words rest, uint32_t wanted_opcode, uint32_t id) {
    size_t result_at = wanted_opcode == OP_EXT_INST ? 2 : 1;
    for (Words instruction; id && take_instruction(&rest, &instruction);)
        if (opcode(instruction) == wanted_opcode && word_at(instruction, result_at) == id)
            return instruction;
    return (Words){0};
}

typedef struct Survey {
    uint32_t source_file, debug_file; /* Each is the id of a string. */
    uint32_t debug_set;
    uint32_t unit_source; /* The id of the compilation unit's DebugSource. */
    Words entry_point;
    bool has_main, has_several_stages;
} Survey;

static void note_entry_point(Survey *survey, Words instruction) {
    char room[LONGEST_STRING];
    CodeName unused;
    survey->has_main |= !code_name_from_entry_point(&unused, read_string(instruction, 3, room));
    if (!survey->entry_point.count)
        survey->entry_point = instruction;
    survey->has_several_stages |= word_at(instruction, 1) != word_at(survey->entry_point, 1);
}

static bool imports_debug_info(Words instruction) {
    static const char prefix[] = "NonSemantic.Shader.DebugInfo.";
    char room[LONGEST_STRING];
    return read_string(instruction, 2, room).size >= sizeof prefix - 1 &&
           memcmp(room, prefix, sizeof prefix - 1) == 0;
}

static void note_debug_info(Survey *survey, Words instruction) {
    if (word_at(instruction, 4) == DEBUG_SOURCE && !survey->debug_file)
        survey->debug_file = word_at(instruction, 5);
    if (word_at(instruction, 4) == DEBUG_COMPILATION_UNIT && !survey->unit_source)
        survey->unit_source = word_at(instruction, 7);
}

static Survey survey_module(Words rest) {
    Survey survey = {0};
    for (Words instruction; take_instruction(&rest, &instruction);) {
        uint32_t op = opcode(instruction);
        if (op == OP_ENTRY_POINT)
            note_entry_point(&survey, instruction);
        else if (op == OP_SOURCE && !survey.source_file)
            survey.source_file = word_at(instruction, 3);
        else if (op == OP_EXT_INST_IMPORT && imports_debug_info(instruction))
            survey.debug_set = word_at(instruction, 1);
        else if (op == OP_EXT_INST && word_at(instruction, 3) == survey.debug_set)
            note_debug_info(&survey, instruction);
    }
    return survey;
}

/* It goes by the words' values, so both byte orders have one hash. */
static uint32_t hash_module(Words module) {
    uint64_t hash = module.count;
    for (size_t i = 0; i < module.count; i += 2)
        hash = hash_word(hash ^ ((uint64_t)word_at(module, i + 1) << 32 | word_at(module, i)));
    return (uint32_t)(hash >> 32);
}

const char *spirv_stage_word(uint32_t execution_model) {
    static const struct {
        uint32_t model;
        const char *word;
    } stages[] = {
        {0, "vertex"},    {1, "tess control"},    {2, "tess evaluation"}, {3, "geometry"},
        {4, "fragment"},  {5, "compute"},         {5267, "task"},         {5268, "mesh"},
        {5313, "raygen"}, {5314, "intersection"}, {5315, "any hit"},      {5316, "closest hit"},
        {5317, "miss"},   {5318, "callable"},     {5364, "task"},         {5365, "mesh"},
    };
    for (size_t i = 0; i < sizeof stages / sizeof *stages; i++)
        if (stages[i].model == execution_model)
            return stages[i].word;
    return "shader";
}

CodeName spirv_name(Bytes code) {
    Words module = {.data = code.data, .count = code.size / sizeof(uint32_t)};
    module.is_swapped = word_at(module, 0) != MAGIC;
    if (module.count < HEADER_WORDS || word_at(module, 0) != MAGIC)
        return code_name_from_hash("shader", code_hash(code));
    Words body = {.data = code.data + HEADER_WORDS * sizeof(uint32_t),
                  .count = module.count - HEADER_WORDS,
                  .is_swapped = module.is_swapped};
    Survey survey = survey_module(body);
    /* The unit's own file comes first, because a file that it includes may be listed before it. */
    const uint32_t files[] = {word_at(find_result(body, OP_EXT_INST, survey.unit_source), 5),
                              survey.source_file, survey.debug_file};
    CodeName name;
    char room[LONGEST_STRING];
    for (size_t i = 0; i < sizeof files / sizeof *files; i++)
        if (code_name_from_file(&name,
                                read_string(find_result(body, OP_STRING, files[i]), 2, room)))
            return name;
    if (!survey.has_main &&
        code_name_from_entry_point(&name, read_string(survey.entry_point, 3, room)))
        return name;
    bool has_one_stage = survey.entry_point.count > 1 && !survey.has_several_stages;
    return code_name_from_hash(has_one_stage ? spirv_stage_word(word_at(survey.entry_point, 1))
                                             : "shader",
                               hash_module(module));
}
