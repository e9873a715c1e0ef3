#include "base/memory.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "base/error.h"

static void *checked(void *block, size_t count, size_t size) {
    if (!block) {
        fatal("out of memory (asked for %zu items of %zu bytes); use more nodes or a smaller run",
              count, size);
    }
    return block;
}

void *allocate(size_t count, size_t size) {
    return checked(calloc(count ? count : 1, size), count, size);
}

void *allocate_aligned(size_t count, size_t size) {
    enum { ALIGNMENT = 64, HUGE_PAGE = 2 << 20 };
    const bool fits = count <= (SIZE_MAX - HUGE_PAGE) / size;
    const size_t alignment = count * size >= HUGE_PAGE ? HUGE_PAGE : ALIGNMENT;
    const size_t bytes = (count * size / alignment + 1) * alignment;
    void *block = checked(fits ? aligned_alloc(alignment, bytes) : NULL, count, size);
#ifdef MADV_HUGEPAGE
    // Large arrays are read with long strides, which would miss the TLB on ordinary pages.
    if (alignment == HUGE_PAGE) {
        madvise(block, bytes, MADV_HUGEPAGE);
    }
#endif
    if (bytes <= HUGE_PAGE) {
        return memset(block, 0, bytes);
    }
    // A page goes to the memory nearest the thread that touches it first, and most loops share out
    // an array in this same order.
#pragma omp parallel for
    for (size_t at = 0; at < bytes; at += HUGE_PAGE) {
        memset((char *)block + at, 0, bytes - at < HUGE_PAGE ? bytes - at : HUGE_PAGE);
    }
    return block;
}

void *reallocate(void *block, size_t count, size_t size) {
    const bool fits = count <= SIZE_MAX / size;
    return checked(fits ? realloc(block, count ? count * size : 1) : NULL, count, size);
}

char *copy_string(const char *string) {
    return checked(strdup(string), strlen(string) + 1, 1);
}

void free_scoped(const void *variable) {
    void *block;
    memcpy(&block, variable, sizeof block);
    free(block);
}

void strings_release(Strings *strings) {
    FOR_EACH(char *, string, *strings) {
        free(*string);
    }
    free(strings->items);
}
