#include "base/say.h"
#include "base/text.h"
#include "os/process.h"

void say(const char *format, ...) {
    Text raw = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&raw, format, arguments);
    va_end(arguments);

    Text line = {0};
    text_append_string(&line, "gpunames: ");
    text_append_inert(&line, raw.bytes, raw.length);
    text_append_string(&line, "\n");
    static const char no_memory[] = "gpunames: out of memory\n";
    if (raw.failed || line.failed)
        os_write_error(no_memory, sizeof no_memory - 1);
    else
        os_write_error(line.bytes, line.length);
    text_free(&raw);
    text_free(&line);
}
