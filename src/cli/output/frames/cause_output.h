/* Puts the causes of slow frames into words and into JSON. It only borrows what it is given. */
#ifndef GPUNAMES_CLI_OUTPUT_FRAMES_CAUSE_OUTPUT_H
#define GPUNAMES_CLI_OUTPUT_FRAMES_CAUSE_OUTPUT_H

#include "analysis/frames/slow_frames.h"
#include "cli/output/json.h"

/* Prints a line for the frame, and indented ones for its causes and the program's own time. */
void print_frame(FILE *stream, Process *process, const FrameExplanation *explanation);
/* Prints the time of each region that it submitted, beside the usual one. */
void print_frame_regions(FILE *stream, const FrameExplanation *explanation);
/* Prints the summary's one line, if any frame was slow. */
void print_slow_frames(FILE *stream, const SlowFrames *slow);

/* Appends `compiling VkPipeline "Water" (no cache hit), usually 1.00 ms` or the like. */
void cause_describe(Text *text, const Process *process, const Cause *cause);
/* Appends a region's path, with slashes. */
void cause_describe_path(Text *text, const Cause *cause);
/* The one cause that says most, or NULL if the program itself took most of the excess. */
const Cause *chief_cause(const FrameExplanation *explanation);

void json_causes(Json *json, const char *key, Process *process, const CauseList *causes,
                 bool has_stacks);

#endif
