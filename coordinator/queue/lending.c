#include "common/memory.h"
#include "coordinator/queue/queue_parts.h"

#include <math.h>

enum {
    // Long enough that messages cost nothing, and short enough that losing one costs little.
    LEASE_TARGET_US = 200000,
    // A job that could not use its share may catch up on this much of the whole farm's time.
    LONGEST_CREDIT_US = 1000000,
    UNTIMED_BLOCK_US = 10000,
    // A straggler's blocks are given to another only if that gains more than a scheduler's jitter.
    LEAST_GAIN_MS = 30,
    // Longer than a job is left without blocks to lend by a spot check behind a hanging block.
    THREAD_KEPT_MS = 2500,
};

static bool has_timed(const ws_member_t *member, ws_place_t place) {
    return member->latest.tenant == place.tenant && member->latest.position == place.position;
}

// 0 if no worker has computed a block of the point.
static double block_us(const ws_member_t *member, ws_place_t place) {
    return has_timed(member, place)
               ? member->block_us
               : ws_cost_block_us(&ws_place_history(place)->cost) * member->account->slowness;
}

static double lease_us(const ws_member_t *member, ws_place_t first, uint64_t count) {
    return first.piece ? ws_piece_us(member, first) : (double)count * block_us(member, first);
}

static int64_t next_free_thread_ms(const ws_queue_t *queue, const ws_member_t *member) {
    if (member->held_count < member->account->threads)
        return queue->clock_ms;
    int64_t first_due_ms = INT64_MAX;
    for (size_t i = 0; i < member->held_count; i++)
        first_due_ms = WS_MIN(first_due_ms, member->held[i].due_ms);
    return WS_MAX(first_due_ms, queue->clock_ms);
}

void ws_lend(ws_queue_t *queue, ws_member_t *member, ws_place_t first, uint64_t count,
             ws_errand_t *errand) {
    const double known_us = lease_us(member, first, count);
    const double expected_us = known_us > 0 ? known_us : UNTIMED_BLOCK_US;
    const bool is_span = first.piece && ws_replica_stage(ws_place_relay(first)) == WS_IN_SPAN;
    const ws_held_t held = {.id = queue->next_lease_id++,
                            .next = first,
                            .first_block = first.block,
                            .end_block = first.block + count,
                            .errand = errand,
                            .expected_us = expected_us,
                            .lent_ms = queue->clock_ms,
                            .due_ms =
                                next_free_thread_ms(queue, member) + (int64_t)(expected_us / 1000),
                            .confirmed_ms = queue->clock_ms,
                            .is_long = is_span && (known_us == 0 || known_us > LEASE_TARGET_US)};
    member->held[member->held_count++] = held;
    member->long_count += held.is_long;
    if (errand)
        errand->holder = member;
    ws_seat_take(first.tenant, member);
    first.tenant->service_us += expected_us;
    if (first.piece)
        ws_pieces_send(queue, member, &member->held[member->held_count - 1]);
    else
        queue->actions.lend(queue->actions.context, member->handle,
                            &(ws_lease_t){.id = held.id,
                                          .point = ws_place_point(first),
                                          .probe = ws_place_probe(first),
                                          .first_block = first.block,
                                          .block_count = count});
}

void ws_lend_in_turn(ws_queue_t *queue, ws_member_t *member, ws_place_t first, uint64_t count) {
    ws_tenant_t *tenant = first.tenant;
    tenant->service_us =
        fmax(tenant->service_us, queue->service_us - LONGEST_CREDIT_US * queue->summed_speed);
    queue->service_us = fmax(queue->service_us, tenant->service_us);
    ws_lend(queue, member, first, count, NULL);
}

// A forecast from few errors is rough, so it is trusted only to twice what has been folded.
static uint64_t wanted_end(const ws_fold_t *fold) {
    const ws_forecast_t forecast = ws_fold_forecast(fold);
    return WS_MAX(forecast.least, WS_MIN(forecast.likely, 2 * ws_fold_prefix(fold)->blocks));
}

