#include "view/render/sections.h"

#include <string.h>

#define NUMBER_CELL "td class=\"number\""
#define NUMBER_HEADING "th class=\"number\""

// With more than this, the table of differences is folded away.
enum { FEW_DIFFERENCES = 12 };

static void add_value(HtmlReport *report, const RunHistory *history, const char *name) {
    const double value = history_last(history, "", name);
    report_element(report, NUMBER_CELL,
                   isnan(value) ? "–"
                                : meaning_value(meaning_of(history->meanings, name), value).chars);
}

static int count_individuals(const SavedRun *run) {
    int count = 0;
    const char *name = NULL;
    json_t *value = NULL;
    json_object_foreach(run->history.results, name, value) {
        count = (int)fmax(count, drawing_individual(run->drawing, name) + 1);
    }
    return count;
}

static void add_heading_in_words(HtmlReport *report, const char *name) {
    SCOPED char *words = copy_string(name);
    for (char *at = strchr(words, '_'); at; at = strchr(at, '_')) {
        *at = ' ';
    }
    report_element(report, NUMBER_HEADING, words);
}

// The columns are the first individual's measures. Number -1 gives the headings.
static void add_individual(HtmlReport *report, const SavedRun *run, int number) {
    const char *name = NULL;
    json_t *value = NULL;
    json_object_foreach(run->history.results, name, value) {
        if (drawing_individual(run->drawing, name) == 0 && number < 0) {
            add_heading_in_words(report, strchr(name, '.') + 1);
        } else if (drawing_individual(run->drawing, name) == 0) {
            SCOPED char *own = format_string("%s_%d%s", run->drawing->individuals->member, number,
                                             strchr(name, '.'));
            add_value(report, &run->history, own);
        }
    }
}

static void add_individuals(HtmlReport *report, const SavedRun *run) {
    const Individuals *individuals = run->drawing->individuals;
    const int count = count_individuals(run);
    if (count == 0) {
        report_paragraph(report, "There are none.");
        return;
    }
    Scene scene = {0};
    if (run->numbers.count > 0) {
        saved_run_read(run, run->numbers.count - 1, &scene, &(Error){0});
    }
    text_add(&report->html, "<div class=\"scroll\"><table class=\"individuals\"><tr><th>%s<th>role",
             individuals->member);
    add_individual(report, run, -1);
    for (int number = 0; number < count; number++) {
        text_add(&report->html, "<tr><td>%d", number);
        report_element(report, "td", individuals->role(&scene, (size_t)number));
        add_individual(report, run, number);
    }
    text_add(&report->html, "</table></div>\n");
    scene_release(&scene);
}

void table_of_individuals(HtmlReport *report, const RunSet *set) {
    for (const SavedRun *run = set->runs; run < set->runs + set->count; run++) {
        if (count_individuals(run) > 0) {
            report_element(report, "h2", run->drawing->individuals->title);
            report_each_run(report, set, add_individuals);
            return;
        }
    }
}

// `name` is what run `which` calls it.
static void add_result(HtmlReport *report, const RunSet *set, size_t which, const char *name) {
    SCOPED char *other = run_set_counterpart(set, which, name);
    if (which == 0 || !json_object_get(set->runs[0].history.results, other)) {
        text_add(&report->html, "<tr><td>");
        report_text(report, name);
        report_element(report, "small", meaning_of(set->runs[which].history.meanings, name).text);
        for (size_t i = 0; i < set->count; i++) {
            add_value(report, &set->runs[i].history, i == which ? name : other);
        }
    }
}

void table_of_results(HtmlReport *report, const RunSet *set) {
    report_fold(report, "Every measure at the end");
    text_add(&report->html, "<div class=\"scroll\"><table class=\"results\"><tr><th>measure");
    for (size_t i = 0; i < set->count; i++) {
        report_element(report, NUMBER_HEADING, set->count > 1 ? set->titles[i] : "value");
    }
    for (size_t i = 0; i < set->count; i++) {
        const char *name = NULL;
        json_t *value = NULL;
        json_object_foreach(set->runs[i].history.results, name, value) {
            if (drawing_individual(set->runs[i].drawing, name) < 0) {
                add_result(report, set, i, name);
            }
        }
    }
    text_add(&report->html, "</table></div>\n");
    report_end_fold(report);
}

typedef struct {
    HtmlReport rows; // only its `html` is used
    size_t count;
} Differences;

static void add_difference(Differences *differences, const char *what, const char *first,
                           const char *second) {
    text_add(&differences->rows.html, "<tr>");
    report_element(&differences->rows, "td", what);
    report_element(&differences->rows, "td", first);
    report_element(&differences->rows, "td", second);
    differences->count++;
}

// The other run's section for one of run `which`, or NULL.
static const Section *counterpart_of(const RunSet *set, size_t which, const Section *section) {
    const Scenario *others = &set->runs[!which].setup.scenario;
    SCOPED char *name = run_set_counterpart(set, which, section->name);
    const Section *found = NULL;
    FOR_EACH(const Section, other, *others) {
        const bool is_it =
            strcmp(other->type->name, section->type->name) == 0 && strcmp(other->name, name) == 0;
        found = is_it ? other : found;
    }
    return found;
}

// Empty if the section has no such key.
static Text value_in(const Section *section, const char *name) {
    Text value = {0};
    FOR_KEYS(key, section->keys) {
        if (strcmp(key->name, name) == 0) {
            key_format(key, section->values, &value);
            if (*key->unit && strpbrk(text_string(&value), "0123456789")) {
                text_add(&value, " %s", readable_unit(key->unit).chars);
            }
        }
    }
    return value;
}

static void compare_keys(Differences *differences, const Section *first, const Section *second) {
    FOR_KEYS(key, first->keys) {
        SCOPED Text own = value_in(first, key->name);
        SCOPED Text other = value_in(second, key->name);
        if (other.length > 0 && strcmp(text_string(&own), other.chars) != 0) {
            SCOPED char *name = format_string("%s.%s", first->heading, key->name);
            add_difference(differences, name, text_string(&own), other.chars);
        }
    }
}

// An import follows no rules, so the keys of its animals mean nothing.
static Differences differences_of(const RunSet *set) {
    const bool has_import =
        history_import(&set->runs[0].history) || history_import(&set->runs[1].history);
    Differences differences = {0};
    for (size_t which = 0; which < MOST_RUNS; which++) {
        const Scenario *scenario = &set->runs[which].setup.scenario;
        for (size_t i = 0; i < scenario->count; i++) {
            const Section *other = counterpart_of(set, which, &scenario->items[i]);
            SCOPED char *heading = format_string("[%s]", scenario->items[i].heading);
            if (!other) {
                add_difference(&differences, heading, which ? "absent" : "present",
                               which ? "present" : "absent");
            } else if (which == 0 && !(has_import && other->type == set->runs[1].framing.animals)) {
                compare_keys(&differences, &scenario->items[i], other);
            }
        }
    }
    return differences;
}

void table_of_differences(HtmlReport *report, const RunSet *set) {
    if (set->count == 1) {
        return;
    }
    Differences differences = differences_of(set);
    text_add(&report->html, "<details%s><summary>Settings that differ (%zu)</summary>",
             differences.count <= FEW_DIFFERENCES ? " open" : "", differences.count);
    if (differences.count > 0) {
        text_add(&report->html, "<table class=\"settings\"><tr><th>setting");
        report_element(report, "th", set->titles[0]);
        report_element(report, "th", set->titles[1]);
        text_add(&report->html, "%s</table>\n", differences.rows.html.chars);
    }
    report_end_fold(report);
    text_release(&differences.rows.html);
}
