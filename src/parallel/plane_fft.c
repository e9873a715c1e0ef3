#include "parallel/plane_fft.h"

#include <limits.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "parallel/line_fft.h"

#define INLINE static inline __attribute__((always_inline))

// One thread's working space.
typedef struct {
    char *lines;   // a column's spectra
    char *columns; // the same after the transform along y
    char *padded;  // TILE_ROWS spectra as FFTW sees them
    char *tile;
} Scratch;

// Between the two halves of a transform, values lie in one chunk per pair of ranks, by tile,
// column, line and row. A rank's chunk for itself is written straight into `by_row`.
struct PlaneFft {
    const Team *team;
    Spectrum spectrum;
    FftShape shape;
    size_t size; // of a value
    int kept_x, kept_y;
    int most_rows, most_tiles;
    Tile slab;
    size_t column_stride;
    LineFft along_x, along_y;
    char *by_column, *by_row;
    Scratch *scratch;
    int threads;
};

static int smaller(int a, int b) {
    return a < b ? a : b;
}

static int divide_up(int count, int parts) {
    return (count + parts - 1) / parts;
}

static size_t padded_length(int count) {
    return (size_t)divide_up(count, LINE_MULTIPLE) * LINE_MULTIPLE;
}

// How many of `total` items a rank gets, when each takes `most` while they last.
static int share_of(int rank, int most, int total) {
    const int64_t left = total - (int64_t)rank * most;
    return left < 0 ? 0 : (int)(left < most ? left : most);
}

Spectrum spectrum_new(const Team *team, int nx, int ny) {
    Spectrum spectrum = {.top_x = (nx - 1) / 2, .top_y = (ny - 1) / 2};
    spectrum.most_columns = divide_up(spectrum.top_x + 1, team_size(team));
    spectrum.first_column = team_rank(team) * spectrum.most_columns;
    spectrum.columns = share_of(team_rank(team), spectrum.most_columns, spectrum.top_x + 1);
    spectrum.line = padded_length(2 * spectrum.top_y + 1);
    return spectrum;
}

bool spectrum_ky(const Spectrum *spectrum, size_t index, int *ky) {
    *ky = (int)index <= spectrum->top_y ? (int)index : (int)index - (int)spectrum->line;
    return *ky >= -spectrum->top_y;
}

static size_t chunk_values(const PlaneFft *fft, int fields) {
    return (size_t)fft->most_tiles * (size_t)fft->spectrum.most_columns * 2 * (size_t)fields *
           TILE_ROWS;
}

static void allocate_space(PlaneFft *fft) {
    const size_t fields = (size_t)fft->shape.most_fields;
    const size_t ranks = (size_t)team_size(fft->team);
    const size_t chunk = chunk_values(fft, fft->shape.most_fields);
    fft->by_row = allocate_aligned(ranks * chunk, fft->size);
    fft->by_column = allocate_aligned(ranks > 1 ? ranks * chunk : 0, fft->size);
    fft->scratch = allocate((size_t)fft->threads, sizeof *fft->scratch);
    for (int thread = 0; thread < fft->threads; thread++) {
        fft->scratch[thread] =
            (Scratch){allocate_aligned(2 * fields * fft->spectrum.line, fft->size),
                      allocate_aligned(2 * fields * fft->column_stride, fft->size),
                      allocate_aligned(fft->slab.field_stride + fft->column_stride, fft->size),
                      allocate_aligned(fields * fft->slab.field_stride, fft->size)};
    }
}

