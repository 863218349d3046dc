/* Programs that do as they please with file descriptors. */
#include "scenario.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    FIRST_FREE = 3,
    LIMIT = 256,
    ROUNDS = 3,
    BUFFERS = 10000,
};

/* Returns how many it got. */
static int take_all_descriptors(const char *path) {
    int count = 0;
    while (open(path, O_RDWR) >= 0)
        count++;
    return count;
}

/* Each round closes all descriptors, leaves its folder, and makes the capture grow. With "crowded"
 * it first fills every number with a file of its own, which must stay empty and open. */
SCENARIO(closes_descriptors) {
    bool is_crowded = strcmp(arguments[0], "crowded") == 0;
    EXPECT(setrlimit(RLIMIT_NOFILE, &(struct rlimit){.rlim_cur = LIMIT, .rlim_max = LIMIT}) == 0);
    close(creat("own", 0600));
    char *own = realpath("own", NULL);
    open_gpu(NULL);
    EXPECT(chdir("/") == 0);
    for (long round = 0; round < ROUNDS; round++) {
        closefrom(FIRST_FREE);
        int taken = is_crowded ? take_all_descriptors(own) : 0;
        for (long i = 0; i < BUFFERS; i++)
            make_buffer(1, numbered("late ", round * BUFFERS + i));
        struct stat status;
        for (int descriptor = FIRST_FREE; descriptor < LIMIT; descriptor++)
            taken -= fstat(descriptor, &status) == 0 && status.st_size == 0;
        EXPECT(!is_crowded || taken == 0);
    }
    closefrom(FIRST_FREE);
    free(own);
    announce("ready");
    await_test();
}

/* The child has all of its parent's mappings, and stays until the test says. */
SCENARIO(dies_before_its_child) {
    open_gpu(NULL);
    make_buffer(1, "parent's");
    if (fork() != 0)
        raise(SIGKILL);
    await_test();
    _exit(0);
}
