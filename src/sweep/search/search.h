// Says where each point of a sweep lies, for the designs that learn and for those that do not.
//
// A search keeps no state of its own on the disk. It is replayed from the records, batch by batch,
// so its points do not depend on the order in which cases end.
#pragma once

#include "sweep/search/atlas.h"

typedef struct Search Search;

// It fills in the ledger's coordinates. NULL may be released.
Search *search_new(Ledger *ledger);
void search_release(Search *search);

// Learns from every batch that has ended. Returns how many points are known, counting from 0.
int64_t search_open_points(Search *search);

// Of a point that is known or recorded. The first appends nothing unless the design learns.
void search_add_coordinates(const Search *search, int64_t point, Text *out);
void search_add_values(const Search *search, int64_t point, Text *out);

// Appends the values at which the optimum seems to be. False unless the design optimises.
bool search_add_estimate(const Search *search, Text *out);
