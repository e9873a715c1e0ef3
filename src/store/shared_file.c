#include "store/shared_file.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "parallel/sparse_exchange.h"

// A block is the largest page that Linux has, or in a large array the usual stripe of Lustre.
enum { SMALL_BLOCK = 1 << 16, LARGE_BLOCK = 1 << 20, LARGE_ARRAY = 1 << 26, FRAGMENT = 1 << 10 };

// Bytes on their way to the writer of their block.
typedef struct {
    int64_t offset, count;
    char bytes[FRAGMENT];
} Fragment;

struct SharedFile {
    const Team *team;
    SparseExchange *exchange; // NULL on one rank
    char *path;
    Text own_path;
    Draft draft; // a rank other than 0 opens it only if it has a block to write
    int64_t block, next;
    ByteRange inner, own; // the whole blocks of the array, and of this rank's part
};

SharedFile *shared_file_begin(const Team *team, const char *path) {
    SharedFile *file = allocate(1, sizeof *file);
    *file = (SharedFile){team, team_size(team) > 1 ? exchange_new(team, sizeof(Fragment)) : NULL,
                         copy_string(path), .draft.file = -1};
    if (team_is_root(team)) {
        file->draft = draft_begin(path);
        text_add(&file->own_path, "%s", file->draft.own_path);
    }
    team_broadcast_text(team, &file->own_path);
    return file;
}

Draft *shared_file_draft(SharedFile *file) {
    if (!file->draft.path) {
        file->draft = draft_join(file->path, file->own_path.chars);
    }
    return &file->draft;
}

static ByteRange whole_blocks(ByteRange extent, int64_t block) {
    return (ByteRange){(extent.start + block - 1) / block * block, extent.end / block * block};
}

static bool covers(ByteRange extent, int64_t offset) {
    return offset >= extent.start && offset < extent.end;
}

void shared_file_begin_array(SharedFile *file, ByteRange array, ByteRange own) {
    file->block = array.end - array.start < LARGE_ARRAY ? SMALL_BLOCK : LARGE_BLOCK;
    file->inner = whole_blocks(array, file->block);
    file->own = file->exchange ? whole_blocks(own, file->block) : own;
    file->next = own.start;
}

// The blocks at an array's two ends hold other things too, so they are rank 0's. Returns how many
// of the bytes it took.
static int64_t send_fragment(SharedFile *file, const char *bytes, int64_t count) {
    const int64_t room = FRAGMENT - file->next % FRAGMENT;
    Fragment fragment = {file->next, count < room ? count : room};
    memcpy(fragment.bytes, bytes, (size_t)fragment.count);
    const int64_t writer =
        covers(file->inner, file->next) ? file->next / file->block % team_size(file->team) : 0;
    exchange_add(file->exchange, (int)writer, &fragment);
    return fragment.count;
}

static int64_t write_own_blocks(SharedFile *file, const char *bytes, int64_t count) {
    const int64_t room = file->own.end - file->next;
    const int64_t taken = count < room ? count : room;
    draft_write(shared_file_draft(file), file->next, bytes, (size_t)taken);
    return taken;
}

void shared_file_add(SharedFile *file, const void *bytes, size_t count) {
    const int64_t start = file->next;
    for (int64_t done = 0; done < (int64_t)count; done = file->next - start) {
        file->next += (covers(file->own, file->next) ? write_own_blocks : send_fragment)(
            file, (const char *)bytes + done, (int64_t)count - done);
    }
}

static int by_offset(const void *a, const void *b) {
    const int64_t first = (*(const Fragment *const *)a)->offset;
    const int64_t second = (*(const Fragment *const *)b)->offset;
    return (first > second) - (first < second);
}

// Fragments that adjoin are written in one call.
void shared_file_end_array(SharedFile *file) {
    size_t count = 0;
    const Fragment *received = file->exchange ? exchange_deliver(file->exchange, &count) : NULL;
    SCOPED const Fragment **sorted = allocate(count, sizeof(Fragment *));
    for (size_t i = 0; i < count; i++) {
        sorted[i] = &received[i];
    }
    qsort(sorted, count, sizeof(Fragment *), by_offset);
    SCOPED Text joined = {0};
    for (size_t i = 0; i < count; i++) {
        const int64_t end = sorted[i]->offset + sorted[i]->count;
        text_add_bytes(&joined, sorted[i]->bytes, (size_t)sorted[i]->count);
        if (i + 1 == count || sorted[i + 1]->offset != end) {
            draft_write(shared_file_draft(file), end - (int64_t)joined.length, joined.chars,
                        joined.length);
            text_clear(&joined);
        }
    }
}

bool shared_file_publish(SharedFile *file, const char *previous, Error *error) {
    const Team *team = file->team;
    bool ok = team_agree(team, draft_close(&file->draft, error), error);
    if (!team_is_root(team)) {
        draft_release(&file->draft);
    } else if (ok) {
        ok = draft_publish(&file->draft, previous, error);
    } else {
        draft_discard(&file->draft);
    }
    if (file->exchange) {
        exchange_release(file->exchange);
    }
    text_release(&file->own_path);
    free(file->path);
    free(file);
    return team_agree(team, ok, error);
}
