#include <initguid.h>

#include "d3d.h"

/* The import library lacks the ids of these later interfaces. */
#include <d3d11_4.h>

enum {
    MAX_SCENARIOS = 128
};

static struct {
    const char *name;
    void (*run)(void);
} scenarios[MAX_SCENARIOS];
static int scenario_count;

const GUID name_guid = {
    0x429b8c22, 0x9188, 0x4b0c, {0x87, 0x42, 0xac, 0xb0, 0xbf, 0x85, 0xc2, 0x00}};
const GUID wide_name_guid = {
    0x4cca5fd8, 0x921f, 0x42c8, {0x85, 0x66, 0x70, 0xca, 0xf2, 0xa9, 0xb7, 0x41}};

const Api *api;
void *device;
char **arguments;

void scenario_register(const char *name, void (*run)(void)) {
    scenarios[scenario_count].name = name;
    scenarios[scenario_count++].run = run;
}

void expect(int holds, const char *what, const char *file, int line) {
    if (holds)
        return;
    fprintf(stderr, "%s:%d: failed: %s\n", file, line, what);
    exit(1);
}

void *named(void *child, const char *name) {
    CHECK(api->set_data(child, &name_guid, (UINT)strlen(name), name));
    return child;
}

void *query(void *object, const GUID *iid) {
    void *found;
    CHECK(IUnknown_QueryInterface((IUnknown *)object, iid, &found));
    return found;
}

void (*load_function(const char *library, const char *name))(void) {
    FARPROC function = GetProcAddress(LoadLibraryA(library), name);
    EXPECT(function);
    return (void (*)(void))function;
}

int main(int count, char **words) {
    const Api *const apis[] = {&api10, &api10_1, &api11, &api12};
    for (size_t i = 0; count > 2 && i < sizeof apis / sizeof *apis; i++)
        if (strcmp(apis[i]->version, words[1]) == 0)
            api = apis[i];
    for (int i = 0; api && i < scenario_count; i++) {
        if (strcmp(scenarios[i].name, words[2]) != 0)
            continue;
        arguments = words + 3;
        device = api->open();
        scenarios[i].run();
        if (device)
            printf("device %lu\n", release(device));
        return 0;
    }
    fputs("usage: d3d 10|10.1|11|12 SCENARIO [ARG]\n", stderr);
    return 2;
}
