#include "common/memory.h"
#include "coordinator/queue/queue_parts.h"

#include <math.h>

static uint64_t prefix_blocks(const ws_tenant_t *tenant, size_t position) {
    return ws_fold_prefix(ws_job_fold(tenant->job, position))->blocks;
}

static void share_memory(const ws_queue_t *queue) {
    for (size_t i = 0; i < queue->tenant_count; i++)
        ws_job_limit_memory(queue->tenants[i]->job, queue->memory_bytes / queue->tenant_count);
}

void ws_queue_limit_memory(ws_queue_t *queue, size_t bytes) {
    queue->memory_bytes = bytes;
    share_memory(queue);
}

static void start_lending(ws_queue_t *queue, ws_tenant_t *tenant) {
    tenant->service_us = queue->service_us;
    for (size_t i = 0; i < queue->member_count; i++)
        ws_staging_make_room(queue, queue->members[i]);
}

void ws_queue_add(ws_queue_t *queue, ws_job_t *job) {
    const ws_sweep_t *sweep = ws_job_sweep(job);
    ws_tenant_t *tenant = ws_alloc(1, sizeof *tenant);
    tenant->job = job;
    tenant->first_broadcast_id = queue->next_lease_id + (++queue->tenants_added << 40);
    tenant->points = ws_alloc(sweep->point_count, sizeof *tenant->points);
    tenant->seated =
        ws_alloc(WS_MIN(sweep->max_workers, (uint64_t)WS_MAX_WORKERS), sizeof(ws_member_t *));
    ws_tenant_take_stock(tenant);
    queue->tenants = ws_grow(queue->tenants, queue->tenant_count, sizeof(ws_tenant_t *));
    queue->tenants[queue->tenant_count++] = tenant;
    share_memory(queue);
    start_lending(queue, tenant);
}

// The other jobs of that code are likely to hang too, so they do not get their turns first.
void ws_tenants_note_hang(ws_queue_t *queue, const ws_held_t *held) {
    if (!ws_held_is_overdue(held))
        return;
    ws_tenant_t *hung = held->next.tenant;
    const ws_attachment_t *code = ws_point_code(ws_place_point(held->next));
    hung->has_hung = true;
    for (size_t i = 0; code && i < queue->tenant_count; i++) {
        ws_tenant_t *other = queue->tenants[i];
        if (!ws_sweep_runs_code(ws_job_sweep(other->job), code))
            continue;
        other->has_hung = true;
        other->service_us = fmax(other->service_us, hung->service_us);
    }
}

bool ws_tenant_may_lend(const ws_tenant_t *tenant) {
    return !tenant->is_paused && ws_job_is_loaded(tenant->job);
}

static size_t index_of(const ws_queue_t *queue, const ws_job_t *job) {
    size_t index = 0;
    while (queue->tenants[index]->job != job)
        index++;
    return index;
}

ws_tenant_t *ws_tenant_of(const ws_queue_t *queue, const ws_job_t *job) {
    return queue->tenants[index_of(queue, job)];
}

// Afterwards nothing in the queue refers to the tenant's blocks.
static void let_go(ws_queue_t *queue, const ws_tenant_t *tenant) {
    for (size_t i = 0; i < queue->member_count; i++) {
        ws_member_t *member = queue->members[i];
        ws_member_recall_all(queue, member, tenant);
        if (member->latest.tenant == tenant) {
            ws_member_save_work(member);
            member->latest.tenant = NULL;
        }
    }
    ws_errands_drop(queue, tenant);
    ws_disputes_detach(queue, tenant);
}

void ws_queue_set_paused(ws_queue_t *queue, const ws_job_t *job, bool is_paused) {
    ws_tenant_t *tenant = ws_tenant_of(queue, job);
    tenant->is_paused = is_paused;
    if (is_paused)
        let_go(queue, tenant);
    else
        start_lending(queue, tenant);
}

