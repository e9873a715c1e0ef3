// The obstacles in snapshots.
#pragma once

#include "agents/obstacles/layout.h"
#include "store/snapshot.h"

// Collective. Adds nothing if there are none.
void layout_write(const Layout *layout, const Ocean *ocean, const Team *team, Snapshot *snapshot);
