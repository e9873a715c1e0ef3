#include "input/table/binding.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/containers/index_map.h"
#include "input/text/nearest.h"
#include "input/text/units.h"

// How well a heading names a column, from best to worst. Two that do equally well are rivals.
enum { OWN_NAME, SPELLING, STAND_IN = 1000, WRONG_UNIT, NO_MATCH };

static MemberPlaces nowhere(void) {
    MemberPlaces member;
    for (size_t i = 0; i < MAX_TABLE_COLUMNS; i++) {
        member.places[i] = (ColumnPlace){NO_CELL};
    }
    return member;
}

static bool converts(const HeadingTail *tail, const TableColumn *column) {
    Conversion conversion;
    Error error;
    return tail->kind == TAIL_EMPTY ||
           (tail->kind == TAIL_UNIT &&
            unit_conversion(tail->unit.chars, column->unit, &conversion, &error));
}

// Labels go by the order of their spellings, and pos_0 is x before pos_1 is.
static int rank_of(const TableColumn *column, const char *spelling, int index) {
    const char last = spelling[strcspn(spelling, ",") - 1];
    return SPELLING + (!column->unit ? index : isdigit((unsigned char)last) ? 1 + last - '0' : 0);
}

// A wrong unit is a match of last resort, so that it is named in an error. For an optional column
// that takes its own name: `u (flag)` is no velocity.
static int match(const char *heading, const TableColumn *column, ColumnPlace *place) {
    const char *lists[] = {column->name, column->spellings, column->stand_ins};
    for (size_t list = 0; list < COUNT_OF(lists); list++) {
        int index = 0;
        for (const char *name = lists[list]; name; name = item_of_list(name, 1), index++) {
            const char *rest = heading_after(heading, name);
            if (rest) {
                place->tail = heading_tail(rest, column->unit ? column->unit : "");
            }
            if (!rest || place->tail.kind == TAIL_WORDS) {
                continue;
            }
            place->by_own_name = list == 0;
            place->factor = list == 2 ? column->factor : 1;
            if (column->unit && !converts(&place->tail, column)) {
                return list == 0 || column->required ? WRONG_UNIT : NO_MATCH;
            }
            return list == 0 ? OWN_NAME : list == 1 ? rank_of(column, name, index) : STAND_IN;
        }
    }
    return NO_MATCH;
}

static bool may_be_name(const char *heading) {
    return *heading && !isdigit((unsigned char)heading[*heading == '-']);
}

static void dispute(Binding *binding, size_t column, const char *first, const char *second) {
    binding->disputed = column;
    binding->rivals[0] = first;
    binding->rivals[1] = second;
}

// Each column in turn takes the best heading that is left.
static MemberPlaces bind_names(Binding *binding, const TableForm *form, char *const *headings,
                               size_t count) {
    MemberPlaces member = nowhere();
    SCOPED bool *taken = allocate(count, sizeof *taken);
    for (size_t column = 0; column < form->count; column++) {
        ColumnPlace *best = &member.places[column];
        const char *rival = NULL;
        int lowest = NO_MATCH;
        for (size_t cell = 0; cell < count; cell++) {
            ColumnPlace place = {cell};
            const int rank = taken[cell] || !may_be_name(headings[cell])
                                 ? NO_MATCH
                                 : match(headings[cell], &form->columns[column], &place);
            rival = rank < lowest ? NULL : rank == lowest ? headings[cell] : rival;
            *best = rank < lowest ? place : *best;
            lowest = rank < lowest ? rank : lowest;
        }
        if (lowest < NO_MATCH) {
            taken[best->cell] = true;
        }
        if (lowest < WRONG_UNIT && rival && form->columns[column].unit && !binding->rivals[0]) {
            dispute(binding, column, headings[best->cell], rival);
        }
    }
    return member;
}

// The other words of a heading that has the column's name for one: the "fish 1" of fish1_x_cm.
typedef struct {
    uint64_t whole, letters; // hashes
} Qualifier;

static bool find_qualifier(const char *heading, const TableColumn *column, Qualifier *qualifier,
                           HeadingTail *tail) {
    enum { LONGEST_HEADING = 200 };
    const char *word = strlen(heading) < LONGEST_HEADING ? heading : "";
    while (*word && !heading_after(word, column->name)) {
        word = heading_next_word(word);
    }
    if (!*word) {
        return false;
    }
    const char *rest = heading_after(word, column->name);
    const char *end = rest;
    for (*tail = heading_tail(end, column->unit); tail->kind == TAIL_WORDS && *end;
         *tail = heading_tail(end, column->unit)) {
        const char *next = heading_next_word(end);
        const char *bracket = end + strcspn(end, "([{");
        end = bracket > end && bracket < next ? bracket : next;
    }
    *qualifier = (Qualifier){heading_hash(heading_hash(1, heading, word, true), rest, end, true),
                             heading_hash(heading_hash(1, heading, word, false), rest, end, false)};
    return true;
}

static size_t first_missing(const TableForm *form, const MemberPlaces *member) {
    size_t column = 0;
    while (column < form->count &&
           !(form->columns[column].required && member->places[column].cell == NO_CELL)) {
        column++;
    }
    return column;
}

