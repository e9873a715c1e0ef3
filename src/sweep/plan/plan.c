#include "sweep/plan/plan.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "run/output/folder.h"
#include "sweep/plan/axis.h"
#include "tracks/tracks.h"
#include "upgrade/upgrade.h"

static bool is_in(const Entry *entry, const SectionType *type) {
    return entry->key && strcasecmp(entry->section, type->name) == 0;
}

static const Section *main_section(const Plan *plan) {
    return scenario_next(&plan->sections, &sweep_section, NULL);
}

static bool is_old(const Plan *plan) {
    return upgrade_is_old(plan->keys->format_version);
}

static void offer_old_keys(Plan *plan) {
    if (is_old(plan)) {
        upgrade_lend_keys(&plan->base.scenario);
    }
}

static bool cite_line(const Plan *plan, const Entry *entry, Error *error) {
    return entry->line
               ? FAIL_WITHIN(error, "%s:%d: %.200s: ", plan->document.path, entry->line, entry->key)
               : document_blame(plan->document.path, entry, error);
}

static bool check_once(const Plan *plan, const Entry *entry, Error *error) {
    const Entry *last = document_find(&plan->document, entry->section, entry->key);
    if (last != entry) {
        error_set(error, STATUS_BAD_INPUT, "duplicate of line %d; keep one of the two",
                  entry->line);
        return cite_line(plan, last, error);
    }
    return true;
}

// A line of [set] overrides the scenario. Errors in it cite the sweep file, and a relative path in
// it starts from that file's folder.
static bool add_setting(Plan *plan, const char *name, const char *value, const Entry *entry,
                        Error *error) {
    SCOPED char *assignment = format_string("%s=%s", name, value);
    Document *document = &plan->base.document;
    const bool ok = strchr(name, '.')
                        ? document_override(document, assignment, error)
                        : FAIL_INPUT(error, "write the key with its section, such as run.duration");
    if (ok) {
        document->entries.items[document->entries.count - 1].origin =
            (Origin){plan->document.path, plan->document.folder, entry->line};
    }
    return ok || cite_line(plan, entry, error);
}

bool overrides_sweep(const char *assignment) {
    return strncasecmp(assignment, "sweep.", strlen("sweep.")) == 0 ||
           strncasecmp(assignment, "goal.", strlen("goal.")) == 0;
}

static bool read_base(Plan *plan, const Team *team, const char *const *overrides, size_t count,
                      Error *error) {
    if (!plan->keys->scenario) {
        return FAIL_KEY(error, main_section(plan), "scenario",
                        "it is missing; name the scenario to vary");
    }
    if (!document_read(&plan->base.document, team, plan->keys->scenario, error)) {
        return section_blame(main_section(plan), "scenario", error);
    }
    bool ok = true;
    for (size_t i = 0; ok && i < plan->document.entries.count; i++) {
        const Entry *entry = &plan->document.entries.items[i];
        ok = !is_in(entry, &set_section) ||
             (check_once(plan, entry, error) &&
              add_setting(plan, entry->key, entry->value, entry, error));
    }
    for (size_t i = 0; ok && i < count; i++) {
        ok = overrides_sweep(overrides[i]) ||
             document_override(&plan->base.document, overrides[i], error);
    }
    match_complete_scenario(&plan->match, &plan->base.document);
    return ok && (!is_old(plan) || upgrade_mark_scenario(&plan->base.document, error)) &&
           setup_interpret(&plan->base, error) &&
           match_check_scenario(&plan->match, &plan->base.scenario, error);
}

// Adds an axis that has no values yet. Returns its key, or NULL.
static const Key *begin_axis(Plan *plan, const char *name, Error *error) {
    Setup *base = &plan->base;
    scenario_make_room(&base->scenario, &base->document, base->model->sections, name);
    offer_old_keys(plan);
    const Section *section = NULL;
    const Key *key = scenario_find_key(&base->scenario, name, &section, error);
    if (!key) {
        upgrade_check_name(name, "", error);
    } else {
        Axis *axis = &plan->axes[plan->axis_count++];
        axis->name = format_string("%s.%s", section->heading, key->name);
        if (strcmp(axis->name, "run.seed") == 0) {
            plan->seed_axis = (int)plan->axis_count - 1;
        }
    }
    return key;
}

