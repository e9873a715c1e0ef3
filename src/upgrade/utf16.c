// A sweep of version 1 may hold copies of users' files in UTF-16, and their checksums forbid saving
// them again.
#include "upgrade/upgrade.h"

#include <iconv.h>
#include <string.h>
#include <unistd.h>

#include "input/text/lines.h"

// A broken character ends the copy with a null byte, which no reader takes for text.
static void transcode(iconv_t decoder, FILE *from, FILE *to) {
    char wide[BUFSIZ];
    char narrow[2 * BUFSIZ];
    size_t left = 0;
    for (size_t added = 0; (added = fread(wide + left, 1, sizeof wide - left, from)) > 0;) {
        char *in = wide;
        char *out = narrow;
        left += added;
        iconv(decoder, &in, &left, &out, &(size_t){sizeof narrow});
        fwrite(narrow, 1, (size_t)(out - narrow), to);
        memmove(wide, in, left);
    }
    fwrite("", 1, left > 0 || ferror(from), to);
}

static FILE *open_as_utf8(const char *path) {
    FILE *file = fopen(path, "rb");
    char mark[3] = "";
    if (!file || pread(fileno(file), mark, 2, 0) != 2 ||
        index_in_list("\xFF\xFE,\xFE\xFF", mark) < 0) {
        return file;
    }
    iconv_t decoder = iconv_open("UTF-8", "UTF-16");
    if ((intptr_t)decoder == -1) {
        return file;
    }
    FILE *copy = tmpfile();
    if (copy) {
        transcode(decoder, file, copy);
    }
    iconv_close(decoder);
    fclose(file);
    if (copy && (ferror(copy) || fseek(copy, 0, SEEK_SET) != 0)) {
        fclose(copy);
        return NULL;
    }
    return copy;
}

void upgrade_allow_utf16(void) {
    open_users_file = open_as_utf8;
}
