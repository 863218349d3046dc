#include "capture/ending.h"
#include "os/guarded_mapping.h"

void capture_write_ending(const char *path, CaptureEnd end, uint32_t code) {
    OsFile file;
    if (!os_file_open(&file, path, true))
        return;
    CaptureHeader *header = os_guarded_map(&file, sizeof *header, true);
    if (header) {
        header->end_code = code;
        header->end = end;
        os_guarded_unmap(header, sizeof *header);
    }
    os_file_close(&file);
}
