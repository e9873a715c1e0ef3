#include "body/stroke/recoil.h"

#include "body/wing/linear_system.h"

// The stretch of the tail stock that pitches the flukes, in body lengths.
#define JOINT_LENGTH 0.14

enum { PITCH_PHASES = 64 };

static double smooth_step(double share) {
    const double within = clamp(share, 0, 1);
    return square(within) * (3 - 2 * within);
}

static double joint_share(const BodyKeys *keys, double station) {
    return smooth_step(1 + (station - keys->tail_base) / JOINT_LENGTH);
}

// The curvature is half a sine wave, from the pivot to the tail base.
static double tail_share(const BodyKeys *keys, double station) {
    const double share = clamp((station - keys->pivot) / (keys->tail_base - keys->pivot), 0, 1);
    return (1 - cos(M_PI * share)) / 2;
}

static double height_at(const RecoilModel *model, const ModeShape *shape, double distance) {
    double share = 0;
    const int station = station_before(&model->sections, distance, &share);
    return (1 - share) * shape->height[station] + share * shape->height[station + 1];
}

// Slopes are pure numbers and heights are in metres, so the amounts of the modes are pure numbers.
static void find_spine_shapes(RecoilModel *model) {
    const BodyKeys *keys = model->anatomy->keys;
    const CrossSections *sections = &model->sections;
    ModeShape *shapes = model->shapes;
    shapes[MODE_HEAVE].height[0] = keys->length;
    shapes[MODE_PITCH].height[0] = station_distance(sections, 0) - sections->centre;
    for (int i = 0; i < STATIONS; i++) {
        const double station = station_distance(sections, i) / keys->length;
        shapes[MODE_PITCH].slope[i] = 1;
        shapes[MODE_TAIL].slope[i] = tail_share(keys, station);
        shapes[MODE_JOINT].slope[i] = joint_share(keys, station);
        shapes[MODE_CHORD_BEND].slope[i] =
            2 * fmax(station - keys->tail_base, 0) / (1 - keys->tail_base);
        for (ModeShape *shape = shapes; i > 0 && shape < shapes + BODY_MODES; shape++) {
            shape->height[i] = shape->height[i - 1] +
                               sections->spacing * (shape->slope[i - 1] + shape->slope[i]) / 2;
        }
    }
}

// A unit of either bend lifts the flukes' furthest point by its own distance from their root.
static void find_fluke_shapes(RecoilModel *model) {
    const BodyKeys *keys = model->anatomy->keys;
    const double base = keys->tail_base * keys->length;
    for (ModeShape *shape = model->shapes; shape < model->shapes + MODE_CHORD_BEND; shape++) {
        shape->flukes = (WingMotion){{height_at(model, shape, base), shape->slope[STATIONS - 1]}};
    }
    model->shapes[MODE_CHORD_BEND].flukes.of[WING_CHORD_BEND] = 1 / (keys->length - base);
    model->shapes[MODE_SPAN_BEND].flukes.of[WING_SPAN_BEND] = 1 / half_span(&model->wing.planform);
}

void recoil_model_make(RecoilModel *model, const Anatomy *anatomy) {
    *model = (RecoilModel){anatomy, .wing = fluke_wing(anatomy)};
    cross_sections_find(&model->sections, anatomy->surface, anatomy->keys->length);
    find_spine_shapes(model);
    find_fluke_shapes(model);
}

// It fades out along the tail stock, since a mesh's flukes may begin before the tail base.
double span_bend_shape(const RecoilModel *model, Vec3 rest) {
    const BodyKeys *keys = model->anatomy->keys;
    const Planform *planform = &model->wing.planform;
    return joint_share(keys, 0.5 - rest.x / keys->length) *
           fmin(square(rest.y - planform->midline), 2 * square(half_span(planform))) /
           half_span(planform);
}

