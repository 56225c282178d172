#include "common/memory.h"
#include "coordinator/queue/queue_parts.h"

#include <inttypes.h>

enum {
    BLOCKS_PER_CHECK = 100,
    MAX_ERRANDS_FOR_CHECKS = 4096,
    // A check goes to the same machine only when no other has taken it for this long.
    OTHER_MACHINE_WAIT_MS = 1000,
    // Full probation would double a sweep of a few long blocks, so there one agreement will do.
    LONG_BLOCK_US = 1000000,
    // A death says little about any one of a worker's blocks. So the third worker holds the block
    // alone: if it crashes, the block is to blame. One that just vanishes may have been killed
    // from outside, so that has to happen three times.
    DEATHS_BEFORE_TRIAL = 2,
    DEATHS_IN_TRIAL = 3,
};

static ws_testimony_t testimony_of(const ws_member_t *member, ws_reader_t result) {
    return (ws_testimony_t){member->account->worker_id, member->account->machine,
                            ws_buffer_copy_of(result)};
}

static void add_errand(ws_queue_t *queue, ws_place_t place, ws_testimony_t first) {
    ws_errand_t *errand = ws_alloc(1, sizeof *errand);
    *errand = (ws_errand_t){.place = place, .first = first, .since_ms = queue->clock_ms};
    queue->errands = ws_grow(queue->errands, queue->errand_count, sizeof(ws_errand_t *));
    queue->errands[queue->errand_count++] = errand;
}

// It stays in the list, without a tenant, until the next sweeping.
static void close_errand(ws_errand_t *errand) {
    ws_buffer_clear(&errand->first.result);
    errand->place.tenant = NULL;
}

static void sweep_errands(ws_queue_t *queue) {
    size_t kept = 0;
    for (size_t i = 0; i < queue->errand_count; i++)
        if (queue->errands[i]->place.tenant)
            queue->errands[kept++] = queue->errands[i];
        else
            free(queue->errands[i]);
    queue->errand_count = kept;
}

void ws_errands_drop(ws_queue_t *queue, const ws_tenant_t *tenant) {
    for (size_t i = 0; i < queue->errand_count; i++)
        if (queue->errands[i]->place.tenant == tenant)
            close_errand(queue->errands[i]);
    sweep_errands(queue);
}

static bool is_span(ws_place_t place) {
    const ws_replica_t *relay = place.piece ? ws_place_relay(place) : NULL;
    return relay ? ws_replica_stage(relay) == WS_IN_SPAN
                 : ws_place_point(place)->shape.replicas > 0;
}

// The worker with that id, or any on that machine unless it is NULL, is left out. Only a span can
// afford to wait for the end of another.
static bool may_check(const ws_member_t *member, ws_place_t place, uint64_t worker_id,
                      const ws_machine_t *machine) {
    return ws_member_is_prompt(member) && member->account->worker_id != worker_id &&
           !(machine && streq(member->account->machine.text, machine->text)) &&
           ws_seat_is_open(place.tenant, member) &&
           (member->long_count < member->account->threads || is_span(place));
}

static bool has_checker(const ws_queue_t *queue, ws_place_t place, uint64_t worker_id,
                        const ws_machine_t *machine) {
    for (size_t i = 0; i < queue->member_count; i++)
        if (may_check(queue->members[i], place, worker_id, machine))
            return true;
    return false;
}

// An agreement on a span is one on each of its blocks.
static unsigned less_blocks_of(ws_place_t place, unsigned owed) {
    const uint64_t blocks = ws_place_blocks(place);
    return owed > blocks ? owed - (unsigned)blocks : 0;
}

static bool owes_a_check(const ws_queue_t *queue, const ws_member_t *member) {
    unsigned owed = member->account->owed_checks;
    for (size_t i = 0; owed > 0 && i < queue->errand_count; i++)
        if (queue->errands[i]->first.result.bytes &&
            queue->errands[i]->first.worker_id == member->account->worker_id)
            owed = less_blocks_of(queue->errands[i]->place, owed);
    return owed > (member->block_us > LONG_BLOCK_US ? WS_PROBATION_CHECKS - 1 : 0);
}

bool ws_errands_will_check(const ws_queue_t *queue, const ws_member_t *member, ws_place_t place) {
    return owes_a_check(queue, member) &&
           has_checker(queue, place, member->account->worker_id, NULL);
}

void ws_errands_sample(ws_queue_t *queue, ws_member_t *member, ws_place_t first, uint64_t count,
                       ws_reader_t result, bool is_suspect) {
    // Probation spares a span of several windows; the member's next one is a single window.
    const bool is_brief =
        !first.piece || ws_place_blocks(first) <= ws_place_point(first)->plan.shards;
    const uint64_t chosen =
        is_suspect || (is_brief && owes_a_check(queue, member))
            ? 0
            : ws_xoshiro_next(&queue->random) % WS_MAX(count, (uint64_t)BLOCKS_PER_CHECK);
    const ws_place_t place = {first.tenant, first.position, first.block + chosen, first.piece};
    const size_t bytes = result.left / count;
    if (chosen < count && has_checker(queue, place, member->account->worker_id, NULL) &&
        queue->errand_count < MAX_ERRANDS_FOR_CHECKS && ws_place_withhold(place))
        add_errand(queue, place,
                   testimony_of(member, (ws_reader_t){result.bytes + chosen * bytes, bytes}));
}