PlaneFft *plane_fft_new(const Team *team, const Spectrum *spectrum, FftShape shape) {
    PlaneFft *fft = allocate(1, sizeof *fft);
    const int most_rows = divide_up(shape.ny, team_size(team));
    const int rows = share_of(team_rank(team), most_rows, shape.ny);
    *fft = (PlaneFft){
        .team = team,
        .spectrum = *spectrum,
        .shape = shape,
        .size = shape.single ? sizeof(float complex) : sizeof(double complex),
        .kept_x = smaller(spectrum->top_x, (shape.nx - 1) / 2),
        .kept_y = smaller(spectrum->top_y, (shape.ny - 1) / 2),
        .most_rows = most_rows,
        .most_tiles = divide_up(most_rows, TILE_ROWS),
        // The odd extra line keeps the fields from competing for cache sets.
        .slab = {divide_up(rows, TILE_ROWS), smaller(team_rank(team) * most_rows, shape.ny), rows,
                 padded_length(shape.nx), TILE_ROWS * padded_length(shape.nx) + LINE_MULTIPLE},
        .column_stride = padded_length(shape.ny) + LINE_MULTIPLE,
        .threads = omp_get_max_threads()};
    fft->along_x = line_fft_new(team, shape.nx, shape.single, shape.measure);
    fft->along_y = line_fft_new(team, shape.ny, shape.single, shape.measure);
    allocate_space(fft);
    return fft;
}

void plane_fft_release(PlaneFft *fft) {
    for (Scratch *scratch = fft->scratch; scratch < fft->scratch + fft->threads; scratch++) {
        free(scratch->lines);
        free(scratch->columns);
        free(scratch->padded);
        free(scratch->tile);
    }
    free(fft->scratch);
    free(fft->by_column);
    free(fft->by_row);
    line_fft_release(&fft->along_x);
    line_fft_release(&fft->along_y);
    free(fft);
}

Tile plane_fft_slab(const PlaneFft *fft) {
    return fft->slab;
}

static Tile tile_at(const PlaneFft *fft, int index, const Scratch *scratch) {
    Tile tile = fft->slab;
    tile.index = index;
    tile.first_row += index * TILE_ROWS;
    tile.rows = smaller(tile.rows - index * TILE_ROWS, TILE_ROWS);
    tile.values = scratch->tile;
    return tile;
}

// The lines of one column in one tile, within the chunk for or from `rank`.
static char *piece_of(const PlaneFft *fft, char *chunks, int fields, int rank, int tile,
                      int column) {
    const size_t piece = (size_t)tile * (size_t)fft->spectrum.most_columns + (size_t)column;
    chunks = rank == team_rank(fft->team) ? fft->by_row : chunks;
    return chunks + fft->size * ((size_t)rank * chunk_values(fft, fields) +
                                 piece * 2 * (size_t)fields * TILE_ROWS);
}

static void exchange(const PlaneFft *fft, int fields, const char *from, char *to) {
    const int ranks = team_size(fft->team);
    const size_t bytes = chunk_values(fft, fields) * fft->size;
    if (ranks == 1) {
        return;
    }
    // Counted in cache lines, since a chunk may pass 2^31 bytes.
    INVARIANT(bytes / 64 <= INT_MAX);
    MPI_Datatype cache_line;
    MPI_Type_contiguous(64, MPI_BYTE, &cache_line);
    MPI_Type_commit(&cache_line);
    MPI_Request *requests = allocate(2 * (size_t)ranks, sizeof(MPI_Request));
    MPI_Request *request = requests;
    for (int step = 1; step < ranks; step++) {
        const int source = (team_rank(fft->team) + ranks - step) % ranks;
        const int target = (team_rank(fft->team) + step) % ranks;
        MPI_Irecv(to + (size_t)source * bytes, (int)(bytes / 64), cache_line, source, 0,
                  team_communicator(fft->team), request++);
        team_count_message(fft->team, bytes);
        MPI_Isend(from + (size_t)target * bytes, (int)(bytes / 64), cache_line, target, 0,
                  team_communicator(fft->team), request++);
    }
    MPI_Waitall((int)(request - requests), requests, MPI_STATUSES_IGNORE);
    MPI_Type_free(&cache_line);
    free(requests);
}

