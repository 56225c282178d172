#include "worker/pool.h"

#include "common/memory.h"
#include "common/os/priority.h"
#include "common/os/restart.h"
#include "common/os/sync/lock.h"
#include "common/os/thread.h"
#include "worker/task.h"

enum { OUTBOX_MESSAGES = 16, SEND_RETRY_MS = 100, KEPT_FILES = 8 };

// The cache has room for a replica for each lease, and for so many more that take turns with those.
enum { SPARE_CACHED_REPLICAS = 4 };

typedef struct {
    ws_pool_t *pool;
    ws_thread_t *handle;
    zsock_t *outbox;
    ws_task_t *task; // under way, or NULL
} compute_thread_t;

// Bytes that come in parts.
typedef struct {
    uint64_t id;
    ws_buffer_t bytes;
} arrival_t;

struct ws_pool {
    const ws_model_t *const *models;
    zsock_t *outbox;
    ws_shared_states_t *shared_states; // or NULL
    ws_shard_cache_t *cache;
    compute_thread_t *threads;
    size_t thread_count;
    bool has_idle_priority;
    ws_attachment_t *files[KEPT_FILES]; // the latest that came, for leases yet to come
    size_t file_count;
    arrival_t broadcast, state; // the latest of each

    ws_mutex_t mutex; // guards what follows, and each thread's `task`
    ws_condvar_t changed;
    ws_task_t **waiting; // oldest first
    size_t waiting_count, capacity;
    bool is_closing;
};

static ws_task_t *remove_waiting(ws_pool_t *pool, size_t index) {
    ws_task_t *task = pool->waiting[index];
    for (pool->waiting_count--; index < pool->waiting_count; index++)
        pool->waiting[index] = pool->waiting[index + 1];
    return task;
}

// Returns the index of the first waiting task that has all its files (`is_ready`) or that lacks
// one. Returns `waiting_count` if there is none.
static size_t find_waiting(const ws_pool_t *pool, bool is_ready) {
    size_t index = 0;
    while (index < pool->waiting_count && !ws_task_missing_file(pool->waiting[index]) != is_ready)
        index++;
    return index;
}

// Ends the thread's task and waits for another. Returns false when the pool closes.
static bool take_next_task(compute_thread_t *thread, ws_prepared_t *prepared) {
    ws_pool_t *pool = thread->pool;
    ws_mutex_lock(&pool->mutex);
    ws_task_destroy(thread->task);
    thread->task = NULL;
    size_t next = 0;
    while (!pool->is_closing && (next = find_waiting(pool, true)) == pool->waiting_count) {
        prepared->busy_since_us = 0;
        ws_condvar_wait(&pool->changed, &pool->mutex);
    }
    if (!pool->is_closing)
        thread->task = remove_waiting(pool, next);
    ws_mutex_unlock(&pool->mutex);
    return thread->task != NULL;
}

static void send_out(void *context, const ws_message_t *message) {
    compute_thread_t *thread = context;
    const ws_message_t sent = ws_shared_states_put(thread->pool->shared_states, message);
    zframe_t *frame = ws_message_encode(&sent);
    while (!ws_task_is_cancelled(thread->task) && zframe_send(&frame, thread->outbox, 0) != 0)
        continue;
    if (frame)
        ws_shared_states_release(thread->pool->shared_states, &sent);
    zframe_destroy(&frame);
}

static void run_thread(void *context) {
    compute_thread_t *thread = context;
    if (thread->pool->has_idle_priority)
        ws_priority_enter_background();
    ws_crash_stack_t *crash_stack = ws_crash_stack_new();
    ws_prepared_t prepared = {.models = thread->pool->models, .cache = thread->pool->cache};
    while (take_next_task(thread, &prepared))
        ws_task_run(thread->task, &prepared, send_out, thread);
    ws_prepared_clear(&prepared);
    ws_crash_stack_destroy(crash_stack);
}

static bool start_thread(ws_pool_t *pool, compute_thread_t *thread) {
    thread->pool = pool;
    thread->outbox = zsock_new(ZMQ_PUSH);
    if (!thread->outbox)
        return false;
    zsock_set_sndhwm(thread->outbox, OUTBOX_MESSAGES);
    zsock_set_sndtimeo(thread->outbox, SEND_RETRY_MS);
    if (zsock_connect(thread->outbox, "inproc://pool-%p", (void *)pool) == 0 &&
        (thread->handle = ws_thread_start(run_thread, thread, 0)) != NULL)
        return true;
    zsock_destroy(&thread->outbox);
    return false;
}

