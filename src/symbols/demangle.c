#include "symbols/demangle.h"
#include "base/containers.h"
#include "os/host.h"

#ifdef GPUNAMES_HAVE_LIBIBERTY
#define HAVE_DECL_BASENAME 1
#include <demangle.h>

bool demangle_has_libiberty(void) {
    return true;
}

static char *demangle_cxx(const char *name) {
    return cplus_demangle_v3(name, DMGL_PARAMS | DMGL_ANSI);
}

static char *demangle_rust(const char *name) {
    return rust_demangle(name, DMGL_NO_OPTS);
}
#else
bool demangle_has_libiberty(void) {
    return false;
}

static char *demangle_cxx(const char *name) {
    typedef char *Demangler(const char *, char *, size_t *, int *);
    static Demangler *demangler;
    static bool was_sought;
    if (!was_sought) {
        Text problem = {0};
        demangler = (Demangler *)os_library_function("libstdc++.so.6", "__cxa_demangle", &problem);
        text_free(&problem);
        was_sought = true;
    }
    int status;
    return demangler ? demangler(name, NULL, NULL, &status) : NULL;
}

static char *demangle_rust(const char *name) {
    (void)name;
    return NULL;
}
#endif

void demangle_verbatim(const char *name, Text *function) {
    char *demangled = strncmp(name, "_Z", 2) == 0 ? demangle_cxx(name) : NULL;
    text_append_string(function, demangled ? demangled : name);
    free(demangled);
}

/* Not at any dot: Go's and Rust's names have dots of their own. */
static size_t length_without_suffix(const char *name) {
    static const char *const suffixes[] = {".cold", ".part",     ".isra",   ".constprop",
                                           ".llvm", ".lto_priv", ".__uniq", ".localalias"};
    for (const char *dot = name; *dot && (dot = strchr(dot + 1, '.'));)
        for (size_t i = 0; i < sizeof suffixes / sizeof *suffixes; i++) {
            size_t length = strlen(suffixes[i]);
            if (strncmp(dot, suffixes[i], length) == 0 && (!dot[length] || dot[length] == '.'))
                return (size_t)(dot - name);
        }
    return strlen(name);
}

void demangle(const char *name, Text *function) {
    Text bare = {0};
    text_append(&bare, name, length_without_suffix(name));
    /* Rust's older names are also valid as C++, so it is asked first. */
    char *rust = demangle_rust(must_string(&bare));
    if (rust)
        text_append_string(function, rust);
    else
        demangle_verbatim(must_string(&bare), function);
    free(rust);
    text_free(&bare);
}
