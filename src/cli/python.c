// Finds the Python package and a Python, and exchanges JSON with _serve.py through a file in
// memory.
#include "cli/python.h"

#include <errno.h>
#include <libgen.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/text.h"
#include "store/files/files.h"

// In a wheel this script stands beside the program, and pip makes it start the right Python.
#define PIP_SCRIPT "baitball-python"

// From the program's folder: in a build tree, in a prefix, inside a wheel's package, and pip's.
static const char *const scripts[] = {"python/baitball/_serve.py",
                                      BIN_TO_DATA "/baitball/python/_serve.py", "../_serve.py",
                                      PIP_SCRIPT};

static const int ending_signals[] = {SIGINT, SIGTERM, SIGHUP};
static volatile sig_atomic_t running_child, passed_signal;

// A second signal does not wait for Python to tidy up.
static void pass_on(int number) {
    kill(running_child, passed_signal ? SIGKILL : SIGTERM);
    passed_signal = number;
}

static int wait_for(pid_t child) {
    struct sigaction usual[COUNT_OF(ending_signals)];
    running_child = child;
    passed_signal = 0;
    for (size_t i = 0; i < COUNT_OF(usual); i++) {
        sigaction(ending_signals[i], NULL, &usual[i]);
        if (usual[i].sa_handler != SIG_IGN) {
            sigaction(ending_signals[i], &(struct sigaction){.sa_handler = pass_on}, NULL);
        }
    }
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
    }
    for (size_t i = 0; i < COUNT_OF(usual); i++) {
        sigaction(ending_signals[i], &usual[i], NULL);
    }
    if (passed_signal) {
        raise(passed_signal);
    }
    return status;
}

// An empty or relative entry would let a file among the user's data stand in for a module.
static void keep_absolute_python_path(void) {
    SCOPED char *path = copy_string(getenv("PYTHONPATH") ? getenv("PYTHONPATH") : "");
    SCOPED Text kept = {0};
    FOR_WORDS(entry, path, ":") {
        if (entry[0] == '/') {
            text_add(&kept, "%s%s", kept.length ? ":" : "", entry);
        }
    }
    setenv("PYTHONPATH", text_string(&kept), 1);
}

typedef struct {
    const char *script, *module, *request;
    Text lacks; // what is wrong with each Python that has been tried
} PythonJob;

// Leaves `reply` NULL if this Python cannot do the job. Python writes its reply over the request.
static bool try_python(PythonJob *job, const char *python, json_t **reply, Error *error) {
    const int file = memfd_create("baitball", 0);
    if (file < 0 || dprintf(file, "%s", job->request) < 0) {
        error_set(error, STATUS_RUN_FAILED, "cannot write to Python: %s", strerror(errno));
        close(file);
        return false;
    }
    SCOPED char *number = format_string("%d", file);
    const char *words[] = {python, job->script, job->module, number, NULL};
    pid_t child = 0;
    fflush(NULL);
    const int refusal = posix_spawnp(&child, python, NULL, NULL, (char **)words, environ);
    const int status = refusal ? 0 : wait_for(child);
    lseek(file, 0, SEEK_SET);
    *reply = refusal || status ? NULL : json_loadfd(file, JSON_ALLOW_NUL, NULL);
    close(file);

    const char *lack = json_string_value(json_object_get(*reply, "lack"));
    // A wrapper, such as pyenv's, exits with 127 if it has no Python to start.
    if (lack || refusal || (WIFEXITED(status) && WEXITSTATUS(status) == 127)) {
        text_add(&job->lacks, "\n  %s: %s", python, lack ? lack : "it cannot be started");
        json_decref(*reply);
        *reply = NULL;
        return true;
    }
    if (WIFSIGNALED(status)) {
        return FAIL_RUN(error, "%s was ended by a signal (%s); it may have run out of memory",
                        python, strsignal(WTERMSIG(status)));
    }
    return json_object_get(*reply, "status") ||
           FAIL_RUN(error, "%s gave no answer; set BAITBALL_PYTHON to a Python that works", python);
}

static bool try_pythons(PythonJob *job, const char *folder, json_t **reply, Error *error) {
    const char *chosen = getenv("BAITBALL_PYTHON");
    SCOPED char *beside = format_string("%s/python3", folder);
    const char *usual[] = {beside, "python3", "/usr/bin/python3", NULL};
    const char *only[] = {strcmp(name_in(job->script), PIP_SCRIPT) == 0 ? job->script : chosen,
                          NULL};
    const char **python = only[0] && only[0][0] ? only : usual + !file_exists(beside);
    for (; *python && !*reply; python++) {
        if (!try_python(job, *python, reply, error)) {
            return false;
        }
    }
    return *reply ||
           FAIL_RUN(error,
                    "this command needs Python 3.9 or later, with some packages.%s\n"
                    "Install them in one of these ways, or set BAITBALL_PYTHON to a Python that "
                    "has them:\n  sudo apt-get install " DEBIAN_PYTHON_PACKAGES
                    "\n  python3 -m pip install " PIP_PYTHON_PACKAGES,
                    text_string(&job->lacks));
}

// The caller frees the result, which is NULL if there is none.
static char *find_script(const char *folder) {
    for (size_t i = 0; i < COUNT_OF(scripts); i++) {
        char *script = format_string("%s/%s", folder, scripts[i]);
        if (file_exists(script)) {
            return script;
        }
        free(script);
    }
    return NULL;
}

bool python_call(const char *module, const json_t *request, json_t **answer, Error *error) {
    *answer = NULL;
    SCOPED char *text = json_dumps(request, JSON_COMPACT);
    if (!text) {
        return FAIL_INPUT(error, "a name on the command line is not in UTF-8; rename it");
    }
    SCOPED char *program = realpath("/proc/self/exe", NULL);
    const char *folder = dirname(program);
    SCOPED char *script = find_script(folder);
    if (!script) {
        return FAIL_RUN(error,
                        "the program in %s has no Python package with it; install baitball with "
                        "`cmake --install`, or link to the program rather than copy it",
                        folder);
    }
    keep_absolute_python_path();
    setenv("PYTHONUTF8", "1", 1); // as the names in the request are, whatever the locale
    PythonJob job = {script, module, text};
    json_t *reply = NULL;
    bool ok = try_pythons(&job, folder, &reply, error);
    const json_int_t status = json_integer_value(json_object_get(reply, "status"));
    if (ok && status != STATUS_OK) {
        error_set(error, (Status)status, "%s",
                  json_string_value(json_object_get(reply, "message")));
        ok = false;
    }
    *answer = json_incref(json_object_get(reply, "answer"));
    json_decref(reply);
    text_release(&job.lacks);
    return ok;
}