static size_t most_axes(DesignKind design) {
    if (design == DESIGN_GRID || design == DESIGN_LATIN) {
        return MAX_AXES;
    }
    return design == DESIGN_SENSITIVITY ? MAX_SOBOL_AXES / 2 : MAX_SOBOL_AXES;
}

static bool add_axis(Plan *plan, const Entry *entry, Error *error) {
    if (plan->keys->design == DESIGN_TABLE) {
        return FAIL_INPUT(error,
                          "the table gives every point; make this a column of it, or move it "
                          "to [set]");
    }
    const size_t most = most_axes(plan->keys->design);
    if (plan->axis_count == most) {
        return FAIL_INPUT(error, "more than this design's limit of %zu axes; remove some", most);
    }
    const Key *key = begin_axis(plan, entry->key, error);
    if (!key) {
        return false;
    }
    Axis *axis = &plan->axes[plan->axis_count - 1];
    bool all_allowed = true;
    SCOPED Text text = {0};
    const bool ok =
        axis_without_units(key, entry->value, &text, error) &&
        axis_parse(axis, key, text.chars, plan->keys->design == DESIGN_GRID, &all_allowed, error);
    if (!ok) {
        return false;
    }
    if (key->type == KEY_PATH && !axis_anchor_paths(axis, plan->document.folder, error)) {
        return false;
    }
    if (!all_allowed) {
        text_add(&plan->warnings,
                 "%s:%d: %s goes beyond what the key allows; such cases will be invalid\n",
                 plan->document.path, entry->line, axis->name);
    }
    return true;
}

// Rank 0 reads the table for all.
static bool add_table_axes(Plan *plan, const Team *team, Error *error) {
    const Section *section = main_section(plan);
    if (!plan->keys->table) {
        return FAIL_KEY(error, section, "design", "no table is named; add table = FILE");
    }
    offer_old_keys(plan);
    SCOPED Text points = {0};
    const TableReport report = {section->notes, &plan->warnings};
    bool ok = !team_is_root(team) ||
              point_table_read(plan->keys->table, &plan->base, &points, &plan->table_line, report,
                               error) ||
              section_blame(section, "table", error);
    ok = team_agree(team, ok, error);
    team_broadcast_text(team, &points);
    char *rest = points.chars;
    for (char *names = ok ? strsep(&rest, "\n") : NULL; ok && names;) {
        ok = begin_axis(plan, strsep(&names, "\t"), error) != NULL;
    }
    for (size_t i = 0; ok && *rest; i = (i + 1) % plan->axis_count) {
        LIST_PUSH(plan->axes[i].values, copy_string(strsep(&rest, "\t\n")));
    }
    return ok;
}

static bool add_criterion(Plan *plan, Purpose purpose, const Entry *entry, Error *error) {
    const Entry *last = document_find(&plan->document, entry->section, entry->key);
    if (last != entry && last->line == 0) { // --set outranks it
        return true;
    }
    if (!check_once(plan, entry, error)) {
        return false;
    }
    if (purpose == FOR_GOAL && is_match_key(entry->key)) {
        return true;
    }
    Criterion criterion;
    const bool ok = criterion_parse(&criterion, purpose, entry, error) &&
                    (!criterion.is_matched || match_set_target(&plan->match, &criterion, error));
    LIST_PUSH(plan->criteria[purpose], criterion);
    return ok || cite_line(plan, entry, error);
}

static bool read_line(Plan *plan, const Entry *entry, Error *error) {
    if (is_in(entry, &vary_section)) {
        return check_once(plan, entry, error) &&
               (add_axis(plan, entry, error) || cite_line(plan, entry, error));
    }
    for (Purpose purpose = 0; purpose < PURPOSES; purpose++) {
        if (is_in(entry, &purpose_sections[purpose])) {
            return add_criterion(plan, purpose, entry, error);
        }
    }
    return true;
}

