// Chooses the colours by splitting, again and again, the cluster with the largest squared error:
// Heckbert's median cut (1982), but at the mean of the channel that varies most.
#include "view/render/canvas.h"

#include <math.h>
#include <png.h>
#include <stdint.h>

#include "base/memory.h"
#include "base/vec3.h"

// Pixels that agree in the top six bits of each channel are counted together, as one shade.
enum { CHANNELS = 3, SHADES = 1 << 18, MOST_COLOURS = 256 };

typedef struct {
    uint32_t code;
    double pixels, mean[CHANNELS];
} Shade;

typedef struct {
    Shade *shades;
    size_t count;
    double mean[CHANNELS], error;
    int widest; // channel
} ShadeCluster;

typedef LIST(Shade) Shades;

static uint32_t code_of(uint32_t pixel) {
    return (pixel >> 6 & 0x3F000) | (pixel >> 4 & 0xFC0) | (pixel >> 2 & 0x3F);
}

static Shades shades_of(const uint32_t *pixels, size_t count) {
    Shades shades = {0};
    LIST_RESERVE(shades, 1);
    SCOPED uint32_t *places = allocate(SHADES, sizeof *places); // in the list, counted from 1
    for (size_t i = 0; i < count; i++) {
        const uint32_t code = code_of(pixels[i]);
        if (!places[code]) {
            LIST_PUSH(shades, (Shade){code});
            places[code] = (uint32_t)shades.count;
        }
        Shade *shade = &shades.items[places[code] - 1];
        shade->pixels++;
        for (int k = 0; k < CHANNELS; k++) {
            shade->mean[k] += ((pixels[i] >> (16 - 8 * k) & 255) - shade->mean[k]) / shade->pixels;
        }
    }
    return shades;
}

static ShadeCluster cluster_of(Shade *shades, size_t count) {
    ShadeCluster cluster = {shades, count};
    double errors[CHANNELS] = {0};
    double pixels = 0;
    for (const Shade *shade = shades; shade < shades + count; shade++) {
        pixels += shade->pixels;
        for (int k = 0; k < CHANNELS; k++) {
            const double offset = shade->mean[k] - cluster.mean[k];
            cluster.mean[k] += offset * shade->pixels / pixels;
            errors[k] += shade->pixels * offset * (shade->mean[k] - cluster.mean[k]);
        }
    }
    for (int k = 0; count > 1 && k < CHANNELS; k++) {
        cluster.error += errors[k];
        cluster.widest = errors[k] > errors[cluster.widest] ? k : cluster.widest;
    }
    return cluster;
}

// Keeps the lower part, and returns the upper.
static ShadeCluster split(ShadeCluster *cluster) {
    const ShadeCluster whole = *cluster;
    size_t lower = 0;
    for (size_t i = 0; i < whole.count; i++) {
        const Shade shade = whole.shades[i];
        if (shade.mean[whole.widest] < whole.mean[whole.widest]) {
            whole.shades[i] = whole.shades[lower];
            whole.shades[lower++] = shade;
        }
    }
    *cluster = cluster_of(whole.shades, lower);
    return cluster_of(whole.shades + lower, whole.count - lower);
}

// A rare shade may lie far out in its own cluster, and nearer to the mean of another.
static uint8_t nearest_cluster(const Shade *shade, const ShadeCluster *clusters, size_t count) {
    size_t nearest = 0;
    double least = HUGE_VAL;
    for (size_t i = 0; i < count; i++) {
        double distance = 0;
        for (int k = 0; k < CHANNELS; k++) {
            distance += square(shade->mean[k] - clusters[i].mean[k]);
        }
        nearest = distance < least ? i : nearest;
        least = distance < least ? distance : least;
    }
    return (uint8_t)nearest;
}

// Fills the palette, and the entry that each shade's code gets. Returns the count of entries.
static size_t choose_colours(Shades *shades, size_t most, uint8_t *palette, uint8_t *entries) {
    ShadeCluster clusters[MOST_COLOURS] = {cluster_of(shades->items, shades->count)};
    size_t count = 1;
    for (ShadeCluster *worst = clusters; count < most && worst->error > 1;) {
        clusters[count++] = split(worst);
        for (ShadeCluster *other = clusters; other < clusters + count; other++) {
            worst = other->error > worst->error ? other : worst;
        }
    }
    for (size_t entry = 0; entry < count; entry++) {
        for (size_t k = 0; k < CHANNELS; k++) {
            palette[CHANNELS * entry + k] = (uint8_t)lround(clusters[entry].mean[k]);
        }
    }
    FOR_EACH(const Shade, shade, *shades) {
        entries[shade->code] = nearest_cluster(shade, clusters, count);
    }
    return count;
}

void palette_png(cairo_surface_t *image, size_t colours, Text *out) {
    cairo_surface_flush(image);
    const uint32_t *pixels = (const void *)cairo_image_surface_get_data(image);
    png_image png = {.version = PNG_IMAGE_VERSION,
                     .width = (png_uint_32)cairo_image_surface_get_width(image),
                     .height = (png_uint_32)cairo_image_surface_get_height(image),
                     .format = PNG_FORMAT_RGB_COLORMAP};
    const size_t count = (size_t)png.width * png.height;
    SCOPED Shades shades = shades_of(pixels, count);
    uint8_t palette[CHANNELS * MOST_COLOURS];
    SCOPED uint8_t *entries = allocate(SHADES, 1);
    SCOPED uint8_t *indexed = allocate(count, 1);
    png.colormap_entries = (png_uint_32)choose_colours(&shades, colours, palette, entries);
    for (size_t i = 0; i < count; i++) {
        indexed[i] = entries[code_of(pixels[i])];
    }
    png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(png);
    SCOPED char *bytes = allocate(size, 1);
    if (png_image_write_to_memory(&png, bytes, &size, 0, indexed, 0, palette)) {
        text_add_bytes(out, bytes, size);
    }
}
