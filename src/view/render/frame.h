// The picture of one scene, laid out to suit its model.
#pragma once

#include "view/render/canvas.h"
#include "view/stage/cast.h"

// It borrows the cast. Every frame of a run has the same size.
Picture frame_of(const Cast *cast);
