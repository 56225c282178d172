#include "common/memory.h"
#include "coordinator/queue/queue_parts.h"
#include "seedtable/table.h"

#include <math.h>

enum {
    // A longer gap between ticks means that the coordinator was stopped, not that workers were.
    LONGEST_TICK_MS = 1000,
    // After two missed heartbeats a worker keeps its leases, but gets no more.
    DOUBT_MS = 5 * WS_HEARTBEAT_MS / 2,
    // A lease is far overdue when it has taken twice its time, and this much more.
    LAG_MS = 1000,
    // One heartbeat may cross a lease or a result on the way. More mean that it was lost.
    MISSES_OF_A_LOST_LEASE = 2,
};

ws_queue_t *ws_queue_new(uint64_t seed, ws_queue_actions_t actions) {
    ws_queue_t *queue = ws_alloc(1, sizeof *queue);
    queue->actions = actions;
    queue->random = ws_seed_entry(seed, 0);
    queue->next_lease_id = ws_xoshiro_next(&queue->random);
    queue->ledger = ws_ledger_new(2 * (size_t)WS_MAX_WORKERS);
    queue->memory_bytes = SIZE_MAX;
    return queue;
}

// Blocks of it that are not done become free again.
void ws_member_close(ws_member_t *member, ws_held_t *held) {
    ws_place_t first = held->next;
    first.block = held->first_block;
    if (held->errand)
        held->errand->holder = NULL;
    else
        ws_place_take_back(first, held->end_block - first.block);
    ws_buffer_clear(&held->arrived);
    member->long_count -= held->is_long;
    held->next.tenant->service_us -= held->expected_us;
    const ws_held_t *last = &member->held[--member->held_count];
    memmove(held, held + 1, (size_t)(last - held) * sizeof *held);
}

void ws_member_recall(ws_queue_t *queue, ws_member_t *member, ws_held_t *held) {
    queue->actions.recall(queue->actions.context, member->handle, held->id);
    member->broadcast_id = 0; // its loss may be why the lease was lost
    ws_member_close(member, held);
}

void ws_member_recall_all(ws_queue_t *queue, ws_member_t *member, const ws_tenant_t *tenant) {
    for (size_t i = member->held_count; i-- > 0;)
        if (!tenant || member->held[i].next.tenant == tenant)
            ws_member_recall(queue, member, &member->held[i]);
}

void ws_member_save_work(ws_member_t *member) {
    if (member->unsaved_work.blocks > 0)
        ws_job_save_work(member->latest.tenant->job, member->account, &member->unsaved_work);
    member->unsaved_work = (ws_cost_t){0};
}

void ws_queue_save_work(const ws_queue_t *queue) {
    for (size_t i = 0; i < queue->member_count; i++)
        ws_member_save_work(queue->members[i]);
}

static void take_back_all(ws_queue_t *queue, ws_member_t *member) {
    while (member->held_count > 0)
        ws_member_close(member, &member->held[member->held_count - 1]);
    member->broadcast_id = 0;
    ws_seats_leave(queue, member);
    if (queue->juror == member)
        queue->juror = NULL;
}

static void remove_member(ws_queue_t *queue, size_t index, ws_parting_t parting) {
    ws_member_t *member = queue->members[index];
    for (size_t i = 0; (parting == WS_DIED || parting == WS_CRASHED) && i < member->held_count; i++)
        ws_errands_blame(queue, member, &member->held[i], parting);
    take_back_all(queue, member);
    for (size_t i = 0; i < queue->tenant_count; i++)
        ws_excuses_drop(queue->tenants[i], member);
    ws_member_save_work(member);
    member->account->standing = WS_ABSENT;
    queue->members[index] = queue->members[--queue->member_count];
    queue->actions.forget(queue->actions.context, member->handle, parting);
    free(member);
}

