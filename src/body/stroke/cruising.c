#include "body/stroke/cruising.h"

#include <stdlib.h>

#include "body/spine/spine.h"
#include "body/wing/linear_system.h"

// The sine of the steepest angle that the spine may take, and the most that either bend of the
// flukes may be.
#define STEEPEST 0.95
#define MOST_BEND 0.5

// With fewer nodes, waking the threads costs more than they save.
enum { NODES_FOR_THREADS = 8192 };

// Slivers are sought at so many phases. Holding some may upset others, which takes another round.
enum { SLIVER_PHASES = 16, SLIVER_ROUNDS = 12 };

struct Cruising {
    RecoilModel model;
    Recoil recoil;
    double volume; // at rest
    SpineWave wave;
    Slivers slivers;
    SpinePose pose; // scratch
};

Cruising *cruising_new(const Anatomy *anatomy) {
    Cruising *cruising = allocate(1, sizeof *cruising);
    recoil_model_make(&cruising->model, anatomy);
    cruising->volume = surface_volume(anatomy->surface, anatomy->surface->nodes.items);
    return cruising;
}

void cruising_release(Cruising *cruising) {
    slivers_release(&cruising->slivers);
    free(cruising);
}

static FlukeWork work_at(const void *model, double speed) {
    return recoil_at(model, speed).work;
}

Performance cruising_performance(const Cruising *cruising) {
    const RecoilModel *model = &cruising->model;
    return performance_of(model->anatomy, &model->wing, work_at, model);
}

void cruising_set_speed(Cruising *cruising, double speed) {
    cruising->recoil = recoil_at(&cruising->model, speed);
    recoil_wave(&cruising->model, &cruising->recoil, &cruising->wave);
}

bool cruising_check(const Cruising *cruising, const Section *section, Error *error) {
    const double complex *amounts = cruising->recoil.amounts;
    if (!(cruising->model.sections.volume > 0)) {
        return FAIL_KEY(error, section, "mesh", "it encloses nothing; export a closed surface");
    }
    if (!isfinite(cabs(amounts[MODE_TAIL]))) {
        return FAIL_KEY(error, section, "fluke_amplitude",
                        "the flukes' bending alone moves their tips further; raise it, or lower "
                        "fluke_pitch or the flexibilities");
    }
    for (BodyMode bend = MODE_CHORD_BEND; bend <= MODE_SPAN_BEND; bend++) {
        if (cabs(amounts[bend]) > MOST_BEND) {
            return FAIL_KEY(error, section,
                            bend == MODE_SPAN_BEND ? "span_flexibility" : "chord_flexibility",
                            "the flukes would bend by %.2g of their size, over the limit of %g; "
                            "lower it, or bring swim_speed nearer the sustained speed",
                            cabs(amounts[bend]), MOST_BEND);
        }
    }
    for (int station = 0; station < STATIONS; station++) {
        if (cabs(cruising->wave.rise[station]) > STEEPEST) {
            return FAIL_KEY(error, section, "fluke_amplitude",
                            "the spine would be steeper than the limit of %.0f degrees; lower it, "
                            "fluke_pitch or pivot",
                            asin(STEEPEST) * 180 / M_PI);
        }
    }
    return true;
}

static Instant instant_at(const Cruising *cruising, double phase) {
    return (Instant){cexp(complex_of(0, 2 * M_PI * phase)),
                     2 * M_PI * cruising->model.anatomy->keys->frequency};
}

// Poses the spine, and returns the amount of the bend along the span.
static Jet bend_at(Cruising *cruising, double phase) {
    const Instant instant = instant_at(cruising, phase);
    spine_pose(&cruising->pose, &cruising->model.sections, &cruising->wave, instant);
    return jet_harmonic(cruising->recoil.amounts[MODE_SPAN_BEND], instant);
}

static PointMotion motion_of(const Cruising *cruising, Jet span_bend, Vec3 rest) {
    return spine_carry(&cruising->pose, &cruising->model.sections, rest,
                       jet_scale(span_bend, span_bend_shape(&cruising->model, rest)));
}

