#include "body/stroke/propulsion.h"

#include <gsl/gsl_roots.h>

#include "body/wing/linear_system.h"

// Flow separates from an oscillating wing at about this angle of attack, in radians.
#define STALL 0.45
// Steeper flukes count as no shorter than these.
#define STEEPEST_PITCH 1.3
// The search for the sustained speed: its first steps, as a ratio, and its relative tolerance.
#define SPEED_RATIO 1.5
#define SPEED_TOLERANCE 1e-6

enum { MOST_SPEEDS = 40, ATTACK_PHASES = 256 };

FlukeWing fluke_wing(const Anatomy *anatomy) {
    const BodyKeys *keys = anatomy->keys;
    return (FlukeWing){keys,
                       planform_behind(anatomy->surface, (0.5 - keys->tail_base) * keys->length,
                                       2 * (int)keys->wing_panels)};
}

double complex fluke_rise(const FlukeWing *wing, WingMotion motion) {
    double moment = 0;
    for (int strip = 0; strip < wing->planform.strips; strip++) {
        const Chord chord = strip_middle(&wing->planform, strip);
        moment += 2 * strip_width(&wing->planform, strip) * (chord.back - chord.front) *
                  (chord.front + 3 * chord.back) / 4;
    }
    return motion.of[WING_PITCH] +
           2 * motion.of[WING_CHORD_BEND] * moment / wing_integral(&wing->planform, WING_HEAVE);
}

void pitch_sums_add(PitchSums *sums, double angle) {
    sums->rise += square(sin(angle));
    sums->slope += sin(angle) * tan(clamp(angle, -STEEPEST_PITCH, STEEPEST_PITCH));
}

double pitch_sums_shortening(PitchSums sums) {
    return sums.slope > 0 ? sums.rise / sums.slope : 1;
}

WingResponse fluke_response(const FlukeWing *wing, double shortening, double speed, int harmonic) {
    const BodyKeys *keys = wing->keys;
    Planform shadow = wing->planform;
    for (int border = 0; border <= shadow.strips; border++) {
        shadow.borders[border].front *= shortening;
        shadow.borders[border].back *= shortening;
    }
    WingResponse response =
        wing_response(&shadow, (int)keys->wing_panels,
                      (Stream){speed, 2 * M_PI * keys->frequency * harmonic, keys->water_density});
    const double scales[WING_MODES] = {1, shortening, square(shortening), 1};
    for (WingMode a = 0; a < WING_MODES; a++) {
        for (WingMode b = 0; b < WING_MODES; b++) {
            response.force[a][b] /= scales[a] * scales[b];
            response.wake[a][b] /= scales[a] * scales[b];
        }
    }
    return response;
}

// One angle for the whole of the flukes, from their mean velocity.
static double attack_angle(const FlukeWing *wing, WingMotion motion, double speed) {
    double complex velocity = 0;
    for (WingMode mode = 0; mode < WING_MODES; mode++) {
        velocity += complex_of(0, 2 * M_PI * wing->keys->frequency) * motion.of[mode] *
                    wing_integral(&wing->planform, mode) /
                    wing_integral(&wing->planform, WING_HEAVE);
    }
    const double complex rise = fluke_rise(wing, motion);
    double largest = 0;
    for (int i = 0; i < ATTACK_PHASES; i++) {
        const double complex turn = cexp(complex_of(0, 2 * M_PI * i / ATTACK_PHASES));
        largest = fmax(largest, atan(creal(velocity * turn) / speed) +
                                    asin(clamp(creal(rise * turn), -1, 1)));
    }
    return largest;
}

typedef struct {
    const BodyKeys *keys;
    double area;     // of the skin
    double fineness; // the diameter over the length, of a spheroid with the body's volume
    WorkAtSpeed *work;
    const void *stroke;
} ForceBalance;

// Turbulent friction by the ITTC's line of 1957, times Hoerner's factor for the thickness of a
// streamlined body (Fluid-Dynamic Drag, chapter 6). The line has a pole at a Reynolds number of
// 100, and is held constant well before that.
static double drag_at(const ForceBalance *balance, double speed) {
    const BodyKeys *keys = balance->keys;
    const double reynolds = fmax(speed * keys->length / keys->viscosity, 1e4);
    const double usual = 0.075 / square(log10(reynolds) - 2) *
                         (1 + 1.5 * pow(balance->fineness, 1.5) + 7 * pow(balance->fineness, 3));
    return keys->water_density / 2 * square(speed) * balance->area *
           (isnan(keys->drag_coefficient) ? usual : keys->drag_coefficient);
}

static double spare_thrust(double speed, void *opaque) {
    const ForceBalance *balance = opaque;
    const double spare =
        balance->work(balance->stroke, speed).means.thrust - drag_at(balance, speed);
    return isfinite(spare) ? spare : -1; // GSL would abort
}

