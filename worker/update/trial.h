// The trial of a new program. The old worker runs it as a child, with its own arguments. The child
// checks its known answers, works in the farm for a few seconds, and ends with a verdict.
#pragma once

#include "protocol/wire.h"
#include "waveform/model.h"
#include "worker/update/trial_record.h"

#include <signal.h>

// The child's exit status. Released programs read it from later ones, so the numbers must stay.
typedef enum {
    WS_TRIAL_OPEN = 0, // no verdict yet, or it was stopped
    WS_TRIAL_PASSED = 80,
    WS_TRIAL_WRONG_ANSWERS = 81,
    WS_TRIAL_REFUSED = 82,
    WS_TRIAL_NO_ANSWER = 83,
    WS_TRIAL_WITHDRAWN = 84, // or replaced by another release
} ws_trial_verdict_t;

enum { WS_TRIAL_LIMIT_MS = 120000 };

// Runs the program on trial and waits for it, but no longer than the limit or until `is_stopping`.
// If it has not passed, `blame` and the error say why.
bool ws_trial_run(const char *program, const char *const *arguments, int64_t limit_ms,
                  const volatile sig_atomic_t *is_stopping, ws_blame_t *blame, ws_error_t *error);

// Returns whether this process is such a child.
bool ws_trial_is_under_way(void);

// The child's side, as a state machine. Start it zeroed.
typedef struct {
    ws_trial_verdict_t verdict;
    int64_t request_ms; // when the next one is due
    size_t requests, answers;
} ws_trial_t;

// Begins the trial by computing the known answers of all models. The list ends with NULL.
void ws_trial_begin(ws_trial_t *trial, const ws_model_t *const *models);

// Returns whether it is time to ask the coordinator what it offers, and fills in the request if so.
bool ws_trial_request(ws_trial_t *trial, int64_t now_ms, ws_message_t *request);

// Takes the answer. The trial is passed once enough of them have offered this very program, signed
// with this key. That also shows that it could fetch its own successor.
void ws_trial_take(ws_trial_t *trial, const ws_message_t *answer, const ws_release_key_t *key);
