// How large a density's harmonics are, in each square shell of wave numbers.
#pragma once

#include "kinetic/kernel/kernel.h"
#include "kinetic/problem/space.h"

// Of one harmonic, over the whole plane of wave vectors.
typedef struct {
    Shells amplitudes; // summed, which bounds what a shell adds at any place
    Shells energies;   // their squares, summed
} Survey;

// Surveys one column's harmonics from 0 to top. `modes` is as harmonics_transform leaves it.
void survey_column(const Space *space, int column, const Complex *modes, Survey *surveys);

// Collective. Adds up `count` surveys over every column, with the same bits on any ranks.
void survey_sum(const Space *space, const Survey *by_column, size_t count, Survey *sums);
