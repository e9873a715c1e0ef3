// One time step of the densities: the Runge-Kutta pair of tableau.h, with transport taken exactly
// through an integrating factor (Lawson, SIAM J. Numer. Anal. 4, 372, 1967).
#include "kinetic/kernel/advect.h"
#include "kinetic/kinetic.h"

// A density has diverged if its largest_mode is more than this multiple of its mass.
#define DIVERGED_SIZE 4.0
#define SHORTEST_STEP 1e-9 // as a share of the longest

static Vec3 velocity_of(const Problem *problem, const DensityKeys *keys, int heading) {
    if (keys->motion == MOTION_DYNAMIC) {
        const double angle = problem_heading(problem, heading);
        return vec3_along(problem->drift, vec3(cos(angle), sin(angle), 0), keys->speed);
    }
    return keys->motion == MOTION_CARRIED ? vec3_add(keys->velocity.values, problem->drift)
                                          : vec3(0, 0, 0);
}

static AdvectedSum terms_of(const Kinetic *kinetic, size_t density, const Combination *rule,
                            double step) {
    AdvectedSum advected = {1, {{kinetic->u[density], rule->keep}}};
    for (int stage = 0; stage < STAGES; stage++) {
        if (kinetic->rates[stage][density] && rule->weights[stage] != 0) {
            advected.terms[advected.count].values = kinetic->rates[stage][density];
            advected.terms[advected.count++].weight = step * rule->weights[stage];
        }
        advected.terms[advected.count - 1].intervals += stage < rule->intervals;
    }
    return advected;
}

static void combine(const Kinetic *kinetic, size_t density, const Combination *rule, double step,
                    Complex *out) {
    const Space *space = &kinetic->space;
    const Problem *problem = &kinetic->problem;
    const AdvectedSum advected = terms_of(kinetic, density, rule, step);
    AdvectLine *advect_line = CHOSEN_KERNEL(advect_line, problem->keys->kernel);
    Vec3 travel[MAX_HEADINGS];
#pragma omp parallel
    {
#pragma omp for
        for (int heading = 0; heading < problem->headings; heading++) {
            const DensityKeys *keys = problem->densities.items[density].keys;
            travel[heading] = vec3_scale(velocity_of(problem, keys, heading), step / INTERVALS);
            for (size_t i = 0; i < space->spectrum.line; i++) {
                kinetic->phases_y[space_line(space, 0, heading) + i] =
                    unit_phase(-space_ky(space, i) * travel[heading].y);
            }
        }
#pragma omp for nowait
        for (int column = 0; column < space->spectrum.columns; column++) {
            for (int heading = 0; heading < problem->headings; heading++) {
                advect_line(&advected, space_line(space, column, heading), space->spectrum.line,
                            unit_phase(-space_kx(space, column) * travel[heading].x),
                            kinetic->phases_y + space_line(space, 0, heading), out);
            }
        }
    }
}

static void evaluate(Kinetic *kinetic, Complex *const *densities, int stage, Stopwatch *watch) {
    stopwatch_lap(watch, "transport");
    if (kinetic->problem.interactions.count > 0) {
        turning_evaluate(kinetic->turning, densities, kinetic->rates[stage]);
        kinetic->evaluations++;
    }
    stopwatch_lap(watch, "turning");
}

// Leaves the new state in `trial`, and its rate in the last stage.
static void attempt(Kinetic *kinetic, double step, Stopwatch *watch) {
    if (!kinetic->has_first_rate) {
        evaluate(kinetic, kinetic->u, 0, watch);
        kinetic->has_first_rate = true;
    }
    for (int stage = 1; stage < STAGES; stage++) {
        for (size_t i = 0; i < kinetic->problem.densities.count; i++) {
            combine(kinetic, i, &stage_rows[stage - 1], step, kinetic->trial[i]);
        }
        evaluate(kinetic, kinetic->trial, stage, watch);
    }
}

static double squared_norm(const Space *space, const Complex *u) {
    double sum = 0;
#pragma omp parallel for reduction(+ : sum)
    for (int column = 0; column < space->spectrum.columns; column++) {
        const Complex *values = u + space_line(space, column, 0);
        double part = 0;
#pragma omp simd reduction(+ : part)
        for (size_t i = 0; i < space->column_size; i++) {
            part += norm_squared(values[i]);
        }
        sum += space_multiplicity(space, column) * part;
    }
    team_reduce_reals(space->team, REDUCE_SUM, &sum, 1);
    return sum;
}

