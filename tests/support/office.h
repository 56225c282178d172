// A farm on loopback, in a scratch folder (see shell.h).
#pragma once

#include "tests/support/check.h"
#include "tests/support/shell.h"

#include <signal.h>

// For commands: $FARM is the coordinator's address.
#define LISTEN " --listen $FARM --key keys/coordinator.key --workers 0"
#define AS_WORKER " --connect $FARM --key keys/worker.key --threads 1"
#define AS_CLIENT " --connect $FARM --key keys/client.key"

// Makes the folder, the keys, and an address that no other test has.
int open_office(void **unused);

// Kills what the test has started, and removes the folder.
int close_office(void **unused);
#define office_test(test) cmocka_unit_test_setup_teardown(test, open_office, close_office)

// Waits until the file has the text, and returns whether it came.
bool is_logged(const char *file, const char *text);
#define assert_logged(file, text) assert_true(is_logged(file, text))

// Starts `wavesweep serve`, which logs to "log", and waits until it listens.
pid_t start_server(void);

// Sends the signal, and returns the exit status.
int stop(pid_t pid, int signal_number);

// Runs the sweep on one local worker, and compares the exports.
void assert_equals_quiet_run(const char *database, const char *sweep);

// Waits until a run has stored more than it has now.
void wait_for_progress(const char *database);
