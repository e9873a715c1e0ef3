#include "run/model.h"

#include "run/agents_model.h"
#include "run/body_model.h"
#include "run/coupled_model.h"
#include "run/kinetic_model.h"

const Model *const models[] = {&agents_model, &kinetic_model, &body_model, &coupled_model};
const char *const model_names[] = {"agents", "kinetic", "body", "coupled", NULL};

_Static_assert(COUNT_OF(models) + 1 == COUNT_OF(model_names), "every model has a name");
