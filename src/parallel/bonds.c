#include "parallel/bonds.h"

#include <stdlib.h>

#include "base/index_map.h"
#include "base/union_find.h"

enum { MAX_LEVELS = 31 };

// The bonds of a range of `width` ranks, on the first of them.
typedef struct {
    int width;
    Bonds bonds;
    IndexMap names;
    uint32_t *sets; // of the names
    Bond *totals;   // by root: the set and its weight
} Level;

void bonds_add(Bonds *bonds, uint64_t from, uint64_t to, int64_t *weight) {
    const Bond *last = bonds->count > 0 ? &bonds->items[bonds->count - 1] : NULL;
    if (!last || last->from != from || last->to != to) {
        LIST_PUSH(*bonds, (Bond){from, to, from, *weight});
        *weight = 0;
    }
}

// The first rank of the range of `width` that holds a part.
static int head_of(uint64_t name, int width) {
    return (int)(name >> 32) / width * width;
}

static uint32_t number_of(Level *level, uint64_t name) {
    const uint32_t index = index_map_find(&level->names, name);
    return index != INDEX_ABSENT ? index : index_map_add(&level->names, name);
}

static Bond *total_of(Level *level, uint64_t name) {
    return &level->totals[sets_root(level->sets, number_of(level, name))];
}

static void receive(Mailbox *mailbox, Bonds *bonds) {
    size_t count = 0;
    const Bond *arrivals = mailbox_deliver(mailbox, &count);
    bonds->count = 0;
    for (size_t i = 0; i < count; i++) {
        LIST_PUSH(*bonds, arrivals[i]);
    }
}

static void merge(Level *level) {
    const Bonds *bonds = &level->bonds;
    level->sets = sets_new(3 * bonds->count);
    level->totals = allocate(3 * bonds->count, sizeof *level->totals);
    for (size_t i = 0; i < bonds->count; i++) {
        const Bond *bond = &bonds->items[i];
        const uint32_t set = number_of(level, bond->set);
        sets_join(level->sets, set, number_of(level, bond->from));
        if (head_of(bond->to, level->width) == head_of(bond->from, level->width)) {
            sets_join(level->sets, set, number_of(level, bond->to));
        }
    }
    for (size_t i = 0; i < bonds->count; i++) {
        Bond *total = total_of(level, bonds->items[i].set);
        total->set = bonds->items[i].set;
        total->weight += bonds->items[i].weight;
    }
}

// A set's weight goes with the first of its bonds that leads out of the range.
static void hand_up(Level *level, Mailbox *mailbox) {
    for (size_t i = 0; i < level->bonds.count; i++) {
        const Bond *bond = &level->bonds.items[i];
        if (head_of(bond->to, level->width) != head_of(bond->from, level->width)) {
            Bond *total = total_of(level, bond->set);
            mailbox_post(mailbox, head_of(bond->from, 2 * level->width),
                         &(Bond){bond->from, bond->to, total->set, total->weight});
            total->weight = 0;
        }
    }
}

// Takes in what the wider range has found, and answers the narrower ones.
static void hand_down(Level *level, const Bonds *answers, Mailbox *mailbox) {
    for (size_t i = 0; i < answers->count; i++) {
        *total_of(level, answers->items[i].from) = answers->items[i];
    }
    for (size_t i = 0; i < level->bonds.count; i++) {
        const Bond *bond = &level->bonds.items[i];
        const Bond *total = total_of(level, bond->from);
        mailbox_post(mailbox, head_of(bond->from, level->width / 2),
                     &(Bond){bond->from, bond->to, total->set, total->weight});
    }
    free(level->bonds.items);
    free(level->sets);
    free(level->totals);
    index_map_release(&level->names);
}

void bonds_settle(Bonds *bonds, const Team *team, Mailbox *mailbox) {
    Level levels[MAX_LEVELS];
    int depth = 0;
    for (size_t i = 0; i < bonds->count; i++) {
        mailbox_post(mailbox, head_of(bonds->items[i].from, 2), &bonds->items[i]);
    }
    for (; 1 << depth < team_size(team); depth++) {
        levels[depth] = (Level){.width = 2 << depth};
        receive(mailbox, &levels[depth].bonds);
        merge(&levels[depth]);
        hand_up(&levels[depth], mailbox);
    }
    bonds->count = 0;
    while (depth-- > 0) {
        hand_down(&levels[depth], bonds, mailbox);
        receive(mailbox, bonds);
    }
}
