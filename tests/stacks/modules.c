/* Stacks through modules that come, go and move. */
#include "stacks.h"

#include <dlfcn.h>
#include <link.h>
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

typedef void Entry(Function *callback);

static Entry *entry_of(void *plugin) {
    if (!plugin)
        exit(1);
    return (Entry *)(uintptr_t)dlsym(plugin, "entry");
}

/* Uses each in turn, by the same calls, and says on standard error where it lay. */
void swap_plugins(char **paths) {
    for (; *paths; paths++) {
        void *plugin = dlopen(*paths, RTLD_NOW);
        Entry *entry = entry_of(plugin);
        fprintf(stderr, "entry at %zx\n", (size_t)(uintptr_t)entry);
        for (volatile int i = 0; i < 2; i++)
            entry(make_buffer);
        dlclose(plugin);
    }
}

void use_damaged_plugins(char **paths) {
    for (; *paths; paths++)
        entry_of(dlopen(*paths, RTLD_NOW))(make_buffer_unchecked);
}

/* PLUGIN [FROM TO]: before its first use, a file is renamed and the working folder is left. */
void move_plugin(char **arguments) {
    Entry *entry = entry_of(dlopen(arguments[0], RTLD_NOW));
    if ((arguments[1] && rename(arguments[1], arguments[2]) != 0) || chdir("/") != 0)
        exit(1);
    entry(make_buffer);
}

static void *use_plugin(void *plugin) {
    ((Entry *)(uintptr_t)plugin)(make_buffer_unchecked);
    return NULL;
}

static int wait_for_thread(struct dl_phdr_info *info, size_t size, void *entry) {
    pthread_t thread;
    if (pthread_create(&thread, NULL, use_plugin, entry) || pthread_join(thread, NULL))
        exit(1);
    return 1;
}

/* A new thread comes through a new module while this one holds the lock of the list of modules. */
void hold_loader_lock(char **arguments) {
    Entry *entry = entry_of(dlopen(arguments[0], RTLD_NOW));
    alarm(60);
    dl_iterate_phdr(wait_for_thread, (void *)(uintptr_t)entry);
}
