#include "parallel/component_merge.h"

#include <stdlib.h>

#include "base/containers/index_map.h"
#include "base/containers/union_find.h"

enum { MAX_LEVELS = 31 };

// The cross links of a range of `width` ranks, held by the first of those ranks.
typedef struct {
    int width;
    CrossLinks cross_links;
    IndexMap names;
    uint32_t *sets;    // of the names
    CrossLink *totals; // by root: the set and its weight
} Level;

void cross_links_add(CrossLinks *cross_links, uint64_t from, uint64_t to, int64_t *weight) {
    const CrossLink *last =
        cross_links->count > 0 ? &cross_links->items[cross_links->count - 1] : NULL;
    if (!last || last->from != from || last->to != to) {
        LIST_PUSH(*cross_links, (CrossLink){from, to, from, *weight});
        *weight = 0;
    }
}

// The first rank of the range of `width` that holds a part.
static int leader_of(uint64_t name, int width) {
    return (int)(name >> 32) / width * width;
}

static CrossLink *total_of(Level *level, uint64_t name) {
    return &level->totals[sets_root(level->sets, index_map_number(&level->names, name))];
}

static void receive(SparseExchange *exchange, CrossLinks *cross_links) {
    size_t count = 0;
    const CrossLink *arrivals = exchange_deliver(exchange, &count);
    cross_links->count = 0;
    for (size_t i = 0; i < count; i++) {
        LIST_PUSH(*cross_links, arrivals[i]);
    }
}

static void merge(Level *level) {
    const CrossLinks *cross_links = &level->cross_links;
    level->sets = sets_new(3 * cross_links->count);
    level->totals = allocate(3 * cross_links->count, sizeof *level->totals);
    FOR_EACH(const CrossLink, link, *cross_links) {
        const uint32_t set = index_map_number(&level->names, link->set);
        sets_join(level->sets, set, index_map_number(&level->names, link->from));
        if (leader_of(link->to, level->width) == leader_of(link->from, level->width)) {
            sets_join(level->sets, set, index_map_number(&level->names, link->to));
        }
    }
    for (size_t i = 0; i < cross_links->count; i++) {
        CrossLink *total = total_of(level, cross_links->items[i].set);
        total->set = cross_links->items[i].set;
        total->weight += cross_links->items[i].weight;
    }
}

// Sends up the links that leave the range. A set's weight goes with the first of its links.
static void pass_up(Level *level, SparseExchange *exchange) {
    FOR_EACH(const CrossLink, link, level->cross_links) {
        if (leader_of(link->to, level->width) != leader_of(link->from, level->width)) {
            CrossLink *total = total_of(level, link->set);
            exchange_add(exchange, leader_of(link->from, 2 * level->width),
                         &(CrossLink){link->from, link->to, total->set, total->weight});
            total->weight = 0;
        }
    }
}

// Takes the sets and totals that the wider range found, and passes them down to the narrower ones.
static void pass_down(Level *level, const CrossLinks *answers, SparseExchange *exchange) {
    for (size_t i = 0; i < answers->count; i++) {
        *total_of(level, answers->items[i].from) = answers->items[i];
    }
    FOR_EACH(const CrossLink, link, level->cross_links) {
        const CrossLink *total = total_of(level, link->from);
        exchange_add(exchange, leader_of(link->from, level->width / 2),
                     &(CrossLink){link->from, link->to, total->set, total->weight});
    }
    free(level->cross_links.items);
    free(level->sets);
    free(level->totals);
    index_map_release(&level->names);
}

void merge_components(CrossLinks *cross_links, const Team *team, SparseExchange *exchange) {
    Level levels[MAX_LEVELS];
    int depth = 0;
    for (size_t i = 0; i < cross_links->count; i++) {
        exchange_add(exchange, leader_of(cross_links->items[i].from, 2), &cross_links->items[i]);
    }
    for (; 1 << depth < team_size(team); depth++) {
        levels[depth] = (Level){.width = 2 << depth};
        receive(exchange, &levels[depth].cross_links);
        merge(&levels[depth]);
        pass_up(&levels[depth], exchange);
    }
    cross_links->count = 0;
    while (depth-- > 0) {
        pass_down(&levels[depth], cross_links, exchange);
        receive(exchange, cross_links);
    }
}
