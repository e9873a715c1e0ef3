// The commands `render` and `view`. Under a launcher, rank 0 does the work alone.
#include <errno.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/commands.h"
#include "cli/python.h"
#include "cli/render.h"
#include "run/output/summary.h"
#include "store/files/files.h"

// The last part of a folder's whole path. The caller frees it.
static char *folder_title(const char *folder) {
    SCOPED char *whole = realpath(folder, NULL);
    return copy_string(whole ? name_in(whole) : folder);
}

// As a list of bytes, since a path need not be UTF-8.
static json_t *path_json(const char *path) {
    json_t *bytes = json_array();
    for (; *path; path++) {
        json_array_append_new(bytes, json_integer((unsigned char)*path));
    }
    return bytes;
}

static bool print_outline(const json_t *outline) {
    json_dumpf(outline, stdout, JSON_INDENT(1) | JSON_ENSURE_ASCII);
    putchar('\n');
    return true;
}

static bool prepare_folder(const char *folder, Error *error) {
    SCOPED char *pictures = format_string("%s/" PICTURE_FOLDER, folder);
    return (!holds_foreign_report(folder) ||
            FAIL_INPUT(error,
                       "%s/" REPORT_FILE
                       " was not written by baitball, and would be replaced; rename it",
                       folder)) &&
           folder_create(pictures, error);
}

// The request is described in src/python/baitball/report/command.py.
static bool write_report(json_t *request, const char *folder, RenderOptions options, Error *error) {
    json_object_update_new(request,
                           json_pack("{s:o, s:s, s:s, s:s}", "folder", path_json(folder), "mark",
                                     REPORT_MARK, "format", picture_ending(options.format), "film",
                                     (const char *[]){"auto", "mp4", "gif", "off"}[options.film]));
    json_auto_t *answer = NULL;
    return python_call("report.command", request, &answer, error);
}

// The tables are first brought up to date, since the sweep may be running or have been killed.
static bool render_sweep(const Team *team, const char *folder, RenderOptions options,
                         Error *error) {
    if (options.extent == RENDER_FRAMES) {
        return FAIL_INPUT(error, "%s holds a sweep, which has no frames; leave out --make", folder);
    }
    json_auto_t *outline = sweep_outline(team, folder, options.extent == RENDER_ALL, error);
    if (!outline || options.extent == RENDER_OUTLINE) {
        return outline && print_outline(outline);
    }
    json_auto_t *request = json_pack("{s:O}", "sweep", outline);
    return prepare_folder(folder, error) && write_report(request, folder, options, error);
}

// Close it even after a failure.
static bool run_set_open(RunSet *set, const Team *team, const Arguments *arguments, Error *error) {
    const char *const folders[] = {arguments->operand, arguments->second_operand};
    const size_t count = folders[1] ? 2 : 1;
    *set = (RunSet){count};
    for (size_t i = 0; i < count; i++) {
        set->titles[i] = folder_title(folders[i]);
        if (!saved_run_open(&set->runs[i], team, folders[i], error)) {
            return false;
        }
    }
    if (count > 1) {
        const bool are_namesakes = strcmp(set->titles[0], set->titles[1]) == 0;
        for (size_t i = 0; are_namesakes && i < MOST_SIDES; i++) {
            free(set->titles[i]);
            set->titles[i] = copy_string(folders[i]);
        }
        set->has_one_scale = framing_share(&set->runs[0].framing, &set->runs[1].framing);
    }
    return true;
}

