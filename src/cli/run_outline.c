// Describes a saved run as JSON, for its report.
#include "cli/render.h"

#include <string.h>

#include "run/output/summary.h"
#include "store/files/files.h"

static json_t *told(const RunHistory *history, void (*tell)(const RunHistory *, Text *)) {
    SCOPED Text lines = {0};
    tell(history, &lines);
    return json_text(text_string(&lines));
}

static json_t *results_in_words(const RunHistory *history) {
    json_t *results = json_object();
    const char *name = NULL;
    json_t *value = NULL;
    json_object_foreach(history->results, name, value) {
        const Meaning meaning = meaning_of(history->meanings, name);
        const Phrase phrase = meaning_value(meaning, json_number_value(value));
        json_object_set_new(results, name, json_text(json_is_number(value) ? phrase.chars : "–"));
    }
    return results;
}

static json_t *values_of(const Section *section) {
    json_t *values = json_object();
    FOR_KEYS(key, section->keys) {
        SCOPED Text value = {0};
        key_format(key, section->values, &value);
        if (*key->unit && strpbrk(text_string(&value), "0123456789")) {
            text_add(&value, " %s", readable_unit(key->unit).chars);
        }
        json_object_set_new(values, key->name, json_text(text_string(&value)));
    }
    return values;
}

static json_t *sections_of(const SavedRun *run) {
    json_t *sections = json_array();
    FOR_EACH(const Section, section, run->setup.scenario) {
        const bool is_subject =
            section->type == run->framing.animals || section->type == run->framing.grids.sections;
        json_array_append_new(sections,
                              json_pack("{s:s, s:s, s:b, s:o}", "type", section->type->name, "name",
                                        section->name, "is_subject", is_subject, "values",
                                        values_of(section)));
    }
    return sections;
}

static json_t *timeline_of(const TimelineChart *chart) {
    json_t *phases = json_object();
    for (size_t i = 0; i < chart->phase_count; i++) {
        json_object_set_new(phases, chart->phases[i].event,
                            json_pack("s?", chart->phases[i].phase));
    }
    return json_pack("{s:s, s:s, s:s, s:s, s:s, s:o}", "file", chart->file, "member", chart->member,
                     "group", chart->group, "title", chart->title, "description",
                     chart->description, "phases", phases);
}

// Of the individuals, in the last snapshot.
static json_t *roles_of(const SavedRun *run) {
    json_t *roles = json_array();
    Scene scene = {0};
    const Individuals *individuals = run->drawing->individuals;
    if (individuals && run->numbers.count > 0 &&
        saved_run_read(run, run->numbers.count - 1, &scene, &(Error){0})) {
        for (size_t i = 0; *individuals->role(&scene, i); i++) {
            json_array_append_new(roles, json_string(individuals->role(&scene, i)));
        }
    }
    scene_release(&scene);
    return roles;
}

json_t *run_outline(const SavedRun *run) {
    const RunHistory *history = &run->history;
    const RunKeys *keys = run->setup.run;
    const TimelineChart *timeline = run->drawing->timeline;
    json_t *outline = measures_outline(run->drawing, history->meanings);
    json_t *rest = json_pack("{s:i, s:o, s:o, s:o, s:o, s:o, s:o?, s:o, s:o?, s:o?, s:o, s:O?}", //
                             "format_version", FORMAT_VERSION,                                   //
                             "status", told(history, history_tell_status),                       //
                             "outcome", told(history, history_tell_outcome),                     //
                             "warnings", told(history, history_tell_warnings),                   //
                             "results", results_in_words(history),                               //
                             "sections", sections_of(run),                                       //
                             "timeline", timeline ? timeline_of(timeline) : NULL,                //
                             "roles", roles_of(run),                                             //
                             "reached", json_real(history->reached),                             //
                             "dt", json_real(keys->dt),                                          //
                             "changes", json_text(keys->changes ? keys->changes : ""),           //
                             "summary", json_is_object(history->summary) ? history->summary : NULL);
    json_object_update_new(outline, rest);
    return outline;
}
