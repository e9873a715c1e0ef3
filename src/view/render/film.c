// Pipes the frames to ffmpeg. No shell or file pattern is involved, so any folder name is safe.
#include "view/render/sections.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "store/files.h"

static int spawn_ffmpeg(const char *path, bool gif, int input, pid_t *child) {
    SCOPED char *output = format_string("file:%s" DRAFT_SUFFIX, path);
    char *const words[] = {
        "ffmpeg",
        "-loglevel",
        "error",
        "-y",
        "-f",
        "image2pipe",
        "-framerate",
        "10",
        "-i",
        "pipe:0",
        "-vf",
        gif ? "scale=900:-2:flags=lanczos,split[a][b];[a]palettegen[p];[b][p]paletteuse"
            : "format=yuv420p",
        "-f",
        gif ? "gif" : "mp4",
        output,
        NULL};
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
    const int reason = posix_spawnp(child, words[0], &actions, NULL, words, environ);
    posix_spawn_file_actions_destroy(&actions);
    return reason;
}

// Writes the frames to the pipe, and closes it.
static bool feed(int pipe, const char *folder, const SnapshotNumbers *frames) {
    FILE *stream = fdopen(pipe, "w");
    bool ok = stream != NULL;
    for (size_t i = 0; ok && i < frames->count; i++) {
        SCOPED char *path =
            format_string("%s/" PICTURE_FOLDER "/%06" PRId64 ".png", folder, frames->items[i]);
        SCOPED Text bytes = {0};
        ok = file_read(path, INT32_MAX, &bytes) &&
             fwrite(bytes.chars, 1, bytes.length, stream) == bytes.length;
    }
    return (stream ? fclose(stream) : close(pipe)) == 0 && ok;
}

bool film_make(const char *folder, const SnapshotNumbers *frames, FilmFormat format, Text *messages,
               Error *error) {
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0) {
        return FAIL_RUN(error, "cannot make a pipe to ffmpeg: %s", strerror(errno));
    }
    SCOPED char *path =
        format_string("%s/" PICTURE_FOLDER "/film.%s", folder, format == FILM_GIF ? "gif" : "mp4");
    pid_t child = 0;
    const int reason = spawn_ffmpeg(path, format == FILM_GIF, ends[0], &child);
    close(ends[0]);
    signal(SIGPIPE, SIG_IGN);
    const bool fed = feed(ends[1], folder, frames);
    int status = -1;
    const bool done = reason == 0 && waitpid(child, &status, 0) == child && status == 0 && fed &&
                      file_publish(path, error);
    const char *cause = reason == ENOENT ? "ffmpeg is not installed" : "ffmpeg failed";
    if (done) {
        text_add(messages, "The film is %s\n", path);
    } else if (format == FILM_AUTO) {
        text_add(messages, "There is no film, since %s\n", cause);
    }
    return done || format == FILM_AUTO ||
           FAIL_RUN(error, "there is no film, since %s; the frames and the report are made", cause);
}
