// Writes an import's metrics and snapshots, frame by frame.
//
// Each frame's animals are put into a species, so that the code which measures a run measures them.
#include "models/import/import.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "agents/core/populate.h"
#include "agents/core/sorting.h"
#include "agents/measures/table.h"
#include "run/folder.h"
#include "store/csv_writer.h"
#include "store/snapshot.h"

// What a measure needs of a frame.
typedef enum { NEEDS_NOTHING, NEEDS_ONE, NEEDS_TWO, NEEDS_VELOCITY, NEVER_KNOWN } MeasureNeed;

typedef struct {
    Simulation *simulation;
    Agents *agents;
    LocalSpecies *local;
    const Tracks *tracks;
    const char *folder;
    Sightings sightings;
    Measures row;
    MeasureNeed *needs; // by column
    CsvWriter csv;
    int64_t snapshots;
} FrameWriter;

static MeasureNeed need_of(const char *name) {
    return index_in_list("count,lost,with_velocity", name) >= 0      ? NEEDS_NOTHING
           : index_in_list("speed,polarisation,rotation", name) >= 0 ? NEEDS_VELOCITY
           : strcmp(name, "nearest_neighbour") == 0                  ? NEEDS_TWO
           : strcmp(name, "alarm") == 0                              ? NEVER_KNOWN
                                                                     : NEEDS_ONE;
}

static Vec3 velocity_or_none(const Sighting *sighting) {
    return has_velocity(sighting) ? sighting->velocity : vec3(0, 0, 0);
}

// Returns how many have a velocity.
static int64_t load_frame(FrameWriter *writer) {
    LocalSpecies *local = writer->local;
    int64_t moving = 0;
    local->moved.count = 0;
    populate_extend(local, &local->moved, writer->sightings.count);
    for (size_t i = 0; i < writer->sightings.count; i++) {
        const Sighting *sighting = &writer->sightings.items[i];
        const Vec3 velocity = velocity_or_none(sighting);
        Fish fish = {sighting->id,
                     .velocity = {(float)velocity.x, (float)velocity.y, (float)velocity.z}};
        grid_to_ticks(&writer->agents->grid, sighting->position, fish.position);
        fish_set(&local->moved, i, fish);
        moving += has_velocity(sighting);
    }
    agents_anchor(writer->agents);
    return moving;
}

static void write_header(FrameWriter *writer) {
    Measures *latest = &writer->simulation->measures;
    writer->needs = allocate(writer->row.count, sizeof *writer->needs);
    csv_put_string(&writer->csv, "time");
    for (size_t i = 0; i < writer->row.count; i++) {
        Measure measure = writer->row.items[i];
        writer->needs[i] = need_of(strchr(measure.name, '.') + 1);
        if (writer->needs[i] != NEVER_KNOWN) {
            csv_put_string(&writer->csv, measure.name);
        }
        measure.value = (double)NAN;
        LIST_PUSH(*latest, measure);
    }
    csv_end_row(&writer->csv);
}

// No track has more digits than these, and the shortest exact form takes far longer to find.
static void put_rounded(CsvWriter *csv, double value, int digits) {
    char text[32] = "";
    const int length = isnan(value) ? 0
                       : fabs(value) < 1e9 && value == floor(value)
                           ? snprintf(text, sizeof text, "%d", (int)value)
                           : snprintf(text, sizeof text, "%.*g", digits, value);
    csv_put_plain(csv, text, (size_t)length);
}

// An animal with no velocity adds nothing to a sum over velocities, but was counted in its mean.
static void write_row(FrameWriter *writer, double time) {
    const int64_t moving = load_frame(writer);
    const int64_t seen = (int64_t)writer->sightings.count;
    writer->row.count = 0;
    agents_measure(writer->agents, &writer->row);
    measures_add_count(&writer->row, writer->local->name, "lost",
                       writer->local->species->count - seen);
    measures_add_count(&writer->row, writer->local->name, "with_velocity", moving);
    if (!writer->needs) {
        write_header(writer);
    }
    const bool is_known[] = {true, seen >= 1, seen >= 2, moving >= 1};
    put_rounded(&writer->csv, time, 12);
    for (size_t i = 0; i < writer->row.count; i++) {
        const MeasureNeed need = writer->needs[i];
        if (need == NEVER_KNOWN) {
            continue;
        }
        double value = (double)NAN;
        if (is_known[need]) {
            value = writer->row.items[i].value *
                    (need == NEEDS_VELOCITY ? (double)seen / (double)moving : 1);
            writer->simulation->measures.items[i].value = value;
        }
        put_rounded(&writer->csv, value, 9);
    }
    csv_end_row(&writer->csv);
}