void ws_queue_destroy(ws_queue_t *queue) {
    if (!queue)
        return;
    while (queue->member_count > 0)
        remove_member(queue, 0, WS_LEFT);
    while (queue->tenant_count > 0)
        ws_queue_remove(queue, queue->tenants[0]->job);
    ws_disputes_clear(queue);
    ws_ledger_destroy(queue->ledger);
    free(queue->tenants);
    free(queue->errands);
    free(queue);
}

const ws_ledger_t *ws_queue_ledger(const ws_queue_t *queue) {
    return queue->ledger;
}

uint64_t ws_queue_advances(const ws_queue_t *queue) {
    return queue->advances;
}

void ws_queue_leave(ws_queue_t *queue, uint64_t worker_id, ws_parting_t parting) {
    for (size_t i = queue->member_count; i-- > 0;)
        if (queue->members[i]->account->worker_id == worker_id)
            remove_member(queue, i, parting);
}

// A worker that is started again has a new id, so a stranger is judged by its machine.
bool ws_queue_shuts_out(const ws_queue_t *queue, const ws_applicant_t *applicant) {
    const ws_account_t *account = ws_ledger_find(queue->ledger, applicant->worker_id);
    return account ? account->standing == WS_SHUT_OUT
                   : ws_ledger_has_shut_out(queue->ledger, &applicant->machine);
}

static void hear(const ws_queue_t *queue, ws_member_t *member) {
    member->heard_ms = queue->clock_ms;
    member->is_just_heard = true;
    if (member->account->standing == WS_SILENT)
        member->account->standing = WS_WORKING;
}

ws_member_t *ws_queue_join(ws_queue_t *queue, const ws_applicant_t *applicant, void *handle) {
    ws_queue_leave(queue, applicant->worker_id, WS_LEFT);
    if (queue->member_count == WS_MAX_WORKERS || ws_queue_shuts_out(queue, applicant))
        return NULL;
    ws_account_t *account = ws_ledger_find(queue->ledger, applicant->worker_id);
    if (!account) {
        account = ws_ledger_open(queue->ledger, applicant->worker_id, &applicant->machine);
        if (!account)
            return NULL;
        account->owed_checks = applicant->is_local ? 0 : WS_PROBATION_CHECKS;
    }
    account->threads = applicant->threads;
    account->standing = applicant->is_resting ? WS_RESTING : WS_WORKING;
    ws_member_t *member =
        ws_alloc(1, sizeof *member + account->threads * WS_LEASES_PER_THREAD * sizeof(ws_held_t));
    *member = (ws_member_t){.account = account, .handle = handle, .is_local = applicant->is_local};
    hear(queue, member);
    queue->members[queue->member_count++] = member;
    return member;
}

ws_held_t *ws_member_confirm(const ws_queue_t *queue, ws_member_t *member, uint64_t lease_id) {
    hear(queue, member);
    for (size_t i = 0; i < member->held_count; i++)
        if (member->held[i].id == lease_id) {
            member->held[i].confirmed_ms = queue->clock_ms;
            member->held[i].missed_heartbeats = 0;
            member->held[i].unconfirmed_bytes = 0;
            return &member->held[i];
        }
    return NULL;
}

void ws_queue_heartbeat(ws_queue_t *queue, ws_member_t *member, bool is_resting,
                        const void *lease_ids, size_t count) {
    hear(queue, member);
    member->account->standing = is_resting ? WS_RESTING : WS_WORKING;
    if (is_resting)
        take_back_all(queue, member);
    for (size_t i = 0; i < member->held_count; i++)
        member->held[i].missed_heartbeats += member->held[i].confirmed_ms <= queue->clock_ms;
    for (size_t i = 0; i < count; i++) {
        uint64_t lease_id = 0;
        memcpy(&lease_id, (const char *)lease_ids + i * sizeof lease_id, sizeof lease_id);
        ws_member_confirm(queue, member, lease_id);
    }
}

static ws_held_t *owed_lease(const ws_queue_t *queue, ws_member_t *member, uint64_t lease_id,
                             uint64_t block) {
    ws_held_t *held = ws_member_confirm(queue, member, lease_id);
    return held && block >= held->next.block && block < held->end_block ? held : NULL;
}

