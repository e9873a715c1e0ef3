#include "body/stroke/gait.h"

static const MeasureInfo info[] = {
    {"*.travel", "m",
     "How far this landmark moved in the last whole stroke, from its lowest point to its highest."},
    {"*.amplitude", "lengths",
     "How far this landmark moved in the last whole stroke, as a share of the body's length."},
    {"*.phase", "rad",
     "How far this landmark's rise and fall is ahead of that of the flukes' tips. At pi, it moves "
     "exactly against them."},
    {0},
};

const MeasureTable gait_measures = {"A body's stroke", .info = info};

Gait gait_empty(void) {
    Gait gait = {0};
    for (Landmark mark = 0; mark < LANDMARKS; mark++) {
        gait.swings[mark] = (Swing){HUGE_VAL, -HUGE_VAL};
    }
    return gait;
}

void gait_sample(Gait *gait, const Moving marks[LANDMARKS], double phase) {
    for (Landmark mark = 0; mark < LANDMARKS; mark++) {
        Swing *swing = &gait->swings[mark];
        const double height = marks[mark].place.z;
        *swing = (Swing){fmin(swing->low, height), fmax(swing->high, height),
                         swing->sine + height * sin(2 * M_PI * phase),
                         swing->cosine + height * cos(2 * M_PI * phase)};
    }
}

double gait_travel(const Gait *gait, Landmark mark) {
    return fmax(gait->swings[mark].high - gait->swings[mark].low, 0);
}

void gait_measure(const Gait *gait, const Anatomy *anatomy, Measures *measures) {
    const Swing *tip = &gait->swings[FLUKE_TIP];
    for (Landmark mark = 0; mark < landmark_count(anatomy->keys); mark++) {
        const Swing *swing = &gait->swings[mark];
        measures_add(measures, landmark_names[mark], "travel", gait_travel(gait, mark));
        measures_add(measures, landmark_names[mark], "amplitude",
                     gait_travel(gait, mark) / anatomy->keys->length);
        measures_add(measures, landmark_names[mark], "phase",
                     wrap_angle(atan2(swing->cosine, swing->sine) - atan2(tip->cosine, tip->sine)));
    }
}
