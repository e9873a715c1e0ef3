#include "tracks/tracks.h"

#include "base/index_map.h"
#include "base/sort.h"

int compare_fixes(const void *a, const void *b) {
    const int by_frame = compare_integers(a, b);
    return by_frame ? by_frame : compare_integers(&((const Fix *)a)->id, &((const Fix *)b)->id);
}

// The first fix that is not before the frame.
static const Fix *first_fix(const Tracks *tracks, int64_t frame) {
    const Fix *fixes = tracks->fixes.items;
    return fixes + FIRST_WHERE(i, 0, tracks->fixes.count, fixes[i].frame >= frame);
}

// Walks along one frame, for ids that rise.
typedef struct {
    const Fix *next, *end;
} FrameWalk;

static FrameWalk walk_of(const Tracks *tracks, Portion part, int64_t frame) {
    const bool is_inside = frame >= part.first && frame < part.end;
    return (FrameWalk){first_fix(tracks, frame), first_fix(tracks, frame + is_inside)};
}

static Vec3 walk_to(FrameWalk *walk, int64_t id) {
    while (walk->next < walk->end && walk->next->id < id) {
        walk->next++;
    }
    return walk->next < walk->end && walk->next->id == id ? walk->next->position : UNSEEN;
}

static void sight(const Tracks *tracks, Portion part, int64_t frame, bool one_sided,
                  Sightings *sightings) {
    const int64_t lag = tracking_lag(&tracks->keys);
    FrameWalk before = walk_of(tracks, part, frame - lag);
    FrameWalk after = walk_of(tracks, part, frame + lag);
    sightings->count = 0;
    LIST_RESERVE(*sightings, 1);
    for (FrameWalk now = walk_of(tracks, part, frame); now.next < now.end; now.next++) {
        const int64_t id = now.next->id;
        Vec3 places[] = {walk_to(&before, id), now.next->position, walk_to(&after, id)};
        for (int side = 0; one_sided && side <= 2; side += 2) {
            if (isnan(places[side].x)) {
                places[side] = vec3_sub(vec3_scale(places[1], 2), places[2 - side]);
            }
        }
        LIST_PUSH(*sightings,
                  sighting_from(&tracks->ocean, id, places, (double)lag / tracks->keys.frame_rate));
    }
}

void tracks_sight(const Tracks *tracks, Portion part, int64_t frame, Sightings *sightings) {
    sight(tracks, part, frame, false, sightings);
}

void tracks_sight_at_edges(const Tracks *tracks, int64_t frame, Sightings *sightings) {
    sight(tracks, tracks->frames, frame, true, sightings);
}

Tally *tracks_tally(const Tracks *tracks, Portion part, const Team *alone) {
    Tally *tally = allocate(1, sizeof *tally);
    SCOPED Sightings sightings = {0};
    for (int64_t frame = part.first; frame < part.end; frame++) {
        tracks_sight(tracks, part, frame, &sightings);
        tally_frame(tally, alone, &tracks->ocean, &tracks->keys, &sightings);
    }
    return tally;
}

TrackCounts tracks_count(const Tracks *tracks, Portion part) {
    TrackCounts counts = {0};
    IndexMap animals = {0};
    SCOPED LIST(int64_t) last_frames = {0};
    const Fix *end = first_fix(tracks, part.end);
    for (const Fix *fix = first_fix(tracks, part.first); fix < end; fix++) {
        const uint32_t animal = index_map_number(&animals, (uint64_t)fix->id);
        if (animal == last_frames.count) {
            LIST_PUSH(last_frames, fix->frame - 1);
        }
        INVARIANT(last_frames.items);
        counts.in_gaps += fix->frame - last_frames.items[animal] - 1;
        counts.seen++;
        last_frames.items[animal] = fix->frame;
    }
    counts.animals = (int64_t)last_frames.count;
    index_map_release(&animals);
    return counts;
}
