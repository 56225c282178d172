#include "bridge/code.h"

#include "bridge/guest_pool.h"
#include "bridge/language.h"
#include "common/memory.h"
#include "common/os/clock.h"
#include "common/os/shared_memory.h"

#include <stdlib.h>

enum {
    LOOK_MS = 50,
    KILLS_BEFORE_FAILURE = 3,
};

static ws_code_policy_t policy;
static const char *command = "...";

static _Thread_local ws_code_terms_t terms;
// While this thread runs a proof, the guests that it calls are on trial.
static _Thread_local struct {
    bool is_on, has_used_older;
    int64_t start_ms, started_since_ms;
} trial;

void ws_code_set_policy(ws_code_policy_t new_policy) {
    policy = new_policy;
}

void ws_code_set_command(const char *name) {
    command = name;
}

const char *ws_code_obstacle(void) {
    return ws_shared_memory_is_supported() ? NULL : "users' own code runs only on Linux";
}

bool ws_code_is_accepted(void) {
    return policy != WS_CODE_REFUSED && !ws_code_obstacle();
}

static const ws_language_t *language_of(const ws_attachment_t *code) {
    return ws_language_of_text(ws_attachment_text(code));
}

bool ws_code_is_plugin(const ws_attachment_t *code) {
    return language_of(code) == &ws_plugin_language;
}

const char *ws_code_name(const ws_attachment_t *code) {
    const char *name = ws_attachment_name(code);
    return name ? name : language_of(code)->default_name;
}

static void put_code(void *context, ws_bridge_t *bridge) {
    const ws_attachment_t *code = context;
    const ws_language_t *language = language_of(code);
    ws_bridge_put(bridge, WS_TEXT_BLOCK, WS_UINT8, ws_code_name(code), strlen(ws_code_name(code)));
    language->unpack(ws_attachment_text(code) + strlen(language->heading), bridge);
}

void ws_code_adopt(const ws_attachment_t *code, ws_guest_t *guest) {
    ws_guest_pool_put(ws_pooled_new(guest, ws_attachment_hash(code)));
}

void ws_code_set_terms(ws_code_terms_t new_terms) {
    terms = new_terms;
}

static bool is_abandoned(const ws_call_t *call) {
    return (call->is_abandoned && *call->is_abandoned) || ws_background_is_abandoned();
}

// Runs this thread's proof. An older guest may have imported a module before it was edited, so if
// one took part in a failure, the proof is repeated with new guests.
static bool prove(const ws_attachment_t *code, const ws_call_t *call, ws_pooled_t **proven,
                  ws_error_t *error) {
    trial.start_ms = ws_clock_ms();
    for (trial.started_since_ms = 0;; trial.started_since_ms = trial.start_ms) {
        trial.is_on = true;
        trial.has_used_older = false;
        const bool ok = terms.proof->run(terms.proof->context, error) && !is_abandoned(call);
        trial.is_on = false;
        *proven = ws_guest_pool_end_trial(ok ? &terms.proof->name : NULL, ws_attachment_hash(code));
        if (ok || !trial.has_used_older || is_abandoned(call))
            return ok;
    }
}

// Finds a guest that meets this thread's terms, or starts one. It may still be loading. Returns
// NULL on failure.
static ws_pooled_t *take_guest(const ws_attachment_t *code, const ws_call_t *call,
                               ws_error_t *error) {
    const bool needs_proof = terms.proof && !trial.is_on;
    ws_pooled_t *pooled = ws_guest_pool_take((ws_guest_filter_t){
        ws_attachment_hash(code), trial.is_on ? trial.started_since_ms : terms.started_since_ms,
        needs_proof ? &terms.proof->name : NULL});
    if (!pooled && needs_proof && !prove(code, call, &pooled, error))
        return NULL;
    if (!pooled) {
        ws_guest_t *guest =
            language_of(code)->start_guest(ws_code_name(code), policy == WS_CODE_ATTENDED, error);
        if (!guest)
            return NULL;
        pooled = ws_pooled_new(guest, ws_attachment_hash(code));
        if (needs_proof) // the proof has passed without calling this code
            pooled->proofs[pooled->proof_count++] = terms.proof->name;
        ws_pooled_start_loading(
            pooled, code,
            (ws_call_t){.word = WS_LOAD,
                        .timeout_s = WS_MAX(call->timeout_s, WS_CODE_LOAD_TIMEOUT_S),
                        .context = (void *)code,
                        .put = put_code});
    }
    pooled->is_on_trial = trial.is_on;
    trial.has_used_older |= pooled->started_ms < trial.start_ms;
    return pooled;
}

