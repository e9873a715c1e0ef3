// Stores the densities, and the state of their time stepping, in a checkpoint.
//
// A density is stored as the spectrum that is stepped, since a transform there and back would round
// it. Its shape is (kx from 0, heading, ky from lowest to highest as real and imaginary parts).
#include "kinetic/kinetic.h"

static const Member members[] = {
    MEMBER(Kinetic, time, REAL, "1"),          MEMBER(Kinetic, next_step, REAL, "1"),
    MEMBER(Kinetic, last_error, REAL, "1"),    MEMBER(Kinetic, evaluations, INTEGER, "1"),
    MEMBER(Kinetic, rejections, INTEGER, "1"),
};

typedef struct {
    const Space *space;
    Complex *u;
} StoredDensity;

static size_t modes_of(const Space *space) {
    return 2 * (size_t)space->spectrum.top_y + 1;
}

// Where in memory the mode that is stored at `index` of a column lies.
static size_t place_of(const Space *space, size_t column, size_t index) {
    const size_t line = space->spectrum.line;
    const size_t in_line = (index % modes_of(space) + line - (size_t)space->spectrum.top_y) % line;
    return space_line(space, (int)column, (int)(index / modes_of(space))) + in_line;
}

static void read_column(const void *opaque, size_t column, void *values) {
    const StoredDensity *source = opaque;
    for (size_t i = 0; i < (size_t)source->space->problem->headings * modes_of(source->space);
         i++) {
        ((Complex *)values)[i] = source->u[place_of(source->space, column, i)];
    }
}

static void save_density(const Space *space, Writer *writer, const char *group, Complex *u) {
    const int columns = space->spectrum.top_x + 1;
    const int block = count_below(columns, 0, team_size(space->team));
    const Portion own = team_share(space->team, columns);
    SCOPED Complex *in_order = allocate((size_t)block * space->column_size, sizeof *in_order);
    spectrum_reorder(space->team, &space->spectrum, columns, block, space->column_size * sizeof *u,
                     u, in_order, true);
    writer_add(writer, &(Rows){group,
                               "spectrum",
                               "1",
                               FIELD_FLOAT64,
                               {(size_t)space->problem->headings, 2 * modes_of(space)},
                               (size_t)(own.end - own.first),
                               NULL,
                               read_column,
                               &(StoredDensity){space, in_order}});
}

static void load_density(const Space *space, Reader *reader, const char *group, Complex *u) {
    const size_t count = (size_t)space->problem->headings * modes_of(space);
    SCOPED Complex *values = allocate(count, sizeof *values);
    for (size_t column = 0; column < (size_t)space->spectrum.columns; column++) {
        reader_get(reader,
                   (Excerpt){group, "spectrum", FIELD_FLOAT64, 2 * count,
                             (size_t)spectrum_kx(&space->spectrum, (int)column), 1},
                   values);
        for (size_t i = 0; i < count; i++) {
            u[place_of(space, column, i)] = values[i];
        }
    }
}

void kinetic_serialise(Kinetic *kinetic, const Checkpoint *checkpoint) {
    const Space *space = &kinetic->space;
    serialise_records(checkpoint, RECORD_TYPE("kinetic", Kinetic, members), kinetic, 1);
    for (size_t i = 0; i < kinetic->problem.own_densities; i++) {
        SCOPED char *group = format_string("density/%s", kinetic->problem.densities.items[i].name);
        if (checkpoint->writer) {
            save_density(space, checkpoint->writer, group, kinetic->u[i]);
        } else {
            load_density(space, checkpoint->reader, group, kinetic->u[i]);
        }
    }
}
