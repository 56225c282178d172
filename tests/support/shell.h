// Shell commands in a scratch folder, with the built `wavesweep` first on the PATH. Every wait is
// bounded, and what a test leaves running dies with it.
#pragma once

#include <stdbool.h>
#include <sys/types.h>

// Makes a new scratch folder the working one, as a fixture of cmocka.
int enter_scratch(void **unused);

// Removes that folder again.
int leave_scratch(void **unused);
#define scratch_test(test) cmocka_unit_test_setup_teardown(test, enter_scratch, leave_scratch)

// Runs a command to its end and returns its exit status, or 128 plus a signal's number.
int shell(const char *format, ...) __attribute__((format(printf, 1, 2)));

// For cmocka tests: runs the command, and shows what it printed if the status is another.
#define assert_status(expected, ...)                                                               \
    assert_int_equal(shown_unless(expected, shell(__VA_ARGS__)), expected)

// Returns the status, after printing what the command did if that is not the expected one.
int shown_unless(int expected, int status);

// Returns the standard output of the last `shell`.
const char *shell_out(void);

// Returns its standard error.
const char *shell_err(void);

// Starts one program as the leader of a process group; the command may redirect its output.
pid_t start(const char *format, ...) __attribute__((format(printf, 1, 2)));

// Waits for a started program, and returns its status as `shell` does.
int finish(pid_t pid);

// Repeats a command until it succeeds, or returns false after a minute.
bool eventually(const char *format, ...) __attribute__((format(printf, 1, 2)));

// Up to `capacity` children of a process.
size_t children_of(pid_t pid, pid_t *children, size_t capacity);

// A figure in kB from /proc/PID/status, such as "VmHWM"; 0 if there is none.
long memory_kb(pid_t pid, const char *name);

// Creates or replaces a file.
void write_file(const char *path, const char *text);

// Sleeps, for a loop that polls a condition or a process that must stay alive.
void sleep_ms(int duration_ms);
