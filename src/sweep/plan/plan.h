// A sweep file and its scenario, read and checked.
#pragma once

#include "input/table/columns.h"
#include "run/setup/setup.h"
#include "sweep/plan/input_files.h"
#include "sweep/plan/keys.h"
#include "sweep/plan/match.h"
#include "sweep/plan/numbering.h"

// The scenario's name in a sweep's folder. Errors in the tables cite this name too, so that they do
// not depend on where the user's file was.
#define SCENARIO_FILE "scenario.ini"
// Likewise, the points of the design `table`.
#define POINTS_FILE "points.csv"

// And the sweep file itself.
#define PLAN_FILE "sweep.ini"

// The points of the design `converge`, whose one axis is STEP_KEY. Each has half the step of the
// one before. Its cases have the further result STEP_RESULT: the mean length of their steps.
enum { COARSE_STEP, MIDDLE_STEP, FINE_STEP, STEP_LEVELS };
#define STEP_KEY "run.dt"
#define STEP_RESULT "step_taken"

typedef struct {
    Document document;
    Scenario sections;
    const SweepKeys *keys;
    Setup base;    // with [set] applied, and nothing resolved
    Text scenario; // the same, with every key written out
    Axis axes[MAX_AXES];
    size_t axis_count;
    int seed_axis;  // the one that varies run.seed, or UNSET
    int table_line; // of the header, for the design `table`
    Criteria criteria[PURPOSES];
    Match match;
    InputFiles files;
    Text warnings;
    bool keeps_copy; // the folder's scenario.ini is left as it is
    Text superseded; // why its folder can take no more cases, and what to do; usually empty
} Plan;

// Collective. An override is of the sweep if it begins with `sweep.` or `goal.`, and otherwise of
// the scenario. `folder` is where it is to run, or NULL. Release the plan even after a failure.
bool plan_load(Plan *plan, const Team *team, const char *path, const char *folder,
               const char *const *overrides, size_t override_count, Error *error);

// The same from the text of a sweep file that names no scenario.
bool plan_of_text(Plan *plan, const Team *team, const char *text, const char *scenario,
                  const char *folder, const char *const *overrides, size_t override_count,
                  Error *error);
void plan_release(Plan *plan);

// If the plan is a folder's own, its files are read from the copies there. Where one is
// missing, manifest_read vouches for the original.
void plan_prefer_copies(Plan *plan);

bool overrides_sweep(const char *assignment);

// Appends the plan as a sweep file that names `scenario`, which must already hold what [set] gave.
// With SCENARIO_FILE, it names POINTS_FILE for its table.
void plan_write(const Plan *plan, const char *scenario, Text *out);

// The number of points that it asks for.
int64_t plan_points(const Plan *plan);

static inline bool plan_converges(const Plan *plan) {
    return plan->keys->design == DESIGN_CONVERGE;
}

// For the design `converge`: the step that [vary] gives.
double plan_coarse_step(const Plan *plan);

// A convergence study gives a replicate the same seed at every step, counting up from run.seed.
int64_t plan_seed(const Plan *plan, Case which);

// Whether later points depend on the results of earlier ones.
static inline bool plan_searches(const Plan *plan) {
    return plan->keys->design == DESIGN_OPTIMISE || plan->keys->design == DESIGN_MAP ||
           plan_converges(plan);
}

// Sets up one case. Collective over any team. `values` has one for each axis, with tabs between
// them. Release the setup even after a failure.
bool plan_setup(const Plan *plan, const Team *team, const char *values, int64_t seed, Setup *setup,
                Error *error);

// The same for a look at its keys, without reading the files that they name.
bool plan_preview(const Plan *plan, const Team *team, const char *values, Setup *setup);

// The design `table`: a row for each point, under a header that names the keys.
enum { MAX_TABLE_VALUES = 2000000 };

// Reads the table into lines with tabs between their items: first the keys' full names, and then
// the values of each point, checked and in the keys' own units. Not collective.
bool point_table_read(const char *path, const Setup *base, Text *points, int *header_line,
                      TableReport report, Error *error);

// Appends a table that reads back as these axes, which have a value for each point.
void point_table_write(const Axis *axes, size_t count, Text *out);

// Collective. Warns of the settings that can never take effect.
void plan_warn_of_idle_settings(const Plan *plan, const Team *team, Text *warnings);

// Where each point of a design lies in the unit cube, which has a side for each axis.
enum { SOBOL_BITS = 30 };

typedef struct {
    const Plan *plan;
    const Numbering *numbering;
    uint32_t directions[SOBOL_BITS][MAX_AXES], shifts[MAX_AXES]; // of Sobol's sequence
} Design;

// The plan and the numbering must outlive the design.
Design design_new(const Plan *plan, const Numbering *numbering);

// For a search, this gives the even samples that it begins with. Each sample of a sensitivity
// design is 2 + axes points: A, B, and A with one coordinate after another taken from B.
void design_point(const Design *design, int64_t point, double *coordinates);

// Appends each axis's value at the coordinates, with tabs between them.
void design_add_values(const Plan *plan, const double *coordinates, Text *out);
