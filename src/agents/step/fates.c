#include "agents/step/fates.h"

#include <inttypes.h>

#include "agents/species/relation.h"
#include "base/maths/fixed.h"

static void add_note(const Fate *fate, double dt, Text *row) {
    const Note note = note_unpack(fate->note);
    if (note.group_size == 0) {
        text_add(row, ",,,\n");
        return;
    }
    text_add(row, ",%.3f,", (double)note.centrality / MOST_CENTRAL);
    if (note.group_size < LARGEST_NOTED) {
        text_add(row, "%" PRId64, note.group_size);
    }
    text_add(row, ",%.12g\n", (double)fate->noted_step * dt);
}

static const char *name_of_eater(const Agents *agents, const Fate *fate) {
    if (fate->relation == UNSET) {
        return WHALE_NAME;
    }
    const Relation *relation = agents->habitat.scenario->items[fate->relation].values;
    return local_species(agents, relation->actor)->name;
}

static void format_fate(const void *context, const void *record, Text *row) {
    const Agents *agents = context;
    const Fate *fate = record;
    const LocalSpecies *prey = &agents->locals.items[fate->species];
    const Vec3 place = grid_place(&agents->grid, fate->fish.position);
    text_add(row, "%.12g", (double)fate->step * agents->dt);
    add_name_cell(row, prey->name);
    text_add(row, ",%" PRId64 ",%.9g,%.9g,%.9g", fate->key.id, place.x, place.y, place.z);
    add_name_cell(row, name_of_eater(agents, fate));
    text_add(row, ",%" PRId64 ",%.6g,%.6g,%.6g,%.6g", fate->eater,
             prey->species->size * fate->traits.size, prey->species->max_speed * fate->traits.pace,
             vec3_length(velocity_of(&fate->fish)), (double)fate->fish.alarm);
    add_note(fate, agents->dt, row);
}

bool can_be_eaten(const Agents *agents, const LocalSpecies *local) {
    const Scenario *scenario = agents->habitat.scenario;
    return scenario_has(scenario, "pod") || is_prey(scenario, local->section);
}

void fates_begin(Agents *agents) {
    FOR_EACH(LocalSpecies, local, agents->locals) {
        for (int field = 0; field < CORE_FIELDS; field++) {
            local->fates->noted_steps[field] = UNSET;
        }
        if (!agents->fates && can_be_eaten(agents, local)) {
            agents->fates = spool_new(agents->team, sizeof(Fate), format_fate, agents);
        }
    }
}

static CoreField note_for(bool by_whales) {
    return by_whales ? NOTE_AT_ATTACK : NOTE_EARLIER;
}

static FieldValue note_of(const LocalSpecies *local, bool by_whales, const FishArray *fish,
                          size_t index) {
    const FieldValue *notes = core_field(local, fish, note_for(by_whales));
    return notes ? notes[index] : (FieldValue){0};
}

void fates_kill(LocalSpecies *prey, size_t index, Eater eater) {
    FishArray *moved = &prey->moved;
    const Fate fate = {
        .key.id = moved->id[index],
        .noted_step = prey->fates->noted_steps[note_for(!eater.relation)],
        .eater = eater.id,
        .species = (int)prey->key.group,
        .relation = eater.relation ? (int)(eater.relation - prey->scenario->items) : UNSET,
        .fish = fish_get(moved, index),
        .traits = traits_of_fish(prey, moved, index),
        .note = note_of(prey, !eater.relation, moved, index),
    };
    moved->id[index] = FISH_GONE;
#pragma omp critical(fates)
    LIST_PUSH(prey->fates->fresh, fate);
}

// Sums of whole numbers of up to 24 bits. The squares are split, so that no sum can overflow.
enum { COUNT, SUM, HIGH_SQUARES, LOW_SQUARES, MOMENTS };
enum { LOW_BITS = 24, TRAIT_MOMENTS = SELECTIONS * MOMENTS };

static void add_moments(int64_t *all, SelectedTrait trait, int64_t value) {
    int64_t *moments = all + (size_t)trait * MOMENTS;
    moments[COUNT]++;
    moments[SUM] += value;
    moments[HIGH_SQUARES] += value * value >> LOW_BITS;
    moments[LOW_SQUARES] += value * value % (1 << LOW_BITS);
}