static void note_contribution(ws_member_t *member, ws_place_t first) {
    if (member->latest.tenant == first.tenant && member->latest.position == first.position &&
        member->latest.block <= first.block)
        return;
    ws_job_credit(first.tenant->job, first.position, member->account->machine.text, first.block);
    member->latest = first;
}

double ws_member_credit(ws_queue_t *queue, ws_member_t *member, ws_held_t *held, ws_place_t first,
                        uint64_t blocks, uint64_t compute_us) {
    // A false time could starve the job of its share.
    const double longest_us = 1000 * (double)(queue->clock_ms - held->lent_ms + LONGEST_TICK_MS);
    const double believed_us = fmax(1, fmin((double)compute_us, longest_us));
    if (member->latest.tenant != first.tenant)
        ws_member_save_work(member);
    member->unsaved_work.blocks += blocks;
    member->unsaved_work.compute_us += believed_us;
    member->unsaved_work.work_us +=
        ws_account_credit(member->account, &ws_place_history(first)->cost, blocks, believed_us);
    first.tenant->service_us += believed_us - held->unreported_us;
    held->unreported_us = 0;
    if (ws_open_replicas_count(ws_job_open_replicas(first.tenant->job)) > 0)
        first.tenant->coupling.busy_us += believed_us;
    member->is_lagging = false;
    member->latest_ms = queue->clock_ms;
    ws_excuses_drop(first.tenant, member);
    member->block_us = believed_us / (double)(first.piece ? 1 : blocks);
    note_contribution(member, first);
    queue->advances++;
    return believed_us;
}

void ws_queue_result(ws_queue_t *queue, ws_member_t *member, uint64_t lease_id,
                     uint64_t first_block, const void *tallies, size_t bytes, uint64_t compute_us) {
    ws_held_t *held = owed_lease(queue, member, lease_id, first_block);
    if (!held || held->next.piece)
        return;
    const ws_place_t first = {held->next.tenant, held->next.position, first_block, 0};
    const uint64_t count = bytes / ws_place_tally_bytes(first);
    if (count == 0 || bytes % ws_place_tally_bytes(first) != 0 ||
        count > held->end_block - first_block)
        return;
    ws_member_credit(queue, member, held, first, count, compute_us);
    const ws_reader_t result = {tallies, bytes};
    if (held->errand) {
        ws_errands_finish(queue, member, held->errand, result);
    } else {
        ws_errands_sample(queue, member, first, count, result, false);
        ws_place_accept(first, count, result);
    }
    held->next.block = first_block + count;
    if (held->next.block == held->end_block)
        ws_member_close(member, held);
}

void ws_queue_failure(ws_queue_t *queue, ws_member_t *member, uint64_t lease_id, uint64_t block,
                      const char *why) {
    ws_held_t *held = owed_lease(queue, member, lease_id, block);
    if (!held)
        return;
    ws_place_t place = held->next;
    place.block = block;
    ws_tenants_note_hang(queue, held);
    ws_place_fail(place, why);
    ws_member_close(member, held);
}

static bool is_needed(const ws_member_t *member, const ws_held_t *held) {
    if (held->errand)
        return ws_place_is_withheld(held->next) &&
               (!held->errand->first.result.bytes || ws_member_is_prompt(member));
    ws_place_t place = held->next;
    for (place.block = held->end_block; place.block-- > held->next.block;)
        if (ws_place_holders(place) > 0)
            return true;
    return false;
}

