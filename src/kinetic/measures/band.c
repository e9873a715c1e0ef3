#include "kinetic/measures/band.h"

#include <stdlib.h>
#include <string.h>

Band band_new(size_t nx) {
    return (Band){nx, allocate(2 * nx, sizeof(Membership))};
}

void band_release(Band *band) {
    free(band->edges);
    free(band->open.items);
}

static Shift shift_along(Shift shift, int32_t times, Shift other) {
    return (Shift){{shift.at[X] + times * other.at[X], shift.at[Y] + times * other.at[Y]}};
}

// Union-find, in which each patch also knows its shift from its parent. The caller frees it.
static Membership *parents_new(const Band *band) {
    Membership *parents = allocate(band->open.count, sizeof *parents);
    for (size_t i = 0; i < band->open.count; i++) {
        parents[i].patch = (int32_t)i;
    }
    return parents;
}

static Membership root_of(Membership *parents, Membership cell) {
    while (parents[cell.patch].patch != cell.patch) {
        Membership *link = &parents[cell.patch];
        const Membership above = parents[link->patch];
        *link = (Membership){above.patch, shift_along(link->shift, 1, above.shift)};
        cell = (Membership){link->patch, shift_along(cell.shift, 1, link->shift)};
    }
    return cell;
}

// Joins the patches of two cells that touch, once the second is moved by `across`.
static void join(Band *band, Membership *parents, Membership a, Membership b, Shift across) {
    if (a.patch == NO_PATCH || b.patch == NO_PATCH) {
        return;
    }
    a = root_of(parents, a);
    b = root_of(parents, b);
    const Shift shift = shift_along(shift_along(a.shift, 1, across), -1, b.shift);
    Patch *kept = &band->open.items[a.patch];
    if (a.patch == b.patch) {
        kept->circles[X] |= shift.at[X] != 0;
        kept->circles[Y] |= shift.at[Y] != 0;
        return;
    }
    patch_shift(&band->open.items[b.patch], shift);
    patch_add(kept, &band->open.items[b.patch]);
    parents[b.patch] = (Membership){a.patch, shift};
}

static void add_tally(PatchTally *sum, const PatchTally *part) {
    const Patch *old = &sum->heaviest;
    const Patch *new = &part->heaviest;
    const bool wins = new->mass != old->mass ? new->mass > old->mass : new->name < old->name;
    const WideSum loser = wins ? old->mass : new->mass;
    const WideSum second = wins ? part->second_mass : sum->second_mass;
    sum->second_mass = loser > second ? loser : second;
    sum->count += part->count;
    if (wins) {
        sum->heaviest = *new;
    }
    if (part->marked.name == MARKED) {
        sum->marked = part->marked;
    }
}

// Its named cell goes back to its place in the grid, whichever way the patch was put together.
static void close_patch(Band *band, Patch patch) {
    patch_shift(&patch, shift_along((Shift){0}, -1, patch.name_shift));
    add_tally(&band->closed, &(PatchTally){1, patch, patch});
}

// Keeps open the joined patches that these cells of the edges belong to. Frees `parents`.
static void close_the_rest(Band *band, Membership *parents, size_t cells) {
    SCOPED bool *reached = allocate(band->open.count, sizeof *reached);
    SCOPED int32_t *numbers = allocate(band->open.count, sizeof *numbers);
    for (Membership *cell = band->edges; cell < band->edges + cells; cell++) {
        if (cell->patch != NO_PATCH) {
            *cell = root_of(parents, *cell);
            reached[cell->patch] = true;
        }
    }
    int32_t kept = 0;
    for (size_t i = 0; i < band->open.count; i++) {
        if (reached[i]) {
            numbers[i] = kept;
            band->open.items[kept++] = band->open.items[i];
        } else if (parents[i].patch == (int32_t)i) {
            close_patch(band, band->open.items[i]);
        }
    }
    band->open.count = (size_t)kept;
    for (Membership *cell = band->edges; cell < band->edges + cells; cell++) {
        cell->patch = cell->patch == NO_PATCH ? NO_PATCH : numbers[cell->patch];
    }
    free(parents);
}

void band_begin_row(Band *row) {
    row->has_rows = true;
    row->open.count = 0;
    for (size_t x = 0; x < row->nx; x++) {
        row->edges[x] = (Membership){NO_PATCH};
    }
}

void band_add_run(Band *row, const Patch *run) {
    for (int32_t x = run->low[X]; x <= run->high[X]; x++) {
        row->edges[x].patch = (int32_t)row->open.count;
    }
    LIST_PUSH(row->open, *run);
}

void band_end_row(Band *row) {
    Membership *parents = parents_new(row);
    join(row, parents, row->edges[row->nx - 1], row->edges[0], (Shift){{(int32_t)row->nx, 0}});
    close_the_rest(row, parents, row->nx);
    memcpy(row->edges + row->nx, row->edges, row->nx * sizeof *row->edges);
}

static Membership renumbered(Membership cell, size_t first) {
    cell.patch += cell.patch == NO_PATCH ? 0 : (int32_t)first;
    return cell;
}

void band_append(Band *band, const Band *next) {
    if (!next->has_rows) {
        return;
    }
    const size_t first = band->open.count;
    for (size_t i = 0; i < next->open.count; i++) {
        LIST_PUSH(band->open, next->open.items[i]);
    }
    add_tally(&band->closed, &next->closed);
    Membership *parents = parents_new(band);
    Membership *last_row = band->edges + band->nx;
    for (size_t x = 0; x < band->nx; x++) {
        if (band->has_rows) {
            join(band, parents, last_row[x], renumbered(next->edges[x], first), (Shift){0});
        } else {
            band->edges[x] = next->edges[x];
        }
        last_row[x] = renumbered(next->edges[band->nx + x], first);
    }
    band->has_rows = true;
    close_the_rest(band, parents, 2 * band->nx);
}

static void send_band(const Band *band, const Team *team, int rank) {
    team_send(team, rank, band, sizeof *band);
    team_send(team, rank, band->edges, 2 * band->nx * sizeof *band->edges);
    team_send(team, rank, band->open.items, band->open.count * sizeof(Patch));
}

static Band receive_band(const Team *team, int rank) {
    Band band;
    team_receive(team, rank, &band, sizeof band);
    band.edges = allocate(2 * band.nx, sizeof *band.edges);
    band.open.items = allocate(band.open.count, sizeof(Patch));
    band.open.capacity = band.open.count;
    team_receive(team, rank, band.edges, 2 * band.nx * sizeof *band.edges);
    team_receive(team, rank, band.open.items, band.open.count * sizeof(Patch));
    return band;
}

PatchTally band_tally_all(Band *band, const Team *team, size_t ny) {
    const int rank = team_rank(team);
    int width = 1;
    for (; !(rank & width) && width < team_size(team); width *= 2) {
        if (rank + width < team_size(team)) {
            Band next = receive_band(team, rank + width);
            band_append(band, &next);
            band_release(&next);
        }
    }
    if (rank > 0) {
        send_band(band, team, rank - width);
    } else {
        Membership *parents = parents_new(band);
        for (size_t x = 0; x < band->nx; x++) {
            join(band, parents, band->edges[band->nx + x], band->edges[x],
                 (Shift){{0, (int32_t)ny}});
        }
        close_the_rest(band, parents, 0);
    }
    team_broadcast(team, &band->closed, sizeof band->closed);
    return band->closed;
}
