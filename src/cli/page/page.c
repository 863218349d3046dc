#include "cli/page/page.h"
#include "analysis/moment.h"
#include "analysis/series.h"
#include "analysis/totals.h"
#include "cli/output/output_file.h"
#include "cli/page/parts.h"

static void write_totals(Json *json, const Recording *recording) {
    Totals totals = totals_make(recording);
    uint32_t options = recording_options(recording);
    json_bool(json, "running", recording_is_running(recording));
    json_string(json, "reservation", recording_reservation(recording));
    json_bool(json, "gpu_time", options & CAPTURE_OPTION_GPU_TIME);
    json_bool(json, "validated", options & CAPTURE_OPTION_VALIDATE);
    json_bool(json, "stacks", options & CAPTURE_OPTION_STACKS);
    json_number(json, "created", totals.objects);
    json_number(json, "named_percent", totals.named_percent);
    json_number(json, "frame_count", totals.frames);
    json_number(json, "peak_bytes", totals.peak_bytes);
}

static void write_series(Json *json, const Recording *recording) {
    Series *series = series_make_of_loaded(recording);
    json_object(json, "series");
    json_number(json, "first_ns", series->first_ns);
    json_number(json, "step_ns", series->step_ns);
    for (int which = 0; which < 2; which++) {
        json_array(json, which ? "bytes" : "objects");
        for (size_t i = 0; i < SERIES_SAMPLES; i++)
            json_number(json, NULL, which ? series->bytes[i] : series->objects[i]);
        json_end_array(json);
    }
    json_end_object(json);
    free(series);
}

static void write_strings(Json *json, const char *key, const StringList *list) {
    json_array(json, key);
    for (size_t i = 0; i < list->count; i++)
        json_string(json, NULL, list->items[i]);
    json_end_array(json);
}

static void write_tables_and_notes(Page *page) {
    page_tables(page);
    recording_note_cuts(page->recording);
    write_strings(page->json, "problems", &page->recording->problems);
    write_strings(page->json, "notes", &page->recording->notes);
}

void page_draft_begin(PageDraft *draft, Json *json, Recording *recording,
                      Suppressions *suppressions) {
    const ProcessList *processes = &recording->processes;
    *draft = (PageDraft){.page = {.json = json, .recording = recording},
                         .times = must_allocate(processes->count, sizeof *draft->times)};
    Page *page = &draft->page;
    write_totals(json, recording);
    page_processes(page);
    page_findings(page, suppressions);
    page_messages(page, suppressions);
    json_number(json, "suppressed", suppressions->objects.count + suppressions->messages);
    write_series(json, recording);
    for (size_t i = 0; i < processes->count; i++)
        frame_times_make(&draft->times[i], processes->items[i]);
    page_frames(page, draft->times);
    page_memory(page);
}

void page_draft_tables(PageDraft *draft, Json *json) {
    Json *own = draft->page.json;
    draft->page.json = json;
    write_tables_and_notes(&draft->page);
    draft->page.json = own;
}

void page_draft_finish(PageDraft *draft) {
    Page *page = &draft->page;
    page_churn(page);
    page_timeline(page, draft->times);
    page_objects(page, true);
    write_tables_and_notes(page);
    for (size_t i = 0; i < page->left_out.count; i++)
        *LIST_PUSH(page->recording->notes) = page->left_out.items[i].text;
    page_draft_free(draft);
}

void page_draft_free(PageDraft *draft) {
    for (size_t i = 0; draft->times && i < draft->page.recording->processes.count; i++)
        frame_times_free(&draft->times[i]);
    free(draft->times);
    page_free(&draft->page);
    *draft = (PageDraft){0};
}

void page_data(Json *json, Recording *recording, Suppressions *suppressions) {
    PageDraft draft;
    json_object(json, NULL);
    page_draft_begin(&draft, json, recording, suppressions);
    page_draft_finish(&draft);
    json_end_line(json);
}

bool page_write(Recording *recording, Suppressions *suppressions, const char *path) {
    OutputFile file;
    if (!output_file_open(&file, path))
        return false;
    Json json = {.stream = file.stream};
    fwrite(page_before_data.data, 1, page_before_data.size, file.stream);
    page_data(&json, recording, suppressions);
    json_finish(&json);
    fwrite(page_after_data.data, 1, page_after_data.size, file.stream);
    return output_file_close(&file, true);
}

static void end_answer(Page *page) {
    Json *json = page->json;
    page_objects(page, false);
    page_tables(page);
    page_free(page);
    json_end_line(json);
}

bool page_frame_data(Json *json, Recording *recording, uint64_t process, uint64_t frame) {
    if (process >= recording->processes.count)
        return false;
    FrameTimes times;
    frame_times_make(&times, recording->processes.items[process]);
    size_t index = frame_times_find(&times, frame);
    bool is_known = index != NOT_FOUND && frame_times_at(&times, index).is_known;
    if (is_known) {
        Page page = {.json = json, .recording = recording};
        json_object(json, NULL);
        page_explained_frames(&page, &times, &(FrameIndexes){.items = &index, .count = 1});
        end_answer(&page);
    }
    frame_times_free(&times);
    return is_known;
}

static uint64_t ticks_at(const Process *process, uint64_t ns) {
    return ns >= process_ns(process, process->last_ticks) ? TICKS_END : process_ticks(process, ns);
}

bool page_memory_data(Json *json, Recording *recording, uint64_t process, uint64_t from_ns,
                      uint64_t to_ns) {
    if (process >= recording->processes.count || from_ns > to_ns)
        return false;
    Process *chosen = recording->processes.items[process];
    if (chosen->header.version == 1 && ticks_at(chosen, from_ns) < chosen->header.horizon_ticks)
        return false;
    Page page = {.json = json, .recording = recording};
    json_object(json, NULL);
    page_memory_between(&page, chosen, ticks_at(chosen, from_ns), ticks_at(chosen, to_ns));
    end_answer(&page);
    return true;
}