// Only the compute threads are lowered: at idle priority the client's heartbeats could starve.
static bool lower_priority(const ws_pool_t *pool, ws_error_t *error) {
    for (size_t i = 0; i < pool->thread_count; i++) {
        const int status = ws_thread_set_idle_priority(pool->threads[i].handle);
        if (status != 0)
            return ws_fail(error, "cannot go to idle priority: %s", strerror(status));
    }
    return true;
}

ws_pool_t *ws_pool_new(const ws_model_t *const *models, size_t thread_count, bool has_idle_priority,
                       ws_error_t *error) {
    ws_pool_t *pool = ws_alloc(1, sizeof *pool);
    pool->models = models;
    pool->has_idle_priority = has_idle_priority;
    pool->threads = ws_alloc(thread_count, sizeof(compute_thread_t));
    pool->capacity = thread_count * WS_LEASES_PER_THREAD;
    pool->waiting = ws_alloc(pool->capacity, sizeof(ws_task_t *));
    pool->cache = ws_shard_cache_new(pool->capacity + SPARE_CACHED_REPLICAS);
    ws_condvar_init(&pool->changed);
    pool->outbox = zsock_new(ZMQ_PULL);
    if (pool->outbox) {
        zsock_set_rcvhwm(pool->outbox, OUTBOX_MESSAGES);
        zsock_bind(pool->outbox, "inproc://pool-%p", (void *)pool);
        while (pool->thread_count < thread_count &&
               start_thread(pool, &pool->threads[pool->thread_count]))
            pool->thread_count++;
    }
    if (pool->thread_count < thread_count)
        ws_error_set(error, NULL, "cannot start %zu threads: %s", thread_count, strerror(errno));
    else if (!has_idle_priority || lower_priority(pool, error))
        return pool;
    ws_pool_destroy(pool);
    return NULL;
}

void ws_pool_destroy(ws_pool_t *pool) {
    if (!pool)
        return;
    ws_pool_cancel_all(pool);
    ws_mutex_lock(&pool->mutex);
    pool->is_closing = true;
    ws_condvar_wake_all(&pool->changed);
    ws_mutex_unlock(&pool->mutex);
    for (size_t i = 0; i < pool->thread_count; i++) {
        ws_thread_join(pool->threads[i].handle);
        zsock_destroy(&pool->threads[i].outbox);
    }
    for (size_t i = 0; i < KEPT_FILES; i++)
        ws_attachment_release(pool->files[i]);
    ws_shard_cache_destroy(pool->cache);
    ws_buffer_clear(&pool->broadcast.bytes);
    ws_buffer_clear(&pool->state.bytes);
    zsock_destroy(&pool->outbox);
    ws_condvar_clear(&pool->changed);
    free(pool->waiting);
    free(pool->threads);
    free(pool);
}

void ws_pool_use_shared_states(ws_pool_t *pool, ws_shared_states_t *shared_states) {
    pool->shared_states = shared_states;
}

zsock_t *ws_pool_outbox(const ws_pool_t *pool) {
    return pool->outbox;
}

static bool join(arrival_t *arrival, const ws_message_t *part) {
    if (part->offset == 0) {
        arrival->id = part->lease_id;
        arrival->bytes.length = 0;
    }
    return arrival->id == part->lease_id &&
           ws_parts_join(&arrival->bytes, part->offset, part->state);
}

void ws_pool_add_part(ws_pool_t *pool, const ws_message_t *part) {
    join(part->is_broadcast ? &pool->broadcast : &pool->state, part);
}

