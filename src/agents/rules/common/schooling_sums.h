// The sums over neighbours for steering and zonal rules, where most of a run's time goes.
//
// Under steering rules, cohesion sums the offsets h, alignment the velocities, and separation
// -h / |h|^2, which is not finite if two fish share one point. Under zonal rules all three are sums
// of unit vectors.
#pragma once

#include "agents/rules/common/schooling.h"

// What a pass over the neighbours does. Each constant combination becomes a loop of its own, so
// that what is off costs nothing.
enum {
    SOCIAL = 1 << 0, // cohesion, alignment, separation and the count
    ALARM = 1 << 1,
    RADII_DIFFER = 1 << 2, // cohesion or alignment does not span the whole reach
    BLIND = 1 << 3,
    ZONES = 1 << 4, // the zonal rules in place of SOCIAL
};

typedef struct {
    const BlockStep *step;
    const NeighbourList *list;
    Floats reach, cohesion, alignment, separation; // the radii, squared
} Summing;

// Eqs. 1 to 3 of Couzin et al. 2002. Repulsion knows no blind zone. A neighbour is in one zone, so
// one root serves for its heading or for the way to it.
INLINE void add_to_zones(NeighbourSums *sums, const Summing *summing, NeighbourPlace other,
                         Vectors velocity, Mask seen) {
    const Mask repels = below(other.squared, summing->separation);
    const Floats beyond = choose(repels, all(NAN), other.squared);
    const Mask orients = both(seen, below(beyond, summing->alignment));
    const Mask attracts = both(seen, below(choose(orients, all(NAN), beyond), summing->cohesion));
    const Floats squared = choose(orients, dot(velocity, velocity), other.squared);
    const Floats inverse = 1 / root(squared);
    const Floats finite = only(below(all(1e-36F), squared), inverse);
    sums->neighbours =
        count_where(both(seen, below(other.squared, summing->reach)), sums->neighbours);
    sums->separation = plus_scaled(sums->separation, other.offset, only(repels, -inverse));
    sums->alignment = plus_scaled(sums->alignment, velocity, only(orients, finite));
    sums->cohesion = plus_scaled(sums->cohesion, other.offset, only(attracts, finite));
}

INLINE Vectors add_vectors_where(Mask mask, Vectors sum, Vectors term) {
    return (Vectors){{add_where(mask, sum.at[X], term.at[X]),
                      add_where(mask, sum.at[Y], term.at[Y]),
                      add_where(mask, sum.at[Z], term.at[Z])}};
}

INLINE void add_neighbour(NeighbourSums *sums, const Summing *summing, unsigned pass,
                          size_t round) {
    const BlockStep *step = summing->step;
    const NeighbourPlace other = place_of(summing->list, round, step);
    const Floats squared = other.squared;
    const Mask seen =
        pass & BLIND ? in_sight(other.offset, squared, step->block.velocity, step->job->blind_edge)
                     : first_lanes(LANES);
    const Mask near = both(seen, below(squared, summing->reach));
    if (pass & ZONES) {
        add_to_zones(sums, summing, other, motion_of(summing->list, round).velocity, seen);
    }
    if (pass & SOCIAL) {
        const bool differ = pass & RADII_DIFFER;
        const Mask coheres = differ ? both(seen, below(squared, summing->cohesion)) : near;
        const Mask aligns = differ ? both(seen, below(squared, summing->alignment)) : near;
        const Mask separates = both(seen, below(squared, summing->separation));
        sums->neighbours = count_where(near, sums->neighbours);
        sums->cohesion = add_vectors_where(coheres, sums->cohesion, other.offset);
        sums->separation =
            plus_scaled(sums->separation, other.offset, only(separates, -1 / squared));
        sums->alignment =
            add_vectors_where(aligns, sums->alignment, motion_of(summing->list, round).velocity);
    }
    if (pass & ALARM) {
        const NeighbourMotion motion = motion_of(summing->list, round);
        const Floats alarm = only(near, motion.alarm);
        sums->alarm = greater(sums->alarm, alarm);
        sums->flight =
            plus_scaled(sums->flight, motion.velocity, greater(alarm - step->block.alarm, all(0)));
    }
}

// `pass` is ZONES or SOCIAL, with what else is needed. Among calm fish the sums of alarm would stay
// zero.
INLINE void sum_neighbours(NeighbourSums *result, const BlockStep *step, const Schooling *schooling,
                           NeighbourList list, unsigned pass) {
    const Floats scale = step->block.size * step->block.size;
    const Summing summing = {step,
                             &list,
                             scale * (schooling->reach * schooling->reach),
                             scale * (schooling->cohesion_radius * schooling->cohesion_radius),
                             scale * (schooling->alignment_radius * schooling->alignment_radius),
                             scale * (schooling->separation_radius * schooling->separation_radius)};
    NeighbourSums sums;
    sums_clear(&sums);
    for (size_t round = 0; round < list.rounds; round++) {
        add_neighbour(&sums, &summing, pass, round);
    }
    const bool with_alarm = list.seen->appearance.any_alarmed;
    for (size_t round = 0; with_alarm && round < list.rounds; round++) {
        add_neighbour(&sums, &summing, (pass & BLIND) | ALARM, round);
    }
    sums_store(result, &sums);
}
