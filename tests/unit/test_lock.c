/* The lock of code that is loaded into programs. */
#include "os/clock.h"
#include "os/thread.h"
#include "unit.h"

static OsLock lock;
static uint32_t has_entered;

static void *enter(void *unused) {
    (void)unused;
    os_lock(&lock);
    atomic_set32(&has_entered, true);
    os_unlock(&lock);
    return NULL;
}

/* As when a signal handler calls exit(), and a destructor then destroys the program's device. */
static void only_the_exiting_thread_passes_a_lock_that_it_holds(void **state) {
    (void)state;
    pthread_t other;
    os_lock(&lock);
    assert_int_equal(pthread_create(&other, NULL, enter, NULL), 0);
    os_note_exit();
    os_lock(&lock);
    os_sleep_us(100000);
    assert_false(atomic_get32(&has_entered));
    os_unlock(&lock);
    assert_int_equal(pthread_join(other, NULL), 0);
    assert_true(has_entered);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_the_exiting_thread_passes_a_lock_that_it_holds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
