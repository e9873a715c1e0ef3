// Expected errors travel in an Error and are printed once. Broken invariants end the program.
#pragma once

#include <stdbool.h>

#define PRINTF_LIKE(at) __attribute__((format(printf, at, (at) + 1)))

// Also the program's exit status.
typedef enum {
    STATUS_OK = 0,
    STATUS_RUN_FAILED = 1,
    STATUS_BAD_INPUT = 2,
    STATUS_STOPPED = 75, // early, and can be continued
} Status;

typedef struct {
    Status status;
    char message[2048];
} Error;

void error_set(Error *error, Status status, const char *format, ...) PRINTF_LIKE(3);

// Puts context, such as a file and line, in front of the message.
void error_prefix(Error *error, const char *format, ...) PRINTF_LIKE(2);

// Each is false, so that a caller can write `return FAIL_INPUT(...)`.
#define FAIL_INPUT(error, ...) (error_set(error, STATUS_BAD_INPUT, __VA_ARGS__), false)
#define FAIL_RUN(error, ...) (error_set(error, STATUS_RUN_FAILED, __VA_ARGS__), false)
#define FAIL_WITHIN(error, ...) (error_prefix(error, __VA_ARGS__), false)

// Prints the message and leaves through quick_exit, where `parallel` stops the other ranks.
_Noreturn void fatal(const char *format, ...) PRINTF_LIKE(1);

#define INVARIANT(condition)                                                                       \
    ((condition) ? (void)0 : fatal("broken invariant at %s:%d: %s", __FILE__, __LINE__, #condition))

// Lets a caller that does not own the process get out of a call to `fatal`.
// It hears first of any such call on its own thread. If it returns, the program ends as ever.
extern _Thread_local void (*fatal_handler)(const char *message);
