#include "store/snapshot.h"

#include <stdlib.h>

#include "base/memory.h"
#include "store/files.h"
#include "store/writer.h"
#include "store/xdmf.h"

struct Snapshot {
    const Team *team;
    Writer *writer;
    char *file, *path;
    double time;
    Text grids;
};

Snapshot *snapshot_begin(const Team *team, const char *folder, const char *file, double time,
                         int64_t step) {
    Snapshot *snapshot = allocate(1, sizeof *snapshot);
    char *path = format_string("%s/%s", folder, file);
    *snapshot =
        (Snapshot){team, writer_open(team, path, false, time, step), copy_string(file), path, time};
    return snapshot;
}

void snapshot_add_mesh(Snapshot *snapshot, const MeshField *fields, size_t count, size_t shown) {
    for (const MeshField *field = fields; field < fields + count; field++) {
        writer_add(snapshot->writer, &(Rows){field->group,
                                             field->name,
                                             field->units,
                                             FIELD_FLOAT64,
                                             {field->nx, field->depth},
                                             field->rows,
                                             field->values});
    }
    xdmf_describe_mesh(fields, shown, snapshot->file, &snapshot->grids);
}

void snapshot_add_points(Snapshot *snapshot, const Points *points) {
    xdmf_describe_points(points, writer_add_points(snapshot->writer, points), snapshot->file,
                         &snapshot->grids);
}

static bool publish(const Snapshot *snapshot, const char *series, Error *error) {
    return file_publish(snapshot->path, error) &&
           xdmf_add_time(series, snapshot->time, &snapshot->grids, error);
}

bool snapshot_finish(Snapshot *snapshot, const char *series, Error *error) {
    const Team *team = snapshot->team;
    const bool ok =
        writer_close(snapshot->writer, error) &&
        team_agree(team, !team_is_root(team) || publish(snapshot, series, error), error);
    text_release(&snapshot->grids);
    free(snapshot->path);
    free(snapshot->file);
    free(snapshot);
    return ok;
}
