// Streams named columns from a table, in the units that the caller wants. A wide table, with
// x1, y1, x2, y2 and so on, gives a record for each member of each row. Not collective.
#pragma once

#include "input/table/binding.h"
#include "input/table/table.h"

// The usual spellings of a place and a velocity along an axis, for a TableColumn. A vector's parts
// are numbered from 0 by ParaView and from 1 by MATLAB.
#define PLACE_SPELLINGS(axis, from_0, from_1)                                                      \
    "pos" axis "," axis "pos,position" axis "," axis "position,coord" axis "," axis "coord," axis  \
    "coordinate,centre" axis ",center" axis "," axis "centre," axis "center,c" axis                \
    ",centroid" axis "," axis "centroid,location" axis ",loc" axis ",point" axis "," axis          \
    "u,position" from_0 ",position" from_1 ",pos" from_0 ",pos" from_1 ",points" from_0
#define VELOCITY_SPELLINGS(axis, from_0, from_1)                                                   \
    "vel" axis "," axis "vel,velocity" axis "," axis "velocity,speed" axis "," axis "speed,u" axis \
    ",d" axis "dt," axis "dot,velocity" from_0 ",velocity" from_1 ",vel" from_0 ",vel" from_1

// And of the labels of tracks.
#define FRAME_SPELLINGS                                                                            \
    "frames,frameid,frameidx,frameindex,frameno,framenr,framenum,framenumber,fr,timestep,step,"    \
    "tick,iteration,slice,timepoint,imagenumber"
#define TIME_SPELLINGS "t,seconds,sec,times,timestamp,datetime,positiont,elapsed,trialtime"
#define ID_SPELLINGS                                                                               \
    "trackid,track,fishid,fish,animalid,animal,individual,identity,particle,agent,agentid,"        \
    "objectid,trajectory,tag,ids"

typedef struct ColumnReader ColumnReader;

// NULL on failure. The path and the form's columns must outlive the reader. The first column must
// be a required one.
ColumnReader *columns_open(const char *path, TableForm form, Error *error);
void columns_close(ColumnReader *reader);

// Where a column is, for the first member.
const ColumnPlace *columns_place(const ColumnReader *reader, size_t column);
const TableHeader *columns_header(const ColumnReader *reader);
size_t columns_members(const ColumnReader *reader);

static inline bool columns_has(const ColumnReader *reader, size_t column) {
    return columns_place(reader, column)->cell != NO_CELL;
}

// From now on it is as if the file lacked that column.
void columns_ignore(ColumnReader *reader, size_t column);

typedef struct {
    TableRow row; // its cells are NULL at the end of the file
    size_t member;
    size_t lacking; // the first column of numbers that has a gap, or NO_CELL
    // By column. Values are all zero if one is lacking, and zero for a column that the file lacks.
    double values[MAX_TABLE_COLUMNS];
    const char *labels[MAX_TABLE_COLUMNS]; // valid until the next row
} TableRecord;

bool columns_next(ColumnReader *reader, TableRecord *record, Error *error);

// Refuses a record that lacks a value.
bool columns_check_whole(const ColumnReader *reader, const TableRecord *record, Error *error);

// Put the file, the current line and the column's name in front of an error. Both return false.
bool columns_blame_line(const ColumnReader *reader, Error *error);
bool columns_blame(const ColumnReader *reader, size_t column, Error *error);
#define FAIL_COLUMN(error, reader, column, ...)                                                    \
    (error_set(error, STATUS_BAD_INPUT, __VA_ARGS__), columns_blame(reader, column, error))

// Where a reader says what it did, a line each. Both are NULL if that has been said before.
typedef struct {
    Text *notes, *warnings;
} TableReport;

// Call it after the last row. Notes the columns used and ignored, and warns of every guess.
void columns_report(const ColumnReader *reader, TableReport report);
