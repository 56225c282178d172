#include "bridge/guest_pool.h"

#include "common/memory.h"
#include "common/os/clock.h"
#include "common/os/sync/lock.h"
#include "common/os/thread.h"

#include <stdlib.h>

enum {
    KEPT_MS = 30000,
    TEND_MS = 100,
    // One guest of each code for each thread would not fit in memory, with a sweep of many files.
    MOST_FREE_FOR_A_THREAD = 4,
};

static ws_mutex_t mutex;   // guards what follows
static ws_pooled_t **pool; // the longest free first
static size_t count;
static int64_t tended_ms;

ws_pooled_t *ws_pooled_new(ws_guest_t *guest, const ws_hash_t *code) {
    ws_pooled_t *pooled = ws_alloc(1, sizeof *pooled);
    pooled->guest = guest;
    pooled->code = *code;
    pooled->started_ms = ws_clock_ms();
    pooled->load_end = WS_CALL_DONE;
    return pooled;
}

static void end_loading(ws_pooled_t *pooled) {
    ws_background_destroy(pooled->loading);
    ws_attachment_release(pooled->loaded_code);
    pooled->loading = NULL;
    pooled->loaded_code = NULL;
}

void ws_pooled_destroy(ws_pooled_t *pooled) {
    if (!pooled)
        return;
    ws_background_abandon(pooled->loading);
    end_loading(pooled);
    ws_guest_destroy(pooled->guest);
    free(pooled);
}

static void load_code(void *context) {
    ws_pooled_t *pooled = context;
    pooled->load.is_abandoned = ws_background_abandon_flag();
    pooled->load_end = ws_guest_call(pooled->guest, &pooled->load, &pooled->load_error);
}

void ws_pooled_start_loading(ws_pooled_t *pooled, const ws_attachment_t *code, ws_call_t load) {
    pooled->loaded_code = ws_attachment_find(ws_attachment_hash(code));
    pooled->load = load;
    pooled->loading = ws_background_new(load_code, pooled);
}

bool ws_pooled_await_loading(ws_pooled_t *pooled, int wait_ms) {
    if (pooled->loading && ws_background_await(pooled->loading, wait_ms))
        end_loading(pooled);
    return !pooled->loading;
}

static ws_pooled_t *remove_at(size_t index) {
    ws_pooled_t *pooled = pool[index];
    for (count--; index < count; index++)
        pool[index] = pool[index + 1];
    return pooled;
}

static bool is_own(const ws_pooled_t *pooled) {
    return pooled->thread_id == ws_thread_own_id();
}

// One that is still loading after so long is being stopped.
static bool has_expired(const ws_pooled_t *pooled, int64_t now_ms) {
    return now_ms - pooled->freed_ms >= KEPT_MS;
}

static bool will_do(const ws_pooled_t *pooled, const ws_guest_filter_t *filter) {
    if (!ws_hash_equal(&pooled->code, filter->code) ||
        pooled->started_ms < filter->started_since_ms || (pooled->is_on_trial && !is_own(pooled)) ||
        (pooled->loading && has_expired(pooled, ws_clock_ms())))
        return false;
    bool has_proof = !filter->proof;
    for (size_t i = 0; !has_proof && i < WS_MIN(pooled->proof_count, WS_KEPT_PROOFS); i++)
        has_proof = ws_hash_equal(&pooled->proofs[i], filter->proof);
    return has_proof;
}

ws_pooled_t *ws_guest_pool_take(ws_guest_filter_t filter) {
    ws_mutex_lock(&mutex);
    size_t best = count;
    for (size_t i = 0; i < count; i++)
        if (will_do(pool[i], &filter) && (best == count || is_own(pool[i]) || !is_own(pool[best])))
            best = i;
    ws_pooled_t *pooled = best < count ? remove_at(best) : NULL;
    ws_mutex_unlock(&mutex);
    return pooled;
}

void ws_guest_pool_put(ws_pooled_t *pooled) {
    pooled->thread_id = ws_thread_own_id();
    pooled->freed_ms = ws_clock_ms();
    ws_mutex_lock(&mutex);
    pool = ws_grow(pool, count, sizeof(ws_pooled_t *));
    pool[count++] = pooled;
    ws_pooled_t *surplus = NULL;
    for (size_t i = count, own = 0; !surplus && i-- > 0;)
        if (is_own(pool[i]) && ++own > MOST_FREE_FOR_A_THREAD)
            surplus = remove_at(i);
    ws_mutex_unlock(&mutex);
    ws_pooled_destroy(surplus);
}

ws_pooled_t *ws_guest_pool_end_trial(const ws_hash_t *passed, const ws_hash_t *code) {
    ws_pooled_t *taken = NULL;
    ws_mutex_lock(&mutex);
    for (size_t i = count; i-- > 0;) {
        ws_pooled_t *pooled = pool[i];
        if (!pooled->is_on_trial || !is_own(pooled))
            continue;
        pooled->is_on_trial = false;
        if (passed)
            pooled->proofs[pooled->proof_count++ % WS_KEPT_PROOFS] = *passed;
        if (passed && !taken && ws_hash_equal(&pooled->code, code))
            taken = remove_at(i);
    }
    ws_mutex_unlock(&mutex);
    return taken;
}

static bool is_worth_keeping(ws_pooled_t *pooled, int64_t now_ms) {
    if (!ws_pooled_await_loading(pooled, 0)) {
        if (has_expired(pooled, now_ms))
            ws_background_abandon(pooled->loading);
        return true;
    }
    if (pooled->load_end != WS_CALL_DONE)
        return false;
    ws_error_t how;
    if (ws_guest_is_alive(pooled->guest, &how))
        return !has_expired(pooled, now_ms);
    fprintf(stderr, "%s\n", how.text);
    return false;
}

void ws_guest_pool_tend(void) {
    ws_mutex_lock(&mutex);
    const int64_t now_ms = count > 0 ? ws_clock_ms() : tended_ms;
    const bool is_due = now_ms - tended_ms >= TEND_MS;
    for (size_t i = count; is_due && i-- > 0;)
        if (!is_worth_keeping(pool[i], now_ms))
            ws_pooled_destroy(remove_at(i));
    tended_ms = is_due ? now_ms : tended_ms;
    ws_mutex_unlock(&mutex);
}

void ws_guest_pool_clear(void) {
    ws_mutex_lock(&mutex);
    for (size_t i = 0; i < count; i++) // all first, since each may take a second to stop
        ws_background_abandon(pool[i]->loading);
    while (count > 0)
        ws_pooled_destroy(remove_at(count - 1));
    ws_mutex_unlock(&mutex);
}
