// Writes an import's metrics and snapshots, frame by frame.
//
// Each frame's animals are put into their species, so that the code which measures a run measures
// them.
#include "models/import/import.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "agents/core/populate.h"
#include "agents/core/sorting.h"
#include "agents/measures/table.h"
#include "run/output/folder.h"
#include "run/progress.h"
#include "store/snapshot.h"
#include "store/tables/csv_writer.h"

// What a measure needs of a frame.
typedef enum { NEEDS_NOTHING, NEEDS_ONE, NEEDS_TWO, NEEDS_VELOCITY, NEVER_KNOWN } MeasureNeed;

// One species in the current frame.
typedef struct {
    LocalSpecies *local;
    const Tracks *tracks;
    Sightings sightings;
    int64_t moving; // those that have a velocity
} InFrame;

typedef struct {
    MeasureNeed need;
    const InFrame *species;
} FrameColumn;

typedef struct {
    Simulation *simulation;
    Agents *agents;
    const char *folder;
    LIST(InFrame) species;
    Measures row;
    FrameColumn *columns;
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

static void load_species(InFrame *species, const Grid *grid, int64_t frame) {
    LocalSpecies *local = species->local;
    tracks_sight(species->tracks, species->tracks->frames, frame, &species->sightings);
    species->moving = 0;
    local->moved.count = 0;
    populate_extend(local, &local->moved, species->sightings.count);
    for (size_t i = 0; i < species->sightings.count; i++) {
        const Sighting *sighting = &species->sightings.items[i];
        const Vec3 velocity = velocity_or_none(sighting);
        Fish fish = {sighting->id,
                     .velocity = {(float)velocity.x, (float)velocity.y, (float)velocity.z}};
        grid_to_ticks(grid, sighting->position, fish.position);
        fish_set(&local->moved, i, fish);
        species->moving += has_velocity(sighting);
    }
}

// Returns its time. A frame of uneven tracks has none unless an animal is seen in it.
static double load_frame(FrameWriter *writer, int64_t frame) {
    double time = (double)NAN;
    FOR_EACH(InFrame, species, writer->species) {
        load_species(species, &writer->agents->grid, frame);
        if (species->sightings.count > 0 || !species->tracks->is_uneven) {
            time = fmin(time, tracks_time(species->tracks, frame));
        }
    }
    agents_anchor(writer->agents);
    return time;
}

static FrameColumn column_of(const FrameWriter *writer, const char *name) {
    const size_t length = strcspn(name, ".");
    const InFrame *species = writer->species.items;
    while (strncmp(species->local->name, name, length) != 0 || species->local->name[length]) {
        species++;
    }
    return (FrameColumn){need_of(name + length + 1), species};
}

static void write_header(FrameWriter *writer) {
    Measures *latest = &writer->simulation->measures;
    writer->columns = allocate(writer->row.count, sizeof *writer->columns);
    csv_put_string(&writer->csv, "time");
    for (size_t i = 0; i < writer->row.count; i++) {
        Measure measure = writer->row.items[i];
        writer->columns[i] = column_of(writer, measure.name);
        if (writer->columns[i].need != NEVER_KNOWN) {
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
static double value_in(FrameColumn column, double measured) {
    const double seen = (double)column.species->sightings.count;
    const double moving = (double)column.species->moving;
    const bool is_known[] = {true, seen >= 1, seen >= 2, moving >= 1};
    return !is_known[column.need]          ? (double)NAN
           : column.need == NEEDS_VELOCITY ? measured * (seen / moving)
                                           : measured;
}

static void write_row(FrameWriter *writer, double time) {
    writer->row.count = 0;
    agents_measure(writer->agents, &writer->row);
    FOR_EACH(const InFrame, it, writer->species) {
        measures_add_count(&writer->row, it->local->name, "lost",
                           it->local->species->count - (int64_t)it->sightings.count);
        measures_add_count(&writer->row, it->local->name, "with_velocity", it->moving);
    }
    if (!writer->columns) {
        write_header(writer);
    }
    put_rounded(&writer->csv, time, 12);
    for (size_t i = 0; i < writer->row.count; i++) {
        if (writer->columns[i].need != NEVER_KNOWN) {
            const double value = value_in(writer->columns[i], writer->row.items[i].value);
            double *latest = &writer->simulation->measures.items[i].value;
            *latest = isnan(value) ? *latest : value;
            put_rounded(&writer->csv, value, 9);
        }
    }
    csv_end_row(&writer->csv);
}

FIELD_READER(read_id, Sighting, int64_t, it->id)
FIELD_READER(read_position, Sighting, Vec3, it->position)
FIELD_READER(read_velocity, Sighting, Vec3, velocity_or_none(it))
FIELD_READER(read_byte, unsigned char, unsigned char, *it)

// A picture needs a heading for each animal, so a one-sided difference will do here.
static void add_animals(const InFrame *species, int64_t frame, Snapshot *snapshot) {
    SCOPED Sightings shown = {0};
    tracks_sight_at_edges(species->tracks, frame, &shown);
    SCOPED unsigned char *sides = allocate(shown.count, 1);
    for (size_t i = 0; i < shown.count; i++) {
        sides[i] = has_velocity(&species->sightings.items[i]) ? 2 : has_velocity(&shown.items[i]);
    }
    const Field fields[] = {{"id", "1", FIELD_INT64, 1, read_id},
                            {"position", "m", FIELD_FLOAT64, AXES, read_position},
                            {"velocity", "m/s", FIELD_FLOAT64, AXES, read_velocity},
                            {"velocity_sides", "1", FIELD_BYTE, 1, read_byte, sides}};
    const GroupName group = species_group(species->local);
    snapshot_add_points(snapshot,
                        &(Points){group.chars, fields, COUNT_OF(fields), shown.items, shown.count});
}

static bool write_snapshot(FrameWriter *writer, double time, int64_t frame, Error *error) {
    SCOPED char *name = format_string(SNAPSHOT_FOLDER "/%06" PRId64 ".h5", writer->snapshots++);
    SCOPED char *series = format_string("%s/" SERIES_FILE, writer->folder);
    Snapshot *snapshot = snapshot_begin(writer->agents->team, writer->folder, name, time, frame);
    FOR_EACH(const InFrame, species, writer->species) {
        add_animals(species, frame, snapshot);
    }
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

static bool write_each(FrameWriter *writer, Error *error) {
    Simulation *simulation = writer->simulation;
    const Tracks *tracks = writer->species.items->tracks;
    const Portion frames = tracks->frames;
    const double every = simulation->setup->output->snapshot_every * tracks->keys.frame_rate;
    const int64_t stride = every > 0 ? llround(clamp(every, 1, MAX_FRAMES)) : MAX_FRAMES;
    Progress progress = progress_start(stderr, simulation->setup->run->end, clock_seconds());
    int64_t due = frames.first;
    bool ok = true;
    for (int64_t frame = frames.first; ok && frame < frames.end; frame++) {
        const double time = load_frame(writer, frame);
        if (isnan(time)) {
            continue;
        }
        simulation->time = time;
        write_row(writer, time);
        if (frame >= due || frame == frames.end - 1) {
            ok = write_snapshot(writer, time, frame, error);
            due = frame + stride;
        }
        progress_update(&progress, time, clock_seconds());
    }
    progress_finish(&progress);
    return ok;
}

bool write_frames(Simulation *simulation, Agents *agents, const Imported *imported,
                  const char *folder, Error *error) {
    if (!begin_series(folder, error)) {
        return false;
    }
    FrameWriter writer = {simulation, agents, folder, .csv = csv_writer_open(folder, METRICS_FILE)};
    for (size_t i = 0; i < imported->species.count; i++) {
        LIST_PUSH(writer.species,
                  (InFrame){&agents->locals.items[i], &imported->species.items[i].tracks});
    }
    INVARIANT(writer.species.items);
    bool ok = write_each(&writer, error);
    drop_unknown(&simulation->measures);
    ok = csv_writer_close(&writer.csv, ok ? error : &(Error){0}) && ok;
    FOR_EACH(InFrame, species, writer.species) {
        free(species->sightings.items);
    }
    free(writer.species.items);
    free(writer.row.items);
    free(writer.columns);
    return ok;
}
