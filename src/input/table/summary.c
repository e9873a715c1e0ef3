#include "input/table/header.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "input/table/heading.h"

// A fish may be called Max, and a class of size "average", so most labels need more evidence.
#define TOTALS "total,totals,sum,subtotal,grandtotal,summe,gesamt,somme,totale,totaal"
#define MEANS "mean,means,average,averages,avg,median,mittelwert,moyenne"
#define OTHERS "min,max,minimum,maximum,count,n,sd,se,std,stdev,stddev,standard,variance,range"

static const char *after_any(const char *label, const char *names) {
    const char *rest = NULL;
    for (; names && !rest; names = item_of_list(names, 1)) {
        rest = heading_after(label, names);
    }
    return rest;
}

// The number of columns in which the row has the sum, or else the mean, of those above. It is 0 if
// any has not.
static size_t count_matches(const LineCells *row, const ColumnSums *sums, size_t width,
                            bool of_means, double tolerance) {
    size_t matches = 0;
    for (size_t i = 0; i < width; i++) {
        const double value = sums[i].count > 1 ? cell_as_number(cell_at(row, i)) : (double)NAN;
        const double rows = of_means ? sums[i].count : 1;
        if (!isnan(value) && fabs(value * rows - sums[i].sum) > tolerance * sums[i].magnitudes) {
            return 0;
        }
        matches += !isnan(value) && sums[i].magnitudes > 0;
    }
    return matches;
}

static bool is_label(const char *cell) {
    return isalpha((unsigned char)*cell) && !cell_is_gap(cell);
}

static bool any_summed(const ColumnSums *sums, size_t width) {
    size_t i = 0;
    while (i < width && sums[i].count == 0) {
        i++;
    }
    return i < width;
}

// Most labels are ids, which their first two letters rule out.
static bool may_be_summary(const char *label) {
    const char start[] = {
        ',', (char)tolower((unsigned char)label[0]),
        (char)(isalpha((unsigned char)label[1]) ? tolower((unsigned char)label[1]) : ','), '\0'};
    return strstr("," TOTALS "," MEANS "," OTHERS ",", start) != NULL;
}

// By the row's first word.
static RowKind kind_by_label(const LineCells *row, const TableHeader *header,
                             const ColumnSums *sums, RowKind above) {
    const size_t width = header->headings.count;
    size_t at = 0;
    while (at < width && !is_label(cell_at(row, at))) {
        at++;
    }
    const char *label = cell_at(row, at);
    if (at == width || !may_be_summary(label)) {
        return ROW_OF_DATA;
    }
    const char *after_total = after_any(label, TOTALS);
    const bool is_mean = after_any(label, MEANS) != NULL;
    if (!after_total && !is_mean && !after_any(label, OTHERS)) {
        return ROW_OF_DATA;
    }
    if (above == ROW_OF_SUMMARY || header->contents[at] == HOLDS_NUMBERS) {
        return ROW_OF_SUMMARY;
    }
    if (!after_total && !is_mean) {
        return ROW_OF_DATA;
    }
    const bool says_total = after_total && heading_tail(after_total, "").kind != TAIL_WORDS &&
                            above == ROW_OF_DATA && any_summed(sums, width);
    return says_total || count_matches(row, sums, width, is_mean, 0.02) > 0 ? ROW_OF_SUMMARY
                                                                            : ROW_LIKE_SUMMARY;
}

RowKind row_kind(const LineCells *row, const TableHeader *header, const ColumnSums *sums,
                 RowKind above) {
    const RowKind kind = kind_by_label(row, header, sums, above);
    const char *first = cell_at(row, 0);
    if (kind != ROW_OF_DATA || isdigit((unsigned char)*first) ||
        header->contents[0] == HOLDS_NUMBERS) {
        return kind;
    }
    // A total in another language, or with no label.
    return count_matches(row, sums, header->headings.count, false, 1e-9) > 1 ? ROW_LIKE_SUMMARY
                                                                             : ROW_OF_DATA;
}
