#include "sweep/tables.h"

#include <gsl/gsl_cdf.h>
#include <stdlib.h>
#include <string.h>

#include "sweep/results.h"
#include "sweep/search/search.h"
#include "sweep/search/sensitivity.h"

const char *const table_files[TABLES] = {"results.csv", "means.csv", "sensitivity.csv",
                                         "search.csv", "map.csv"};

static void add_names(Sheet *sheet, const char *names) {
    sheet_plain(sheet, names, strlen(names));
}

// The time follows the named results.
static void add_result_name(Sheet *sheet, const Results *results, size_t column,
                            const char *suffix) {
    const char *name =
        column < results->count ? item_of_list(results->names.chars, (int)column) : TIME_RESULT;
    char *cell = format_string("%.*s%s", (int)strcspn(name, ","), name, suffix);
    sheet_string(sheet, cell);
    free(cell);
}

// Half the width of Student's 95% interval for the mean.
static double margin_of(Moments moments, double *quantiles) {
    if (moments.count < 2) {
        return (double)NAN;
    }
    double *quantile = &quantiles[(size_t)moments.count];
    *quantile = *quantile > 0 ? *quantile : gsl_cdf_tdist_Pinv(0.975, moments.count - 1);
    return *quantile * sqrt(moments.squares / (moments.count - 1) / moments.count);
}

static void add_means(Ledger *ledger, Results *results, Sheet *sheet) {
    add_names(sheet, "point,finished,failed");
    sheet_axes(sheet, ledger->plan, NULL);
    for (size_t column = 0; column <= results->count; column++) {
        add_result_name(sheet, results, column, "");
        add_result_name(sheet, results, column, ".ci95");
    }
    sheet_end_row(sheet);
    const SweepSize size = numbering_size(ledger->numbering);
    Moments *moments = allocate(results->count + 1, sizeof *moments);
    double *quantiles = allocate((size_t)size.replicates + 1, sizeof *quantiles);
    Text values = {0};
    for (int64_t point = 0; point < size.points; point++) {
        text_clear(&values);
        const int64_t ended = results_of_point(results, point, moments, &values);
        if (ended == 0) {
            continue;
        }
        sheet_integer(sheet, point);
        sheet_number(sheet, moments[results->count].count);
        sheet_number(sheet, (double)ended - moments[results->count].count);
        sheet_axes(sheet, ledger->plan, values.chars);
        for (size_t column = 0; column <= results->count; column++) {
            sheet_number(sheet, moments[column].count > 0 ? moments[column].mean : (double)NAN);
            sheet_number(sheet, margin_of(moments[column], quantiles));
        }
        sheet_end_row(sheet);
    }
    text_release(&values);
    free(quantiles);
    free(moments);
}

// By result, then by point; NAN where no replicate has finished. The caller frees it.
static double *all_means(Results *results, size_t points) {
    double *means = allocate((results->count + 1) * points, sizeof *means);
    Moments *moments = allocate(results->count + 1, sizeof *moments);
    Text values = {0};
    for (size_t point = 0; point < points; point++) {
        text_clear(&values);
        results_of_point(results, (int64_t)point, moments, &values);
        for (size_t column = 0; column <= results->count; column++) {
            means[column * points + point] =
                moments[column].count > 0 ? moments[column].mean : (double)NAN;
        }
    }
    text_release(&values);
    free(moments);
    return means;
}

static void add_sensitivities(Ledger *ledger, Results *results, Sheet *sheet) {
    const Plan *plan = ledger->plan;
    const size_t points = (size_t)numbering_size(ledger->numbering).points;
    double *means = all_means(results, points);
    add_names(sheet, "result,key,samples,first_order,first_order_low,first_order_high,total,total_"
                     "low,total_high");
    sheet_end_row(sheet);
    for (size_t column = 0; column <= results->count; column++) {
        Indices indices[MAX_AXES];
        const size_t samples = sobol_indices(
            means + column * points, points / (plan->axis_count + 2), plan->axis_count, indices);
        for (size_t axis = 0; samples > 0 && axis < plan->axis_count; axis++) {
            add_result_name(sheet, results, column, "");
            sheet_string(sheet, plan->axes[axis].name);
            sheet_integer(sheet, (long long)samples);
            for (const Estimate *index = indices[axis].of; index < indices[axis].of + ORDERS;
                 index++) {
                sheet_number(sheet, index->value);
                sheet_number(sheet, index->low);
                sheet_number(sheet, index->high);
            }
            sheet_end_row(sheet);
        }
    }
    free(means);
}