void ws_errands_blame(ws_queue_t *queue, const ws_member_t *dead, const ws_held_t *held,
                      ws_parting_t parting) {
    if (held->errand && !held->errand->first.result.bytes &&
        (parting == WS_CRASHED || ++held->errand->deaths == DEATHS_IN_TRIAL)) {
        ws_error_t why;
        ws_error_set(&why, NULL,
                     "%s killed three workers, the last on %s; 'wavesweep replay DB "
                     "--point %zu --block %" PRIu64 "' runs it for a debugger",
                     ws_place_name(held->next).text, dead->account->machine.text,
                     held->next.position + 1, held->next.block);
        ws_place_fail(held->next, why.text);
        queue->advances++;
    }
    for (ws_place_t place = held->next; !held->errand && place.block < held->end_block;
         place.block++) {
        queue->advances += ws_place_blame(place);
        if (ws_place_deaths(place) >= DEATHS_BEFORE_TRIAL && ws_place_withhold(place))
            add_errand(queue, place, (ws_testimony_t){.machine = dead->account->machine});
    }
}

static void accept_errand(ws_errand_t *errand, ws_reader_t result) {
    ws_place_release(errand->place);
    ws_place_accept(errand->place, 1, result);
    close_errand(errand);
}

void ws_errands_finish(ws_queue_t *queue, ws_member_t *member, ws_errand_t *errand,
                       ws_reader_t result) {
    const ws_place_t place = errand->place;
    if (!errand->first.result.bytes) {
        accept_errand(errand, result);
        return;
    }
    place.tenant->yield.checked_blocks += ws_place_blocks(place);
    if (!ws_reader_equal(ws_reader_of(&errand->first.result), result)) {
        ws_disputes_open(queue, place, errand->first, testimony_of(member, result));
        errand->first.result = (ws_buffer_t){0};
        close_errand(errand);
        return;
    }
    // An agreement speaks for both.
    ws_account_t *const accounts[] = {ws_ledger_find(queue->ledger, errand->first.worker_id),
                                      member->account};
    for (size_t i = 0; i < WS_COUNT_OF(accounts); i++)
        if (accounts[i])
            accounts[i]->owed_checks = less_blocks_of(place, accounts[i]->owed_checks);
    accept_errand(errand, result);
}

// Two workers on one faulty machine might agree, so another machine is preferred.
static void lend_check(ws_queue_t *queue, ws_errand_t *errand) {
    const ws_place_t place = errand->place;
    const ws_testimony_t *first = &errand->first;
    const ws_machine_t *shunned =
        has_checker(queue, place, first->worker_id, &first->machine) ? &first->machine : NULL;
    if (!shunned && !has_checker(queue, place, first->worker_id, NULL)) {
        accept_errand(errand, ws_reader_of(&first->result));
        return;
    }
    if (queue->clock_ms - errand->since_ms >= OTHER_MACHINE_WAIT_MS)
        shunned = NULL;
    for (size_t i = 0; i < queue->member_count; i++)
        if (ws_member_has_room(queue, queue->members[i], WS_LEASES_PER_THREAD) &&
            may_check(queue->members[i], place, first->worker_id, shunned)) {
            ws_lend(queue, queue->members[i], errand->place, 1, errand);
            return;
        }
    for (size_t i = 0; is_span(place) && i < queue->member_count; i++)
        if (may_check(queue->members[i], place, first->worker_id, shunned)) {
            ws_staging_make_room(queue, queue->members[i]);
            return;
        }
}

static bool may_judge(const ws_member_t *member, const ws_errand_t *trial,
                      const ws_machine_t *shunned) {
    return member->account->standing == WS_WORKING &&
           ws_seat_is_open(trial->place.tenant, member) &&
           !(shunned && streq(member->account->machine.text, shunned->text));
}

// The machine of the last death may be what is faulty, so another judges if there is one.
static const ws_machine_t *machine_to_shun(const ws_queue_t *queue, const ws_errand_t *trial) {
    for (size_t i = 0; i < queue->member_count; i++)
        if (may_judge(queue->members[i], trial, &trial->first.machine))
            return &trial->first.machine;
    return NULL;
}

// The juror must have been heard just now, since one that is dead already would condemn the block.
static void lend_trial(ws_queue_t *queue, ws_errand_t *trial) {
    const ws_machine_t *shunned = machine_to_shun(queue, trial);
    for (size_t i = 0; i < queue->member_count; i++) {
        ws_member_t *member = queue->members[i];
        if (may_judge(member, trial, shunned) &&
            (!queue->juror || !may_judge(queue->juror, trial, shunned) ||
             (member->held_count == 0 && member->is_just_heard)))
            queue->juror = member;
    }
    ws_member_t *juror = queue->juror;
    if (juror && may_judge(juror, trial, shunned) && juror->held_count == 0 && juror->is_just_heard)
        ws_lend(queue, juror, trial->place, 1, trial);
}

void ws_errands_lend(ws_queue_t *queue) {
    ws_errand_t *trial = NULL; // the one under way, or else the next
    for (size_t i = 0; i < queue->errand_count; i++) {
        ws_errand_t *errand = queue->errands[i];
        if (!errand->place.tenant)
            continue;
        if (!errand->holder && !ws_place_is_withheld(errand->place))
            close_errand(errand);
        else if (errand->first.result.bytes && !errand->holder)
            lend_check(queue, errand);
        else if (!errand->first.result.bytes &&
                 (!trial || errand->holder ||
                  (!trial->holder && errand->place.block < trial->place.block)))
            trial = errand;
    }
    if (!trial)
        queue->juror = NULL;
    else if (!trial->holder)
        lend_trial(queue, trial);
    sweep_errands(queue);
}
