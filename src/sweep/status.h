// A sweep's state in words.
#pragma once

#include "sweep/ledger.h"

// Not collective. A search fills in the ledger's coordinates.
void describe_sweep(Ledger *ledger, const char *folder, Text *out);
