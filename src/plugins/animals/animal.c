#include "plugins/animals/animal.h"

AnimalSource animal_source(const RuleContext *context, const Section *section, void *data) {
    const Agents *agents = context->agents;
    return (AnimalSource){
        context->local,
        context_new(section, data, agents->step, agents->dt, agents->grid.ocean.dimensions),
        stream_key(agents_key(agents, context->local), section->type->name)};
}

void animal_call_init(AnimalCall *call, const AnimalSource *source) {
    *call = (AnimalCall){source->context};
    call->context.stream = &call->stream;
}

void animal_call_describe(AnimalCall *call, const AnimalSource *source, size_t index) {
    const FishArray *fish = &source->local->fish;
    const Species *species = source->local->species;
    BaitballAnimal *animal = &call->animal;
    animal->id = fish->id[index];
    for (int axis = 0; axis < AXES; axis++) {
        animal->position[axis] =
            grid_to_metres(&source->local->grid, axis, fish->position[axis][index]);
        animal->velocity[axis] = (double)fish->velocity[axis][index];
    }
    const Traits traits = traits_of_fish(source->local, fish, index);
    animal->size = species->size * traits.size;
    animal->cruise_speed = species->cruise_speed * traits.pace;
    animal->max_speed = species->max_speed * traits.pace;
    animal->alarm = (double)fish->alarm[index];

    call->stream.key = source->streams;
    call->stream.key.id = animal->id;
    call->stream.left = 0;
}

Outlook outlook_new(const LocalSpecies *local, const Chart *chart, const Appearance *appearance,
                    double radius) {
    const double blind_zone = local->species->blind_zone;
    return (Outlook){local, chart, appearance, (float)radius,
                     blind_zone > 0 ? (float)-cos(blind_zone / 2) : -2};
}

// Either half of a BaitballNeighbour, or of what is seen of one.
typedef float Quad __attribute__((vector_size(16), aligned(4), may_alias));
typedef int32_t QuadInts __attribute__((vector_size(16), aligned(4), may_alias));
typedef uint32_t QuadTicks __attribute__((vector_size(16), aligned(4), may_alias));
_Static_assert(sizeof(BaitballNeighbour) == 2 * sizeof(Quad), "a neighbour is two quads");

// Lists those within the radius, and returns how many there are.
static size_t list_near(const Outlook *outlook, const Neighbourhood *near, BaitballNeighbour *all) {
    const Fish fish = fish_get(&outlook->local->fish, near->index);
    const QuadTicks own = {fish.position[X], fish.position[Y], fish.position[Z]};
    const Vec3 *size = &outlook->local->grid.tick;
    const Quad tick = {(float)size->x, (float)size->y, (float)size->z};
    const char *places = (const char *)outlook->appearance->places.items;
    const char *motions = (const char *)outlook->appearance->motions.items;
    const size_t nobody = outlook->chart->count * sizeof(SeenPlace);
    const float limit = outlook->radius * outlook->radius;
    const FishIndex *index = outlook->chart->index;
    const Neighbourhood list = *near; // where no store can alias it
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

size_t list_neighbours(const Outlook *outlook, const Neighbourhood *near,
                       BaitballNeighbour *found) {
    const size_t count = near->count > 0 ? list_near(outlook, near, found) : 0;
    const LocalSpecies *local = outlook->local;
    return local->species->blind_zone > 0
               ? drop_unseen(found, count, fish_velocity(&local->fish, near->index),
                             (double)outlook->blind_edge)
               : count;
}
