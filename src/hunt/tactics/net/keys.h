// The keys of [pod] that only `tactic = net` reads.
#pragma once

typedef struct {
    double lead_time, net_margin, tightening, lunging_room, lift, herder_margin, floor_depth,
        attack_density, loose_density, run_up;
} NetKeys;