// The tail base and the trunk are the centroids of their sections. The trunk's is the one through
// the centre of mass.
static Vec3 landmark_at_rest(const RecoilModel *model, Landmark mark) {
    const Anatomy *anatomy = model->anatomy;
    if (mark != TAIL_BASE && mark != TRUNK) {
        return anatomy->surface->nodes.items[anatomy->landmarks[mark]];
    }
    const CrossSections *sections = &model->sections;
    const double distance =
        mark == TRUNK ? sections->centre : anatomy->keys->tail_base * sections->length;
    double share = 0;
    return vec3(sections->length / 2 - distance, model->wing.planform.midline,
                sections->at[station_before(sections, distance, &share)].middle);
}

double cruising_landmarks(Cruising *cruising, double phase, Moving marks[LANDMARKS]) {
    const Jet span_bend = bend_at(cruising, phase);
    for (Landmark mark = 0; mark < LANDMARKS; mark++) {
        const Vec3 rest = landmark_at_rest(&cruising->model, mark);
        const PointMotion motion = motion_of(cruising, span_bend, rest);
        marks[mark] = (Moving){vec3_sub(motion.place, rest), motion.velocity};
    }
    return asin(jet_harmonic(cruising->wave.rise[STATIONS - 1], instant_at(cruising, phase)).value);
}

static void bend_surface(Cruising *cruising, double phase, SurfaceMotion nodes) {
    const Surface *surface = cruising->model.anatomy->surface;
    const Jet span_bend = bend_at(cruising, phase);
#pragma omp parallel for schedule(static) if (surface->nodes.count >= NODES_FOR_THREADS)
    for (size_t node = 0; node < surface->nodes.count; node++) {
        const PointMotion motion = motion_of(cruising, span_bend, surface->nodes.items[node]);
        nodes.position[node] = motion.place;
        nodes.velocity[node] = motion.velocity;
        nodes.acceleration[node] = motion.acceleration;
    }
    slivers_hold(&cruising->slivers, surface, nodes);
}

void cruising_find_slivers(Cruising *cruising, SurfaceMotion nodes) {
    size_t known = SIZE_MAX;
    for (int round = 0; round < SLIVER_ROUNDS && known != cruising->slivers.triangles.count;
         round++) {
        known = cruising->slivers.triangles.count;
        for (int i = 0; i < SLIVER_PHASES; i++) {
            bend_surface(cruising, (double)i / SLIVER_PHASES, nodes);
            slivers_find(&cruising->slivers, cruising->model.anatomy->surface, nodes.position);
        }
    }
}

void cruising_pose(Cruising *cruising, double phase, SurfaceMotion nodes) {
    const Anatomy *anatomy = cruising->model.anatomy;
    bend_surface(cruising, phase, nodes);
    if (!anatomy->is_open) {
        restore_volume(anatomy->surface, cruising->volume, nodes);
    }
}

static const MeasureInfo info[] = {
    {"flukes.lift", "N", "The water's upward force on the flukes."},
    {"flukes.moment", "N m",
     "The moment with which the flukes' lift pitches the body about its centre of mass."},
    {"flukes.span_bend", "",
     "How far the tips of the flukes are bent upwards, as a share of half their span."},
    {"flukes.chord_bend", "",
     "How far the end of the flukes is bent upwards, as a share of their length."},
    {"flukes.largest_span_bend", "",
     "The most that the tips of the flukes bend during a stroke, as a share of half their span."},
    {"flukes.largest_chord_bend", "",
     "The most that the end of the flukes bends during a stroke, as a share of their length."},
    {0},
};

const MeasureTable cruising_measures = {"A cruising body", .info = info};

void cruising_measure(const Cruising *cruising, double phase, Measures *measures) {
    const Instant instant = instant_at(cruising, phase);
    const Recoil *recoil = &cruising->recoil;
    const double complex span = recoil->amounts[MODE_SPAN_BEND];
    const double complex chord = recoil->amounts[MODE_CHORD_BEND];
    measures_add(measures, "flukes", "lift", jet_harmonic(recoil->lift, instant).value);
    measures_add(measures, "flukes", "moment", jet_harmonic(recoil->moment, instant).value);
    measures_add(measures, "flukes", "span_bend", jet_harmonic(span, instant).value);
    measures_add(measures, "flukes", "chord_bend", jet_harmonic(chord, instant).value);
    measures_add(measures, "flukes", "largest_span_bend", cabs(span));
    measures_add(measures, "flukes", "largest_chord_bend", cabs(chord));
}
