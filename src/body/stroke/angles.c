#include "body/stroke/angles.h"

#include <math.h>

#include "base/containers/sort.h"

enum { USUAL_COUNT = 32, FEWEST = 4, MOST = 100000 };
enum { ANGLE, PHASE };

// The flukes continue the bend of the tail (the sine), and trail behind its motion as water would
// make them (the cosine).
Angles usual_angles(double amplitude) {
    Angles angles = {0};
    for (int i = 0; i < USUAL_COUNT; i++) {
        const double phase = (double)i / USUAL_COUNT;
        LIST_PUSH(angles, (Angle){phase, 1.25 * amplitude *
                                             (sin(2 * M_PI * phase) - cos(2 * M_PI * phase))});
    }
    return angles;
}

static bool check_row(const ColumnReader *reader, const Angles *angles, const double *row,
                      Error *error) {
    if (fabs(row[ANGLE]) > M_PI / 2) {
        return FAIL_COLUMN(
            error, reader, ANGLE,
            "%g is beyond a right angle; write radians, or head the column angle (deg)",
            row[ANGLE]);
    }
    const bool in_order =
        angles->count == 0 ? row[PHASE] >= 0 : row[PHASE] > angles->items[angles->count - 1].phase;
    if (columns_has(reader, PHASE) && !(in_order && row[PHASE] <= 1)) {
        return FAIL_COLUMN(error, reader, PHASE,
                           "%g is out of order; write shares of the stroke that rise from 0 to 1",
                           row[PHASE]);
    }
    if (angles->count == MOST) {
        error_set(error, STATUS_BAD_INPUT, "more than the limit of %d angles; keep one stroke's",
                  MOST);
        return columns_blame_line(reader, error);
    }
    return true;
}

static const TableColumn columns[] = {
    [ANGLE] = {"angle", "rad", true,
               "flukeangle,angles,pitch,pitchangle,theta,\u03B8,alpha,\u03B1"},
    [PHASE] = {"phase", "cycles", false, "strokephase,phases,cycle,fraction", "time,t,frame"}};

static bool read_rows(ColumnReader *reader, Angles *angles, Error *error) {
    TableRecord record;
    while (columns_next(reader, &record, error)) {
        if (!record.row.cells) {
            return true;
        }
        if (!columns_check_whole(reader, &record, error) ||
            !check_row(reader, angles, record.values, error)) {
            return false;
        }
        LIST_PUSH(*angles, (Angle){record.values[PHASE], record.values[ANGLE]});
    }
    return false;
}

bool angles_read(const char *path, Angles *angles, TableReport report, Error *error) {
    ColumnReader *reader =
        columns_open(path, (TableForm){columns, COUNT_OF(columns), "angle;phase,angle"}, error);
    const bool ok = reader && read_rows(reader, angles, error);
    if (ok) {
        columns_report(reader, report);
    }
    for (size_t i = 0; ok && !columns_has(reader, PHASE) && i < angles->count; i++) {
        angles->items[i].phase = (double)i / (double)angles->count;
    }
    columns_close(reader);
    // Phase 1 is phase 0 again.
    if (ok && angles->count > 1 &&
        angles->items[angles->count - 1].phase - angles->items[0].phase == 1) {
        angles->count--;
    }
    return ok &&
           (angles->count >= FEWEST ||
            FAIL_INPUT(error,
                       "%s has %zu angles; write at least %d, and about 30 for a smooth stroke",
                       path, angles->count, FEWEST));
}

double angle_at(const Angles *angles, double phase, double *rate) {
    const Angle *items = angles->items;
    phase -= floor(phase - items[0].phase);
    const size_t low = FIRST_WHERE(i, 1, angles->count, items[i].phase > phase) - 1;
    const Angle next =
        low + 1 < angles->count ? items[low + 1] : (Angle){items[0].phase + 1, items[0].angle};
    *rate = (next.angle - items[low].angle) / (next.phase - items[low].phase);
    return items[low].angle + *rate * (phase - items[low].phase);
}
