#include "tracks/measures/keys.h"

static const Key keys[] = {
    {KEY(TrackingKeys, frame_rate, KEY_REAL), "1/s", "auto", FROM(MIN_FRAME_RATE, MAX_FRAME_RATE),
     .help = "How many frames are filmed in a second. The time between two frames must be a whole "
             "number of steps. auto: the nearest such rate to 2, at which the measures hardly "
             "depend on the step if that is 0.1 s or less."},
    {KEY(TrackingKeys, smoothing, KEY_REAL), "s", "0", FROM(0, 1e9),
     .help = "The time over which speeds and turns are measured. A longer time hides more of a "
             "tracker's jitter. It is rounded to an even number of frames, and is at least two "
             "frames."},
    {KEY(TrackingKeys, from, KEY_REAL), "s", "0", FROM(0, 1e12),
     .help = "When filming begins. Set it later than 0 to leave out the time in which the animals "
             "settle."},
    {KEY(TrackingKeys, map_radius, KEY_REAL), "m", "auto", FROM(1e-9, 1e8),
     .help = "How far from an animal its neighbours are counted, for the map of where neighbours "
             "are. auto: the first species' group_distance, or five times its size if that is 0."},
    {KEY(TrackingKeys, sample, KEY_INTEGER), "", "500", FROM(2, MAX_TRACKING_SAMPLE),
     .help = "In a frame with more animals than this, only this many have their nearest neighbour "
             "and their correlations measured. Twice as many take up to four times as long."},
    {KEY(TrackingKeys, position_noise, KEY_REAL), "m", "0", FROM(0, 1e8),
     .help = "Imitates a tracker's jitter. It is the standard deviation of a random error that is "
             "added to each coordinate in each frame."},
    {KEY(TrackingKeys, lost_share, KEY_REAL), "", "0", FROM(0, 0.99),
     .help = "Imitates a tracker's gaps. It is the chance that an animal is not seen in a frame."},
};

const SectionType tracking_section = {
    .name = "tracking",
    .optional = true,
    .help = "Films the simulated animals, and measures them as `baitball import` measures real "
            "ones. Filming does not change how they move.",
    SECTION_KEYS(TrackingKeys, keys),
};

int64_t tracking_lag(const TrackingKeys *own) {
    return (int64_t)fmax(round(own->smoothing * own->frame_rate / 2), 1);
}

double tracking_first_frame(const TrackingKeys *own) {
    return ceil(own->from * own->frame_rate - 1e-6);
}
