#ifndef FUNCTION
#define FUNCTION make
#endif

static void FUNCTION(void (*callback)(void)) {
    callback();
}

__attribute__((visibility("default"))) void entry(void (*callback)(void));

void entry(void (*callback)(void)) {
    FUNCTION(callback);
}
