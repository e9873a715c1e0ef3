#include "input/table/totals.h"

#include <ctype.h>
#include <math.h>

#include "input/table/heading.h"

// A fish may be called Max, and a class of size "average", so most labels need more evidence.
#define TOTALS "total,totals,sum,subtotal,grandtotal,summe,gesamt,somme,totale,totaal"
#define MEANS "mean,means,average,averages,avg,median,mittelwert,moyenne"
#define OTHERS "min,max,minimum,maximum,count,n,sd,se,std,stdev,stddev,standard,variance,range"

static bool is_one_of(const char *label, const char *names) {
    for (; names; names = item_of_list(names, 1)) {
        if (tolower((unsigned char)*label) == *names && heading_after(label, names)) {
            return true;
        }
    }
    return false;
}

// The number of columns in which the row has the sum, or else the mean, of those above. It is 0 if
// any has not.
static size_t count_matches(const LineCells *row, const ColumnSums *sums, size_t width,
                            bool of_means, double tolerance) {
    size_t matches = 0;
    for (size_t i = 0; i < width; i++) {
        const double value = sums[i].count > 0 ? cell_as_number(cell_at(row, i)) : (double)NAN;
        const double rows = of_means ? sums[i].count : 1;
        if (!isnan(value) && fabs(value * rows - sums[i].sum) > tolerance * sums[i].magnitudes) {
            return 0;
        }
        matches += !isnan(value) && sums[i].magnitudes > 0 && sums[i].count > 1;
    }
    return matches;
}

// By the word that stands before the row's numbers.
RowKind row_kind(const LineCells *row, const TableHeader *header, const ColumnSums *sums,
                 RowKind above) {
    const size_t width = header->headings.count;
    size_t at = 0;
    while (at < width && !isalpha((unsigned char)*cell_at(row, at)) &&
           (header->contents[at] != HOLDS_NUMBERS || !*cell_at(row, at))) {
        at++;
    }
    const char *label = cell_at(row, at);
    if (at == width || !isalpha((unsigned char)*label) || cell_is_gap(label)) {
        const bool is_bare_total =
            !*cell_at(row, 0) && count_matches(row, sums, width, false, 1e-9) > 1;
        return is_bare_total ? ROW_IN_DOUBT : ROW_OF_DATA;
    }
    const bool is_total = is_one_of(label, TOTALS);
    const bool is_mean = is_one_of(label, MEANS);
    if (!is_total && !is_mean && !is_one_of(label, OTHERS)) {
        return ROW_OF_DATA;
    }
    if (header->contents[at] == HOLDS_NUMBERS || above == ROW_OF_SUMMARY) {
        return ROW_OF_SUMMARY;
    }
    if (!is_total && !is_mean) {
        return above;
    }
    const bool says_total = is_total && !*heading_next_word(label);
    return says_total || count_matches(row, sums, width, is_mean, 0.02) > 0 ? ROW_OF_SUMMARY
                                                                            : ROW_IN_DOUBT;
}
