// Pictures, reports and the page in the browser. In a build without the library that it needs, a
// function fails and names the package to install.
#pragma once

#include "run/loop.h"

typedef enum { PICTURE_PNG, PICTURE_PDF, PICTURE_SVG } PictureFormat;
typedef enum { FILM_AUTO, FILM_MP4, FILM_GIF, FILM_OFF } FilmFormat;

typedef struct {
    PictureFormat format;
    FilmFormat film;
    int64_t frames; // the most that are drawn
} RenderOptions;

typedef struct {
    const char *folders[2]; // the second is NULL, or a run to set beside the first
    const char *output;     // for two runs; NULL for a new folder within the first
} RenderedRuns;

// A key that a sweep varies, or an axis of its behaviour map. Only the latter has a range and bins.
typedef struct {
    const char *name, *unit;
    bool logarithmic;
    double low, high;
    int64_t bins;
} SweepDimension;

// What a sweep's report needs beyond its tables.
typedef struct {
    LIST(SweepDimension) axes, map;
    const char *status;
    const Drawing *drawing;
    json_t *meanings; // of its results
} SweepOutline;

// These three are for a team of one rank. The first two append to `messages` a line for the user
// about each thing that they write.
bool render_runs(const Team *team, RenderedRuns runs, RenderOptions options, Text *messages,
                 Error *error);
bool render_sweep(const char *folder, const SweepOutline *outline, RenderOptions options,
                  Text *messages, Error *error);

// Serves until a signal comes. Port 0 is any that is free.
bool view_replay(const Team *team, const char *folder, int port, const Limits *limits,
                 Error *error);

typedef struct {
    int64_t port;
    double pace; // simulated seconds in each real one; 0 for as fast as it can
} LiveOptions;

// Both are collective. Between the two calls, rank 0 serves the page. The setup must allow changes.
bool live_begin(Clients *clients, const Team *team, const Setup *setup, LiveOptions options,
                Error *error);
void live_end(Clients *clients);

// One picture of a scene that is in memory.
// Appends the file's bytes. Not collective.
bool render_still(const Setup *setup, const Scene *scene, PictureFormat format, Text *bytes,
                  Error *error);
