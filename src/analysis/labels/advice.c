#include "analysis/labels/advice.h"
#include "model/options.h"

bool process_needs_passes(const Process *process) {
    bool has_submissions = false;
    for (size_t i = 0; i < process->labels.paths.count; i++) {
        if (process->labels.paths.items[i].root == CAPTURE_ROOT_COMMANDS)
            return false;
        has_submissions |= process->labels.paths.items[i].root == CAPTURE_ROOT_SUBMISSIONS;
    }
    return has_submissions && !(process->header.options & CAPTURE_OPTION_PASSES) &&
           process_supports_option(process, CAPTURE_OPTION_PASSES);
}

void passes_advice_note(Recording *recording) {
    for (size_t i = 0; i < recording->processes.count; i++) {
        const Process *process = recording->processes.items[i];
        if (process->header.options & (CAPTURE_OPTION_GPU_TIME | CAPTURE_OPTION_BREADCRUMBS) &&
            process_needs_passes(process)) {
            *LIST_PUSH(recording->notes) = "no command buffer has a label: " PASSES_ADVICE;
            return;
        }
    }
}
