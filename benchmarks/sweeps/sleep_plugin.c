// A rule that only sleeps, so that many workers fit on few cores. Each case draws how long its
// steps take, evenly in the logarithm over a factor of ten.
#include <math.h>
#include <threads.h>

#include "baitball/extend.h"

#define SHORTEST_STEP 5e6 // ns

static void sleep_a_step(const BaitballContext *context, const BaitballAnimal *animal,
                         double change[3]) {
    if (animal->fields[0] == 0) {
        animal->fields[0] = (float)pow(10, context->uniform(context));
    }
    const long nanoseconds = lround(SHORTEST_STEP * (double)animal->fields[0]);
    thrd_sleep(&(struct timespec){.tv_nsec = nanoseconds}, NULL);
    change[0] = 0;
}

static const BaitballField fields[] = {{.name = "slowness"}, {0}};
static const BaitballRule rules[] = {{.name = "sleep", .fields = fields, .steer = sleep_a_step},
                                     {0}};

const BaitballPlugin baitball_plugin = {.interface_version = BAITBALL_PLUGIN_INTERFACE,
                                        .name = "sleep",
                                        .version = "1",
                                        .rules = rules};
