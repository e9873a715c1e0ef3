// model = body: one swimming whale.
#pragma once

#include "body/output.h"
#include "run/model.h"

typedef struct {
    const Team *team;
    Body *body;
    BodyWarned warned;
} BodyState;

extern const Model body_model;
