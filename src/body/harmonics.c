// The wing's thrust and power for the stroke of springs, which is not one harmonic but many.
#include "body/body.h"

#include "body/wing/linear_system.h"

// These hold all but 2.5% of the mean square of a velocity that jumps at each peak.
enum { HARMONICS = 15 };

// A harmonic that moves the flukes by less than this share of fluke_amplitude is left out.
#define NEGLIGIBLE 1e-4

typedef struct {
    FlukeWing wing;
    double shortening;
    WingMotion motions[HARMONICS]; // from the first
} FlukeSpectrum;

// The theory is linear, so the harmonics' means add up.
static FlukeWork work_at(const void *opaque, double speed) {
    const FlukeSpectrum *spectrum = opaque;
    const BodyKeys *keys = spectrum->wing.keys;
    FlukeWork work = {.motion = spectrum->motions[0]};
    for (int i = 0; i < HARMONICS; i++) {
        const WingMotion motion = spectrum->motions[i];
        if (cabs(motion.of[WING_HEAVE]) / keys->length +
                cabs(motion.of[WING_PITCH]) * (1 - keys->tail_base) >
            NEGLIGIBLE * keys->fluke_amplitude) {
            const WingResponse response =
                fluke_response(&spectrum->wing, spectrum->shortening, speed, i + 1);
            const Propulsion means = wing_propulsion(&response, motion);
            work.means.thrust += means.thrust;
            work.means.power += means.power;
        }
    }
    return work;
}

// The flukes are a rigid plate, so their angle and their tips' height say how all of them move.
Performance harmonic_performance(Body *body) {
    const Anatomy *anatomy = &body->anatomy;
    const double to_tip =
        (station_of(anatomy, anatomy->landmarks[FLUKE_TIP]) - body->keys->tail_base) *
        body->keys->length;
    const int64_t steps = 4 * body->quarter;
    FlukeSpectrum spectrum = {fluke_wing(anatomy)};
    PitchSums pitch = {0};
    for (body_rewind(body); body->step < steps; body_step(body)) {
        Moving marks[LANDMARKS];
        const double angle = body_landmarks(body, marks);
        pitch_sums_add(&pitch, angle);
        for (int harmonic = 1; harmonic <= HARMONICS && harmonic < steps / 2; harmonic++) {
            const double complex weight =
                2 * cexp(complex_of(0, -2 * M_PI * harmonic * body_phase(body, 0))) / (double)steps;
            WingMotion *motion = &spectrum.motions[harmonic - 1];
            motion->of[WING_HEAVE] += weight * (marks[FLUKE_TIP].place.z - to_tip * sin(angle));
            motion->of[WING_PITCH] += weight * sin(angle);
        }
    }
    body_rewind(body);
    spectrum.shortening = pitch_sums_shortening(pitch);
    return performance_of(anatomy, &spectrum.wing, work_at, &spectrum);
}