FIELD_READER(read_id, Sighting, int64_t, it->id)
FIELD_READER(read_position, Sighting, Vec3, it->position)
FIELD_READER(read_velocity, Sighting, Vec3, velocity_or_none(it))
FIELD_READER(read_byte, unsigned char, unsigned char, *it)

// A picture needs a heading for each animal, so a one-sided difference will do here.
static void add_animals(const FrameWriter *writer, int64_t frame, Snapshot *snapshot) {
    SCOPED Sightings shown = {0};
    tracks_sight_at_edges(writer->tracks, frame, &shown);
    SCOPED unsigned char *sides = allocate(shown.count, 1);
    for (size_t i = 0; i < shown.count; i++) {
        sides[i] = has_velocity(&writer->sightings.items[i]) ? 2 : has_velocity(&shown.items[i]);
    }
    const Field fields[] = {{"id", "1", FIELD_INT64, 1, read_id},
                            {"position", "m", FIELD_FLOAT64, AXES, read_position},
                            {"velocity", "m/s", FIELD_FLOAT64, AXES, read_velocity},
                            {"velocity_sides", "1", FIELD_BYTE, 1, read_byte, sides}};
    const GroupName group = species_group(writer->local);
    snapshot_add_points(snapshot,
                        &(Points){group.chars, fields, COUNT_OF(fields), shown.items, shown.count});
}

static bool write_snapshot(FrameWriter *writer, double time, int64_t frame, Error *error) {
    SCOPED char *name = format_string(SNAPSHOT_FOLDER "/%06" PRId64 ".h5", writer->snapshots++);
    SCOPED char *series = format_string("%s/" SERIES_FILE, writer->folder);
    Snapshot *snapshot = snapshot_begin(writer->agents->team, writer->folder, name, time, frame);
    add_animals(writer, frame, snapshot);
    return snapshot_finish(snapshot, series, error);
}

static bool begin_series(const char *folder, Error *error) {
    SCOPED char *series = format_string("%s/" SERIES_FILE, folder);
    return folder_cut_back(folder, 0, error) && xdmf_create(series, error);
}

static void drop_unknown(Measures *measures) {
    size_t kept = 0;
    for (size_t i = 0; i < measures->count; i++) {
        measures->items[kept] = measures->items[i];
        kept += isnan(measures->items[i].value) ? 0 : 1;
    }
    measures->count = kept;
}

bool write_frames(Simulation *simulation, Agents *agents, const Tracks *tracks, const char *folder,
                  Error *error) {
    if (!begin_series(folder, error)) {
        return false;
    }
    FrameWriter writer = {simulation, agents, agents->locals.items,
                          tracks,     folder, .csv = csv_writer_open(folder, METRICS_FILE)};
    const Portion frames = tracks->frames;
    const double every = simulation->setup->output->snapshot_every * tracks->keys.frame_rate;
    const int64_t stride = every > 0 ? llround(clamp(every, 1, MAX_FRAMES)) : MAX_FRAMES;
    bool ok = true;
    for (int64_t frame = frames.first; ok && frame < frames.end; frame++) {
        simulation->time = tracks_time(tracks, frame);
        tracks_sight(tracks, frames, frame, &writer.sightings);
        write_row(&writer, simulation->time);
        if ((frame - frames.first) % stride == 0 || frame == frames.end - 1) {
            ok = write_snapshot(&writer, simulation->time, frame, error);
        }
    }
    drop_unknown(&simulation->measures);
    ok = csv_writer_close(&writer.csv, ok ? error : &(Error){0}) && ok;
    free(writer.sightings.items);
    free(writer.row.items);
    free(writer.needs);
    return ok;
}
