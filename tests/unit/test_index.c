/* The index from handle to object, against a model that searches all objects. */
#include "track/index.h"

#include "random.h"
#include "unit.h"

enum {
    OBJECTS = 1500,
    STEPS = 30000,
    HANDLES = 400,
    TYPES = 3,
    SCOPES = 3,
    UNITS = sizeof(TrackedObject) / CAPTURE_REF_UNIT
};

/* Object 0 is not used, since a ref of 0 means none. An id says how new an object is. */
static TrackedObject objects[OBJECTS];
static uint64_t handles[HANDLES];
static IndexShard *const shard = index_shards;

/* All handles share a shard, and half of them a bucket, so that buckets overflow. */
static int set_up(void **state) {
    for (size_t at = 0; at < sizeof objects; at += CAPTURE_CHUNK_SIZE)
        capture_chunk_addresses[at / CAPTURE_CHUNK_SIZE] = (char *)objects + at;
    uint64_t handle = 0;
    for (size_t i = 0; i < HANDLES; i++) {
        do
            handle += 16;
        while (index_shard_of(handle) != shard || (i % 2 && index_home(handle) % 256 != 255));
        handles[i] = handle;
    }
    return 0;
}

static ObjectKey any_key(void) {
    return (ObjectKey){.handle = handles[below(HANDLES)],
                       .type = (uint16_t)below(TYPES),
                       .scope = (Scope)(1 + below(SCOPES))};
}

static TrackedObject *newest_with(ObjectKey key) {
    TrackedObject *newest = objects;
    for (TrackedObject *each = objects; each < objects + OBJECTS; each++)
        if (each->object.id > newest->object.id && each->object.handle == key.handle &&
            each->object.type == key.type && each->scope == key.scope)
            newest = each;
    return newest == objects ? NULL : newest;
}

static void insert(TrackedObject *object, uint64_t id) {
    ObjectKey key = any_key();
    *object = (TrackedObject){.object = {.id = id, .handle = key.handle, .type = key.type},
                              .scope = key.scope,
                              .self = (CaptureRef)((object - objects) * UNITS)};
    assert_true(index_insert_locked(shard, object));
}

/* A sum of ids shows an object that is missed or comes twice. */
static void check_walk(uint64_t handle) {
    uint64_t sum = 0;
    for (const TrackedObject *each = NULL;
         (each = index_next_with_handle_locked(shard, handle, each));)
        sum += each->object.id;
    for (const TrackedObject *each = objects; each < objects + OBJECTS; each++)
        sum -= each->object.handle == handle ? each->object.id : 0;
    assert_int_equal(sum, 0);
}

static void add_id(const TrackedObject *object, void *sum) {
    *(uint64_t *)sum += object->object.id;
}

static void close_scope(Scope scope) {
    uint64_t sum = 0;
    for (CaptureRef ref = index_take_scope(scope); ref; ref = objects[ref / UNITS].twin) {
        assert_int_equal(objects[ref / UNITS].scope, scope);
        objects[ref / UNITS].object.id = 0;
    }
    index_visit(add_id, &sum);
    for (const TrackedObject *each = objects; each < objects + OBJECTS; each++) {
        assert_false(each->object.id && each->scope == scope);
        sum -= each->object.id;
    }
    assert_int_equal(sum, 0);
}

static void it_finds_what_a_search_of_all_objects_finds(void **state) {
    for (uint64_t step = 1; step <= STEPS; step++) {
        TrackedObject *object = &objects[1 + below(OBJECTS - 1)];
        if (!object->object.id) {
            insert(object, step);
        } else if (below(4) == 0) {
            index_remove_locked(shard, object);
            object->object.id = 0;
        } else if (below(4) == 0) {
            TrackedObject *newest = newest_with(object_key(object));
            assert_ptr_equal(index_take_locked(shard, object_key(object)), newest);
            newest->object.id = 0;
        }
        ObjectKey key = any_key();
        assert_ptr_equal(index_find_locked(shard, key), newest_with(key));
        check_walk(key.handle);
        if (step % (STEPS / 4) == 0)
            close_scope(key.scope);
    }
    for (int scope = 1; scope <= SCOPES; scope++)
        close_scope((Scope)scope);
    assert_int_equal(shard->count, 0);
    for (uint32_t at = 0; at <= shard->mask; at++)
        assert_int_equal(shard->buckets[at].overflow, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(it_finds_what_a_search_of_all_objects_finds, set_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
