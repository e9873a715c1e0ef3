// Stubs for a build without Cairo or libmicrohttpd, which say what to install.
#include "view/view.h"

#define LACKS(error, library, package)                                                             \
    FAIL_INPUT(error, "this build has no " library "; install " package " and build again")

#ifndef HAVE_CAIRO

bool render_runs(const Team *team, RenderedRuns runs, RenderOptions options, Text *messages,
                 Error *error) {
    (void)team;
    return render_sweep(runs.folders[0], NULL, options, messages, error);
}

bool render_sweep(const char *folder, const SweepOutline *outline, RenderOptions options,
                  Text *messages, Error *error) {
    (void)folder, (void)outline, (void)options, (void)messages;
    return LACKS(error, "Cairo, which draws the pictures", "libcairo2-dev");
}

bool render_still(const Setup *setup, const Scene *scene, PictureFormat format, Text *bytes,
                  Error *error) {
    (void)setup, (void)scene;
    return render_sweep(NULL, NULL, (RenderOptions){format}, bytes, error);
}

#endif
#ifndef HAVE_MICROHTTPD

bool view_replay(const Team *team, const char *folder, int port, const Limits *limits,
                 Error *error) {
    (void)folder, (void)limits;
    return live_begin(NULL, team, NULL, (LiveOptions){port}, error);
}

bool live_begin(Clients *clients, const Team *team, const Setup *setup, LiveOptions options,
                Error *error) {
    (void)clients, (void)team, (void)setup, (void)options;
    return LACKS(error, "libmicrohttpd, which serves the page", "libmicrohttpd-dev");
}

void live_end(Clients *clients) {
    (void)clients;
}

#endif
