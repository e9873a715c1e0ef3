// `baitball keys`: every key and every measure, from the program's own tables.
#include <stdio.h>
#include <strings.h>

#include "cli/commands.h"
#include "input/key.h"
#include "input/text/nearest.h"
#include "plugins/registry.h"

static bool check_model_name(const char *name, Error *error) {
    Nearest nearest = {.typed = name};
    nearest_offer(&nearest, sweep_section.name);
    for (size_t model = 0; model_names[model]; model++) {
        nearest_offer(&nearest, model_names[model]);
    }
    return nearest.distance == 0 ||
           FAIL_INPUT(error, "unknown model '%.80s'; did you mean %s?", name, nearest.best);
}

static bool model_has(const Model *model, const SectionType *type) {
    const SectionType *const *own = model->sections;
    while (*own && *own != type) {
        own++;
    }
    return *own != NULL;
}

static void add_title(const char *title, ReferenceStyle style, Text *out) {
    text_add(out, style == REFERENCE_MARKDOWN ? "\n## %s\n" : "\n; ---- %s ----\n", title);
}

// A section that one of the first `earlier` models has is only named.
static void add_sections(const SectionType *const *types, const char *title, size_t earlier,
                         ReferenceStyle style, Text *out) {
    const bool markdown = style == REFERENCE_MARKDOWN;
    add_title(title, style, out);
    for (; *types; types++) {
        size_t first = 0;
        while (first < earlier && !model_has(models[first], *types)) {
            first++;
        }
        if (first < earlier) {
            text_add(out,
                     markdown ? "\n`[%s%s]` is as for `model = %s`.\n"
                              : "\n; [%s%s] is as for model = %s.\n",
                     (*types)->name, (*types)->named ? ".NAME" : "", model_names[first]);
        } else {
            reference_add_section(*types, style, out);
        }
    }
}

static void add_plugins(ReferenceStyle style, Text *out) {
    for (size_t number = 0; plugin_at(number); number++) {
        const Plugin *plugin = plugin_at(number);
        SCOPED char *title =
            format_string("Plug-in %s %s", plugin->given->name, plugin->given->version);
        add_title(title, style, out);
        for (size_t i = 0; i < plugin->sections.count; i++) {
            reference_add_section(plugin->sections.items[i], style, out);
        }
    }
}

static void add_measure(const char *prefix, MeasureInfo info, ReferenceStyle style, Text *out) {
    if (style == REFERENCE_MARKDOWN) {
        text_add(out, "| `%s%s` | %s | %s", prefix, info.name, info.unit, info.meaning);
    } else {
        text_add(out, *info.unit ? "; %s%s (%s)" : "; %s%s%s", prefix, info.name, info.unit);
        text_add(out, "\n;     %s", info.meaning);
    }
    for (size_t code = 0; info.labels && info.labels[code]; code++) {
        text_add(out, " %zu %s%c", code, info.labels[code], info.labels[code + 1] ? ',' : '.');
    }
    text_add(out, style == REFERENCE_MARKDOWN ? " |\n" : "\n");
}

static void add_measure_table(const MeasureTable *table, ReferenceStyle style, Text *out) {
    text_add(out,
             style == REFERENCE_MARKDOWN
                 ? "\n### %s\n\n| Measure | Unit | Meaning |\n|---|---|---|\n"
                 : "\n; %s:\n",
             table->title);
    for (size_t i = 0; measure_table_at(table, i).name; i++) {
        add_measure(table->section ? "NAME." : "", measure_table_at(table, i), style, out);
    }
}

// Of one model, or of all if none is wanted. A table that models share is given once, with units.
static void add_measures(const char *wanted, ReferenceStyle style, Text *out) {
    SCOPED LIST(MeasureTable) tables = {0};
    for (size_t model = 0; model_names[model]; model++) {
        for (const MeasureTable *const *table = models[model]->measures;
             *table && (!wanted || strcasecmp(wanted, model_names[model]) == 0); table++) {
            size_t at = 0;
            while (at < tables.count && tables.items[at].info != (*table)->info) {
                at++;
            }
            if (at == tables.count) {
                LIST_PUSH(tables, **table);
            }
            tables.items[at].is_dimensionless &= (*table)->is_dimensionless;
        }
    }
    add_title("Measures", style, out);
    if (style == REFERENCE_MARKDOWN) {
        text_add(out, "\nThese are the columns of `metrics.csv`; a run has those that apply to it. "
                      "`*` stands for a number or a name.\nWith `model = kinetic`, only angles "
                      "have units.\n");
    }
    for (size_t i = 0; i < tables.count; i++) {
        add_measure_table(&tables.items[i], style, out);
    }
}

bool command_keys(const Team *team, const Arguments *arguments, Error *error) {
    const char *wanted = arguments->operand;
    if (wanted && !check_model_name(wanted, error)) {
        return false;
    }
    const ReferenceStyle style = arguments->markdown ? REFERENCE_MARKDOWN : REFERENCE_PLAIN;
    SCOPED Text text = {0};
    if (arguments->markdown) {
        text_add(
            &text,
            "# Keys and measures\n\n`baitball keys --markdown` writes this page from the program's "
            "own tables. [Input](input_output.md) gives the syntax.\n");
    }
    const bool of_sweeps = wanted && strcasecmp(wanted, sweep_section.name) == 0;
    if (!of_sweeps) {
        add_sections(common_sections, "Every model", 0, style, &text);
    }
    bool has_animals = false;
    for (size_t model = 0; model_names[model]; model++) {
        if (!wanted || strcasecmp(wanted, model_names[model]) == 0) {
            SCOPED char *title = format_string("model = %s", model_names[model]);
            add_sections(models[model]->sections, title, wanted ? 0 : model, style, &text);
            has_animals = has_animals || models[model]->takes_plugins;
        }
    }
    if (has_animals) {
        add_plugins(style, &text);
    }
    if (!wanted || of_sweeps) {
        add_sections(sweep_sections, "Sweep files", 0, style, &text);
    }
    if (!of_sweeps) {
        add_measures(wanted, style, &text);
    }
    if (team_is_root(team)) {
        fputs(text.chars + (*text.chars == '\n'), stdout);
    }
    return true;
}
