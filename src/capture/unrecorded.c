#include "capture/unrecorded.h"
#include "capture/naming.h"
#include "os/file.h"
#include "os/mailbox.h"
#include "os/process.h"

bool capture_mark_unrecorded(const char *folder, const char *process) {
    char path[OS_PATH_MAX];
    int length = snprintf(path, sizeof path, "%s/%s" CAPTURE_UNRECORDED_SUFFIX, folder,
                          path_base_name(process));
    return length > 0 && length < OS_PATH_MAX && os_folder_make(path);
}

void capture_report_unrecorded(const char *folder) {
    Text program = {0};
    Text command_line = {0};
    Text name = {0};
    Text address = {0};
    os_process_describe(&program, &command_line);
    capture_name_process(&name, text_string(&program), os_process_id());
    const char *process = name.failed ? "unknown" : text_string(&name);
    if (*folder && !capture_mark_unrecorded(folder, process) &&
        os_environment(CAPTURE_MAILBOX_VARIABLE, &address))
        os_mailbox_send(text_string(&address), process);
    text_free(&program);
    text_free(&command_line);
    text_free(&name);
    text_free(&address);
}
