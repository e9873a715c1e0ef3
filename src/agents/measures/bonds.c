#include "agents/measures/bonds.h"

#include <stdlib.h>

#include "base/index_map.h"
#include "base/union_find.h"
#include "parallel/mailbox.h"

void tally_add(GroupTally *tally, int64_t size) {
    tally->groups += size > 1;
    tally->solitary += size == 1;
    tally->largest = size > tally->largest ? size : tally->largest;
}

static uint32_t number_of(IndexMap *names, uint64_t name) {
    const uint32_t index = index_map_find(names, name);
    return index != INDEX_ABSENT ? index : index_map_add(names, name);
}

// Joins the bonds that stay among `width` ranks. Groups that have no others are complete.
static void merge(Bonds *bonds, int width, GroupTally *tally) {
    IndexMap names = {0};
    uint32_t *sets = sets_new(3 * bonds->count);
    int64_t *sizes = allocate(3 * bonds->count, sizeof *sizes);
    for (const Bond *bond = bonds->items; bond < bonds->items + bonds->count; bond++) {
        const uint32_t group = number_of(&names, bond->group);
        sets_join(sets, group, number_of(&names, bond->from));
        if (part_rank(bond->to) / width == part_rank(bond->from) / width) {
            sets_join(sets, group, number_of(&names, bond->to));
        }
    }
    for (const Bond *bond = bonds->items; bond < bonds->items + bonds->count; bond++) {
        sizes[sets_root(sets, number_of(&names, bond->group))] += bond->size;
    }
    size_t kept = 0;
    for (const Bond *bond = bonds->items; bond < bonds->items + bonds->count; bond++) {
        if (part_rank(bond->to) / width != part_rank(bond->from) / width) {
            const uint32_t root = sets_root(sets, number_of(&names, bond->group));
            bonds->items[kept++] =
                (Bond){bond->from, bond->to, names.keys.items[root], sizes[root]};
            sizes[root] = 0;
        }
    }
    for (size_t i = 0; i < names.keys.count; i++) {
        tally_add(tally, sizes[i]);
    }
    bonds->count = kept;
    free(sizes);
    free(sets);
    index_map_release(&names);
}

void bonds_settle(Bonds *bonds, const Team *team, GroupTally *tally) {
    Mailbox *mailbox = mailbox_new(team, sizeof(Bond));
    for (int width = 2; width / 2 < team_size(team); width *= 2) {
        for (size_t i = 0; i < bonds->count; i++) {
            mailbox_post(mailbox, team_rank(team) / width * width, &bonds->items[i]);
        }
        size_t count = 0;
        const Bond *arrivals = mailbox_deliver(mailbox, &count);
        bonds->count = 0;
        for (size_t i = 0; i < count; i++) {
            LIST_PUSH(*bonds, arrivals[i]);
        }
        if (count > 0) {
            merge(bonds, width, tally);
        }
    }
    mailbox_release(mailbox);
}
