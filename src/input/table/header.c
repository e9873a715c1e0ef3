#include "input/table/header.h"

#include <stdlib.h>

bool fills_header(const TableHeader *header, const LineCells *cells) {
    size_t numbers = 0;
    for (size_t i = 0; i < header->headings.count; i++) {
        if (header->contents[i] == HOLDS_NUMBERS) {
            if (!cell_is_number(cell_at(cells, i))) {
                return false;
            }
            numbers++;
        }
    }
    return numbers > 0 && cells->list.count <= header->widest;
}

bool is_row_like_comment(const TableHeader *header, const char *line, const LineCells *cells) {
    const bool is_plain_comment = *line == '#' && (line[1] == ' ' || line[1] == '\t');
    return !is_plain_comment && fills_header(header, cells);
}

void table_header_release(TableHeader *header) {
    strings_release(&header->headings);
    free(header->contents);
    cells_release(&header->units);
    *header = (TableHeader){0};
}
