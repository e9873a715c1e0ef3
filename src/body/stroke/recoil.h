// The dynamics of the cruising stroke, for small amplitudes. Muscles bend the tail and pitch the
// flukes. The whole body then heaves and pitches so as to balance momentum and angular momentum
// (Lighthill's recoil, 1960), and the flukes bend under their load.
#pragma once

#include "body/spine/spine.h"
#include "body/stroke/propulsion.h"

// The body's height is a sum of these shapes. All but the last are shapes of the spine.
typedef enum {
    MODE_HEAVE,
    MODE_PITCH, // about the centre of mass
    MODE_TAIL,  // a bend from the pivot to the tail base
    MODE_JOINT, // a bend of the tail stock, which pitches the flukes
    MODE_CHORD_BEND,
    MODE_SPAN_BEND,
    BODY_MODES
} BodyMode;

typedef struct {
    double height[STATIONS], slope[STATIONS];
    WingMotion flukes;
} ModeShape;

typedef struct {
    const Anatomy *anatomy;
    CrossSections sections;
    FlukeWing wing;
    ModeShape shapes[BODY_MODES];
} RecoilModel;

// In complex amplitudes. The flukes' tips go as sin(omega t).
typedef struct {
    double complex amounts[BODY_MODES]; // not numbers, if no such stroke exists
    FlukeWork work;
    double complex lift, moment; // on the flukes; the second about the centre of mass, raising them
} Recoil;

// The anatomy must outlive the model.
void recoil_model_make(RecoilModel *model, const Anatomy *anatomy);

Recoil recoil_at(const RecoilModel *model, double speed);

void recoil_wave(const RecoilModel *model, const Recoil *recoil, SpineWave *wave);

// How far a unit of MODE_SPAN_BEND raises a point of the straight body.
double span_bend_shape(const RecoilModel *model, Vec3 rest);
