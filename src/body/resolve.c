// Works out the springs and the step of a body.
#include "body/body.h"

// The speed of waves in the skin at the pivot, in lengths per stroke. A skin of springs has nothing
// to keep it from wrinkling where it is squeezed, and stiffer ones wrinkle within a stroke.
#define WAVE_SPEED 0.4
// A mesh with a shorter mean edge than this, in body lengths, gets no stiffer springs, so that its
// step need not shrink.
#define FINEST_EDGE 0.008
#define QUARTER_STEPS 100
// The share of the longest stable step that `auto` may take.
#define STEP_MARGIN 0.9
// The most steps in a stroke. The fit swims whole strokes, and no signal can stop it.
#define MOST_STEPS 1e6

static void resolve_stiffness(BodyKeys *keys, const Anatomy *anatomy) {
    resolve_auto(&keys->pivot_stiffness,
                 square(WAVE_SPEED * keys->frequency /
                        fmax(anatomy->mean_edge / keys->length, FINEST_EDGE)));
    resolve_auto(&keys->end_stiffness, keys->pivot_stiffness / 4);
}

// Rounded down to three digits, so that the number in the message would itself do.
static double rounded_down(double step) {
    const double unit = pow(10, floor(log10(step)) - 2);
    return floor(step / unit) * unit;
}

static bool check_effort(const Section *section, const Section *run, double dt, double limit,
                         Error *error) {
    const BodyKeys *keys = section->values;
    const double shortest = 1 / (MOST_STEPS * keys->frequency);
    if (STEP_MARGIN * limit < shortest) {
        const bool dragged =
            square(keys->resistance) > fmax(keys->pivot_stiffness, keys->end_stiffness);
        return FAIL_KEY(error, section,
                        dragged                                       ? "resistance"
                        : keys->end_stiffness > keys->pivot_stiffness ? "end_stiffness"
                                                                      : "pivot_stiffness",
                        "a stable stroke would take over the limit of %g steps; lower it or the "
                        "damping, or raise frequency",
                        MOST_STEPS);
    }
    return !(dt < shortest * (1 - 1e-9)) ||
           FAIL_KEY(error, run, "dt",
                    "a stroke would take over the limit of %g steps; write at least %g, or auto",
                    MOST_STEPS, shortest);
}

static bool resolve_step(const Section *section, const Section *run, double *dt,
                         const Network *network, Error *error) {
    BodyKeys *keys = section->values;
    const double limit = longest_stable_step(network, keys);
    if (limit < 1e-9) {
        return FAIL_KEY(error, section, "damping",
                        "forward Euler is unstable at any step with this damping; write auto, or "
                        "integrator = symplectic");
    }
    if (!check_effort(section, run, *dt, limit, error)) {
        return false;
    }
    if (isnan(*dt)) {
        *dt = 0.25 / keys->frequency /
              (double)steps_per_quarter(
                  keys, fmin(STEP_MARGIN * limit, 0.25 / keys->frequency / QUARTER_STEPS));
    }
    if (*dt > limit * (1 + 1e-9)) {
        return FAIL_KEY(error, run, "dt",
                        "the springs may be unstable at this step; the largest that is sure to do "
                        "is %.3g, or write auto",
                        rounded_down(limit));
    }
    if (isnan(keys->damping)) {
        keys->damping = least_damping(keys, *dt);
    }
    return true;
}

static bool resolve_springs(const Section *section, const Section *run, double *dt,
                            const Anatomy *anatomy, Text *warnings, Error *error) {
    BodyKeys *keys = section->values;
    resolve_stiffness(keys, anatomy);
    const Network network = anatomy_network(anatomy);
    if (!resolve_step(section, run, dt, &network, error)) {
        return false;
    }
    if (anatomy->flipper_span == 0 && keys->flipper_amplitude > 0) {
        text_add(warnings, "the body has no flippers beyond body.flipper_root, so "
                           "flipper_amplitude has no effect\n");
    }
    return true;
}

// Any step will do, since steps only sample the stroke.
static bool resolve_cruising(const Section *section, const Section *run, double *dt,
                             const Anatomy *anatomy, Error *error) {
    const BodyKeys *keys = section->values;
    *dt = isnan(*dt) ? 0.25 / keys->frequency / QUARTER_STEPS : *dt;
    Cruising *cruising = cruising_new(anatomy);
    cruising_set_speed(cruising, isnan(keys->swim_speed) ? cruising_performance(cruising).speed
                                                         : keys->swim_speed);
    const bool ok = check_effort(section, run, *dt, HUGE_VAL, error) &&
                    cruising_check(cruising, section, error);
    cruising_release(cruising);
    return ok;
}

// An `auto` speed stays so, and follows the stroke if the resolved input is run with another.
bool body_resolve(const Section *section, const Section *run, double *dt, const Team *team,
                  Text *warnings, Error *error) {
    BodyKeys *keys = section->values;
    RestShape rest = {0};
    Anatomy anatomy = {0};
    keys->propulsion = 0;
    const bool ok = rest_shape_make(&rest, section, team, warnings, error) &&
                    (anatomy_find(&anatomy, keys, &rest.surface, error) ||
                     section_blame(section, keys->mesh ? "mesh" : "nodes", error)) &&
                    (keys->stroke == STROKE_CRUISING
                         ? resolve_cruising(section, run, dt, &anatomy, error)
                         : resolve_springs(section, run, dt, &anatomy, warnings, error));
    anatomy_release(&anatomy);
    rest_shape_release(&rest);
    return ok;
}