static double points_asked(const Plan *plan) {
    const SweepKeys *keys = plan->keys;
    if (keys->design == DESIGN_TABLE) {
        return (double)plan->axes[0].values.count;
    }
    double points = 1;
    for (size_t i = 0; i < plan->axis_count; i++) {
        points *= (double)plan->axes[i].values.count;
    }
    if (plan_converges(plan)) {
        return STEP_LEVELS;
    }
    if (plan_searches(plan)) {
        return ceil((double)keys->samples / (double)keys->batch) * (double)keys->batch;
    }
    return keys->design == DESIGN_GRID ? points
           : keys->design == DESIGN_SENSITIVITY
               ? (double)keys->samples * (double)(plan->axis_count + 2)
               : (double)keys->samples;
}

int64_t plan_points(const Plan *plan) {
    return (int64_t)points_asked(plan);
}

double plan_coarse_step(const Plan *plan) {
    return strtod(plan->axes[0].values.items[0], NULL);
}

int64_t plan_seed(const Plan *plan, Case which) {
    return plan_converges(plan)
               ? (int64_t)(((uint64_t)plan->base.run->seed + (uint64_t)which.replicate) & INT64_MAX)
               : seed_of_case(plan->keys->seed, which);
}

static bool check_convergence(const Plan *plan, Error *error) {
    const bool has_step = plan->axis_count == 1 && strcmp(plan->axes[0].name, STEP_KEY) == 0 &&
                          plan->axes[0].values.count == 1 && plan_coarse_step(plan) > 0;
    return (has_step && plan->criteria[FOR_GOAL].count + plan->criteria[FOR_MAP].count == 0) ||
           FAIL_KEY(error, main_section(plan), "design",
                    "converge varies the step alone; write one line in [vary], such as " STEP_KEY
                    " = 0.05, and no [goal] or [map]");
}

static bool check_goals(const Plan *plan, Error *error) {
    const Criteria *goals = &plan->criteria[FOR_GOAL];
    size_t matched = 0;
    for (size_t i = 0; i < goals->count; i++) {
        if (goals->count > 1 && goals->items[i].kind != GOAL_TARGET) {
            error_set(error, STATUS_BAD_INPUT,
                      "max or min must be the only goal; remove the others, or give it a target");
            return cite_line(plan, goals->items[i].entry, error);
        }
        matched += goals->items[i].is_matched;
    }
    if (plan->match.path && matched == 0) {
        error_set(error, STATUS_BAD_INPUT,
                  "the scenario has no species, or the fitted part has no velocity; lengthen it");
        return cite_line(plan, document_find(&plan->document, "goal", MATCH_KEY), error);
    }
    return true;
}

static bool check_design(const Plan *plan, Error *error) {
    const SweepKeys *keys = plan->keys;
    const Section *section = main_section(plan);
    const size_t sides = plan->criteria[FOR_MAP].count;
    const char *lack = keys->design != DESIGN_GRID && plan->axis_count == 0
                           ? "a [vary] section with at least one key"
                       : keys->design == DESIGN_OPTIMISE && plan->criteria[FOR_GOAL].count == 0
                           ? "a [goal]"
                       : (keys->design == DESIGN_MAP || sides > 0) && (sides < 2 || sides > 3)
                           ? "a [map] of two or three results"
                           : NULL;
    if (lack) {
        return FAIL_KEY(error, section, "design", "this sweep needs %s; write one", lack);
    }
    if ((plan->criteria[FOR_STEADY].count > 0) == isnan(keys->steady_time)) {
        return FAIL_KEY(error, section, "steady_time",
                        "it and a [steady] section go together; give both, or neither");
    }
    if (plan->seed_axis != UNSET && keys->replicates > 1) {
        return FAIL_KEY(error, section, "replicates",
                        "run.seed is varied, so they would be identical; write 1");
    }
    const double cases = points_asked(plan) * (double)keys->replicates;
    return cases <= MAX_CASES || FAIL_KEY(error, section, "design",
                                          "it has %.3g cases, past the limit of %d; vary less, or "
                                          "take fewer samples or replicates",
                                          cases, MAX_CASES);
}

