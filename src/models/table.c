// The table of models: each has an entry and a name, at the same index.
#include "models/agents.h"
#include "models/kinetic.h"

extern const Model body_model, coupled_model;

const Model *const models[] = {&agents_model, &kinetic_model, &body_model, &coupled_model};
const char *const model_names[] = {"agents", "kinetic", "body", "coupled", NULL};

_Static_assert(COUNT_OF(models) + 1 == COUNT_OF(model_names), "every model has a name");
