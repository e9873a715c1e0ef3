// What stays the same through all pictures of a run: its ocean, and how much of it they show.
#pragma once

#include "body/surface.h"
#include "input/ocean.h"
#include "run/setup.h"
#include "view/stage/colour.h"

typedef enum { SHOW_POND, SHOW_SEA, SHOW_DENSITIES, SHOW_BODY } Show; // a pond is any 2D ocean

enum { MAX_SHOWN_DENSITIES = 6 };

typedef struct {
    const Scenario *scenario;
    Show show;
    Ocean ocean;
    bool is_hunt;
    double layer_depth, layer_thickness; // the first is NAN without a layer
    Surface whale;                       // 1 long
    // Set by stage_frame:
    double span;  // m across a picture
    bool follows; // the animals, rather than show the whole ocean
    double peaks[MAX_SHOWN_DENSITIES];
} Stage;

// It borrows the setup's scenario.
Stage stage_new(const Setup *setup);
void stage_release(Stage *stage);

// Chooses a framing that suits these scenes.
void stage_frame(Stage *stage, const Scene *scenes, size_t count);

// What a picture of the scene is centred on.
Vec3 stage_centre(const Stage *stage, const Scene *scene);

// The part for the species or the density with this number in the scenario; NULL if there is none.
const ScenePart *stage_species(const Stage *stage, const Scene *scene, int number);
const ScenePart *stage_density(const Stage *stage, const Scene *scene, int number);

// Zero beyond its end, and where it is not finite.
Vec3 vector_in(const SceneField *field, size_t row);
double number_in(const ScenePart *part, const char *name, size_t row);

// Of one of a grid's points.
Vec3 stage_grid_place(const Stage *stage, const ScenePart *part, size_t point);

// Between its points, and in any periodic image.
double stage_rho_at(const Stage *stage, const ScenePart *part, Vec3 place);
