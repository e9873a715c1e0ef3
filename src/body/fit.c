// Finds the stroke that gives the amplitudes asked for, and what the flukes then achieve.
#include "body/body.h"

#include <string.h>

enum { MOST_ROUNDS = 20 };

// Relative errors in an amplitude: that at which the fit ends, and the largest that is accepted.
#define CLOSE_ENOUGH 0.002
#define ACCEPTED 0.05

static const Landmark fitted_marks[PROFILES] = {SNOUT, FLIPPER_TIP, FLUKE_TIP};

// Travel counts as negative if the landmark moves the wrong way, so that it passes smoothly through
// zero.
static Vec3 amplitudes_at(Body *body, Vec3 speeds) {
    memcpy(body->springs->speeds, speeds.at, sizeof body->springs->speeds);
    body_rewind(body);
    while (body->step < 4 * body->quarter) {
        body_step(body);
    }
    Vec3 amplitudes;
    for (Profile part = 0; part < PROFILES; part++) {
        const double way =
            body->last_gait.swings[fitted_marks[part]].sine * (part == OF_FLIPPERS ? -1 : 1);
        amplitudes.at[part] =
            copysign(gait_travel(&body->last_gait, fitted_marks[part]), way) / body->keys->length;
    }
    if (body->anatomy.flipper_span == 0) { // there is nothing to fit
        amplitudes.at[OF_FLIPPERS] = body->keys->flipper_amplitude + speeds.at[OF_FLIPPERS];
    }
    return amplitudes;
}

// By Cramer's rule.
static Vec3 solve(const Vec3 columns[PROFILES], Vec3 sums) {
    Vec3 solution;
    for (int i = 0; i < PROFILES; i++) {
        const Vec3 across = vec3_cross(columns[(i + 1) % PROFILES], columns[(i + 2) % PROFILES]);
        solution.at[i] = vec3_dot(sums, across) / vec3_dot(columns[i], across);
    }
    return solution;
}

// The part whose amplitude is furthest from that wanted. Sets `miss` to its relative error.
static Profile worst_part(Vec3 found, Vec3 wanted, double *miss) {
    Profile worst = 0;
    *miss = 0;
    for (Profile part = 0; part < PROFILES; part++) {
        const double share = fabs(found.at[part] - wanted.at[part]) / fmax(wanted.at[part], 0.01);
        if (!(share <= *miss)) {
            worst = part;
            *miss = isnan(share) ? HUGE_VAL : share;
        }
    }
    return worst;
}

// The parts hardly affect each other and are nearly linear, so the first Jacobian is that of nodes
// without springs, and Broyden's update corrects it. Each trial swims a whole stroke.
static bool fit_profile(Body *body, const Section *section, Error *error) {
    const BodyKeys *keys = body->keys;
    const Vec3 wanted = vec3(keys->snout_amplitude, keys->flipper_amplitude, keys->fluke_amplitude);
    const double slope = 1 / (2 * keys->frequency * keys->length);
    Vec3 jacobian[PROFILES] = {vec3(slope, 0, 0),
                               vec3(0, body->anatomy.flipper_span > 0 ? slope : 1, 0),
                               vec3(0, 0, 1.2 * slope)};
    Vec3 speeds = vec3(wanted.x / slope, body->anatomy.flipper_span > 0 ? wanted.y / slope : 0,
                       0.7 * wanted.z / slope);
    Vec3 found = amplitudes_at(body, speeds);
    double miss = 0;
    Profile worst = worst_part(found, wanted, &miss);
    for (int round = 0; round < MOST_ROUNDS && miss > CLOSE_ENOUGH && isfinite(miss); round++) {
        Vec3 change = solve(jacobian, vec3_sub(wanted, found));
        change = vec3_scale(change, fmin(0.5 * vec3_length(speeds) / vec3_length(change), 1));
        speeds = vec3_add(speeds, change);
        const Vec3 before = found;
        found = amplitudes_at(body, speeds);
        Vec3 surprise = vec3_sub(found, before);
        for (Profile part = 0; part < PROFILES; part++) {
            surprise = vec3_along(surprise, jacobian[part], -change.at[part]);
        }
        for (Profile part = 0; part < PROFILES; part++) {
            jacobian[part] =
                vec3_along(jacobian[part], surprise, change.at[part] / vec3_dot(change, change));
        }
        worst = worst_part(found, wanted, &miss);
    }
    body_rewind(body);
    static const char *const names[PROFILES] = {"snout_amplitude", "flipper_amplitude",
                                                "fluke_amplitude"};
    return miss <= ACCEPTED ||
           FAIL_KEY(
               error, section, names[worst],
               "no velocity profile was found that gives it; ask for another, soften the springs%s",
               worst == OF_TAIL && keys->fluke_angles ? ", or lessen fluke_angles"
                                                      : " or damp them less");
}

void body_find_performance(Body *body) {
    body->performance =
        body->cruising ? cruising_performance(body->cruising) : harmonic_performance(body);
    if (body->cruising) {
        cruising_set_speed(body->cruising, body->performance.speed);
        cruising_find_slivers(body->cruising,
                              (SurfaceMotion){body->position, body->velocity, body->acceleration});
    }
    body_rewind(body);
}

bool body_fit(Body *body, const Section *section, Error *error) {
    if (body->springs && !fit_profile(body, section, error)) {
        return false;
    }
    body_find_performance(body);
    return body->springs || cruising_check(body->cruising, section, error);
}
