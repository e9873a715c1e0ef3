// Two rules: a predator that picks off the edge of a school. Each prey counts its company, and the
// predator goes for one that is near and has little of it.
#include <baitball/extend.h>
#include <math.h>

static const BaitballKey prey_keys[] = {
    {"radius", "m", 1, 0, 100, .help = "Those this near are its company."},
    {0},
};

static const BaitballField prey_fields[] = {
    {"company", .help = "How many others are near an animal. It is low at the edge."},
    {0},
};

static void count(const BaitballContext *context, const BaitballAnimal *prey, double change[3]) {
    (void)context;
    prey->fields[0] = (float)prey->neighbour_count;
    change[0] = change[1] = change[2] = 0; // it leaves the swimming to the built-in rules
}

enum { SIGHT, DETOUR };

static const BaitballKey hunter_keys[] = {
    {"sight", "m", 4, 0, 100, .help = "It chooses among the prey this near."},
    {"detour", "m", 0.3, 0, 100, .slider = true,
     .help = "How much further it will go for a prey with one companion fewer. 0: the nearest."},
    {0},
};

// NULL if it sees no prey, or is busy with the last.
static const BaitballNeighbour *choose(const BaitballContext *context,
                                       const BaitballAnimal *hunter) {
    const BaitballNeighbour *best = NULL;
    double least_cost = INFINITY;
    for (size_t i = 0; i < hunter->neighbour_count && !hunter->is_handling; i++) {
        const BaitballNeighbour *prey = &hunter->neighbours[i];
        const double company = hunter->others.traits[0][prey->index];
        const double cost = sqrtf(prey->distance_squared) + context->keys[DETOUR] * company;
        if (cost < least_cost) {
            least_cost = cost;
            best = prey;
        }
    }
    return best;
}

// Within about a tenth of a second, it takes up its top speed towards the prey.
static void chase(const BaitballContext *context, const BaitballAnimal *hunter, double change[3]) {
    const BaitballNeighbour *prey = choose(context, hunter);
    for (int axis = 0; prey && prey->distance_squared > 0 && axis < 3; axis++) {
        const double wanted =
            hunter->max_speed * prey->offset[axis] / sqrtf(prey->distance_squared);
        change[axis] = (wanted - hunter->velocity[axis]) * (1 - exp(-context->dt / 0.1));
    }
}

static const BaitballRule rules[] = {
    {.name = "count_company",
     .help = "The species keeps the field `company`, for an edge_hunter to read.",
     .keys = prey_keys,
     .radius = "radius",
     .fields = prey_fields,
     .steer = count},
    {.name = "edge_hunter",
     .help = "The species chases the prey with the least company, and strikes at no other.",
     .keys = hunter_keys,
     .radius = "sight",
     .traits = (const char *const[]){"company", NULL},
     .steer = chase,
     .strike = choose},
    {0},
};

const BaitballPlugin baitball_plugin = {BAITBALL_PLUGIN_INTERFACE, "edge_hunter", "1.0",
                                        .rules = rules};
