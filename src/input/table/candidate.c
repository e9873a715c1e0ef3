#include "input/table/candidate.h"

#include <stdlib.h>
#include <string.h>

#include "input/table/heading.h"
#include "input/table/lammps.h"

const char table_separators[] = {',', ';', '\t', '|', BY_BLANKS, BY_WIDE_BLANKS, '\0'};

// Headings in all the readings tried, so that a file of prose is refused quickly.
enum { MOST_TRIED = 3 * MAX_TABLE_WIDTH, MOST_JOINED = 64 };

// A line cut into headings, before the rows are looked at.
typedef struct {
    const Strings *lines;
    size_t line;
    Recogniser recogniser;
    size_t *tried;
    bool is_comment, is_indented;
    char separator;
    LineCells cells;
    Strings headings;
    ColumnContent *contents;
    bool is_complete;
    size_t known;
} HeaderLine;

bool is_row_of_units(const LineCells *cells) {
    size_t units = 0;
    size_t others = 0;
    size_t dashes = 0;
    for (size_t i = 0; i < cells->list.count; i++) {
        const char *cell = cells->list.items[i];
        const TailKind kind = heading_tail(cell, "").kind;
        if (cell_is_number(cell)) {
            return false;
        }
        units += kind == TAIL_UNIT || kind == TAIL_BRACKET;
        others += kind == TAIL_WORDS && i > 0;
        dashes += kind == TAIL_EMPTY && strchr(cell, '-');
    }
    return units > others || (dashes > 1 && dashes == cells->list.count);
}

// Takes a row of units from directly under the header. It may be a comment.
static void take_units(TableHeader *header, const Strings *lines, char separator) {
    if (header->first_row == lines->count) {
        return;
    }
    const char *line = lines->items[header->first_row];
    const size_t mark = *line == '"' ? 0 : comment_mark_length(line);
    LineCells *units = &header->units;
    const size_t width = header->headings.count - header->has_row_names;
    if (cells_split(units, line + mark, separator) && units->written >= width &&
        units->list.count <= width && is_row_of_units(units)) {
        header->first_row++;
    } else {
        cells_release(units);
    }
}

// What the first rows under a header are like.
typedef struct {
    size_t rows, exact, long_ones;
    size_t quoted, worded, counting; // of their first cells
    bool starts_with_words;
} RowTally;

static void tally_row(RowTally *tally, HeaderCandidate *candidate, const LineCells *row,
                      size_t line) {
    const TableHeader *header = &candidate->header;
    size_t numbers = 0;
    size_t words = 0;
    bool wants_numbers = !candidate->is_complete;
    for (size_t i = 0; i < header->headings.count; i++) {
        wants_numbers |= header->contents[i] == HOLDS_NUMBERS;
        if (header->contents[i] == HOLDS_NUMBERS && i < row->list.count) {
            const bool is_number = cell_is_number(row->list.items[i]);
            numbers += is_number;
            words += !is_number && !cell_is_gap(row->list.items[i]);
        }
    }
    candidate->bad_rows += words > 0 || row->list.count > header->widest;
    // A lone word is a subtitle.
    const bool is_lone = row->list.count == 1 && header->headings.count > 1;
    tally->starts_with_words |= tally->rows == 0 && numbers == 0 && words > 0 && !is_lone;
    // Where every known column holds labels, any row with cells is evidence.
    if (numbers == 0 && (wants_numbers || row->list.count == 0)) {
        return;
    }
    const bool exact = row->list.count <= header->widest && row->written >= header->headings.count;
    if (exact && words == 0 && line < candidate->first_good_row) {
        candidate->first_good_row = line;
    }
    char *end = NULL;
    const long first = strtol(cell_at(row, 0), &end, 10);
    tally->counting += !*end && (first == (long)tally->rows || first == (long)tally->rows + 1);
    tally->worded += !cell_is_number(cell_at(row, 0));
    tally->quoted += row->first_is_quoted;
    tally->exact += exact;
    tally->long_ones += row->list.count > header->widest;
    tally->rows++;
}

