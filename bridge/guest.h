// A process that runs a user's code for this one, its host, and answers calls over a bridge. So a
// crash or a hang there is only a failed call here. One thread at a time may use it.
#pragma once

#include "bridge/bridge.h"
#include "bridge/calls.h"

// One call of a guest. `put` writes its arguments, `answer` serves the guest's questions, and
// `take` reads the result. `take_failure` gets the key that the guest blames for an error. Any of
// them may be NULL. A call may be repeated with another guest, so `put` must work more than once.
typedef struct {
    ws_word_t word;
    double timeout_s;                // 0 for none
    const atomic_bool *is_abandoned; // may be NULL
    void *context;
    void (*put)(void *context, ws_bridge_t *bridge);
    bool (*answer)(void *context, ws_bridge_t *bridge, uint32_t question);
    bool (*take)(void *context, ws_bridge_t *bridge, ws_error_t *error);
    void (*take_failure)(void *context, const char *key, ws_error_t *error);
} ws_call_t;

typedef enum {
    WS_CALL_DONE,
    WS_CALL_ABANDONED,
    WS_CALL_FAILED, // with the code's own message, or by its crash or hang
    WS_CALL_KILLED, // from outside, so another guest may well succeed
} ws_call_end_t;

typedef struct ws_guest ws_guest_t;

// Starts `program` as a guest; NULL is this very program. `name` is for messages. An attended guest
// shares the terminal and has no time limit, so that a debugger can be used in it. Returns NULL on
// failure.
ws_guest_t *ws_guest_start(const char *name, const char *program, const char *const *arguments,
                           bool is_attended, ws_error_t *error);

// Makes a guest of the process that has started this one, and takes over the bridge. Such a guest
// is never stopped or timed.
ws_guest_t *ws_guest_adopt(const char *name, ws_bridge_t *bridge);

// Kills the guest, and whatever it has started. Does nothing for NULL.
void ws_guest_destroy(ws_guest_t *guest);

// Returns the id of the guest's process, or 0 if it was adopted.
int ws_guest_pid(const ws_guest_t *guest);

// Returns whether the guest is already known to have ended, without asking the system.
bool ws_guest_has_ended(const ws_guest_t *guest);

// Asks the system whether the guest still runs. The first call to find that it does not sets `how`.
bool ws_guest_is_alive(ws_guest_t *guest, ws_error_t *how);

// Makes a call and waits for its end. A guest's death is noticed within 50 ms. WS_ASK_FILE is
// answered here, and any other question by the call's `answer`.
ws_call_end_t ws_guest_call(ws_guest_t *guest, const ws_call_t *call, ws_error_t *error);