// The worst density's relative error over the tolerance; infinite if the trial is not finite.
static double trial_error(const Kinetic *kinetic, double step) {
    double worst = 0;
    for (size_t i = 0; i < kinetic->problem.densities.count; i++) {
        if (kinetic->rates[0][i]) {
            combine(kinetic, i, &error_estimate, step, kinetic->estimate);
            const double error = squared_norm(&kinetic->space, kinetic->estimate);
            const double ratio =
                error == 0 ? 0 : sqrt(error / squared_norm(&kinetic->space, kinetic->u[i]));
            worst = isfinite(ratio) ? fmax(worst, ratio) : HUGE_VAL;
        }
    }
    return worst / kinetic->problem.keys->tolerance;
}

// Where u is nowhere negative, no mode at a heading can exceed the mean at that heading. So this,
// the largest integral of a mode's magnitude, is at most the mass.
static double largest_mode(const Space *space, const Complex *u) {
    const Problem *problem = space->problem;
    double largest = 0;
#pragma omp parallel for reduction(max : largest)
    for (int column = 0; column < space->spectrum.columns; column++) {
        for (size_t i = 0; i < space->spectrum.line; i++) {
            double sum = 0;
            for (int heading = 0; heading < problem->headings; heading++) {
                sum += sqrt(norm_squared(u[space_line(space, column, heading) + i]));
            }
            largest = isfinite(sum) ? fmax(largest, sum) : HUGE_VAL;
        }
    }
    team_reduce_reals(space->team, REDUCE_MAX, &largest, 1);
    return largest * 2 * M_PI / problem->headings * problem->lx * problem->ly;
}

static bool check_trial(const Kinetic *kinetic, Error *error) {
    const Problem *problem = &kinetic->problem;
    for (size_t i = 0; i < problem->densities.count; i++) {
        if (kinetic->rates[0][i] &&
            largest_mode(&kinetic->space, kinetic->trial[i]) >
                DIVERGED_SIZE * space_mass(&kinetic->space, kinetic->u[i])) {
            return FAIL_RUN(
                error, "density %s diverged after t = %.6g, %s", problem->densities.items[i].name,
                kinetic->time,
                problem->keys->adaptive
                    ? "having condensed below what the grid resolves; raise kinetic.cells "
                      "and kinetic.headings, or lower its mass"
                    : "with a fixed step; lower run.dt, or set kinetic.adaptive = on");
        }
    }
    return true;
}

// Lands on `until` in equal steps, so that none is left tiny.
static double step_towards(const Kinetic *kinetic, double until) {
    const double left = until - kinetic->time;
    return isinf(left) ? kinetic->next_step
                       : left / fmax(ceil(left / kinetic->next_step - 1e-9), 1);
}

// A proportional-integral step controller, which does not oscillate at the limit of stability.
// Steps are rounded down to powers of 2^(1/32), so that the round-off in a sum over ranks cannot
// change one.
static void plan_next_step(Kinetic *kinetic, double step, double error) {
    const double floored = fmax(error, 1e-6);
    const double factor = error > 1 ? 0.8 * pow(error, -0.25)
                                    : 0.9 * pow(floored, -0.175) * pow(kinetic->last_error, 0.1);
    double wanted = step * clamp(factor, 0.1, 4);
    if (error <= 1) {
        kinetic->last_error = fmax(error, 1e-2);
        wanted = factor >= 1 ? fmax(wanted, kinetic->next_step) : wanted;
    }
    const double rung = floor(32 * log2(wanted / kinetic->longest_step) + 0.37) / 32;
    kinetic->next_step = kinetic->longest_step * exp2(fmin(rung, 0));
}

static void swap(Complex ***a, Complex ***b) {
    Complex **held = *a;
    *a = *b;
    *b = held;
}

// Returns the length of a step whose error is acceptable, or 0 if there is none.
static double find_step(Kinetic *kinetic, double until, Stopwatch *watch) {
    while (kinetic->next_step >= SHORTEST_STEP * kinetic->longest_step) {
        const double step = step_towards(kinetic, until);
        attempt(kinetic, step, watch);
        if (!kinetic->problem.keys->adaptive) {
            return step;
        }
        const double error = trial_error(kinetic, step);
        plan_next_step(kinetic, step, error);
        if (error <= 1) {
            return step;
        }
        kinetic->rejections++;
    }
    return 0;
}

bool kinetic_step(Kinetic *kinetic, double until, Stopwatch *watch, Error *error) {
    const double step = find_step(kinetic, until, watch);
    if (step == 0) {
        return FAIL_RUN(
            error,
            "the run diverged after t = %.6g: no step of %g or more meets the tolerance; "
            "lower the masses, the strengths or run.dt",
            kinetic->time, SHORTEST_STEP * kinetic->longest_step);
    }
    if (!check_trial(kinetic, error)) {
        return false;
    }
    swap(&kinetic->u, &kinetic->trial);
    swap(&kinetic->rates[0], &kinetic->rates[STAGES - 1]);
    kinetic->time = step == until - kinetic->time ? until : kinetic->time + step;
    stopwatch_lap(watch, "transport");
    return true;
}
