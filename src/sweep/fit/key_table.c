// The table of a fit's keys: the estimate of each, its range, and whether the data pin it down. Not
// collective.
#include "sweep/fit/judge.h"

#include <stdlib.h>
#include <string.h>

#include "base/containers/sort.h"
#include "store/tables/csv_writer.h"
#include "sweep/fit/identifiability.h"
#include "sweep/report/tables.h"

// A key is pinned if the goals narrow its spread to this share of what its range alone allows.
#define PINNED_BELOW (1.0 / 3)
#define NEAR_END 0.03

enum { POINTS_PER_KEY = 4 }; // the fewest that a slope can be trusted from

typedef struct {
    double distance; // first, for compare_reals
    int64_t point;
} RankedPoint;

// Returns whether all are known.
static bool find_misses(const CaseIndex *case_index, int64_t point, double *misses) {
    const Criteria *goals = &case_index->plan->criteria[FOR_GOAL];
    SCOPED double *means = allocate(case_index->watched_count, sizeof *means);
    case_index_means(case_index, point, 0, 1, numbering_size(case_index->numbering).replicates,
                     means);
    bool are_known = true;
    for (size_t i = 0; i < goals->count; i++) {
        misses[i] = goal_miss(&goals->items[i], means[i]);
        are_known &= isfinite(misses[i]) != 0;
    }
    return are_known;
}

// From the half of the points that are nearest to the estimate. False if those are too few.
static bool find_spreads(const CaseIndex *case_index, const Search *search, const double *best,
                         KeySpread *spreads) {
    const size_t points = (size_t)numbering_size(case_index->numbering).points;
    FitSamples samples = {0, case_index->plan->axis_count,
                          case_index->plan->criteria[FOR_GOAL].count};
    SCOPED RankedPoint *ranking = allocate(points, sizeof *ranking);
    SCOPED double *coordinates = allocate(points, samples.keys * sizeof *coordinates);
    SCOPED double *misses = allocate(points, samples.goals * sizeof *misses);
    for (size_t i = 0; i < points; i++) {
        ranking[i].point = (int64_t)i;
        search_coordinates(search, (int64_t)i, coordinates);
        for (size_t key = 0; key < samples.keys; key++) {
            ranking[i].distance += square(coordinates[key] - best[key]);
        }
    }
    qsort(ranking, points, sizeof *ranking, compare_reals);
    const size_t least = POINTS_PER_KEY * (samples.keys + 1);
    for (size_t i = 0; i < points && (2 * i < points || samples.count < least); i++) {
        search_coordinates(search, ranking[i].point, coordinates + samples.count * samples.keys);
        samples.count +=
            find_misses(case_index, ranking[i].point, misses + samples.count * samples.goals);
    }
    samples.coordinates = coordinates;
    samples.misses = misses;
    const bool is_enough = samples.count >= least && samples.keys > 0;
    if (is_enough) {
        find_key_spreads(&samples, spreads);
    }
    return is_enough;
}

static void put_value(CsvWriter *csv, const Axis *axis, double share) {
    SCOPED Text value = {0};
    if (!isnan(share)) {
        axis_add_value(axis, clamp(share, 0, 1), &value);
    }
    char *end = NULL;
    const double number = strtod(text_string(&value), &end);
    if (value.length > 0 && !*end) {
        csv_put_number(csv, number);
    } else {
        csv_put_string(csv, text_string(&value));
    }
}

static void put_key(CsvWriter *csv, const Plan *plan, size_t key, double best, KeySpread spread) {
    const Axis *axis = &plan->axes[key];
    const bool is_pinned = spread.marginal < PINNED_BELOW * PRIOR_SPREAD;
    const bool trades = !is_pinned && spread.conditional < PINNED_BELOW * PRIOR_SPREAD;
    csv_put_string(csv, axis->name);
    put_value(csv, axis, best);
    put_value(csv, axis, best - 2 * spread.marginal);
    put_value(csv, axis, best + 2 * spread.marginal);
    csv_put_number(csv, spread.marginal / PRIOR_SPREAD);
    csv_put_string(csv, isnan(spread.marginal) ? "too_few_points"
                        : is_pinned            ? "pinned"
                        : trades               ? "trades"
                                               : "free");
    csv_put_string(csv, trades ? plan->axes[spread.partner].name : "");
    csv_put_string(csv, best < NEAR_END || best > 1 - NEAR_END ? "yes" : "no");
    csv_end_row(csv);
}

bool key_table_write(const CaseIndex *case_index, const Search *search, const double *best,
                     const char *folder, Error *error) {
    static const char header[] = "key,estimate,low,high,spread_left,verdict,trades_with,at_end";
    KeySpread spreads[MAX_AXES];
    const bool are_known = find_spreads(case_index, search, best, spreads);
    CsvWriter csv = csv_writer_open(folder, FIT_KEYS_FILE);
    csv_put_plain(&csv, header, strlen(header));
    csv_end_row(&csv);
    for (size_t key = 0; key < case_index->plan->axis_count; key++) {
        put_key(&csv, case_index->plan, key, best[key],
                are_known ? spreads[key] : (KeySpread){(double)NAN, (double)NAN});
    }
    return csv_writer_close(&csv, error);
}
