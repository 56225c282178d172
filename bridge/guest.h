// A process that runs a user's code for this one, its host, and answers calls over a bridge. So a
// crash or a hang there is only a failed call here. One thread at a time may use it.
#pragma once

#include "bridge/bridge.h"
#include "bridge/calls.h"

// Any function may be NULL. A call may be made again, so `put` starts from the beginning.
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

// `name` is for messages. An attended guest shares the terminal and has no time limit, for a
// debugger. Returns NULL on failure.
ws_guest_t *ws_guest_start(const char *name, const char *program, const char *const *arguments,
                           bool is_attended, ws_error_t *error);

// For a guest that has started this process, and so is never stopped or timed. Takes the bridge.
ws_guest_t *ws_guest_adopt(const char *name, ws_bridge_t *bridge);

// Kills it, and whatever it has started.
void ws_guest_destroy(ws_guest_t *guest);

// Returns the id of its process, or 0 if it was adopted.
int ws_guest_pid(const ws_guest_t *guest);

// As far as is known, without a look.
bool ws_guest_has_ended(const ws_guest_t *guest);

// Unless it has ended or was stopped. `how` is set when this call is the first to find so.
bool ws_guest_is_alive(ws_guest_t *guest, ws_error_t *how);

// A death is noticed within 50 ms. The host answers WS_ASK_FILE by itself.
ws_call_end_t ws_guest_call(ws_guest_t *guest, const ws_call_t *call, ws_error_t *error);