static void recall_stale_leases(ws_queue_t *queue, ws_member_t *member) {
    for (size_t i = member->held_count; i-- > 0;) {
        ws_held_t *held = &member->held[i];
        member->is_lagging |=
            queue->clock_ms > held->due_ms + LAG_MS + (held->due_ms - held->lent_ms);
        if (is_needed(member, held) && held->missed_heartbeats < MISSES_OF_A_LOST_LEASE &&
            queue->clock_ms - held->confirmed_ms <= WS_SILENCE_MS)
            continue;
        const ws_fold_t *fold = ws_place_fold(held->next);
        const uint64_t stop = WS_MAX(ws_fold_prefix(fold)->blocks, held->next.block);
        if (!held->next.piece && ws_fold_reason(fold) != WS_INCOMPLETE && stop < held->end_block)
            held->next.tenant->yield.recalled_blocks += held->end_block - stop;
        ws_member_recall(queue, member, held);
    }
}

// A job pays for its threads as the time passes, so that a block which never gives a result costs
// it as much as any other.
static void charge_running_leases(ws_queue_t *queue, ws_member_t *member, int64_t passed_ms) {
    const size_t threads = member->account->threads;
    for (size_t i = 0; i < WS_MIN(member->held_count, threads); i++) {
        ws_held_t *held = &member->held[i];
        held->unreported_us += 1000 * (double)passed_ms;
        held->next.tenant->service_us += 1000 * (double)passed_ms;
        if (!ws_held_is_overdue(held))
            continue;
        held->next.tenant->is_overdue = true;
        if (held->is_long)
            continue;
        held->is_long = true;
        member->long_count++;
        // Its reserve could wait for ever, and is better lent to another thread or job.
        if (member->held_count + member->long_count > WS_LEASES_PER_THREAD * threads &&
            member->held_count > threads)
            ws_member_recall(queue, member, &member->held[member->held_count - 1]);
    }
}

static void survey_members(ws_queue_t *queue, int64_t busy_ms) {
    for (size_t i = 0; i < queue->tenant_count; i++)
        queue->tenants[i]->is_overdue = false;
    queue->summed_speed = 0;
    queue->unconfirmed_bytes = 0;
    for (size_t i = queue->member_count; i-- > 0;) {
        ws_member_t *member = queue->members[i];
        ws_account_t *account = member->account;
        const int64_t silence_ms = queue->clock_ms - member->heard_ms;
        if (silence_ms > WS_SILENCE_MS) {
            remove_member(queue, i, WS_FELL_SILENT);
            continue;
        }
        if (account->standing == WS_WORKING && silence_ms > DOUBT_MS)
            account->standing = WS_SILENT;
        // Until it has a lease, it was not there for the time that has just passed.
        if (account->standing == WS_WORKING && (account->blocks > 0 || member->held_count > 0))
            account->present_ms += busy_ms;
        if (account->standing == WS_WORKING)
            charge_running_leases(queue, member, busy_ms);
        recall_stale_leases(queue, member);
        if (account->standing != WS_WORKING)
            continue;
        queue->summed_speed += (double)account->threads / account->slowness;
        for (size_t j = 0; j < member->held_count; j++)
            queue->unconfirmed_bytes += member->held[j].unconfirmed_bytes;
    }
}

void ws_queue_tick(ws_queue_t *queue, int64_t now_ms) {
    const int64_t passed_ms = WS_MIN(now_ms - queue->last_tick_ms, LONGEST_TICK_MS);
    queue->clock_ms += passed_ms;
    queue->last_tick_ms = now_ms;
    survey_members(queue, queue->tenant_count > 0 ? passed_ms : 0);
    for (size_t i = 0; i < queue->tenant_count; i++) {
        ws_tenant_take_stock(queue->tenants[i]);
        ws_excuses_lapse(queue, queue->tenants[i]);
    }
    ws_errands_lend(queue);
    for (size_t i = 0; i < queue->tenant_count; i++)
        ws_staging_survey(queue, queue->tenants[i], passed_ms);
    ws_lend_to_all(queue);
    ws_staging_wrap_up(queue);
    if (queue->clock_ms / 1000 != (queue->clock_ms - passed_ms) / 1000)
        ws_seats_spread(queue);
    for (size_t i = 0; i < queue->member_count; i++)
        queue->members[i]->is_just_heard = false;
}