// Copies between a thread's transformed columns and the chunks. `size` is a constant where this
// is inlined, as in the functions below.
INLINE void move_column(const PlaneFft *fft, int fields, int column, char *columns, bool outwards,
                        size_t size) {
    for (int rank = 0; rank < team_size(fft->team); rank++) {
        const int rows = share_of(rank, fft->most_rows, fft->shape.ny);
        for (int tile = 0; tile * TILE_ROWS < rows; tile++) {
            char *piece = piece_of(fft, fft->by_column, fields, rank, tile, column);
            char *line = columns + size * (size_t)(rank * fft->most_rows + tile * TILE_ROWS);
            // A tile's last rows may be spare. They spill onto rows that are copied later.
            for (int i = 0; i < 2 * fields; i++) {
                memcpy(outwards ? piece : line, outwards ? line : piece, TILE_ROWS * size);
                piece += TILE_ROWS * size;
                line += fft->column_stride * size;
            }
        }
    }
}

// Copies the wave numbers -top to top between two lines that differ in their padding.
static void copy_modes(char *to, size_t to_length, const char *from, size_t from_length, int top,
                       size_t size) {
    const size_t negative = (size_t)top * size;
    memcpy(to, from, negative + size);
    memcpy(to + to_length * size - negative, from + from_length * size - negative, negative);
}

INLINE void copy_value(char *to, const char *from, bool conjugate, size_t size) {
    uint64_t bits[2];
    memcpy(bits, from, size);
    if (conjugate) {
        // The sign bit of the imaginary part, whatever the byte order.
        const float complex single = CMPLXF(0.0F, -0.0F);
        const double complex wide = CMPLX(0.0, -0.0);
        uint64_t signs[2];
        memcpy(signs, size == sizeof single ? (const void *)&single : (const void *)&wide, size);
        for (size_t word = 0; word < size / sizeof *bits; word++) {
            bits[word] ^= signs[word];
        }
    }
    memcpy(to, bits, size);
}

// Copies one field of a tile between the chunks and its spectra along x. The value at -kx is the
// conjugate of the conjugate field's at kx.
INLINE void move_rows(const PlaneFft *fft, int fields, int tile, int field, char *spectra,
                      bool to_spectra, size_t size) {
    const size_t stride = fft->slab.row_stride * size;
    const size_t nx = (size_t)fft->shape.nx;
    const size_t column_bytes = 2 * (size_t)fields * TILE_ROWS * size;
    const size_t most_columns = (size_t)fft->spectrum.most_columns;
    const size_t end = (size_t)fft->kept_x + 1;
    for (size_t first = 0, rank = 0; first < end; first += most_columns, rank++) {
        char *piece = piece_of(fft, fft->by_row, fields, (int)rank, tile, 0) +
                      2 * (size_t)field * TILE_ROWS * size;
        for (size_t kx = first; kx < first + most_columns && kx < end;
             kx++, piece += column_bytes) {
            char *plus = spectra + kx * size;
            char *minus = spectra + (kx ? nx - kx : 0) * size;
            char *mirror = piece + TILE_ROWS * size;
            for (size_t row = 0; row < TILE_ROWS; row++) {
                if (to_spectra) {
                    copy_value(minus + row * stride, mirror + row * size, true, size);
                    copy_value(plus + row * stride, piece + row * size, false, size);
                } else {
                    copy_value(mirror + row * size, minus + row * stride, true, size);
                    copy_value(piece + row * size, plus + row * stride, false, size);
                }
            }
        }
    }
}

INLINE void column_to_rows(const PlaneFft *fft, int fields, int column, const Scratch *scratch,
                           size_t size) {
    const size_t line = fft->spectrum.line;
    const size_t ny = (size_t)fft->shape.ny;
    memset(scratch->padded, 0, ny * size);
    for (size_t i = 0; i < 2 * (size_t)fields; i++) {
        copy_modes(scratch->padded, ny, scratch->lines + i * line * size, line, fft->kept_y, size);
        line_fft_run(&fft->along_y, false, scratch->padded,
                     scratch->columns + i * fft->column_stride * size);
    }
    move_column(fft, fields, column, scratch->columns, true, size);
}

