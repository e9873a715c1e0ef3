// Says what to install, in a build without libmicrohttpd.
#include "live/live.h"

#ifndef HAVE_MICROHTTPD

bool view_replay(const Team *team, const char *folder, int port, const Limits *limits,
                 Error *error) {
    (void)folder, (void)limits;
    return live_begin(NULL, team, NULL, (LiveOptions){port}, error);
}

bool live_begin(Clients *clients, const Team *team, const Setup *setup, LiveOptions options,
                Error *error) {
    (void)clients, (void)team, (void)setup, (void)options;
    return FAIL_INPUT(error, "this build has no libmicrohttpd, which serves the page; install "
                             "libmicrohttpd-dev and build again");
}

void live_end(Clients *clients) {
    (void)clients;
}

#endif
