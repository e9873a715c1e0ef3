#include "agents/neighbours/lists.h"

#include <stdlib.h>

static void fill_share(Appearance *appearance, const Chart *chart, const FishArray *shared,
                       const FieldValue *traits) {
    const FishArray fish = *shared; // where no store can alias it
    SeenPlace *restrict places = appearance->places.items;
    SeenMotion *restrict motions = appearance->motions.items;
    const FishIndex *index = chart->index;
    const Span share = thread_share((Span){0, chart->count});
    bool any_alarmed = false;
    for (size_t number = share.first; number < share.end; number++) {
        const size_t i = index ? index[number] : number;
        places[number] =
            (SeenPlace){{fish.position[X][i], fish.position[Y][i], fish.position[Z][i]},
                        traits ? traits[i].real : 0};
        motions[number] = (SeenMotion){
            {fish.velocity[X][i], fish.velocity[Y][i], fish.velocity[Z][i]}, fish.alarm[i]};
        any_alarmed |= fish.alarm[i] > 0;
    }
    if (any_alarmed) {
#pragma omp atomic write
        appearance->any_alarmed = true;
    }
}

void appearance_fill(Appearance *appearance, const Chart *chart, const FishArray *fish,
                     const FieldValue *traits) {
    LIST_RESERVE(appearance->places, chart->count + 1);
    LIST_RESERVE(appearance->motions, chart->count + 1);
    appearance->places.items[chart->count] = (SeenPlace){.trait = NAN};
    appearance->motions.items[chart->count] = (SeenMotion){0};
    appearance->any_alarmed = false;
    ON_THREADS(chart->count, fill_share(appearance, chart, fish, traits));
}

void appearance_release(Appearance *appearance) {
    free(appearance->places.items);
    free(appearance->motions.items);
}

// Makes the current chunk, which is unused, large enough for several takings of this size.
static bool ready_chunk(ListArena *arena, size_t entries, double most_bytes) {
    enum { LEAST_ENTRIES = 1 << 14, TAKINGS = 16 };
    if (arena->current == arena->chunks.count) {
        LIST_PUSH(arena->chunks, (ListChunk){0});
    }
    ListChunk *chunk = &arena->chunks.items[arena->current];
    if (chunk->capacity >= entries) {
        return true;
    }
    const size_t capacity = LEAST_ENTRIES + TAKINGS * entries;
    const double bytes = arena->bytes + (double)((capacity - chunk->capacity) * sizeof(uint32_t));
    if (bytes <= most_bytes) {
        *chunk = (ListChunk){reallocate(chunk->entries, capacity, sizeof(uint32_t)), capacity};
        arena->bytes = bytes;
    }
    return bytes <= most_bytes;
}

uint32_t *arena_take(ListArena *arena, size_t entries, double most_bytes) {
    if (arena->used > 0 && arena->used + entries > arena->chunks.items[arena->current].capacity) {
        arena->current++;
        arena->used = 0;
    }
    if (arena->used == 0 && !ready_chunk(arena, entries, most_bytes)) {
        return NULL;
    }
    arena->used += entries;
    return arena->chunks.items[arena->current].entries + arena->used - entries;
}

void arena_rewind(ListArena *arena) {
    arena->current = arena->used = 0;
}

void arena_release(ListArena *arena) {
    FOR_EACH(ListChunk, chunk, arena->chunks) {
        free(chunk->entries);
    }
    free(arena->chunks.items);
}
