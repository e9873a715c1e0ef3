// `model = kinetic`: densities over place and heading.
#pragma once

#include "kinetic/observer.h"
#include "run/model.h"

typedef struct {
    Kinetic *kinetic;
    Observer *observer;
} KineticState;

extern const Model kinetic_model;
