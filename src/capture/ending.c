#include "capture/ending.h"
#include "os/file.h"

void capture_write_ending(const char *path, CaptureEnd end, uint32_t code) {
    OsFile file;
    if (!os_file_open(&file, path, true))
        return;
    CaptureHeader *header = os_file_map(&file, 0, sizeof *header, true);
    if (header) {
        header->end_code = code;
        header->end = end;
        os_file_unmap(header, sizeof *header);
    }
    os_file_close(&file);
}
