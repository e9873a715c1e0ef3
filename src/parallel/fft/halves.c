#include "parallel/fft/halves.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

enum { BATCH_FIELDS = FFT_BATCH / 2 }; // along y, where each has two lines

Halves halves_new(const FftLayout *layout) {
    const size_t fields = (size_t)layout->shape.most_fields;
    const size_t longest =
        (size_t)(layout->shape.nx > layout->shape.ny ? layout->shape.nx : layout->shape.ny);
    const size_t batches = (longest + layout->spectrum.line + FFT_BATCH) * FFT_BATCH;
    return (Halves){
        .layout = layout,
        .lines = allocate_aligned((2 * fields + FFT_BATCH) * layout->spectrum.line, layout->size),
        .padded = allocate_aligned(batches, layout->size),
        .whole = allocate_aligned(batches, layout->size),
        .spare = allocate_aligned(batches, layout->size),
        .tile = allocate_aligned(fields * layout->slab.field_stride, layout->size),
        .columns = allocate((size_t)layout->kept_x + 1, sizeof(char *))};
}

void halves_release(Halves *halves) {
    free(halves->lines);
    free(halves->padded);
    free(halves->whole);
    free(halves->spare);
    free(halves->tile);
    free(halves->columns);
}

static char *batch_at(const FftLayout *layout, char *batches, size_t index) {
    return batches + index * FFT_BATCH * layout->size;
}

// Of a spectrum that is zero beyond the wave number `old`, clears all beyond `top`.
static void narrow(const FftLayout *layout, char *spectrum, int length, int old, int top) {
    if (top < old) {
        const size_t bytes = (size_t)(old - top) * FFT_BATCH * layout->size;
        memset(batch_at(layout, spectrum, (size_t)top + 1), 0, bytes);
        memset(batch_at(layout, spectrum, (size_t)(length - old)), 0, bytes);
    }
}

// Copies some lines of a column between their pairs, from `place` on, and `halves->whole`.
static void move_column(const Halves *halves, Chunks chunks, size_t place, size_t lines,
                        bool outwards) {
    const FftLayout *layout = halves->layout;
    const BatchedFftKernel *kernel = halves->along_y->kernel;
    const Strips own = chunks.by_row[team_rank(layout->team)];
    for (int tile = 0; tile * TILE_ROWS < layout->shape.ny; tile++) {
        const int among_own = tile - layout->slab.first_row / TILE_ROWS;
        char *strip = among_own >= 0 && among_own < layout->slab.index
                          ? own.first + (size_t)among_own * own.bytes
                          : chunks.by_column + (size_t)tile * own.bytes;
        const Strided pairs = {strip + place * pair_bytes(layout), TILE_ROWS};
        char *values = batch_at(layout, halves->whole, (size_t)tile * TILE_ROWS);
        if (outwards) {
            kernel->to_lines(values, lines, pairs);
        } else {
            kernel->to_batches(pairs, lines, 0, TILE_ROWS, values);
        }
    }
}

static int reach_along_y(const FftLayout *layout, const FftPass *pass, int field) {
    return pass->reaches ? smaller(pass->reaches[field].y, layout->kept_y) : layout->kept_y;
}

// Fills `halves->padded` with some fields' lines, and returns the furthest that any reaches.
static int pad_lines(const Halves *halves, const FftPass *pass, int first, int count) {
    const FftLayout *layout = halves->layout;
    const size_t line = layout->spectrum.line;
    const size_t ny = (size_t)layout->shape.ny;
    size_t top = 0;
    for (int field = first; field < first + count; field++) {
        const size_t reach = (size_t)reach_along_y(layout, pass, field);
        top = reach > top ? reach : top;
    }
    const Strided lines = {halves->lines + 2 * (size_t)first * line * layout->size,
                           (ptrdiff_t)line};
    halves->along_y->kernel->to_batches(lines, 2 * (size_t)count, 0, top + 1, halves->padded);
    halves->along_y->kernel->to_batches(lines, 2 * (size_t)count, line - top, line,
                                        batch_at(layout, halves->padded, ny - top));
    for (size_t lane = 0; lane < 2 * (size_t)count; lane += 2) {
        const size_t reach = (size_t)reach_along_y(layout, pass, first + (int)lane / 2);
        for (size_t ky = reach + 1; ky <= top; ky++) {
            for (size_t side = 0; side < 2; side++) {
                put_value(halves->padded, ky * FFT_BATCH + lane + side, 0, layout->size);
                put_value(halves->padded, (ny - ky) * FFT_BATCH + lane + side, 0, layout->size);
            }
        }
    }
    return (int)top;
}

