#include "tracks/read/recording.h"

#include <strings.h>

#include "base/box_tree.h"

// Tracks that are further from zero than both of these, as on a map, are moved to it. An ocean that
// held them could not resolve them.
#define FAR_IN_WIDTHS 100
#define FAR_IN_UNITS 1e4
#define MARGIN 1.02

static Bounds bounds_of_fixes(const Fixes *fixes) {
    Bounds bounds = bounds_of_point(fixes->items->position);
    for (size_t i = 0; i < fixes->count; i++) {
        bounds = bounds_joined(bounds, bounds_of_point(fixes->items[i].position));
    }
    return bounds;
}

static bool read_origin(const char *text, Vec3 *origin, Error *error) {
    const Key key = {"--origin", 0, KEY_NUMBERS, "", "", FROM(-1e15, 1e15)};
    Numbers numbers = {0};
    const bool ok = key_parse(&key, text, "", &numbers, error) && numbers.count >= 2;
    *origin = numbers.values;
    return ok || FAIL_INPUT(error,
                            "--origin: '%.80s' is no place; write centre, or \"X Y\" or "
                            "\"X Y Z\" in the file's own units",
                            text);
}

static bool choose_origin(Recording *recording, Bounds bounds, Vec3 *origin, Error *error) {
    const char *asked = recording->options->origin;
    const Vec3 middle = vec3_horizontal(vec3_scale(vec3_add(bounds.low, bounds.high), 0.5));
    const double width = vec3_length(vec3_sub(bounds.high, bounds.low));
    *origin = vec3(0, 0, 0);
    if (asked && (strcasecmp(asked, "centre") == 0 || strcasecmp(asked, "center") == 0)) {
        *origin = middle;
    } else if (asked && !read_origin(asked, origin, error)) {
        return false;
    } else if (!asked && vec3_length(middle) > fmax(FAR_IN_WIDTHS * width, FAR_IN_UNITS)) {
        *origin = middle;
        text_add(&recording->warnings,
                 "%s: the tracks are far from zero, so x and y now count from their middle, at "
                 "%.9g %.9g\n",
                 recording->path, middle.x, middle.y);
    }
    if (bounds.low.z == bounds.high.z) {
        origin->z = bounds.high.z;
    } else if (bounds.high.z > origin->z) {
        origin->z = bounds.high.z;
        text_add(&recording->warnings,
                 "%s: the sea's surface is at z = 0, so z now counts from the highest position, "
                 "at %.9g\n",
                 recording->path, origin->z);
    }
    return true;
}

// To three digits, for an input that people read.
static double rounded_up(double length) {
    const double per_step = pow(10, 2 - floor(log10(length)));
    return ceil(length * per_step) / per_step;
}

bool place_in_ocean(Tracks *tracks, Recording *recording, double scale, Vec3 *origin,
                    Error *error) {
    Fixes *fixes = &tracks->fixes;
    const Bounds bounds = bounds_of_fixes(fixes);
    if (!choose_origin(recording, bounds, origin, error)) {
        return false;
    }
    for (size_t i = 0; i < fixes->count; i++) {
        fixes->items[i].position = vec3_scale(vec3_sub(fixes->items[i].position, *origin), scale);
    }
    tracks->ocean = (Ocean){bounds.low.z < bounds.high.z ? 3 : 2};
    for (int axis = 0; axis < tracks->ocean.dimensions; axis++) {
        const double reach = scale * fmax(fabs(bounds.low.at[axis] - origin->at[axis]),
                                          fabs(bounds.high.at[axis] - origin->at[axis]));
        if (!(reach <= 4e7)) {
            return FAIL_INPUT(error,
                              "a position is %.3g m from the origin, past the limit of 4e7; check "
                              "--scale, and write NaN where an animal was lost",
                              reach);
        }
        tracks->ocean.size.at[axis] = rounded_up(fmax(MARGIN * reach * (axis == Z ? 1 : 2), 1e-3));
    }
    return true;
}