// Leases shrink towards the end of a point, so that all workers finish it together.
static uint64_t lease_length(const ws_queue_t *queue, const ws_member_t *member, ws_place_t place,
                             uint64_t wanted) {
    if (member->account->blocks == 0 || block_us(member, place) == 0)
        return 1;
    const double share = 1 / member->account->slowness / queue->summed_speed;
    const double blocks = fmin(LEASE_TARGET_US / block_us(member, place),
                               (double)wanted * share / WS_LEASES_PER_THREAD);
    return (uint64_t)fmax(1, fmin(blocks, WS_MAX_LEASE_BLOCKS));
}

// A point that is too large for its job's share of the memory waits until the others leave room.
static bool may_start_point(const ws_queue_t *queue, ws_place_t place) {
    const size_t bytes = ws_fold_starting_bytes(ws_place_fold(place));
    return !ws_job_is_behind(place.tenant->job) &&
           (bytes <= queue->memory_bytes / queue->tenant_count / 2 || queue->used_bytes == 0 ||
            queue->used_bytes + bytes <= queue->memory_bytes / 2);
}

static bool lend_blocks(ws_queue_t *queue, ws_tenant_t *tenant, ws_member_t *member,
                        bool is_guess) {
    ws_fold_t *fold = ws_job_fold(tenant->job, tenant->cursor);
    const ws_place_t first = {tenant, tenant->cursor, ws_fold_next_free(fold), 0};
    if (!ws_fold_is_under_way(fold)) {
        if (is_guess || !may_start_point(queue, first))
            return false;
        queue->used_bytes += ws_fold_starting_bytes(fold);
    }
    if (ws_place_point(first)->shape.replicas > 0)
        return !is_guess && ws_staging_lend(queue, tenant, member);
    const uint64_t end = is_guess ? ws_fold_forecast(fold).most : wanted_end(fold);
    if (first.block >= end)
        return false;
    const uint64_t count =
        ws_fold_lend(fold, is_guess ? 1 : lease_length(queue, member, first, end - first.block));
    if (count > 0)
        ws_lend_in_turn(queue, member, first, count);
    return count > 0;
}

// From the first point that wants more. As a guess, from the first that may yet need it. Points
// start in their order, so one that may not start ends the search.
static void lend_from(ws_queue_t *queue, ws_tenant_t *tenant, ws_member_t *member, bool is_guess) {
    while (tenant->cursor != WS_NO_POSITION && !lend_blocks(queue, tenant, member, is_guess)) {
        const ws_fold_t *fold = ws_job_fold(tenant->job, tenant->cursor);
        tenant->cursor = ws_fold_reason(fold) == WS_INCOMPLETE && !ws_fold_is_under_way(fold)
                             ? WS_NO_POSITION
                             : ws_job_next_open(tenant->job, tenant->cursor);
    }
}

// A job whose blocks may hang would hold a thread for long. So it gets none from a member that
// works for a job which has had less, and lacks blocks only for the moment.
static bool must_give_way(const ws_queue_t *queue, const ws_tenant_t *tenant,
                          const ws_member_t *member) {
    if (!tenant->is_overdue && !tenant->has_hung)
        return false;
    for (size_t i = 0; i < member->held_count; i++)
        if (member->held[i].next.tenant->service_us < tenant->service_us)
            return true;
    const ws_tenant_t *latest = member->latest.tenant;
    return latest && latest->service_us < tenant->service_us &&
           queue->clock_ms - member->latest_ms < THREAD_KEPT_MS;
}

// The one that has had least, among those that may have work for the member.
static ws_tenant_t *next_tenant(const ws_queue_t *queue, const ws_member_t *member) {
    ws_tenant_t *next = NULL;
    for (size_t i = 0; i < queue->tenant_count; i++) {
        ws_tenant_t *tenant = queue->tenants[i];
        if (tenant->cursor != WS_NO_POSITION && (!next || tenant->service_us < next->service_us) &&
            ws_seat_is_open(tenant, member) && !must_give_way(queue, tenant, member))
            next = tenant;
    }
    return next;
}

