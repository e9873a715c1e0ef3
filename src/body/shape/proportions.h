// The shapes of whales, in body lengths. While one is built, x runs back from the snout, y is to
// the side and z is up.
#pragma once

#include <stddef.h>

#include "body/mesh/surface.h"

typedef enum { WHALE_RIGHT, WHALE_HUMPBACK } WhaleKind;

enum { MAX_STATIONS = 20 };

// Functions of the first column, which rises. The table ends at the first row where it does not.
typedef double Table[MAX_STATIONS][6];

enum { TRUNK_DEPTH = 1, TRUNK_WIDTH, TRUNK_MIDDLE, TRUNK_TAPER, TRUNK_FIN };
enum { BLADE_FRONT = 1, BLADE_REAR };

typedef struct {
    double length; // m, of an adult
    // By x, up to where the flukes begin: the depth, width and middle z of the section; how much
    // narrower it is above than below; and the height of the dorsal fin.
    Table trunk;
    // By the share of the span: the x of the leading and the trailing edge.
    Table flipper, fluke;
    double flipper_span, flipper_droop; // the second is in radians below the horizontal
    double fluke_span;                  // of one lobe, from the midline
} Proportions;

const Proportions *proportions_of(WhaleKind kind);

// Monotone cubic interpolation, which never overshoots the two nearest rows.
double table_at(const Table table, int column, double place);
double table_end(const Table table);

enum { FEWEST_NODES = 500 };

// Closed, symmetric about y = 0, and with about this many nodes. It is 1 long, from x = -0.5 at the
// tips of the flukes to 0.5 at the snout.
Surface generate_whale(WhaleKind kind, int64_t nodes);