static RowTally tally_rows(HeaderCandidate *candidate, const Strings *lines) {
    const TableHeader *header = &candidate->header;
    RowTally tally = {0};
    LineCells row = {0};
    for (size_t i = header->first_row; i < lines->count && tally.rows < SAMPLE_ROWS &&
                                       !tally.starts_with_words && !is_lammps_item(lines->items[i]);
         i++) {
        if (cells_split(&row, lines->items[i], header->separator) &&
            (!is_remark(lines->items[i], &row, header->headings.count) ||
             is_row_like_comment(header, lines->items[i], &row))) {
            tally_row(&tally, candidate, &row, i);
        }
    }
    cells_release(&row);
    return tally;
}

// R and pandas write a name or a count before each row, and no heading above it. False if the
// first cells are not like that.
static bool judge_row_names(TableHeader *header, RowTally tally, bool is_indented) {
    const bool are_names = tally.quoted == tally.rows || tally.worded == tally.rows;
    header->guessed_row_names = !are_names && !is_indented;
    return are_names || (is_indented && header->separator == BY_BLANKS) ||
           (tally.counting == tally.rows && tally.rows > 1);
}

static HeaderCandidate candidate_of(const HeaderLine *line, char separator, bool row_names) {
    const size_t count = line->headings.count + row_names;
    const size_t empty_ones = line->cells.written - line->cells.list.count;
    HeaderCandidate candidate = {{.contents = allocate(count, sizeof(ColumnContent)),
                                  .widest = count + empty_ones,
                                  .line = line->line,
                                  .first_row = line->line + 1,
                                  .separator = separator,
                                  .has_row_names = row_names},
                                 line->is_complete,
                                 line->is_comment,
                                 line->known,
                                 .first_good_row = SIZE_MAX};
    for (size_t i = 0; i < count; i++) {
        const bool is_named = i > 0 || !row_names;
        LIST_PUSH(candidate.header.headings,
                  copy_string(is_named ? line->headings.items[i - row_names] : ""));
        candidate.header.contents[i] = is_named ? line->contents[i - row_names] : HOLDS_LABELS;
    }
    take_units(&candidate.header, line->lines, line->separator);
    return candidate;
}

static bool is_better(const HeaderCandidate *a, const HeaderCandidate *b) {
    const long differences[] = {(long)(a->known > 0) - (b->known > 0),
                                (long)(a->is_complete && a->fit > FIT_NO_ROWS) -
                                    (b->is_complete && b->fit > FIT_NO_ROWS),
                                (long)(a->fit == FIT_AGREES) - (b->fit == FIT_AGREES),
                                (long)a->is_complete - b->is_complete,
                                (long)a->fit - (long)b->fit,
                                (long)b->bad_rows - (long)a->bad_rows,
                                (long)b->is_comment - a->is_comment,
                                (long)a->known - (long)b->known,
                                (long)a->header.line - (long)b->header.line};
    size_t i = 0;
    while (i + 1 < COUNT_OF(differences) && differences[i] == 0) {
        i++;
    }
    return differences[i] > 0;
}

// The rows need not share the header's separator: NumPy's savetxt takes the two apart. Any such
// reading, and one with row names, must fit every row.
static void offer_with(HeaderCandidate *best, const HeaderLine *line, char separator,
                       bool row_names) {
    HeaderCandidate candidate = candidate_of(line, separator, row_names);
    const RowTally tally = tally_rows(&candidate, line->lines);
    candidate.fit = tally.starts_with_words            ? FIT_WORDS
                    : tally.rows == 0                  ? FIT_NO_ROWS
                    : 2 * tally.long_ones > tally.rows ? FIT_LONG
                    : tally.exact > 0                  ? FIT_AGREES
                                                       : FIT_SHORT;
    const bool is_plain = separator == line->separator && !row_names;
    const bool fits_all =
        candidate.fit == FIT_AGREES && tally.exact == tally.rows &&
        (!row_names || judge_row_names(&candidate.header, tally, line->is_indented));
    if ((is_plain || fits_all) && is_better(&candidate, best)) {
        table_header_release(&best->header);
        *best = candidate;
    } else {
        table_header_release(&candidate.header);
    }
}