// Only a file can be copied, so an import is named by that of its tracks.
static void list_files_in(const Section *section, InputFiles *files) {
    FOR_KEYS(key, section->keys) {
        char **path = (void *)((char *)section->values + key->offset);
        if (key->type == KEY_PATH && *path) {
            SCOPED char *named = *path;
            *path = tracks_path(named);
            SCOPED char *name = format_string("%s.%s", section->heading, key->name);
            input_files_add(files, name, *path);
        }
    }
}

static void list_files(Plan *plan) {
    for (size_t i = 0; i < plan->base.scenario.count; i++) {
        list_files_in(&plan->base.scenario.items[i], &plan->files);
    }
    for (const Axis *axis = plan->axes; axis < plan->axes + plan->axis_count; axis++) {
        for (size_t i = 0; i < axis->values.count; i++) {
            const char *value = axis->values.items[i];
            if (*value == '/' && !input_files_find(&plan->files, value)) {
                input_files_add(&plan->files, NULL, value);
            }
        }
    }
}

// NULL unless the plan is a sweep folder's own.
static const char *folder_of_copies(const Plan *plan) {
    const bool is_own =
        strcmp(name_in(plan->document.path), PLAN_FILE) == 0 && holds_sweep(plan->document.folder);
    return is_own ? plan->document.folder : NULL;
}

void plan_prefer_copies(Plan *plan) {
    if (folder_of_copies(plan)) {
        input_files_use_copies(&plan->files, folder_of_copies(plan), true);
    }
}

// Refuses what was written for an earlier release, among the scenario's lines and the first values
// of each axis.
static bool check_current_axes(const Plan *plan, Error *error) {
    enum { FIRST = 16 };
    Document all = {0};
    bool ok = true;
    for (const Axis *axis = plan->axes; ok && axis < plan->axes + plan->axis_count; axis++) {
        const Entry *line = document_find(&plan->document, vary_section.name, axis->name);
        for (size_t i = 0; ok && i < FIRST && (i == 0 || i < axis->values.count); i++) {
            const char *value = i < axis->values.count ? axis->values.items[i] : "";
            SCOPED char *assignment = format_string("%s=%s", axis->name, value);
            INVARIANT(document_override(&all, assignment, error));
            Entry *entry = &all.entries.items[all.entries.count - 1];
            entry->origin = line ? (Origin){plan->document.path, .line = line->line}
                            : plan->keys->table
                                ? (Origin){plan->keys->table, .line = plan->table_line}
                                : entry->origin;
            ok = upgrade_check_name(axis->name, value, error) || document_blame("", entry, error);
        }
    }
    const size_t own = all.entries.count;
    for (size_t i = 0; i < plan->base.document.entries.count; i++) {
        LIST_PUSH(all.entries, plan->base.document.entries.items[i]);
    }
    all.path = copy_string(plan->base.document.path);
    ok = ok && upgrade_check_rules(&all, error);
    all.entries.count = own;
    document_release(&all);
    return ok;
}

static bool write_scenario(Plan *plan, Error *error) {
    const Setup *base = &plan->base;
    text_add(&plan->warnings, "%s", text_string(&base->upgrade.notices));
    if (is_old(plan)) {
        upgrade_write_original(&base->scenario, &base->document, &base->upgrade, &plan->scenario);
        return true;
    }
    scenario_write(&base->scenario, &plan->scenario);
    return check_current_axes(plan, error);
}

