/* Reading a command buffer's open labels while another thread begins and ends regions. */
#include "os/thread.h"
#include "track/labels.h"

#include "unit.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    DEPTH = 3,
    NESTS_PER_RECORDING = 5000,
    RECORDINGS = 40
};

static OsLock lock;
static LabelList list;
static uint32_t is_reading, is_done, begun_without_lock;

/* A label's text and all of its colour are the number of its nest. */
static void begin(uint32_t nest) {
    char text[16];
    const float color[4] = {(float)nest, (float)nest, (float)nest, (float)nest};
    Label label = {
        .text = text, .length = (size_t)snprintf(text, sizeof text, "%u;", nest), .color = color};
    if (label_list_try_begin(&list, &label)) {
        begun_without_lock++;
        return;
    }
    os_lock(&lock);
    label_list_begin(&list, &label);
    os_unlock(&lock);
}

static void end(void) {
    if (label_list_try_end(&list))
        return;
    os_lock(&lock);
    label_list_end(&list);
    os_unlock(&lock);
}

static void *record(void *unused) {
    while (!atomic_get32(&is_reading))
        continue;
    for (uint32_t nest = 1; nest <= RECORDINGS * NESTS_PER_RECORDING; nest++) {
        for (int i = 0; i < DEPTH; i++)
            begin(nest);
        for (int i = 0; i < DEPTH; i++)
            end();
        if (nest % NESTS_PER_RECORDING == 0) {
            os_lock(&lock);
            label_list_clear(&list);
            os_unlock(&lock);
        }
    }
    begin(0);
    atomic_set32(&is_done, true);
    return NULL;
}

/* Returns how many labels were open. */
static uint32_t read_and_check(void) {
    OpenLabel copies[DEPTH];
    os_lock(&lock);
    uint32_t count = label_list_copy_open(&list, copies, atomic_get32(&list.open_count));
    for (uint32_t i = 0; i < count; i++) {
        Label label = label_in_blocks(&list.blocks, &copies[i]);
        assert_int_equal(label.text[label.length - 1], ';');
        unsigned long nest = strtoul(label.text, NULL, 10);
        assert_int_equal(nest, (uint32_t)copies[0].color[0]);
        for (int channel = 0; channel < 4; channel++)
            assert_int_equal(nest, (uint32_t)label.color[channel]);
    }
    os_unlock(&lock);
    return count;
}

static void a_reader_gets_whole_labels_that_were_open_together(void **state) {
    pthread_t writer;
    assert_int_equal(pthread_create(&writer, NULL, record, NULL), 0);
    atomic_set32(&is_reading, true);
    while (!atomic_get32(&is_done))
        read_and_check();
    assert_int_equal(pthread_join(writer, NULL), 0);
    assert_int_equal(read_and_check(), 1);
    assert_true(begun_without_lock > (RECORDINGS - 1) * NESTS_PER_RECORDING * DEPTH);
    label_list_free(&list);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_reader_gets_whole_labels_that_were_open_together),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