typedef struct {
    IndexMap numbers; // by the qualifier's hash
    LIST(MemberPlaces) members;
    LIST(uint64_t) letters;
} QualifiedGroups;

static void add_to_group(QualifiedGroups *groups, const TableForm *form, const MemberPlaces *plain,
                         const char *heading, size_t cell) {
    for (size_t column = 0; column < form->count; column++) {
        Qualifier qualifier;
        ColumnPlace place = {cell, .factor = 1, .by_own_name = true, .is_guess = true};
        if (!form->columns[column].unit ||
            !find_qualifier(heading, &form->columns[column], &qualifier, &place.tail)) {
            continue;
        }
        uint32_t number = index_map_find(&groups->numbers, qualifier.whole);
        if (number == INDEX_ABSENT) {
            number = index_map_add(&groups->numbers, qualifier.whole);
            LIST_PUSH(groups->members, *plain);
            LIST_PUSH(groups->letters, qualifier.letters);
        }
        if (!groups->members.items[number].places[column].is_guess) {
            groups->members.items[number].places[column] = place;
        }
        return;
    }
}

// Groups of headings that differ only in a number are members. Any others are rivals, such as
// head_x and tail_x.
static void bind_qualified(Binding *binding, const TableForm *form, const MemberPlaces *plain,
                           char *const *headings, size_t count) {
    QualifiedGroups groups = {0};
    for (size_t cell = 0; cell < count; cell++) {
        if (may_be_name(headings[cell])) {
            add_to_group(&groups, form, plain, headings[cell], cell);
        }
    }
    uint64_t letters = 0;
    for (size_t i = 0; i < groups.members.count && !binding->rivals[0]; i++) {
        const MemberPlaces *member = &groups.members.items[i];
        if (first_missing(form, member) < form->count || !member->places[0].is_guess) {
            continue;
        }
        if (binding->count > 0 && (!form->may_be_wide || groups.letters.items[i] != letters)) {
            dispute(binding, 0, headings[binding->items[0].places[0].cell],
                    headings[member->places[0].cell]);
        }
        letters = groups.letters.items[i];
        LIST_PUSH(*binding, *member);
    }
    index_map_release(&groups.numbers);
    free(groups.members.items);
    free(groups.letters.items);
}

Binding bind_headings(const TableForm *form, char *const *headings, size_t count) {
    INVARIANT(form->count <= MAX_TABLE_COLUMNS);
    Binding binding = {0};
    const MemberPlaces plain = bind_names(&binding, form, headings, count);
    if (plain.places[0].cell == NO_CELL) {
        bind_qualified(&binding, form, &plain, headings, count);
    }
    if (binding.count == 0) {
        LIST_PUSH(binding, plain);
    }
    return binding;
}

Binding bind_in_order(const TableForm *form, size_t first_cell, size_t count) {
    Binding binding = {0};
    LIST_PUSH(binding, nowhere());
    SCOPED char *orders = copy_string(form->orders);
    for (char *rest = orders; rest;) {
        const char *order = strsep(&rest, ";");
        const int width = (int)(count - first_cell);
        const bool fits = item_of_list(order, width - 1) && !item_of_list(order, width);
        for (size_t column = 0; fits && column < form->count; column++) {
            const int index = index_in_list(order, form->columns[column].name);
            if (index >= 0) {
                binding.items[0].places[column] =
                    (ColumnPlace){first_cell + (size_t)index, .factor = 1, .is_guess = true};
            }
        }
    }
    return binding;
}

size_t binding_first_missing(const TableForm *form, const Binding *binding) {
    return first_missing(form, &binding->items[0]);
}

void binding_mark_contents(const TableForm *form, const Binding *binding, ColumnContent *contents) {
    for (size_t i = 0; i < binding->count * form->count; i++) {
        const size_t column = i % form->count;
        const size_t cell = binding->items[i / form->count].places[column].cell;
        if (cell != NO_CELL) {
            contents[cell] = form->columns[column].unit ? HOLDS_NUMBERS : HOLDS_LABELS;
        }
    }
}

bool looks_meant_for(const TableColumn *column, const char *heading) {
    const char *lists[] = {column->name, column->spellings, column->stand_ins, column->hints};
    for (size_t list = 0; column->unit && list < COUNT_OF(lists); list++) {
        for (const char *name = lists[list]; name; name = item_of_list(name, 1)) {
            // A single letter says too little, unless it is the column's name or all the heading.
            const bool is_letter = list > 0 && (!name[1] || name[1] == ',');
            for (const char *word = heading; *word; word = heading_next_word(word)) {
                const char *rest = heading_after(word, name);
                if (rest && (!is_letter ||
                             (word == heading && heading_tail(rest, "").kind != TAIL_WORDS))) {
                    return true;
                }
            }
        }
    }
    Nearest nearest = {.typed = heading};
    nearest_offer(&nearest, column->name);
    return strlen(column->name) >= 5 && nearest.distance <= 1;
}
