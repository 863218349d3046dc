#include "capture/naming.h"
#include "capture/format.h"
#include "os/clock.h"

enum {
    MAX_PROGRAM_LENGTH = 64,
    COUNTED_ATTEMPTS = 9
};

/* Only characters that need no quoting in any shell. */
static void append_program(Text *path, const char *program) {
    const char *name = path_base_name(program);
    for (size_t i = 0; name[i] && i < MAX_PROGRAM_LENGTH; i++) {
        char c = name[i];
        bool plain = (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') ||
                     (i > 0 && (c == '-' || c == '.'));
        text_append(path, plain ? &c : "_", 1);
    }
}

void capture_name_folder(Text *path, const char *program) {
    char stamp[16];
    os_time_stamp(stamp);
    text_append_string(path, CAPTURE_FOLDER_PREFIX);
    append_program(path, program);
    text_printf(path, "-%s", stamp);
}

void capture_name_process(Text *path, const char *program, uint32_t pid) {
    append_program(path, program);
    text_printf(path, "-%u", (unsigned)pid);
}

void capture_name_file(Text *path, const char *program, uint32_t pid, unsigned attempt) {
    capture_name_process(path, program, pid);
    /* In containers any number of processes may have one pid, and counting up to it would be slow.
     */
    if (attempt > COUNTED_ATTEMPTS)
        text_printf(path, "-%llu", (unsigned long long)os_unix_ns() + attempt);
    else if (attempt > 1)
        text_printf(path, "-%u", attempt);
    text_append_string(path, CAPTURE_SUFFIX);
}