static void run_set_close(RunSet *set) {
    for (size_t i = 0; i < set->count; i++) {
        saved_run_close(&set->runs[i]);
        free(set->titles[i]);
    }
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

// The stills of the report's animation go to Python through a temporary folder.
static bool report_on_runs(const RunSet *set, json_t *frames, const char *folder,
                           RenderOptions options, Error *error) {
    const char *temporary = getenv("TMPDIR");
    SCOPED char *scratch =
        format_string("%s/baitball.XXXXXX", temporary && *temporary ? temporary : "/tmp");
    if (!mkdtemp(scratch)) {
        return FAIL_RUN(error, "cannot make the folder %s: %s; set TMPDIR to another place",
                        scratch, strerror(errno));
    }
    json_auto_t *runs = json_array();
    for (size_t i = 0; i < set->count; i++) {
        json_array_append_new(runs,
                              json_pack("[o, o, o]", path_json(set->runs[i].folder),
                                        run_outline(&set->runs[i]), json_text(set->titles[i])));
    }
    json_auto_t *stills = save_stills(set, options, scratch, error);
    json_auto_t *request =
        json_pack("{s:O, s:b, s:O, s:O?, s:o}", "runs", runs, "one_scale", set->has_one_scale,
                  "frames", frames, "stills", stills, "scratch", path_json(scratch));
    const bool ok = stills && write_report(request, folder, options, error);
    nftw(scratch, remove_entry, 2, FTW_DEPTH | FTW_PHYS);
    return ok;
}

static bool render_set(const RunSet *set, const Arguments *arguments, Error *error) {
    const RenderOptions options = arguments->render;
    if (options.extent == RENDER_OUTLINE) {
        json_auto_t *outline = run_outline(set->runs);
        return print_outline(outline);
    }
    SCOPED char *second = folder_title(set->runs[set->count - 1].folder);
    SCOPED char *folder = arguments->output ? copy_string(arguments->output)
                          : set->count == 1
                              ? copy_string(arguments->operand)
                              : format_string("%s/beside_%.200s", arguments->operand, second);
    SCOPED char *pictures = format_string("%s/" PICTURE_FOLDER, folder);
    json_auto_t *frames =
        prepare_folder(folder, error) &&
                folder_clear_pictures(folder, picture_ending(options.format), error)
            ? save_frames(set, options, pictures, error)
            : NULL;
    if (!frames) {
        return false;
    }
    printf("%zu frame(s) ", json_array_size(frames));
    if (set->count == 1) {
        printf("of %zu ", set->runs->numbers.count);
    }
    printf("are in %s\n", pictures);
    return options.extent == RENDER_FRAMES || report_on_runs(set, frames, folder, options, error);
}

static bool check_pair(const Team *team, const Arguments *arguments, Error *error) {
    const char *sweep =
        holds_sweep(arguments->operand) ? arguments->operand : arguments->second_operand;
    const char *output = arguments->output;
    if (holds_sweep(sweep)) {
        return FAIL_INPUT(error,
                          "%s holds a sweep, and only runs can be set side by side; make a "
                          "run of one case with `baitball rerun`",
                          sweep);
    }
    if (arguments->render.extent == RENDER_OUTLINE) {
        return FAIL_INPUT(error, "an outline is of one folder; ask for each in turn");
    }
    return !output || !(holds_sweep(output) || folder_check_run(team, output, &(Error){0})) ||
           FAIL_INPUT(error, "%s has results, whose report would be replaced; give -o a new folder",
                      output);
}

static bool render(const Team *team, const Arguments *arguments, Error *error) {
    if (arguments->second_operand && !check_pair(team, arguments, error)) {
        return false;
    }
    if (holds_sweep(arguments->operand)) {
        return render_sweep(team, arguments->operand, arguments->render, error);
    }
    RunSet set = {0};
    const bool ok = (arguments->render.extent == RENDER_OUTLINE || can_paint(error)) &&
                    run_set_open(&set, team, arguments, error) &&
                    render_set(&set, arguments, error);
    run_set_close(&set);
    return ok;
}

static bool view(const Team *team, const Arguments *arguments, Error *error) {
    if (holds_sweep(arguments->operand)) {
        return FAIL_INPUT(error,
                          "%s holds a sweep; make its report with `baitball render`, or replay a "
                          "case after `baitball rerun`",
                          arguments->operand);
    }
    return view_replay(team, arguments->operand, (int)arguments->watching.port, &arguments->limits,
                       error);
}

bool on_rank_0(const Team *team, const Arguments *arguments, Perform *perform, Error *error) {
    Team *alone = team_split(team, team_rank(team));
    const bool ok = !team_is_root(team) || perform(alone, arguments, error);
    team_release(alone);
    return team_agree(team, ok, error);
}

bool command_render(const Team *team, const Arguments *arguments, Error *error) {
    const RenderOptions options = arguments->render;
    if (options.format != PICTURE_PNG && (options.film == FILM_MP4 || options.film == FILM_GIF)) {
        return FAIL_INPUT(error, "a film is made of PNG frames; leave out --format or --film");
    }
    if (arguments->output && !arguments->second_operand) {
        return FAIL_INPUT(error,
                          "a report goes into its own folder; -o is for two runs side by side");
    }
    return names_folder(arguments, error) && on_rank_0(team, arguments, render, error);
}

bool command_view(const Team *team, const Arguments *arguments, Error *error) {
    return names_folder(arguments, error) && on_rank_0(team, arguments, view, error);
}
