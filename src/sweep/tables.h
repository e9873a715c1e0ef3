// The tables that are derived from a sweep's records. Not collective.
#pragma once

#include "sweep/ledger.h"

enum { TABLE_RESULTS, TABLE_MEANS, TABLE_SENSITIVITY, TABLE_SEARCH, TABLE_MAP, TABLES };

extern const char *const table_files[TABLES];

// Those that suit the design, from a ledger with places. Each appears whole or not at all.
bool tables_write(Ledger *ledger, const char *folder, Error *error);
