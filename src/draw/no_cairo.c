// Says what to install, in a build without Cairo.
#include "draw/painting.h"

#ifndef HAVE_CAIRO

bool can_paint(Error *error) {
    return FAIL_INPUT(error, "this build has no Cairo, which draws the pictures; install "
                             "libcairo2-dev and build again");
}

bool paint(Painting *painting, Text *bytes, Error *error) {
    (void)painting, (void)bytes;
    return can_paint(error);
}

#endif