// NULL if something that the lease needs was lost.
static ws_task_t *new_task(ws_pool_t *pool, const ws_message_t *lease) {
    ws_buffer_t broadcast = {0}, state = {0};
    if (lease->type == WS_LEASE)
        return ws_task_new(lease, broadcast, state);
    if (!join(&pool->state, lease) ||
        (lease->is_shard && (pool->broadcast.id != lease->broadcast_id ||
                             pool->broadcast.bytes.length != lease->total_bytes)))
        return NULL;
    if (lease->is_shard)
        broadcast = ws_buffer_copy_of(ws_reader_of(&pool->broadcast.bytes));
    state = pool->state.bytes;
    pool->state.bytes = (ws_buffer_t){0};
    return ws_task_new(lease, broadcast, state);
}

void ws_pool_add(ws_pool_t *pool, const ws_message_t *lease) {
    ws_task_t *task = new_task(pool, lease);
    ws_mutex_lock(&pool->mutex);
    if (task && pool->waiting_count < pool->capacity)
        pool->waiting[pool->waiting_count++] = task;
    else
        ws_task_destroy(task);
    ws_condvar_wake_one(&pool->changed);
    ws_mutex_unlock(&pool->mutex);
}

bool ws_pool_lacks_file(ws_pool_t *pool, ws_hash_t *hash) {
    ws_mutex_lock(&pool->mutex);
    const size_t index = find_waiting(pool, false);
    const ws_hash_t *missing =
        index < pool->waiting_count ? ws_task_missing_file(pool->waiting[index]) : NULL;
    if (missing)
        *hash = *missing;
    ws_mutex_unlock(&pool->mutex);
    return missing != NULL;
}

void ws_pool_add_file(ws_pool_t *pool, const ws_message_t *file) {
    ws_attachment_t **oldest = &pool->files[pool->file_count++ % KEPT_FILES];
    ws_attachment_release(*oldest);
    *oldest = ws_attachment_of_text(file->data.length ? file->data.bytes : "", file->data.length);
    char *name = ws_bytes_to_line(file->name);
    ws_attachment_set_name(*oldest, name);
    free(name);
    ws_mutex_lock(&pool->mutex);
    for (size_t i = 0; i < pool->waiting_count; i++)
        ws_task_missing_file(pool->waiting[i]);
    ws_condvar_wake_all(&pool->changed);
    ws_mutex_unlock(&pool->mutex);
}

// Cancels every lease if `lease_id` is NULL.
static void cancel(ws_pool_t *pool, const uint64_t *lease_id) {
    ws_mutex_lock(&pool->mutex);
    for (size_t i = pool->waiting_count; i-- > 0;)
        if (!lease_id || ws_task_lease_id(pool->waiting[i]) == *lease_id)
            ws_task_destroy(remove_waiting(pool, i));
    for (size_t i = 0; i < pool->thread_count; i++) {
        ws_task_t *task = pool->threads[i].task;
        if (task && (!lease_id || ws_task_lease_id(task) == *lease_id))
            ws_task_cancel(task);
    }
    ws_mutex_unlock(&pool->mutex);
}

void ws_pool_cancel(ws_pool_t *pool, uint64_t lease_id) {
    cancel(pool, &lease_id);
}

void ws_pool_cancel_all(ws_pool_t *pool) {
    cancel(pool, NULL);
}

void ws_pool_wrap_up(ws_pool_t *pool, uint64_t lease_id) {
    ws_mutex_lock(&pool->mutex);
    for (size_t i = 0; i < pool->thread_count + pool->waiting_count; i++) {
        ws_task_t *task =
            i < pool->thread_count ? pool->threads[i].task : pool->waiting[i - pool->thread_count];
        if (task && ws_task_lease_id(task) == lease_id)
            ws_task_wrap_up(task);
    }
    ws_mutex_unlock(&pool->mutex);
}

void ws_pool_expire_states(ws_pool_t *pool, int64_t now_ms) {
    ws_shard_cache_expire(pool->cache, now_ms);
}

size_t ws_pool_held(ws_pool_t *pool, uint64_t lease_ids[WS_MAX_HELD_LEASES]) {
    size_t count = 0;
    ws_mutex_lock(&pool->mutex);
    for (size_t i = 0; i < pool->thread_count; i++)
        if (pool->threads[i].task)
            lease_ids[count++] = ws_task_lease_id(pool->threads[i].task);
    for (size_t i = 0; i < pool->waiting_count; i++)
        lease_ids[count++] = ws_task_lease_id(pool->waiting[i]);
    ws_mutex_unlock(&pool->mutex);
    return count;
}
