#include "cli/output/output_file.h"
#include "base/say.h"
#include "model/recording.h"
#include "os/file.h"
#include "os/process.h"

#include <errno.h>

bool output_file_open(OutputFile *file, const char *path) {
    *file = (OutputFile){.path = path, .stream = stdout};
    if (strcmp(path, "-") == 0)
        return true;
    OsPathKind kind = os_path_kind(path);
    CaptureHeader header;
    bool is_running;
    if (kind == OS_PATH_FOLDER ||
        (kind == OS_PATH_FILE && recording_peek(path, &header, &is_running))) {
        say("cannot write %s: it is a %s", path, kind == OS_PATH_FOLDER ? "folder" : "capture");
        return false;
    }
    if (kind != OS_PATH_OTHER && strncmp(path, "/dev/", strlen("/dev/")) != 0)
        text_printf(&file->temporary, "%s.%u.part", path, os_process_id());
    file->stream =
        os_stream_open(file->temporary.length ? must_string(&file->temporary) : path, true);
    if (!file->stream) {
        say("cannot write %s: %s", path, os_error_text());
        text_free(&file->temporary);
    }
    return file->stream != NULL;
}

bool output_file_close(OutputFile *file, bool is_whole) {
    bool is_written = fflush(file->stream) == 0 && !ferror(file->stream);
    if (file->stream != stdout)
        is_written &= fclose(file->stream) == 0;
    if (is_whole && !is_written)
        say("cannot write %s: %s", file->path, strerror(errno));
    is_whole &= is_written;
    if (is_whole && file->temporary.length && !os_file_rename(file->temporary.bytes, file->path)) {
        say("cannot write %s: %s", file->path, os_error_text());
        is_whole = false;
    }
    if (!is_whole && file->temporary.length)
        os_file_remove(file->temporary.bytes);
    text_free(&file->temporary);
    return is_whole;
}
