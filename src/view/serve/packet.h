// A scene for the browser: the length of a JSON header, the header, and then the cast's arrays, as
// page/packet.js reads them.
#pragma once

#include "view/serve/server.h"
#include "view/stage/stage.h"

// A new reference to what the page needs to know of a run.
json_t *describe_stage(const Stage *stage, const char *title);

// It takes over `header`, which may hold more for the page. Returns the media type.
const char *respond_with_scene(const Stage *stage, const Scene *scene, json_t *header, Text *body);