void ws_queue_remove(ws_queue_t *queue, const ws_job_t *job) {
    const size_t index = index_of(queue, job);
    ws_tenant_t *tenant = queue->tenants[index];
    let_go(queue, tenant);
    for (size_t i = 0; i < tenant->seated_count; i++)
        tenant->seated[i]->seat_count--;
    queue->tenants[index] = queue->tenants[--queue->tenant_count];
    ws_excuses_drop(tenant, NULL);
    free(tenant->excuses);
    free(tenant->seated);
    free(tenant->points);
    free(tenant);
    share_memory(queue);
}

void ws_queue_save_progress(const ws_queue_t *queue) {
    ws_queue_save_work(queue);
    for (size_t i = 0; i < queue->tenant_count; i++) {
        ws_job_save_progress(queue->tenants[i]->job, false);
        ws_open_replicas_save_due(ws_job_open_replicas(queue->tenants[i]->job), queue->clock_ms);
    }
}

// Whether the verdict could discard blocks of the job.
static bool is_touched(const ws_job_t *job, const ws_dispute_t *dispute) {
    const ws_attachment_t *code = ws_point_code(dispute->point);
    return !code || ws_sweep_runs_code(ws_job_sweep(job), code);
}

bool ws_queue_has_finished(const ws_queue_t *queue, const ws_job_t *job) {
    for (size_t i = 0; i < queue->dispute_count; i++)
        if (is_touched(job, &queue->disputes[i]))
            return false;
    return ws_job_open_count(job) == 0 && ws_job_is_saved(job);
}

// Those that were received, and are part of the prefix.
static uint64_t folded_blocks(const ws_tenant_t *tenant, size_t position) {
    const ws_point_history_t *history = &tenant->points[position];
    const ws_plan_t plan = ws_job_sweep(tenant->job)->points[position].point->plan;
    return WS_MIN((prefix_blocks(tenant, position) - history->stored_blocks) *
                      WS_MAX(plan.windows * plan.shards, 1),
                  history->fresh_blocks);
}

static uint64_t kept_blocks(const ws_tenant_t *tenant, size_t position) {
    const ws_stop_reason_t reason = ws_fold_reason(ws_job_fold(tenant->job, position));
    if (reason == WS_SKIPPED || reason == WS_FAILED)
        return 0;
    // Checkpoints keep the replicas that are under way.
    return ws_job_sweep(tenant->job)->points[position].point->shape.replicas > 0
               ? tenant->points[position].fresh_blocks
               : folded_blocks(tenant, position);
}

void ws_tenant_take_stock(ws_tenant_t *tenant) {
    if (tenant->generation == ws_job_generation(tenant->job))
        return;
    for (size_t i = 0; i < ws_job_sweep(tenant->job)->point_count; i++) {
        ws_point_history_t *history = &tenant->points[i];
        if (tenant->generation == 0 || history->stored_blocks > prefix_blocks(tenant, i))
            history->stored_blocks = prefix_blocks(tenant, i);
        const uint64_t kept = WS_MIN(kept_blocks(tenant, i), folded_blocks(tenant, i));
        tenant->yield.discarded_blocks += history->fresh_blocks - kept;
        history->fresh_blocks = kept;
    }
    tenant->generation = ws_job_generation(tenant->job);
}

void ws_tenants_discard(ws_queue_t *queue, const ws_dispute_t *dispute, const char *machine) {
    for (size_t i = 0; i < queue->tenant_count; i++)
        if (is_touched(queue->tenants[i]->job, dispute)) {
            let_go(queue, queue->tenants[i]);
            ws_job_save_progress(queue->tenants[i]->job, true);
        }
    queue->actions.discard(queue->actions.context, machine, dispute->point, dispute->place.block);
    for (size_t i = 0; i < queue->tenant_count; i++)
        if (is_touched(queue->tenants[i]->job, dispute)) {
            ws_job_reload(queue->tenants[i]->job);
            ws_tenant_take_stock(queue->tenants[i]);
        }
}