static void add_animal(int64_t *moments, Traits traits, double top_pace, FieldValue note) {
    add_moments(moments, BY_SIZE, to_fixed(traits.size - 1));
    add_moments(moments, BY_SPEED, to_fixed((traits.pace - 1) / top_pace));
    if (note.whole) {
        add_moments(moments, BY_CENTRALITY, note_unpack(note).centrality);
    }
}

// Where all are alike, a kill says nothing of selection.
static void add_selection(Selection *selection, const int64_t *alive, const int64_t *eaten) {
    const double count = fmax((double)alive[COUNT], 1);
    const double mean = (double)alive[SUM] / count;
    const double squares =
        ldexp((double)alive[HIGH_SQUARES], LOW_BITS) + (double)alive[LOW_SQUARES];
    const double variance = squares / count - square(mean);
    if (variance > 0.25) {
        selection->sum += ((double)eaten[SUM] - (double)eaten[COUNT] * mean) / sqrt(variance);
        selection->count += eaten[COUNT];
    }
}

// `fish` still holds all that were alive as the step began.
static void book_selection(const Agents *agents, const LocalSpecies *prey, bool by_whales) {
    const FishArray *fish = &prey->fish;
    const double top_pace = species_top_speed(prey->species) / prey->species->max_speed;
    int64_t moments[2 * TRAIT_MOMENTS] = {0}; // of the living, then of the eaten
#pragma omp parallel for reduction(+ : moments) if (worth_threads(fish->count))
    for (size_t i = 0; i < fish->count; i++) {
        add_animal(moments, traits_of_fish(prey, fish, i), top_pace,
                   note_of(prey, by_whales, fish, i));
    }
    FOR_EACH(const Fate, fate, prey->fates->fresh) {
        add_animal(moments + TRAIT_MOMENTS, fate->traits, top_pace, fate->note);
    }
    team_reduce(agents->team, REDUCE_SUM, moments, COUNT_OF(moments));
    for (size_t trait = 0; trait < SELECTIONS; trait++) {
        const int64_t *alive = moments + trait * MOMENTS;
        add_selection(&prey->fates->selections[trait], alive, alive + TRAIT_MOMENTS);
    }
}

void fates_book(Agents *agents, LocalSpecies *prey, bool by_whales) {
    Fates *fates = prey->fates;
    const int64_t total = team_reduce_one(agents->team, REDUCE_SUM, (int64_t)fates->fresh.count);
    if (total == 0) {
        return;
    }
    book_selection(agents, prey, by_whales);
    FOR_EACH(Fate, fate, fates->fresh) {
        fate->step = agents->step + 1;
        if (!by_whales) {
            fates->eaten[fate->relation]++;
        }
    }
    spool_add_lot(agents->fates, fates->fresh.items, fates->fresh.count, total);
    fates->fresh.count = 0;
}

static const Member selection_members[] = {
    {"selection.sum", offsetof(Selection, sum), MEMBER_REAL, "1"},
    {"selection.count", offsetof(Selection, count), MEMBER_INTEGER, "1"},
};

static const Member note_members[] = {
    {"noted_at.attack", offsetof(Fates, noted_steps[NOTE_AT_ATTACK]), MEMBER_INTEGER, "steps"},
    {"noted_at.latest", offsetof(Fates, noted_steps[NOTE_LATEST]), MEMBER_INTEGER, "steps"},
    {"noted_at.earlier", offsetof(Fates, noted_steps[NOTE_EARLIER]), MEMBER_INTEGER, "steps"},
};

static const Member attack_members[] = {MEMBER(Agents, is_attacked, BOOL, "1")};

void fates_serialise(Agents *agents, const Checkpoint *checkpoint) {
    if (agents->fates) {
        serialise_records(checkpoint, RECORD_TYPE("agents", Agents, attack_members), agents, 1);
    }
    FOR_EACH(const LocalSpecies, local, agents->locals) {
        if (can_be_eaten(agents, local)) {
            const GroupName group = species_group(local);
            serialise_records(checkpoint, RECORD_TYPE(group.chars, Selection, selection_members),
                              local->fates->selections, SELECTIONS);
            serialise_records(checkpoint, RECORD_TYPE(group.chars, Fates, note_members),
                              local->fates, 1);
        }
    }
}
