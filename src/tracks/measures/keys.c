#include "tracks/measures/keys.h"

static const Key keys[] = {
    {KEY(TrackingKeys, frame_rate, KEY_REAL), "1/s", "auto", FROM(MIN_FRAME_RATE, MAX_FRAME_RATE),
     .help = "Frames in a second. A frame must be a whole number of steps. auto: as near to 2 as "
             "that allows, at which the measures hardly depend on a step of 0.1 s or less."},
    {KEY(TrackingKeys, smoothing, KEY_REAL), "s", "0", FROM(0, 1e9),
     .help = "The span of the central differences, which is rounded to an even number of frames, "
             "and is at least two."},
    {KEY(TrackingKeys, from, KEY_REAL), "s", "0", FROM(0, 1e12),
     .help = "Earlier frames are left out, so that the start can be forgotten."},
    {KEY(TrackingKeys, map_radius, KEY_REAL), "m", "auto", FROM(1e-9, 1e8),
     .help = "How far the map of neighbours reaches. auto: the first species' group_distance, or "
             "five times its size if that is 0."},
    {KEY(TrackingKeys, sample, KEY_INTEGER), "", "500", FROM(2, MAX_TRACKING_SAMPLE),
     .help = "The most animals in a frame whose neighbours and correlations are measured. The "
             "cost grows as its square."},
    {KEY(TrackingKeys, position_noise, KEY_REAL), "m", "0", FROM(0, 1e8),
     .help = "The deviation of a normal error that is added to each coordinate in each frame."},
    {KEY(TrackingKeys, lost_share, KEY_REAL), "", "0", FROM(0, 0.99),
     .help = "The chance that an animal is not seen in a frame."},
};

const SectionType tracking_section = {
    .name = "tracking",
    .optional = true,
    .help = "Films the animals, and measures them as `baitball import` measures real ones. It "
            "changes nothing that they do.",
    SECTION_KEYS(TrackingKeys, keys),
};

int64_t tracking_lag(const TrackingKeys *own) {
    return (int64_t)fmax(round(own->smoothing * own->frame_rate / 2), 1);
}

double tracking_first_frame(const TrackingKeys *own) {
    return ceil(own->from * own->frame_rate - 1e-6);
}
