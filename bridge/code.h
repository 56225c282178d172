// A user's code, a Python file or a C plug-in, as an attachment, and the guests that run it. A
// guest is started when a call finds none free, and is kept for a while. Any thread may call.
#pragma once

#include "bridge/guest.h"
#include "common/attachment.h"

typedef enum {
    WS_CODE_REFUSED, // as a process starts
    WS_CODE_ACCEPTED,
    WS_CODE_ATTENDED, // see ws_guest_start
} ws_code_policy_t;

// Sets whether this process runs users' code. Call it before any thread starts.
void ws_code_set_policy(ws_code_policy_t policy);

// Sets the name of the command that a refusal mentions. Call it before any thread starts.
void ws_code_set_command(const char *name);

// Returns NULL, or why no process of this system can run users' code whatever its policy.
const char *ws_code_obstacle(void);

// Returns whether this process runs users' code.
bool ws_code_is_accepted(void);

// The key with which a sweep limits a call, in a model's description.
#define WS_CODE_TIMEOUT_PARAM                                                                      \
    {                                                                                              \
        .name = "code_timeout_s", .type = WS_PARAM_REAL, .unit = "s", .min = 0.1, .max = 1e6,      \
        .default_text = "60", .bearing = WS_BEARS_ON_SPEED,                                        \
        .help = "a call of your own code that takes longer hangs, and fails the point"             \
    }

// For calls that come before a sweep's keys are known, such as importing.
enum { WS_CODE_LOAD_TIMEOUT_S = 60 };

// Returns whether the code is a C plug-in.
bool ws_code_is_plugin(const ws_attachment_t *code);

// Returns the name of the code's file, for messages.
const char *ws_code_name(const ws_attachment_t *code);

// A proof is a known-answer test of a guest: `run` makes calls of its own, and fails unless they
// give what they should. `name` tells one proof from another.
typedef struct {
    ws_hash_t name;
    bool (*run)(void *context, ws_error_t *error);
    void *context;
} ws_proof_t;

// What a thread asks of its calls. Any part may be left zeroed.
typedef struct {
    const atomic_bool *is_abandoned; // for the calls that have no flag of their own
    int64_t started_since_ms;        // no older guest takes a call; on ws_clock_ms
    const ws_proof_t *proof;         // a guest passes it before its first call, or that call fails
} ws_code_terms_t;

// Sets the terms for this thread's further calls. What they point to must last as long.
void ws_code_set_terms(ws_code_terms_t terms);

// Makes sure now that a guest of this code has passed the proof in this thread's terms.
bool ws_code_prove(const ws_attachment_t *code, ws_error_t *error);

// Makes a call; if the guest is killed from outside, another takes it. A call that is abandoned by
// its own flag counts as done. It fails if it is abandoned by the thread's terms, or with the
// thread's background call.
bool ws_code_call(const ws_attachment_t *code, const ws_call_t *call, ws_error_t *error);

// Takes over a guest, which serves all calls of this code from now on.
void ws_code_adopt(const ws_attachment_t *code, ws_guest_t *guest);

// Reports the guests that have died between calls, and stops those that have long had none. Call it
// a few times a second.
void ws_code_tend_guests(void);

// Stops the guests that are not in a call.
void ws_code_stop_guests(void);