// Gives every member `per_thread` leases for each thread, as far as the work goes.
static void lend_round(ws_queue_t *queue, size_t per_thread, bool is_guess) {
    for (size_t i = 0; i < queue->tenant_count; i++) {
        ws_tenant_t *tenant = queue->tenants[i];
        tenant->cursor =
            ws_tenant_may_lend(tenant) ? ws_job_first_open(tenant->job) : WS_NO_POSITION;
    }
    for (size_t i = 0; i < queue->member_count; i++) {
        ws_member_t *member = queue->members[i];
        for (ws_tenant_t *tenant = NULL; ws_member_has_room(queue, member, per_thread) &&
                                         (tenant = next_tenant(queue, member));)
            lend_from(queue, tenant, member, is_guess);
    }
}

// One that is overdue is expected to take as long again.
static int64_t remaining_ms(const ws_queue_t *queue, const ws_held_t *held) {
    return llabs(held->due_ms - queue->clock_ms);
}

// Once only, and not where the block may kill, or where nobody knows yet how long it takes.
static bool may_be_copied(const ws_member_t *holder, const ws_held_t *held) {
    ws_place_t last = held->next;
    last.block = held->end_block - 1;
    return !held->errand && ws_place_holders(last) == 1 && ws_place_deaths(last) == 0 &&
           (lease_us(holder, last, 1) > 0 || holder->account->standing == WS_SILENT);
}

static void find_stragglers(ws_queue_t *queue) {
    for (size_t i = 0; i < queue->tenant_count; i++)
        queue->tenants[i]->straggler = NULL;
    for (size_t i = 0; i < queue->member_count; i++)
        for (size_t j = 0; j < queue->members[i]->held_count; j++) {
            const ws_held_t *held = &queue->members[i]->held[j];
            const ws_held_t **worst = &held->next.tenant->straggler;
            if (remaining_ms(queue, held) >
                    (*worst ? remaining_ms(queue, *worst) : LEAST_GAIN_MS) &&
                may_be_copied(queue->members[i], held))
                *worst = held;
        }
}

static bool copy_straggler(ws_queue_t *queue, ws_member_t *member) {
    for (size_t i = 0; i < queue->tenant_count; i++) {
        const ws_held_t *held = queue->tenants[i]->straggler;
        if (!held || !ws_seat_is_open(queue->tenants[i], member) ||
            must_give_way(queue, queue->tenants[i], member))
            continue;
        const uint64_t count = held->end_block - held->next.block;
        const double needed_ms = lease_us(member, held->next, count) / 1000;
        if ((double)remaining_ms(queue, held) < 1.5 * needed_ms + LEAST_GAIN_MS)
            continue;
        ws_place_lend_again(held->next, count);
        ws_lend(queue, member, held->next, count, NULL);
        return true;
    }
    return false;
}

static void copy_stragglers(ws_queue_t *queue) {
    bool has_looked = false;
    for (size_t i = 0; i < queue->member_count; i++)
        while (ws_member_has_room(queue, queue->members[i], 1)) {
            if (!has_looked)
                find_stragglers(queue);
            has_looked = !copy_straggler(queue, queue->members[i]);
            if (has_looked)
                break;
        }
}

void ws_lend_to_all(ws_queue_t *queue) {
    queue->used_bytes = 0;
    for (size_t i = 0; i < queue->tenant_count; i++)
        queue->used_bytes += ws_job_memory_bytes(queue->tenants[i]->job);
    lend_round(queue, 1, false);
    lend_round(queue, WS_LEASES_PER_THREAD, false);
    copy_stragglers(queue);
    lend_round(queue, 1, true);
}
