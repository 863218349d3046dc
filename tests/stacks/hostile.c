/* Stacks that cannot be followed to their end. Each is taken twice, to be remembered too. */
#include "stacks.h"

#include <signal.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <ucontext.h>

enum {
    STACK_SIZE = 256 << 10,
    GUARD_SIZE = 2 << 20
};

/* With nothing to read above it. */
static void *guarded_stack(void) {
    char *stack =
        mmap(NULL, STACK_SIZE + GUARD_SIZE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (stack == MAP_FAILED || mprotect(stack, STACK_SIZE, PROT_READ | PROT_WRITE) != 0)
        exit(1);
    return stack;
}

static void run_in_context(Function *function) {
    ucontext_t back;
    ucontext_t context;
    getcontext(&context);
    context.uc_stack = (stack_t){.ss_sp = guarded_stack(), .ss_size = STACK_SIZE};
    context.uc_link = &back;
    makecontext(&context, function, 0);
    swapcontext(&back, &context);
    munmap(context.uc_stack.ss_sp, STACK_SIZE + GUARD_SIZE);
}

static void fiber(void) {
    /* The frames lie on several pages. */
    volatile char room[10000];
    for (room[0] = 0; room[0] < 2; room[0]++)
        make_buffer();
}

void contexts(char **arguments) {
    run_in_context(fiber);
    run_in_context(fiber);
}

static void handler(int number) {
    make_buffer(); /* NOLINT(bugprone-signal-handler): raise() is what it interrupts */
}

void signals(char **arguments) {
    sigaltstack(&(stack_t){.ss_sp = guarded_stack(), .ss_size = STACK_SIZE}, NULL);
    for (int i = 0; i < 4; i++) {
        sigaction(SIGUSR1,
                  &(struct sigaction){.sa_handler = handler, .sa_flags = i < 2 ? 0 : SA_ONSTACK},
                  NULL);
        raise(SIGUSR1);
    }
}

typedef void Caller(Function *function);

void generated_code(char **arguments) {
    /* push %rax; call *%rdi; pop %rax; ret */
    static const uint8_t code[] = {0x50, 0xff, 0xd7, 0x58, 0xc3};
    void *page = guarded_stack();
    memcpy(page, code, sizeof code);
    if (mprotect(page, STACK_SIZE, PROT_READ | PROT_EXEC) != 0)
        exit(1);
    for (int i = 0; i < 2; i++)
        ((Caller *)(uintptr_t)page)(make_buffer);
}

/* Calls its argument with `junk` in the frame pointer and on top of the stack. */
#define CALLER(name, junk, start, rules, end)                                                      \
    Caller name;                                                                                   \
    __asm__(".pushsection .text\n.type " #name ", @function\n" #name ":\n" start "\n"              \
            "push %rbp\n" junk ", %rbp\npush %rbp\npush %rbp\n" rules "\n"                         \
            "call *%rdi\nadd $16, %rsp\npop %rbp\nret\n" end "\n"                                  \
            ".size " #name ", . - " #name "\n.popsection")
#define WRONG(name, junk, rules) CALLER(name, junk, ".cfi_startproc", rules, ".cfi_endproc")

CALLER(no_table, "mov $1", "", "", "");
WRONG(far_above, "mov $1", ".cfi_def_cfa_offset 0x20000000");
WRONG(just_above, "mov $1", ".cfi_def_cfa_offset 0xf0000");
WRONG(no_progress, "mov $1", ".cfi_def_cfa_offset 0");
WRONG(junk_address, "mov $0x12345678", "");
WRONG(data_address, "mov %rsp", "");
WRONG(function_address, "lea no_table+1(%rip)", "");
WRONG(junk_frame_pointer, "mov $-4096", ".cfi_def_cfa %rbp, 16");
WRONG(junk_expression, "mov $8", ".cfi_escape 0x0f, 3, 0x76, 0, 0x06");
WRONG(long_expression, "mov $1", ".cfi_escape 0x0f, 4, 0x77, 32, 0x06, 0x06");
WRONG(nothing_remembered, "mov $1", ".cfi_escape 0x0b");

static Caller *const wrong_callers[] = {
    no_table,         far_above,          no_progress,     junk_address,    data_address,
    function_address, junk_frame_pointer, junk_expression, long_expression, nothing_remembered};

static void call_through_wrong_tables(void) {
    for (size_t i = 0; i < 2 * sizeof wrong_callers / sizeof *wrong_callers; i++)
        wrong_callers[i / 2](make_buffer_unchecked);
}

static void call_through_them_on_a_fiber(void) {
    call_through_wrong_tables();
    for (int i = 0; i < 2; i++)
        just_above(make_buffer_unchecked);
}

void wrong_tables(char **arguments) {
    call_through_wrong_tables();
    run_in_context(call_through_them_on_a_fiber);
}