// A guest that is loading is kept when a block is given up, or a slow import would never come to
// its end. A background call is not made again, so its guest is stopped.
static ws_call_end_t await_loading(ws_pooled_t *pooled, const ws_call_t *call, ws_error_t *error) {
    while (!ws_pooled_await_loading(pooled, LOOK_MS)) {
        if (!is_abandoned(call))
            continue;
        if (ws_background_is_abandoned())
            ws_pooled_destroy(pooled);
        else
            ws_guest_pool_put(pooled);
        return WS_CALL_ABANDONED;
    }
    const ws_call_end_t end = pooled->load_end;
    if (end == WS_CALL_DONE)
        return end;
    *error = pooled->load_error;
    ws_pooled_destroy(pooled);
    return end;
}

// A proof makes calls of its own, but asks for no further proof.
static ws_call_end_t call_once(const ws_attachment_t *code, const ws_call_t *call,
                               ws_error_t *error) {
    if (ws_background_is_abandoned())
        return WS_CALL_ABANDONED;
    ws_pooled_t *pooled = take_guest(code, call, error);
    if (!pooled)
        return is_abandoned(call) ? WS_CALL_ABANDONED : WS_CALL_FAILED;
    ws_call_end_t end = await_loading(pooled, call, error);
    if (end != WS_CALL_DONE)
        return end;
    end = ws_guest_call(pooled->guest, call, error);
    if (ws_guest_has_ended(pooled->guest))
        ws_pooled_destroy(pooled);
    else
        ws_guest_pool_put(pooled);
    return end;
}

bool ws_code_prove(const ws_attachment_t *code, ws_error_t *error) {
    ws_pooled_t *pooled = take_guest(code, &(ws_call_t){.is_abandoned = terms.is_abandoned}, error);
    if (pooled)
        ws_guest_pool_put(pooled);
    return pooled != NULL;
}

bool ws_code_call(const ws_attachment_t *code, const ws_call_t *call, ws_error_t *error) {
    if (!ws_code_is_accepted()) {
        if (ws_code_obstacle())
            ws_error_set(error, NULL, "%s; use it from there", ws_code_obstacle());
        else
            ws_error_set(error, NULL,
                         "this is a user's code, and 'wavesweep %s' was started without "
                         "--accept-models",
                         command);
        error->is_of_this_machine = true;
        return false;
    }
    ws_call_t watched = *call;
    if (!watched.is_abandoned)
        watched.is_abandoned =
            terms.is_abandoned ? terms.is_abandoned : ws_background_abandon_flag();
    ws_call_end_t end = call_once(code, &watched, error);
    for (size_t kills = 1; end == WS_CALL_KILLED && kills < KILLS_BEFORE_FAILURE; kills++) {
        fprintf(stderr, "%.*s; starting another\n", (int)strcspn(error->text, ":"), error->text);
        end = call_once(code, &watched, error);
    }
    if (end == WS_CALL_ABANDONED && (!call->is_abandoned || ws_background_is_abandoned()))
        return ws_fail(error, "the call of %s was given up", ws_code_name(code));
    if (end == WS_CALL_KILLED)
        ws_error_prefix(error, "three times in a row, perhaps for lack of memory");
    return end == WS_CALL_DONE || end == WS_CALL_ABANDONED;
}

void ws_code_tend_guests(void) {
    ws_guest_pool_tend();
}

void ws_code_stop_guests(void) {
    ws_guest_pool_clear();
}
