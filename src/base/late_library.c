#include "base/late_library.h"
#include "os/host.h"

bool late_library_open(const char *file, const char *const *names, void *table) {
    Text problem = {0};
    char *field = table;
    for (OsFunction function; *names; names++, field += sizeof function) {
        if (!(function = os_library_function(file, *names, &problem)))
            break;
        memcpy(field, &function, sizeof function);
    }
    text_free(&problem);
    return !*names;
}
