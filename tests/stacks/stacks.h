/* A program that creates buffers on stacks of many kinds. Each buffer is named by its number, and
 * for each the program prints a line: the frames that libgcc's unwinder finds there. */
#ifndef GPUNAMES_TESTS_STACKS_H
#define GPUNAMES_TESTS_STACKS_H

typedef void Function(void);

void make_buffer(void);
/* Prints an empty line, for stacks on which libgcc would crash. */
void make_buffer_unchecked(void);

/* Each takes the program's remaining arguments. */
typedef void Scenario(char **arguments);
Scenario random_paths, twins, stale_words, threads, many_stacks;
Scenario generated_code, contexts, signals, wrong_tables;
Scenario swap_plugins, use_damaged_plugins, move_plugin, hold_loader_lock;

#endif
