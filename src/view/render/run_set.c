#include "view/render/run_set.h"

#include <stdlib.h>
#include <string.h>

// The name of a run's only species or density, or NULL.
static const char *subject_of(const SavedRun *run) {
    const Scenario *scenario = &run->setup.scenario;
    const char *subject = NULL;
    size_t count = 0;
    FOR_EACH(const Section, section, *scenario) {
        if (section->type == run->framing.animals || section->type == run->framing.grids.sections) {
            subject = section->name;
            count++;
        }
    }
    return count == 1 ? subject : NULL;
}

static void pair_up(RunSet *set) {
    const char *first = subject_of(&set->runs[0]);
    const char *second = subject_of(&set->runs[1]);
    if (first && second && strcmp(first, second) != 0) {
        set->subjects[0] = first;
        set->subjects[1] = second;
    }
    const bool are_namesakes = strcmp(set->titles[0], set->titles[1]) == 0;
    for (size_t i = 0; are_namesakes && i < set->count; i++) {
        free(set->titles[i]);
        set->titles[i] = copy_string(set->runs[i].folder);
    }
    set->has_one_scale = framing_share(&set->runs[0].framing, &set->runs[1].framing);
}

bool run_set_open(RunSet *set, const Team *team, const char *const *folders, size_t count,
                  Error *error) {
    *set = (RunSet){count};
    for (size_t i = 0; i < count; i++) {
        set->titles[i] = folder_title(folders[i]);
        if (!saved_run_open(&set->runs[i], team, folders[i], error)) {
            return false;
        }
    }
    if (count > 1) {
        pair_up(set);
    }
    return true;
}

void run_set_close(RunSet *set) {
    for (size_t i = 0; i < set->count; i++) {
        saved_run_close(&set->runs[i]);
        free(set->titles[i]);
    }
}

char *run_set_counterpart(const RunSet *set, size_t which, const char *name) {
    const char *own = set->subjects[which];
    const size_t length = strcspn(name, ".");
    return own && strlen(own) == length && strncmp(own, name, length) == 0
               ? format_string("%s%s", set->subjects[!which], name + length)
               : copy_string(name);
}

void report_run_key(HtmlReport *report, const RunSet *set, size_t which) {
    const Colour colour = category_colour((int)which);
    SCOPED char *tag = format_string("span class=\"key\" style=\"--colour: #%02x%02x%02x\"",
                                     colour.red, colour.green, colour.blue);
    report_element(report, tag, set->titles[which]);
}

void report_each_run(HtmlReport *report, const RunSet *set,
                     void (*add)(HtmlReport *report, const SavedRun *run)) {
    if (set->count == 1) {
        add(report, set->runs);
        return;
    }
    text_add(&report->html, "<div class=\"sides\">");
    for (size_t i = 0; i < set->count; i++) {
        text_add(&report->html, "<div><h3>");
        report_run_key(report, set, i);
        text_add(&report->html, "</h3>");
        add(report, &set->runs[i]);
        text_add(&report->html, "</div>\n");
    }
    text_add(&report->html, "</div>\n");
}
