// The guests that wait between calls, for code.c. Any thread may use it.
#pragma once

#include "bridge/guest.h"
#include "common/attachment.h"
#include "common/os/background.h"

enum { WS_KEPT_PROOFS = 8 };

// A guest, and what is known of it. One that is not in the pool belongs to the thread that took it.
typedef struct {
    ws_guest_t *guest;
    ws_hash_t code;
    int64_t started_ms, freed_ms;
    uintptr_t thread_id;              // of the thread that had it last
    bool is_on_trial;                 // in a proof, so only that thread may take it
    ws_hash_t proofs[WS_KEPT_PROOFS]; // the latest that it has passed
    size_t proof_count;

    // While it loads its code, which goes on when its caller is given up.
    ws_background_t *loading;
    ws_attachment_t *loaded_code;
    ws_call_t load;
    ws_call_end_t load_end;
    ws_error_t load_error;
} ws_pooled_t;

// Takes over a guest of that code, which is not yet in the pool.
ws_pooled_t *ws_pooled_new(ws_guest_t *guest, const ws_hash_t *code);

// Stops the guest. If it is loading, that takes up to a second.
void ws_pooled_destroy(ws_pooled_t *pooled);

// Starts the call that loads the code, on a thread of its own. It keeps the code meanwhile.
void ws_pooled_start_loading(ws_pooled_t *pooled, const ws_attachment_t *code, ws_call_t load);

// Waits up to `wait_ms` for the loading, and returns whether it has ended. `load_end` then says
// how.
bool ws_pooled_await_loading(ws_pooled_t *pooled, int wait_ms);

// What a guest must match to take a call.
typedef struct {
    const ws_hash_t *code;
    int64_t started_since_ms;
    const ws_hash_t *proof; // or NULL
} ws_guest_filter_t;

// Takes a guest that passes the filter out of the pool, or returns NULL. It prefers the one that
// this thread had last, which has prepared its point, and then the one that was freed last.
ws_pooled_t *ws_guest_pool_take(ws_guest_filter_t filter);

// Gives a guest back for later calls.
void ws_guest_pool_put(ws_pooled_t *pooled);

// Ends the trial of this thread's guests. Unless `passed` is NULL they have passed that proof, and
// the one of `code` is taken and returned, if there is one.
ws_pooled_t *ws_guest_pool_end_trial(const ws_hash_t *passed, const ws_hash_t *code);

// Reports the free guests that have died, and stops those that have long had no call.
void ws_guest_pool_tend(void);

// Stops all the guests in the pool.
void ws_guest_pool_clear(void);