static void column_to_rows(const Halves *halves, const FftPass *pass, Chunks chunks, Slot slot) {
    const FftLayout *layout = halves->layout;
    for (int done = 0, old = layout->shape.ny / 2; done < slot.count; done += BATCH_FIELDS) {
        const int count = smaller(slot.count - done, BATCH_FIELDS);
        const int top = pad_lines(halves, pass, slot.first + done, count);
        narrow(layout, halves->padded, layout->shape.ny, old, top);
        old = top;
        batched_fft_run(halves->along_y, false, halves->padded, halves->whole, halves->spare);
        move_column(halves, chunks, slot.place + (size_t)done, 2 * (size_t)count, true);
    }
}

static void rows_to_column(const Halves *halves, Chunks chunks, Slot slot) {
    const FftLayout *layout = halves->layout;
    const size_t line = layout->spectrum.line;
    const size_t top = (size_t)layout->kept_y;
    const size_t batch = FFT_BATCH * layout->size;
    for (size_t done = 0; done < (size_t)slot.count; done += BATCH_FIELDS) {
        const int count = smaller(slot.count - (int)done, BATCH_FIELDS);
        move_column(halves, chunks, slot.place + done, 2 * (size_t)count, false);
        batched_fft_run(halves->along_y, true, halves->whole, halves->padded, halves->spare);
        memmove(batch_at(layout, halves->padded, line - top),
                batch_at(layout, halves->padded, (size_t)layout->shape.ny - top), top * batch);
        memset(batch_at(layout, halves->padded, top + 1), 0, (line - 2 * top - 1) * batch);
        for (size_t ky = 0; ky < line; ky += FFT_BATCH) {
            halves->along_y->kernel->to_lines(
                batch_at(layout, halves->padded, ky), FFT_BATCH,
                (Strided){halves->lines + (2 * done * line + ky) * layout->size, (ptrdiff_t)line});
        }
    }
}

void transform_column(const Halves *halves, const FftPass *pass, Chunks chunks, int column,
                      bool to_grid) {
    const FftLayout *layout = halves->layout;
    const int kx = spectrum_kx(&layout->spectrum, column);
    const Slot slot = kx <= layout->kept_x ? chunks.slots[kx] : (Slot){0};
    if (to_grid && slot.count > 0) {
        pass->on_column(pass->context, column, halves->lines);
        column_to_rows(halves, pass, chunks, slot);
    } else if (!to_grid) {
        if (slot.count == 0) {
            memset(halves->lines, 0,
                   2 * (size_t)pass->fields * layout->spectrum.line * layout->size);
        }
        rows_to_column(halves, chunks, slot);
        pass->on_column(pass->context, column, halves->lines);
    }
}

// Notes where each column would have the pair of field 0.
static void find_columns(const Halves *halves, Chunks chunks, int tile) {
    const FftLayout *layout = halves->layout;
    for (int rank = 0; rank < layout->spectrum.ranks; rank++) {
        char *strip = chunks.by_row[rank].first + (size_t)tile * chunks.by_row[rank].bytes;
        for (int kx = first_column_of(&layout->spectrum, rank);
             kx <= layout->kept_x && chunks.slots[kx].count > 0; kx += layout->spectrum.ranks) {
            const Slot slot = chunks.slots[kx];
            halves->columns[kx] =
                strip + ((ptrdiff_t)slot.place - slot.first) * (ptrdiff_t)pair_bytes(layout);
        }
    }
}

// A field's value at -kx is the conjugate of the conjugate field's at kx.
void transform_tile(const Halves *halves, const FftPass *pass, Chunks chunks, int index,
                    bool to_grid) {
    const FftLayout *layout = halves->layout;
    const Tile tile = tile_at(layout, index, halves->tile);
    char *spectra = halves->padded;
    find_columns(halves, chunks, index);
    if (!to_grid) {
        pass->on_tile(pass->context, &tile);
    }
    for (int field = 0, old = layout->shape.nx / 2; field < pass->fields; field++) {
        char *values = halves->tile + (size_t)field * tile.field_stride * layout->size;
        const int top =
            pass->reaches ? smaller(pass->reaches[field].x, layout->kept_x) : layout->kept_x;
        if (!to_grid) {
            batched_fft_run(halves->along_x, true, values, spectra, halves->spare);
            memcpy(spectra + tile.points * layout->size, spectra, FFT_BATCH * layout->size);
        }
        halves->along_x->kernel->move_modes(halves->columns, (size_t)top + 1,
                                            (size_t)field * pair_bytes(layout), spectra,
                                            (size_t)layout->shape.nx, to_grid);
        if (to_grid) {
            narrow(layout, spectra, layout->shape.nx, old, top);
            old = top;
            batched_fft_run(halves->along_x, false, spectra, values, halves->spare);
        }
    }
    if (to_grid) {
        pass->on_tile(pass->context, &tile);
    }
}