ws_yield_t ws_queue_yield(const ws_queue_t *queue, const ws_job_t *job) {
    ws_tenant_t *tenant = ws_tenant_of(queue, job);
    ws_tenant_take_stock(tenant);
    ws_yield_t yield = tenant->yield;
    uint64_t computed_blocks = 0;
    double kept_us = 0;
    for (size_t i = 0; i < ws_job_sweep(job)->point_count; i++) {
        const ws_point_history_t *history = &tenant->points[i];
        const uint64_t kept = kept_blocks(tenant, i);
        computed_blocks += history->cost.blocks;
        yield.kept_blocks += kept;
        yield.dropped_blocks += history->fresh_blocks - kept;
        if (kept > 0)
            kept_us += history->cost.work_us * (double)kept / (double)history->cost.blocks;
    }
    yield.repeated_blocks = computed_blocks - yield.kept_blocks - yield.dropped_blocks -
                            yield.checked_blocks - yield.discarded_blocks;
    // The queue's clock has whole milliseconds, which can put a very short run above 1.
    yield.relative_speed_up = fmin(1, kept_us / fmax(1, ws_ledger_capacity_us(queue->ledger)));
    return yield;
}

ws_coupling_t ws_queue_coupling(const ws_queue_t *queue, const ws_job_t *job) {
    return ws_tenant_of(queue, job)->coupling;
}

// `seated_count` if it has no seat.
static size_t seat_of(const ws_tenant_t *tenant, const ws_member_t *member) {
    size_t seat = member->seat_count > 0 ? 0 : tenant->seated_count;
    while (seat < tenant->seated_count && tenant->seated[seat] != member)
        seat++;
    return seat;
}

bool ws_seat_is_taken(const ws_tenant_t *tenant, const ws_member_t *member) {
    return seat_of(tenant, member) < tenant->seated_count;
}

bool ws_seat_is_open(const ws_tenant_t *tenant, const ws_member_t *member) {
    const uint64_t seats = ws_job_sweep(tenant->job)->max_workers;
    return (seats == 0 || tenant->seated_count < seats || ws_seat_is_taken(tenant, member)) &&
           !ws_is_excused(tenant, member);
}

void ws_seat_take(ws_tenant_t *tenant, ws_member_t *member) {
    if (ws_job_sweep(tenant->job)->max_workers == 0 || ws_seat_is_taken(tenant, member))
        return;
    tenant->seated[tenant->seated_count++] = member;
    member->seat_count++;
}

bool ws_seat_leave(ws_tenant_t *tenant, ws_member_t *member) {
    const size_t seat = seat_of(tenant, member);
    if (seat == tenant->seated_count)
        return false;
    tenant->seated[seat] = tenant->seated[--tenant->seated_count];
    member->seat_count--;
    return true;
}

void ws_seats_leave(ws_queue_t *queue, ws_member_t *member) {
    for (size_t i = 0; i < queue->tenant_count; i++)
        ws_seat_leave(queue->tenants[i], member);
}

static void give_up_a_seat(ws_queue_t *queue, ws_member_t *from, ws_member_t *to) {
    for (size_t i = 0; i < queue->tenant_count; i++)
        if (!ws_is_excused(queue->tenants[i], to) && ws_seat_leave(queue->tenants[i], from)) {
            ws_member_recall_all(queue, from, queue->tenants[i]);
            ws_seat_take(queue->tenants[i], to);
            return;
        }
}

// Jobs with few seats must not crowd on one worker while another has nothing to do.
void ws_seats_spread(ws_queue_t *queue) {
    size_t crowded = 0;
    for (size_t i = 0; i < queue->member_count; i++) {
        ws_member_t *idle = queue->members[i];
        if (idle->account->standing != WS_WORKING || idle->held_count > 0 || idle->seat_count > 0)
            continue;
        while (crowded < queue->member_count && queue->members[crowded]->seat_count < 2)
            crowded++;
        if (crowded < queue->member_count)
            give_up_a_seat(queue, queue->members[crowded], idle);
    }
}
