// A sum over animals and the count of its terms, with the same bits on any ranks and threads.
#pragma once

#include "base/maths/exact_sum.h"
#include "base/maths/vec3.h"
#include "parallel/team.h"

// Zero-initialise.
typedef struct {
    ExactSum sum;
    int64_t terms;
} AnimalTally;

// A term that is not finite is left out.
static inline void tally_add(AnimalTally *tally, double term) {
    if (isfinite(term)) {
        exact_add(&tally->sum, term);
        tally->terms++;
    }
}

static inline void tally_merge(AnimalTally *tally, const AnimalTally *other) {
    for (int i = 0; i < EXACT_DIGITS; i++) {
        tally->sum.digits[i] += other->sum.digits[i];
    }
    tally->terms += other->terms;
}

// Collective. The total or the mean over all ranks.
static inline double tally_result(AnimalTally tally, const Team *team, bool is_total) {
    exact_carry(&tally.sum);
    team_reduce(team, REDUCE_SUM, tally.sum.digits, EXACT_DIGITS);
    const int64_t terms = is_total ? 1 : team_reduce_one(team, REDUCE_SUM, tally.terms);
    return exact_quotient(tally.sum, fmax((double)terms, 1));
}
