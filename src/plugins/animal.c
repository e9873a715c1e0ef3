#include "plugins/animal.h"

AnimalSource animal_source(const RuleContext *context, const Section *section, void *data,
                           const LocalSpecies *seen, double radius) {
    const Agents *agents = context->agents;
    const RandomKey key = agents_key(agents, context->local);
    const double blind_zone = context->species->blind_zone;
    return (AnimalSource){
        .local = context->local,
        .seen = seen,
        .context =
            context_new(section, data, agents->step, agents->dt, agents->grid.ocean.dimensions),
        .traits = key,
        .streams = stream_key(key, section->type->name),
        .radius = (float)radius,
        .blind_edge = blind_zone > 0 ? (float)-cos(blind_zone / 2) : -2,
        .chart = &seen->chart,
        .appearance = &seen->appearance,
    };
}

static Traits traits_of(const AnimalSource *source, int64_t id) {
    RandomKey key = source->traits;
    key.id = id;
    return species_traits(source->local->species, key);
}

// Either half of a BaitballNeighbour, or of what is seen of one.
typedef float Quad __attribute__((vector_size(16), aligned(4), may_alias));
typedef int32_t QuadInts __attribute__((vector_size(16), aligned(4), may_alias));
typedef uint32_t QuadTicks __attribute__((vector_size(16), aligned(4), may_alias));
_Static_assert(sizeof(BaitballNeighbour) == 2 * sizeof(Quad), "a neighbour is two quads");

// Lists those within the radius, and returns how many there are.
static size_t list_near(const AnimalSource *source, const Neighbourhood *near) {
    const Fish fish = fish_get(&source->local->fish, near->index);
    const QuadTicks own = {fish.position[X], fish.position[Y], fish.position[Z]};
    const Vec3 *size = &source->local->grid.tick;
    const Quad tick = {(float)size->x, (float)size->y, (float)size->z};
    const char *places = (const char *)source->appearance->places.items;
    const char *motions = (const char *)source->appearance->motions.items;
    const size_t nobody = source->chart->count * sizeof(SeenPlace);
    const float limit = source->radius * source->radius;
    const FishIndex *index = source->chart->index;
    const Neighbourhood list = *near; // where no store can alias it
    BaitballNeighbour *all = list.room;
    size_t count = 0;
    for (; count < list.count && list.entries[count * list.stride] * list.bytes < nobody; count++) {
        const size_t at = list.entries[count * list.stride] * list.bytes;
        const QuadInts ticks = (QuadInts)(*(const QuadTicks *)(places + at) - own);
        const Quad offset = __builtin_convertvector(ticks, Quad) * tick;
        const Quad squares = offset * offset;
        Quad *halves = (Quad *)&all[count];
        halves[0] = offset;
        halves[1] = *(const Quad *)(motions + at);
        all[count].distance_squared = squares[X] + squares[Y] + squares[Z];
        all[count].index =
            index ? index[at / sizeof(SeenPlace)] : (FishIndex)(at / sizeof(SeenPlace));
    }
    // In a loop of its own, or each store would wait for the distance before it.
    BaitballNeighbour *next = all;
    for (size_t k = 0; k < count; k++) {
        const bool is_near = all[k].distance_squared < limit;
        *next = all[k];
        next += is_near;
    }
    return (size_t)(next - all);
}

// As in_sight does, this compares cosines as signed squares. Returns how many are left.
static size_t drop_unseen(BaitballNeighbour *found, size_t count, Vec3 heading, double blind_edge) {
    const double edge = vec3_dot(heading, heading) * blind_edge * fabs(blind_edge);
    size_t kept = 0;
    for (size_t k = 0; k < count; k++) {
        const float *offset = found[k].offset;
        const double ahead =
            vec3_dot(heading, vec3((double)offset[X], (double)offset[Y], (double)offset[Z]));
        found[kept] = found[k];
        kept += (double)found[k].distance_squared * edge <= ahead * fabs(ahead);
    }
    return kept;
}

// Member by member, since a compound literal would first clear the whole, for every animal.
void animal_call_init(AnimalCall *call, const AnimalSource *source, const Neighbourhood *near) {
    const FishArray *fish = &source->local->fish;
    const Species *species = source->local->species;
    BaitballAnimal *animal = &call->animal;
    animal->id = fish->id[near->index];
    for (int axis = 0; axis < AXES; axis++) {
        animal->position[axis] =
            grid_to_metres(&source->local->grid, axis, fish->position[axis][near->index]);
        animal->velocity[axis] = (double)fish->velocity[axis][near->index];
    }
    const Traits traits = species_varies(species) ? traits_of(source, animal->id) : (Traits){1, 1};
    animal->size = species->size * traits.size;
    animal->cruise_speed = species->cruise_speed * traits.pace;
    animal->max_speed = species->max_speed * traits.pace;
    animal->alarm = (double)fish->alarm[near->index];
    animal->neighbours = near->room;
    animal->neighbour_count = near->count > 0 ? list_near(source, near) : 0;
    if (species->blind_zone > 0) {
        animal->neighbour_count =
            drop_unseen(near->room, animal->neighbour_count, fish_velocity(fish, near->index),
                        (double)source->blind_edge);
    }
    animal->others.id = source->seen->fish.id;
    animal->others.alarm = source->seen->fish.alarm;
    animal->others.fields = NULL;
    animal->fields = NULL;

    call->stream.key = source->streams;
    call->stream.key.id = animal->id;
    call->stream.left = 0;
    call->context = source->context;
    call->context.stream = &call->stream;
}
