/* Seeded random calls, against models too simple to be wrong. */
#include "model/object.h"
#include "model/recording.h"
#include "model/tags.h"
#include "os/host.h"
#include "track/attributes.h"
#include "track/labels.h"
#include "track/names.h"
#include "track/scope.h"

#include "random.h"
#include "unit.h"

enum {
    SEEDS = 8,
    STEPS = 6000,
    HANDLES = 300,
    TYPES = 2,
    TAG_KEYS = 3,
    LONGEST_TEXT = 9000,
    LABEL_STEPS = 400
};

static char folder[] = "model-XXXXXX";

/* Every text is a stretch of this one, mostly a short one. */
static Bytes random_text(void) {
    static char letters[2 * LONGEST_TEXT];
    for (size_t i = letters[0] ? sizeof letters : 0; i < sizeof letters; i++)
        letters[i] = (char)('a' + below(26));
    return (Bytes){letters + below(LONGEST_TEXT), below(below(50) ? 40 : LONGEST_TEXT)};
}

static void assert_text_equal(Bytes actual, Bytes expected) {
    assert_int_equal(actual.size, expected.size);
    assert_true(!actual.size || memcmp(actual.data, expected.data, actual.size) == 0);
}

typedef struct ModelObject {
    ObjectKey key;
    uint64_t id;
    ObjectState state;
    Bytes name, tags[TAG_KEYS];
} ModelObject;

static LIST_OF(ModelObject) model;

static ModelObject *newest_with(ObjectKey key) {
    for (size_t i = model.count; i-- > 0;) {
        ModelObject *object = &model.items[i];
        if (object->state == STATE_LIVE && object->key.handle == key.handle &&
            object->key.type == key.type && object->key.scope == key.scope)
            return object;
    }
    return NULL;
}

static void take_step(const Scope scopes[2]) {
    ObjectKey key = {1 + below(HANDLES) * 16, (uint16_t)(1 + below(TYPES)), scopes[below(2)]};
    ModelObject *expected = newest_with(key);
    assert_int_equal(object_id(object_find(key)), expected ? expected->id : 0);
    expected = expected ? expected : &(ModelObject){0};
    Bytes text = random_text();
    size_t choice = below(10);
    if (choice < 3) {
        uint64_t id = object_id(object_create(&(ObjectInfo){key}));
        *LIST_PUSH(model) = (ModelObject){key, id};
    } else if (choice < 6) {
        object_set_name(key, text.data, text.size);
        expected->name = text;
    } else if (choice < 8) {
        size_t tag = below(TAG_KEYS);
        object_set_tag(object_find(key), (CaptureTag){{tag}}, text.data, text.size);
        expected->tags[tag] = text;
    } else {
        object_end_destroy(object_begin_destroy(key));
        expected->state = STATE_DESTROYED;
    }
}

static void compare_object(const Object *object, const ModelObject *expected) {
    assert_int_equal(object->state, expected->state);
    assert_int_equal(object->facts.handle, expected->key.handle);
    assert_text_equal((Bytes){object->name, object->name ? strlen(object->name) : 0},
                      expected->name);
    Tags tags = {0};
    object_tags(object, &tags);
    size_t next = 0;
    for (size_t key = 0; key < TAG_KEYS; key++)
        if (expected->tags[key].size)
            assert_text_equal(next < tags.count ? tags.items[next++].data : (Bytes){0},
                              expected->tags[key]);
    assert_int_equal(next, tags.count);
    free(tags.items);
}

static void compare_capture(bool removes_it) {
    Recording recording;
    assert_true(recording_open(&recording, folder, LOAD_OBJECTS) && recording_is_whole(&recording));
    const Process *process = recording.processes.items[0];
    assert_int_equal(process->objects.count, model.count);
    for (size_t i = 0; i < model.count; i++)
        compare_object(process_object(process, model.items[i].id), &model.items[i]);
    if (removes_it)
        assert_true(os_file_remove(process->path) && os_folder_remove(folder));
    recording_free(&recording);
}

static void describe_types(void) {
    tracker_define_type(1, "First", CAPTURE_ROLE_OTHER, CAPTURE_WORDS_NONE);
    tracker_define_type(2, "Second", CAPTURE_ROLE_OTHER, CAPTURE_WORDS_NONE);
}

static void the_capture_holds_what_the_model_does(void **state) {
    static const TrackedApi api = {CAPTURE_API_VULKAN, describe_types};
    Settings settings = {.max_size = 256 << 20};
    snprintf(settings.output, sizeof settings.output, "%s", mkdtemp(folder));
    assert_true(tracker_start(&api, &settings));
    Scope scopes[2] = {scope_open(), scope_open()};
    for (uint64_t seed = 1; seed <= SEEDS; seed++) {
        random_state = seed;
        for (int i = 0; i < STEPS; i++)
            take_step(scopes);
        Scope *ending = &scopes[seed % 2];
        scope_empty(*ending);
        scope_close(*ending);
        for (size_t i = 0; i < model.count; i++)
            if (model.items[i].key.scope == *ending && model.items[i].state == STATE_LIVE)
                model.items[i].state = STATE_LEAKED;
        *ending = scope_open();
        compare_capture(seed == SEEDS);
    }
}

typedef LIST_OF(Bytes) ModelStack;

/* Returns whether every end had its begin. */
static bool record_labels(LabelList *recording, ModelStack *expected, size_t begins_in_ten) {
    static const float no_color[4];
    bool is_sound = true;
    for (size_t count = below(60); count > 0; count--) {
        Bytes text = random_text();
        Label label = {text.data, text.size, no_color};
        if (below(5) == 0) {
            label_list_insert(recording, &label);
        } else if (below(10) < begins_in_ten) {
            label_list_begin(recording, &label);
            *LIST_PUSH(*expected) = text;
        } else {
            label_list_end(recording);
            is_sound &= expected->count > 0;
            expected->count -= expected->count > 0;
        }
    }
    return is_sound;
}

/* The stack rises past the depth limit, and then falls below empty. */
static void a_queues_labels_are_those_of_one_long_recording(void **state) {
    for (uint64_t seed = 1; seed <= SEEDS; seed++) {
        random_state = seed;
        LabelList stack = {0};
        LabelList recording = {0};
        ModelStack expected = {0};
        for (int step = 0; step < LABEL_STEPS; step++) {
            label_list_clear(&recording);
            bool is_sound = record_labels(&recording, &expected, step < LABEL_STEPS / 3 ? 6 : 4);
            assert_int_equal(label_stack_apply(&stack, &recording, 0), is_sound);
            assert_int_equal(label_list_depth(&stack), expected.count);
            assert_int_equal(stack.open_count, expected.count < CAPTURE_MAX_LABEL_DEPTH
                                                   ? expected.count
                                                   : CAPTURE_MAX_LABEL_DEPTH);
            for (uint32_t i = 0; i < stack.open_count && i < expected.count; i++) {
                Label label = label_list_open_at(&stack, i);
                assert_text_equal((Bytes){label.text, label.length}, expected.items[i]);
            }
        }
        label_list_free(&stack);
        label_list_free(&recording);
        free(expected.items);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_capture_holds_what_the_model_does),
        cmocka_unit_test(a_queues_labels_are_those_of_one_long_recording),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