static void add_watched_names(Sheet *sheet, const Plan *plan) {
    for (Purpose purpose = FOR_GOAL; purpose <= FOR_MAP; purpose++) {
        for (size_t i = 0; i < plan->criteria[purpose].count; i++) {
            char *name = format_string("%s%s", purpose == FOR_GOAL ? "goal." : "",
                                       plan->criteria[purpose].items[i].entry->key);
            sheet_string(sheet, name);
            free(name);
        }
    }
}

// Its first case, its axes, and the means of the goals and the map.
static void add_point(Sheet *sheet, const Ledger *ledger, const Search *search, int64_t point) {
    Text values = {0};
    double *means = allocate(ledger->watched_count, sizeof *means);
    search_add_values(search, point, &values);
    ledger_means(ledger, point, 0, 1, ledger->numbering->items[0].replicates, means);
    sheet_integer(sheet, number_of_case(ledger->numbering, (Case){point, 0}));
    sheet_axes(sheet, ledger->plan, text_string(&values));
    for (size_t i = 0; i < ledger->watched_count; i++) {
        sheet_number(sheet, means[i]);
    }
    sheet_end_row(sheet);
    free(means);
    text_release(&values);
}

// The first point of each batch is the estimate of the optimum at that time.
static void add_search(Ledger *ledger, Results *results, Sheet *sheet) {
    (void)results;
    add_names(sheet, "batch,case");
    sheet_axes(sheet, ledger->plan, NULL);
    add_watched_names(sheet, ledger->plan);
    sheet_end_row(sheet);
    Search *search = search_new(ledger);
    const int64_t batch = ledger->plan->keys->batch;
    for (int64_t point = 0, end = search_open_points(search); point < end; point += batch) {
        sheet_integer(sheet, point / batch);
        add_point(sheet, ledger, search, point);
    }
    search_release(search);
}

static void add_map(Ledger *ledger, Results *results, Sheet *sheet) {
    (void)results;
    const size_t sides = ledger->plan->criteria[FOR_MAP].count;
    add_names(sheet, sides == 2 ? "bin_1,bin_2,points,case" : "bin_1,bin_2,bin_3,points,case");
    sheet_axes(sheet, ledger->plan, NULL);
    add_watched_names(sheet, ledger->plan);
    sheet_end_row(sheet);
    Search *search = search_new(ledger);
    Atlas atlas = atlas_of_all(ledger);
    for (size_t cell = 0; cell < atlas.cell_count; cell++) {
        if (atlas.cells[cell].visits > 0) {
            for (size_t side = 0; side < sides; side++) {
                sheet_integer(sheet, (long long)atlas_bin(&atlas, cell, side));
            }
            sheet_integer(sheet, atlas.cells[cell].visits);
            add_point(sheet, ledger, search, atlas.cells[cell].point);
        }
    }
    atlas_release(&atlas);
    search_release(search);
}

static void add_results(Ledger *ledger, Results *results, Sheet *sheet) {
    (void)ledger;
    results_add_rows(results, sheet);
}

bool tables_write(Ledger *ledger, const char *folder, Error *error) {
    const Plan *plan = ledger->plan;
    const struct {
        bool wanted;
        void (*fill)(Ledger *ledger, Results *results, Sheet *sheet);
    } tables[TABLES] = {
        [TABLE_RESULTS] = {true, add_results},
        [TABLE_MEANS] = {numbering_size(ledger->numbering).replicates > 1, add_means},
        [TABLE_SENSITIVITY] = {plan->keys->design == DESIGN_SENSITIVITY, add_sensitivities},
        [TABLE_SEARCH] = {plan->keys->design == DESIGN_OPTIMISE, add_search},
        [TABLE_MAP] = {plan->criteria[FOR_MAP].count > 0, add_map},
    };
    Results results = results_new(ledger);
    bool ok = true;
    for (size_t i = 0; ok && i < TABLES; i++) {
        if (tables[i].wanted) {
            Sheet sheet = sheet_open(folder, table_files[i]);
            tables[i].fill(ledger, &results, &sheet);
            ok = sheet_close(&sheet, error);
        }
    }
    results_release(&results);
    return ok;
}