// The force on a mode from a unit of another, of the water on the flukes.
static double complex fluke_force(const WingResponse *response, const ModeShape *shape,
                                  const ModeShape *cause) {
    double complex force = 0;
    for (WingMode mode = 0; mode < WING_MODES; mode++) {
        force += shape->flukes.of[mode] * wing_force(response, cause->flukes, mode);
    }
    return force;
}

// The same of all else. The body, which is as dense as the water, resists with its inertia. Up to
// the tail base the water acts by slender-body theory, and does no net work.
static double complex trunk_force(const RecoilModel *model, Stream stream, const ModeShape *shape,
                                  const ModeShape *cause) {
    const CrossSections *sections = &model->sections;
    const double complex rate = complex_of(0, stream.omega);
    const double base = model->anatomy->keys->tail_base * STATIONS;
    double complex force = 0;
    for (int i = 0; i < STATIONS; i++) {
        const SectionShape *section = &sections->at[i];
        force += square(stream.omega) * (section->area * shape->height[i] * cause->height[i] +
                                         section->inertia * shape->slope[i] * cause->slope[i]);
        force += clamp(base - i, 0, 1) * section->added_area *
                 conj(rate * shape->height[i] + stream.speed * shape->slope[i]) *
                 (rate * cause->height[i] + stream.speed * cause->slope[i]);
    }
    return force * stream.density * sections->spacing;
}

// The amount of a bend for each unit of force on it. Flexibility is that amount for a mean pressure
// of density times (frequency times length) squared, so that it suits a body of any size.
static double compliance(const RecoilModel *model, BodyMode bend) {
    const BodyKeys *keys = model->anatomy->keys;
    const WingMode mode = bend == MODE_SPAN_BEND ? WING_SPAN_BEND : WING_CHORD_BEND;
    return (bend == MODE_SPAN_BEND ? keys->span_flexibility : keys->chord_flexibility) /
           (keys->water_density * square(keys->frequency * keys->length) *
            creal(model->shapes[bend].flukes.of[mode]) *
            wing_integral(&model->wing.planform, mode));
}

// One equation for each mode. Those of the two that muscles drive give the height of the tail's end
// and the slope of the flukes, as if these were rigid. The flukes are thin, so the water alone
// bends them.
static void write_equations(const RecoilModel *model, const WingResponse *response,
                            double complex rows[BODY_MODES][BODY_MODES]) {
    const BodyKeys *keys = model->anatomy->keys;
    const ModeShape *shapes = model->shapes;
    const double inertia = keys->water_density * square(response->stream.omega * keys->length) *
                           model->sections.volume;
    for (BodyMode cause = 0; cause < BODY_MODES; cause++) {
        const ModeShape *shape = &shapes[cause];
        const bool rigid = cause < MODE_CHORD_BEND;
        for (BodyMode mode = MODE_HEAVE; mode <= MODE_PITCH; mode++) {
            rows[mode][cause] = (trunk_force(model, response->stream, &shapes[mode], shape) +
                                 fluke_force(response, &shapes[mode], shape)) /
                                inertia;
        }
        rows[MODE_TAIL][cause] = rigid ? height_at(model, shape, keys->length) / keys->length : 0;
        rows[MODE_JOINT][cause] = rigid ? shape->slope[STATIONS - 1] : 0;
        for (BodyMode bend = MODE_CHORD_BEND; bend <= MODE_SPAN_BEND; bend++) {
            rows[bend][cause] = (bend == cause) - compliance(model, bend) *
                                                      fluke_force(response, &shapes[bend], shape);
        }
    }
}

static double complex tip_height(const RecoilModel *model, const double complex *amounts) {
    const Anatomy *anatomy = model->anatomy;
    const Vec3 tip = anatomy->surface->nodes.items[anatomy->landmarks[FLUKE_TIP]];
    double complex height = amounts[MODE_SPAN_BEND] * span_bend_shape(model, tip);
    for (BodyMode mode = 0; mode < BODY_MODES; mode++) {
        height += amounts[mode] *
                  height_at(model, &model->shapes[mode], anatomy->keys->length / 2 - tip.x);
    }
    return height;
}

