// Our own distributed transform: one half on every rank, an exchange, and then the other half.
//
// As many passes share an exchange as FftShape.exchange_bytes has room for. If that is not all of
// them, two buffers take turns, so that one group of passes travels while the next is made. Every
// line is transformed by the same plan, so the bits do not depend on the ranks, threads or groups.
#include <omp.h>
#include <stdlib.h>

#include "base/memory.h"
#include "parallel/fft/all_to_all.h"
#include "parallel/fft/halves.h"

typedef struct {
    char *by_column, *by_row;
    Strips *strips;   // as Chunks.by_row
    LIST(Slot) slots; // by pass and kx
    AllToAll exchange;
    const FftPass *first, *end; // the group that it holds
} Buffer;

typedef struct {
    const FftLayout *layout;
    LIST(BatchedFft) lengths; // each that has been used
    Halves *halves;           // by thread
    int threads;
    Buffer buffers[2];
    int buffer_count;
    size_t room; // the bytes in each
} PrunedFft;

// Ranks have whole tiles, spread as evenly as they can be.
static int first_tile(int ny, int rank, int ranks) {
    return divide_up(rank * divide_up(ny, TILE_ROWS), ranks);
}

static int first_row(int ny, int rank, int ranks) {
    return smaller(first_tile(ny, rank, ranks) * TILE_ROWS, ny);
}

// What a pass takes of a buffer, on the rank that needs the most.
static size_t bytes_for(const FftLayout *layout, const FftPass *pass) {
    const int ranks = layout->spectrum.ranks;
    size_t pairs = 0;
    for (int field = 0; field < pass->fields; field++) {
        const int top = pass->reaches ? pass->reaches[field].x : layout->kept_x;
        pairs += (size_t)divide_up(smaller(top, layout->kept_x) + 1, ranks);
    }
    return pairs * pair_bytes(layout) * (size_t)(ranks * first_tile(layout->shape.ny, 1, ranks));
}

static void allocate_buffers(PrunedFft *fft) {
    const FftLayout *layout = fft->layout;
    const FftShape *shape = &layout->shape;
    const size_t ranks = (size_t)team_size(layout->team);
    const size_t field = bytes_for(layout, &(FftPass){1});
    const size_t fitting = shape->exchange_bytes / (ranks > 1 ? 2 * field : field);
    const int room = fitting < (size_t)shape->all_fields ? (int)fitting : shape->all_fields;
    const bool overlaps = ranks > 1 && room < shape->all_fields && room >= 2 * shape->most_fields;
    fft->buffer_count = overlaps ? 2 : 1;
    fft->room =
        field * (size_t)(room > shape->most_fields ? room / fft->buffer_count : shape->most_fields);
    const size_t bytes = fft->room + layout->size * FFT_BATCH * FFT_BATCH;
    for (int i = 0; i < fft->buffer_count; i++) {
        fft->buffers[i] = (Buffer){allocate_aligned(ranks > 1 ? bytes : 0, 1),
                                   allocate_aligned(bytes, 1), allocate(ranks, sizeof(Strips))};
    }
}

static size_t index_of_length(PrunedFft *fft, int length) {
    size_t index = 0;
    while (index < fft->lengths.count && fft->lengths.items[index].passes.length != length) {
        index++;
    }
    if (index == fft->lengths.count) {
        LIST_PUSH(fft->lengths,
                  batched_fft_new(fft->layout->team, length, fft->layout->shape.method));
    }
    return index;
}

static void follow_grid(PrunedFft *fft) {
    const size_t x = index_of_length(fft, fft->layout->shape.nx);
    const size_t y = index_of_length(fft, fft->layout->shape.ny);
    for (int thread = 0; thread < fft->threads; thread++) {
        fft->halves[thread].along_x = &fft->lengths.items[x];
        fft->halves[thread].along_y = &fft->lengths.items[y];
    }
}

static void *create(const FftLayout *layout) {
    PrunedFft *fft = allocate(1, sizeof *fft);
    fft->layout = layout;
    fft->threads = omp_get_max_threads();
    fft->halves = allocate((size_t)fft->threads, sizeof *fft->halves);
    for (int thread = 0; thread < fft->threads; thread++) {
        fft->halves[thread] = halves_new(layout);
    }
    follow_grid(fft);
    allocate_buffers(fft);
    return fft;
}

static void release(void *state) {
    PrunedFft *fft = state;
    for (int thread = 0; thread < fft->threads; thread++) {
        halves_release(&fft->halves[thread]);
    }
    for (int i = 0; i < fft->buffer_count; i++) {
        free(fft->buffers[i].by_column);
        free(fft->buffers[i].by_row);
        free(fft->buffers[i].strips);
        free(fft->buffers[i].slots.items);
    }
    FOR_EACH(BatchedFft, length, fft->lengths) {
        batched_fft_release(length);
    }
    free(fft->lengths.items);
    free(fft->halves);
    free(fft);
}

static Slot *slots_of(const FftLayout *layout, const Buffer *buffer, const FftPass *pass) {
    return buffer->slots.items + (pass - buffer->first) * (layout->kept_x + 1);
}

