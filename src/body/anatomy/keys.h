// The [body] section. The table in keys.c gives each field's unit and meaning.
#pragma once

#include "base/instruction_set.h"
#include "body/shape/proportions.h"
#include "input/scenario.h"
#include "store/mesh_export.h"

typedef enum { INTEGRATOR_EULER, INTEGRATOR_SYMPLECTIC } Integrator;

typedef enum { STROKE_SPRINGS, STROKE_CRUISING } StrokeKind;

// An axis and its sign: twice the axis, plus one if it is negative.
typedef int Direction;

typedef struct {
    WhaleKind whale;
    int64_t nodes;
    double length;
    char *mesh;
    double mesh_unit;
    Direction mesh_forward, mesh_up;

    StrokeKind stroke;
    double frequency, snout_amplitude, flipper_amplitude, fluke_amplitude;
    double pivot, tail_base, flipper_root;
    char *fluke_angles;

    double fluke_pitch, fluke_lag, span_flexibility, chord_flexibility;

    double pivot_stiffness, end_stiffness, damping, resistance;
    Integrator integrator;

    int propulsion;
    double swim_speed, water_density, viscosity, drag_coefficient;
    int64_t wing_panels;
    MeshFormat export;
    KernelChoice kernel;
} BodyKeys;

extern const SectionType body_section;