// The stroke is a sum of one that only heaves the flukes and one that only pitches them. Bending
// adds to the tips' travel, so the heave that gives the travel asked for is the root of a
// quadratic.
static void find_amounts(const RecoilModel *model, const WingResponse *response,
                         double complex amounts[BODY_MODES]) {
    const BodyKeys *keys = model->anatomy->keys;
    double complex rows[BODY_MODES][BODY_MODES];
    double complex parts[2][BODY_MODES] = {
        {[MODE_TAIL] = 1},
        {[MODE_JOINT] = sin(keys->fluke_pitch) * cexp(complex_of(0, -keys->fluke_lag))}};
    write_equations(model, response, rows);
    solve_complex(BODY_MODES, (double complex *)rows, 2, (double complex *)parts);
    const double complex by_heave = tip_height(model, parts[0]);
    const double complex offset = tip_height(model, parts[1]) / by_heave;
    const double wanted = keys->fluke_amplitude * keys->length / 2;
    const double heave =
        sqrt(square(wanted / cabs(by_heave)) - square(cimag(offset))) - creal(offset);
    const double complex to_sine = complex_of(0, -wanted) / (by_heave * (heave + offset));
    for (BodyMode mode = 0; mode < BODY_MODES; mode++) {
        amounts[mode] = to_sine * (heave * parts[0][mode] + parts[1][mode]);
    }
}

static Recoil recoil_with(const RecoilModel *model, double shortening, double speed) {
    const WingResponse response = fluke_response(&model->wing, shortening, speed, 1);
    Recoil recoil = {0};
    WingMotion *motion = &recoil.work.motion;
    find_amounts(model, &response, recoil.amounts);
    for (BodyMode mode = 0; mode < BODY_MODES; mode++) {
        for (WingMode part = 0; part < WING_MODES; part++) {
            motion->of[part] += recoil.amounts[mode] * model->shapes[mode].flukes.of[part];
        }
    }
    recoil.work.means = wing_propulsion(&response, *motion);
    recoil.lift = wing_force(&response, *motion, WING_HEAVE);
    for (WingMode part = 0; part < WING_MODES; part++) {
        recoil.moment +=
            model->shapes[MODE_PITCH].flukes.of[part] * wing_force(&response, *motion, part);
    }
    return recoil;
}

static double shortening_for(double rise) {
    PitchSums pitch = {0};
    for (int i = 0; i < PITCH_PHASES; i++) {
        pitch_sums_add(&pitch, asin(fmin(rise, 1) * sin(2 * M_PI * i / PITCH_PHASES)));
    }
    return pitch_sums_shortening(pitch);
}

static double shortening_after(const RecoilModel *model, double shortening, double speed) {
    return shortening_for(
        cabs(fluke_rise(&model->wing, recoil_with(model, shortening, speed).work.motion)));
}

// The flukes' bending steepens them, and so changes the shortening on which it depends. Aitken's
// extrapolation from two rounds settles that; each round undoes a part of the last.
Recoil recoil_at(const RecoilModel *model, double speed) {
    const double rigid = shortening_for(sin(model->anatomy->keys->fluke_pitch));
    const double first = shortening_after(model, rigid, speed);
    const double second = shortening_after(model, first, speed);
    const double undone = fmax((first - second) / (first - rigid), 0);
    return recoil_with(model, rigid + (first - rigid) / (1 + undone), speed);
}

void recoil_wave(const RecoilModel *model, const Recoil *recoil, SpineWave *wave) {
    const CrossSections *sections = &model->sections;
    *wave = (SpineWave){0};
    for (int i = 0; i < STATIONS; i++) {
        const double share = sections->at[i].area * sections->spacing / sections->volume;
        for (BodyMode mode = 0; mode < BODY_MODES; mode++) {
            wave->rise[i] += recoil->amounts[mode] * model->shapes[mode].slope[i];
            wave->heave += recoil->amounts[mode] * model->shapes[mode].height[i] * share;
        }
    }
    spine_wave_tilt(wave, sections);
}