// Gives a pass's fields their places in one rank's strips, from `place` on. Returns the next place.
static size_t place_pass(const FftLayout *layout, const FftPass *pass, int rank, size_t place,
                         Slot *slots) {
    int first = 0;
    int end = pass->fields;
    for (int kx = first_column_of(&layout->spectrum, rank); kx <= layout->kept_x;
         kx += layout->spectrum.ranks) {
        while (pass->reaches && first < end && pass->reaches[first].x < kx) {
            first++;
        }
        while (pass->reaches && first < end && pass->reaches[end - 1].x < kx) {
            end--;
        }
        slots[kx] = (Slot){first, end - first, place};
        place += (size_t)(end - first);
    }
    return place;
}

static void lay_out(const FftLayout *layout, Buffer *buffer) {
    LIST_RESERVE(buffer->slots, (size_t)((buffer->end - buffer->first) * (layout->kept_x + 1)));
    char *next = buffer->by_row;
    for (int rank = 0; rank < layout->spectrum.ranks; rank++) {
        size_t pairs = 0;
        for (const FftPass *pass = buffer->first; pass < buffer->end; pass++) {
            pairs = place_pass(layout, pass, rank, pairs, slots_of(layout, buffer, pass));
        }
        buffer->strips[rank] = (Strips){next, pairs * pair_bytes(layout)};
        next += (size_t)layout->slab.index * buffer->strips[rank].bytes;
    }
}

// Takes each column, or each tile, through all of a buffer's passes while it is in the cache.
static void transform_half(const PrunedFft *fft, const Buffer *buffer, bool columns, bool to_grid) {
    const int count = columns ? fft->layout->spectrum.columns : fft->layout->slab.index;
#pragma omp parallel for num_threads(fft->threads) schedule(dynamic)
    for (int index = 0; index < count; index++) {
        for (const FftPass *pass = buffer->first; pass < buffer->end; pass++) {
            const Chunks chunks = {slots_of(fft->layout, buffer, pass), buffer->strips,
                                   buffer->by_column};
            (columns ? transform_column : transform_tile)(&fft->halves[omp_get_thread_num()], pass,
                                                          chunks, index, to_grid);
        }
        for (int i = 0; omp_get_thread_num() == 0 && i < fft->buffer_count; i++) {
            all_to_all_advance(&fft->buffers[i].exchange);
        }
    }
}

static void send_off(const FftLayout *layout, Buffer *buffer, bool to_grid) {
    const int ranks = team_size(layout->team);
    const size_t strip = buffer->strips[team_rank(layout->team)].bytes;
    for (int step = 1; step < ranks; step++) {
        const int rank = peer_at(layout->team, step);
        const size_t first = (size_t)first_tile(layout->shape.ny, rank, ranks);
        const size_t end = (size_t)first_tile(layout->shape.ny, rank + 1, ranks);
        const Pieces by_column = {buffer->by_column + first * strip, (end - first) * strip, 1};
        const Pieces by_row = {buffer->strips[rank].first,
                               (size_t)layout->slab.index * buffer->strips[rank].bytes, 1};
        all_to_all_add(&buffer->exchange, layout->team, rank, to_grid ? by_column : by_row,
                       to_grid ? by_row : by_column);
    }
}

// Fills a buffer with the passes that fit, from `first` on, and sends it off.
static void begin_group(const PrunedFft *fft, Buffer *buffer, const FftPass *first,
                        const FftPass *end, bool to_grid) {
    buffer->first = buffer->end = first;
    for (size_t bytes = 0; buffer->end < end; buffer->end++) {
        bytes += bytes_for(fft->layout, buffer->end);
        if (bytes > fft->room) {
            break;
        }
    }
    lay_out(fft->layout, buffer);
    transform_half(fft, buffer, to_grid, to_grid);
    send_off(fft->layout, buffer, to_grid);
}

static double work_in(const FftLayout *layout, const Buffer *buffer) {
    const size_t pairs = buffer->strips[team_rank(layout->team)].bytes / pair_bytes(layout);
    double work = 2.0 * (double)pairs * layout->shape.ny;
    for (const FftPass *pass = buffer->first; pass < buffer->end; pass++) {
        work += (double)pass->fields * layout->slab.index * (double)layout->slab.points;
    }
    return work;
}

static double transform(void *state, const FftPass *passes, size_t count, bool to_grid) {
    PrunedFft *fft = state;
    follow_grid(fft);
    const FftPass *next = passes;
    double work = 0;
    for (int begun = 0, finished = 0; next < passes + count || finished < begun;) {
        if (next < passes + count && begun - finished < fft->buffer_count) {
            Buffer *buffer = &fft->buffers[begun++ % fft->buffer_count];
            begin_group(fft, buffer, next, passes + count, to_grid);
            next = buffer->end;
        } else {
            Buffer *buffer = &fft->buffers[finished++ % fft->buffer_count];
            all_to_all_finish(&buffer->exchange);
            transform_half(fft, buffer, !to_grid, to_grid);
            work += work_in(fft->layout, buffer);
        }
    }
    return work;
}

const FftBackEnd pruned_fft = {first_row, create, release, transform};