// Reads the rest of a plan that has its document.
static bool interpret(Plan *plan, const Team *team, const char *folder,
                      const char *const *overrides, size_t override_count, Error *error) {
    bool ok = true;
    for (size_t i = 0; ok && i < override_count; i++) {
        ok = !overrides_sweep(overrides[i]) ||
             document_override(&plan->document, overrides[i], error);
    }
    if (folder) {
        SCOPED char *stored = format_string("%s/" PLAN_FILE, folder);
        upgrade_adopt_version(&plan->document, team, stored);
    }
    if (ok && document_find(&plan->document, "run", "model") &&
        !document_find(&plan->document, "sweep", "scenario")) {
        return FAIL_INPUT(error,
                          "%s is a scenario; name it in the [sweep] section of a sweep file, or "
                          "use `baitball run`",
                          plan->document.path);
    }
    if (!ok || !scenario_read(&plan->sections, &plan->document, sweep_sections, error)) {
        return false;
    }
    plan->keys = main_section(plan)->values;
    ok = match_read(&plan->match, &plan->document, &plan->files, folder_of_copies(plan), team,
                    error) &&
         read_base(plan, team, overrides, override_count, error);
    for (size_t i = 0; ok && i < plan->document.entries.count; i++) {
        ok = read_line(plan, &plan->document.entries.items[i], error);
    }
    ok = ok && (plan->keys->design != DESIGN_TABLE || add_table_axes(plan, team, error));
    if (ok) {
        match_add_usual_goals(&plan->match, &plan->base.scenario, &plan->criteria[FOR_GOAL]);
        list_files(plan);
    }
    return ok && write_scenario(plan, error) &&
           (!plan_converges(plan) || check_convergence(plan, error)) && check_goals(plan, error) &&
           check_design(plan, error);
}

bool plan_load(Plan *plan, const Team *team, const char *path, const char *folder,
               const char *const *overrides, size_t override_count, Error *error) {
    *plan = (Plan){.seed_axis = UNSET};
    return document_read(&plan->document, team, path, error) &&
           interpret(plan, team, folder, overrides, override_count, error);
}

bool plan_of_text(Plan *plan, const Team *team, const char *text, const char *scenario,
                  const char *folder, const char *const *overrides, size_t override_count,
                  Error *error) {
    *plan = (Plan){.seed_axis = UNSET};
    SCOPED char *naming = format_string("sweep.scenario=%s", scenario);
    return document_parse(&plan->document, scenario, text, error) &&
           document_override(&plan->document, naming, error) &&
           interpret(plan, team, folder, overrides, override_count, error);
}

void plan_release(Plan *plan) {
    for (size_t i = 0; i < plan->axis_count; i++) {
        axis_release(&plan->axes[i]);
    }
    for (Purpose purpose = 0; purpose < PURPOSES; purpose++) {
        free(plan->criteria[purpose].items);
    }
    match_release(&plan->match);
    input_files_release(&plan->files);
    text_release(&plan->scenario);
    text_release(&plan->warnings);
    text_release(&plan->superseded);
    setup_release(&plan->base);
    scenario_release(&plan->sections);
    document_release(&plan->document);
}

void plan_write(const Plan *plan, const char *scenario, Text *out) {
    SweepKeys keys = *plan->keys;
    keys.scenario = (char *)scenario;
    const bool has_table = keys.design == DESIGN_TABLE;
    const bool is_stored = strcmp(scenario, SCENARIO_FILE) == 0;
    if (is_stored) {
        keys.table = has_table ? (char *)POINTS_FILE : NULL;
    }
    text_add(out, "[sweep]\n");
    for (const Key *key = sweep_section.keys; key < sweep_section.keys + sweep_section.key_count;
         key++) {
        text_add(out, "%s = ", key->name);
        key_format(key, &keys, out);
        text_add(out, "\n");
    }
    if (!is_stored) {
        scenario_write_notes(&plan->sections, out);
        scenario_write_notes(&plan->base.scenario, out);
    }
    text_add(out, "%s", has_table ? "" : "\n[vary]\n");
    for (size_t i = 0; !has_table && i < plan->axis_count; i++) {
        text_add(out, "%s = ", plan->axes[i].name);
        axis_write(&plan->axes[i], out);
        text_add(out, "\n");
    }
    for (Purpose purpose = 0; purpose < PURPOSES; purpose++) {
        const Criteria *criteria = &plan->criteria[purpose];
        for (size_t i = 0; i < criteria->count; i++) {
            if (i == 0) {
                text_add(out, "\n[%s]\n", purpose_sections[purpose].name);
            }
            if (i == 0 && purpose == FOR_GOAL && plan->match.path) {
                match_write(&plan->match, out);
            }
            text_add(out, "%s = %s\n", criteria->items[i].entry->key,
                     criteria->items[i].entry->value);
        }
    }
}
