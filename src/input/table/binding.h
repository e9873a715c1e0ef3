// Which cell of a table holds each column that a reader wants.
#pragma once

#include "input/table/header.h"
#include "input/table/heading.h"

enum { MAX_TABLE_COLUMNS = 12 };
#define NO_CELL SIZE_MAX

// Lists of names have commas between them, and are in lower case without punctuation.
typedef struct {
    const char *name;
    const char *unit; // that its values come in; NULL for a column of labels, which stay text
    bool required;
    const char *spellings; // or NULL; for labels, the first that is present is taken
    const char *hints;     // first words of headings that it cannot read, but look meant; or NULL
    // Another quantity that can stand in for it, as the diameter for the radius.
    const char *stand_ins;
    double factor;
} TableColumn;

typedef struct {
    const TableColumn *columns;
    size_t count;
    // The columns of a table that names none, for each width, such as "x,y;x,y,vx,vy".
    const char *orders;
    // Whether a row may hold several members, as x1, y1, x2, y2 or fish1_x, fish1_y do.
    bool may_be_wide;
} TableForm;

typedef struct {
    size_t cell; // or NO_CELL
    HeadingTail tail;
    double factor;
    bool by_own_name; // and by no other spelling
    bool is_guess;    // by a name with more words, such as head_x, or by its place
} ColumnPlace;

typedef struct {
    ColumnPlace places[MAX_TABLE_COLUMNS];
} MemberPlaces;

// Free its `items`. It has one member, unless the table is wide.
typedef struct {
    MemberPlaces *items;
    size_t count, capacity;
    const char *rivals[2]; // two headings that could each be one column, or NULL
    size_t disputed;       // that column
} Binding;

Binding bind_headings(const TableForm *form, char *const *headings, size_t count);

// For a table that names no columns. It binds none if no order has that width.
Binding bind_in_order(const TableForm *form, size_t first_cell, size_t count);

// The first required column that is not bound, or the number of columns.
size_t binding_first_missing(const TableForm *form, const Binding *binding);

void binding_mark_contents(const TableForm *form, const Binding *binding, ColumnContent *contents);

// Whether a heading that was not bound looks meant for the column.
bool looks_meant_for(const TableColumn *column, const char *heading);