static bool is_known(const HeaderLine *line, char *heading) {
    ColumnContent content = HOLDS_UNKNOWN;
    line->recogniser.recognise(line->recogniser.context, &heading, 1, &content);
    return content != HOLDS_UNKNOWN;
}

// Between blanks, "(m)" belongs to the word before it. With `join_words`, so does a word that
// makes a known name with it, as in "fish id".
static void list_headings(HeaderLine *line, bool join_words) {
    Strings *headings = &line->headings;
    bool may_join = false;
    for (size_t i = 0; i < line->cells.list.count; i++) {
        const char *word = line->cells.list.items[i];
        if (line->separator == BY_BLANKS && i > 0) {
            char **last = &headings->items[headings->count - 1];
            char *joined = format_string("%s %s", *last, word);
            const bool is_open = strpbrk(*last, "([") && !strpbrk(*last, ")]");
            const bool is_bracket = *word == '(' || *word == '[' || is_open;
            if (strlen(joined) < 80 && (is_bracket || (may_join && is_known(line, joined)))) {
                free(*last);
                *last = joined;
                continue;
            }
            free(joined);
        }
        LIST_PUSH(*headings, copy_string(word));
        may_join = join_words;
    }
}

static void offer_split(HeaderCandidate *best, HeaderLine line, const char *text, bool join_words) {
    const bool is_split = cells_split(&line.cells, text, line.separator);
    const size_t cells = line.cells.list.count;
    // Joining is for headers that were typed, and costs a search for each word.
    if (is_split && cells <= (join_words ? MOST_JOINED : MAX_TABLE_WIDTH) &&
        *line.tried + cells <= MOST_TRIED) {
        list_headings(&line, join_words);
        *line.tried += cells;
    }
    const size_t count = line.headings.count;
    line.contents = allocate(count, sizeof *line.contents);
    line.is_complete = line.recogniser.recognise(line.recogniser.context, line.headings.items,
                                                 count, line.contents);
    for (size_t i = 0; i < count; i++) {
        line.known += line.contents[i] != HOLDS_UNKNOWN;
    }
    for (int row_names = 0; line.known > 0 && row_names < 2; row_names++) {
        offer_with(best, &line, line.separator, row_names);
    }
    for (const char *other = table_separators; line.known > 0 && *other; other++) {
        if (*other != line.separator) {
            offer_with(best, &line, *other, false);
        }
    }
    strings_release(&line.headings);
    free(line.contents);
    cells_release(&line.cells);
}

static void offer_text(HeaderCandidate *best, HeaderLine line, const char *text) {
    for (const char *separator = table_separators; *separator; separator++) {
        line.separator = *separator;
        // Without its separator the line is one heading, which the comma has tried.
        const bool by_blanks = *separator == BY_BLANKS || *separator == BY_WIDE_BLANKS;
        if (*separator == ',' || strpbrk(text, by_blanks ? " \t" : (char[]){*separator, '\0'})) {
            offer_split(best, line, text, false);
        }
    }
    line.separator = BY_BLANKS;
    if (strchr(text, ' ')) {
        offer_split(best, line, text, true);
    }
}

// Past a label such as "columns:" or "VARIABLES =", if the text begins with one.
static const char *after_label(const char *text) {
    const char *mark = text + strcspn(text, ":=,;\t|\"");
    return (*mark == ':' || *mark == '=') && mark[1] == ' ' ? mark + 2 : text;
}

void candidates_offer(HeaderCandidate *best, const Strings *lines, size_t line,
                      Recogniser recogniser, size_t *tried) {
    const char *text = lines->items[line];
    const size_t mark = *text == '"' ? 0 : comment_mark_length(text);
    HeaderLine base = {lines, line, recogniser, NULL, mark > 0, *text == ' '};
    base.tried = tried;
    SCOPED char *dumped = lammps_headings(text);
    const char *headings = dumped ? dumped : after_label(text + mark);
    offer_text(best, base, headings);
    if (!dumped && !mark && headings != text) {
        offer_text(best, base, text);
    }
    // The mark may itself head a column of counts.
    if (mark > 0 && *text == '#' && strchr(",;\t| ", text[1]) && headings == text + mark) {
        offer_text(best, base, text);
    }
}
