// A scene for the browser: the length of a JSON header, the header, and then the display list's
// arrays, as page/packet.js reads them.
#pragma once

#include "draw/drawing.h"
#include "live/server/server.h"
#include "run/setup/simulation.h"

// A new reference to what the page needs to know of a run.
json_t *describe_run(const Framing *framing, const char *title);

// It takes over `header`, which may hold more for the page. Returns the media type.
const char *respond_with_scene(const Drawing *drawing, const Framing *framing, const Scene *scene,
                               json_t *header, Text *body);

// A new reference to a list of what the page shows of these measures: for each that is no
// individual's, its name, its value with the unit, and its meaning.
json_t *describe_measures(const Drawing *drawing, json_t *meanings, json_t *values);

// Collective. A new reference to the live page's controls: sections, with the keys that can change.
json_t *describe_controls(const Setup *setup, const Team *team);

// A new reference to an object with those keys' values for the next step, by their whole names.
json_t *control_values(Simulation *simulation);