// By Brent's method.
static double balance_between(ForceBalance *balance, double low, double high) {
    gsl_function function = {spare_thrust, balance};
    gsl_root_fsolver *solver = gsl_root_fsolver_alloc(gsl_root_fsolver_brent);
    gsl_root_fsolver_set(solver, &function, low, high);
    for (int i = 0; i < MOST_SPEEDS && high - low > SPEED_TOLERANCE * low; i++) {
        gsl_root_fsolver_iterate(solver);
        low = gsl_root_fsolver_x_lower(solver);
        high = gsl_root_fsolver_x_upper(solver);
    }
    const double speed = gsl_root_fsolver_root(solver);
    gsl_root_fsolver_free(solver);
    return speed;
}

// Steps up or down from a Strouhal number of 0.25 until the balance tips. 0 if it never does.
static double sustained_speed(ForceBalance *balance, double slowest) {
    const BodyKeys *keys = balance->keys;
    double speed = fmax(4 * keys->frequency * keys->fluke_amplitude * keys->length, slowest);
    const bool gaining = spare_thrust(speed, balance) > 0;
    for (int i = 0; i < MOST_SPEEDS && (gaining || speed > slowest); i++) {
        const double next = gaining ? speed * SPEED_RATIO : fmax(speed / SPEED_RATIO, slowest);
        if ((spare_thrust(next, balance) > 0) != gaining) {
            return balance_between(balance, fmin(speed, next), fmax(speed, next));
        }
        speed = next;
    }
    return 0;
}

Performance performance_of(const Anatomy *anatomy, const FlukeWing *wing, WorkAtSpeed *work,
                           const void *stroke) {
    const BodyKeys *keys = anatomy->keys;
    const Surface *surface = anatomy->surface;
    const double volume = fabs(surface_volume(surface, surface->nodes.items));
    ForceBalance balance = {keys, surface_area(surface, surface->nodes.items),
                            sqrt(6 * volume / (M_PI * pow(keys->length, 3))), work, stroke};
    // Any slower, and the wake's waves are shorter than the flukes.
    const double slowest = keys->frequency * (1 - keys->tail_base) * keys->length;
    const double sustained = sustained_speed(&balance, slowest);
    const double speed = isnan(keys->swim_speed) ? fmax(sustained, slowest) : keys->swim_speed;
    const FlukeWork done = work(stroke, speed);
    return (Performance){speed,
                         done.means.thrust,
                         done.means.power,
                         drag_at(&balance, speed),
                         attack_angle(wing, done.motion, speed),
                         sustained};
}

bool performance_warn(const Performance *performance, Text *warnings) {
    const bool stalls = performance->attack_angle > STALL;
    if (performance->sustained_speed == 0) {
        text_add(warnings, "the flukes give too little thrust to sustain a speed; a tail that "
                           "stands upright needs body.mesh_up to point sideways\n");
    } else if (stalls) {
        text_add(warnings,
                 "at %.3g m/s the flukes meet the water at up to %.0f degrees and would stall, so "
                 "thrust is overstated; pitch them more, or raise body.swim_speed\n",
                 performance->speed, performance->attack_angle * 180 / M_PI);
    }
    return stalls || performance->sustained_speed == 0;
}

static const MeasureInfo info[] = {
    {"strouhal", "",
     "The Strouhal number: the stroke's frequency times the travel of the flukes' tips, divided by "
     "the swimming speed."},
    {"thrust", "N", "The mean thrust of the flukes over a stroke, worked out as for a wing."},
    {"power", "W", "The mean power that the flukes give to the water over a stroke."},
    {"efficiency", "",
     "The share of the flukes' power that drives the body forward: thrust times speed, divided by "
     "power."},
    {"swim_speed", "m/s", "The speed for which thrust, power and drag are given."},
    {"drag", "N", "The body's drag at swim_speed."},
    {"attack_angle", "rad",
     "The largest angle at which the flukes meet the oncoming water during a stroke."},
    {"sustained_speed", "m/s", "The speed at which the stroke's thrust equals the body's drag."},
    {0},
};

const MeasureTable performance_measures = {"A body's propulsion", .info = info};

void performance_measure(const Performance *performance, const BodyKeys *keys, double travel,
                         Measures *measures) {
    const double thrust = performance->thrust;
    const double power = performance->power;
    measures_add(measures, "", "strouhal", keys->frequency * travel / performance->speed);
    measures_add(measures, "", "thrust", thrust);
    measures_add(measures, "", "power", power);
    measures_add(measures, "", "efficiency",
                 thrust > 0 && power > 0 ? thrust * performance->speed / power : 0);
    measures_add(measures, "", "swim_speed", performance->speed);
    measures_add(measures, "", "drag", performance->drag);
    measures_add(measures, "", "attack_angle", performance->attack_angle);
    measures_add(measures, "", "sustained_speed", performance->sustained_speed);
}