INLINE void rows_to_column(const PlaneFft *fft, int fields, int column, const Scratch *scratch,
                           size_t size) {
    const size_t line = fft->spectrum.line;
    memset(scratch->lines, 0, 2 * (size_t)fields * line * size);
    if (fft->spectrum.first_column + column > fft->kept_x) {
        return;
    }
    move_column(fft, fields, column, scratch->columns, false, size);
    for (size_t i = 0; i < 2 * (size_t)fields; i++) {
        line_fft_run(&fft->along_y, true, scratch->columns + i * fft->column_stride * size,
                     scratch->padded);
        copy_modes(scratch->lines + i * line * size, line, scratch->padded, (size_t)fft->shape.ny,
                   fft->kept_y, size);
    }
}

INLINE void transform_tile(const PlaneFft *fft, int fields, const Tile *tile, char *spectra,
                           bool forward, size_t size) {
    memset(spectra, 0, tile->field_stride * size);
    for (int field = 0; field < fields; field++) {
        char *values = (char *)tile->values + (size_t)field * tile->field_stride * size;
        if (!forward) {
            move_rows(fft, fields, tile->index, field, spectra, true, size);
        }
        for (size_t at = 0; at < (size_t)tile->rows * tile->row_stride; at += tile->row_stride) {
            char *row = values + at * size;
            char *spectrum = spectra + at * size;
            line_fft_run(&fft->along_x, forward, forward ? row : spectrum,
                         forward ? spectrum : row);
        }
        if (forward) {
            move_rows(fft, fields, tile->index, field, spectra, false, size);
        }
    }
}

// Calls an inline function whose last parameter is the size of a value.
#define WITH_SIZE(function, fft, ...)                                                              \
    ((fft)->shape.single ? function(fft, __VA_ARGS__, sizeof(float complex))                       \
                         : function(fft, __VA_ARGS__, sizeof(double complex)))

void plane_fft_to_grid(PlaneFft *fft, int fields, ColumnWork *make, TileWork *use,
                       const void *context) {
    INVARIANT(fields <= fft->shape.most_fields);
#pragma omp parallel for num_threads(fft->threads)
    for (int column = 0; column < fft->spectrum.columns; column++) {
        const Scratch *scratch = &fft->scratch[omp_get_thread_num()];
        make(context, column, scratch->lines);
        WITH_SIZE(column_to_rows, fft, fields, column, scratch);
    }
    exchange(fft, fields, fft->by_column, fft->by_row);
#pragma omp parallel for num_threads(fft->threads)
    for (int index = 0; index < fft->slab.index; index++) {
        const Scratch *scratch = &fft->scratch[omp_get_thread_num()];
        const Tile tile = tile_at(fft, index, scratch);
        WITH_SIZE(transform_tile, fft, fields, &tile, scratch->padded, false);
        use(context, &tile);
    }
}

void plane_fft_to_spectrum(PlaneFft *fft, int fields, TileWork *make, ColumnWork *use,
                           const void *context) {
    INVARIANT(fields <= fft->shape.most_fields);
#pragma omp parallel for num_threads(fft->threads)
    for (int index = 0; index < fft->slab.index; index++) {
        const Scratch *scratch = &fft->scratch[omp_get_thread_num()];
        const Tile tile = tile_at(fft, index, scratch);
        make(context, &tile);
        WITH_SIZE(transform_tile, fft, fields, &tile, scratch->padded, true);
    }
    exchange(fft, fields, fft->by_row, fft->by_column);
#pragma omp parallel for num_threads(fft->threads)
    for (int column = 0; column < fft->spectrum.columns; column++) {
        const Scratch *scratch = &fft->scratch[omp_get_thread_num()];
        WITH_SIZE(rows_to_column, fft, fields, column, scratch);
        use(context, column, scratch->lines);
    }
}
