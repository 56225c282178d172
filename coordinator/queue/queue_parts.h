// What the files of the run queue share. Nothing else includes it.
//
//   queue.c    members, leases and events
//   tenants.c  the jobs, and the seats that `max_workers` allows
//   excuses.c  members that sit a job out, since they cannot run its code
//   lending.c  which blocks go to whom
//   places.c   what is lent, alike for a fold's block and a relay's piece
//   staging.c  whether a replica goes on in a span or in shards, and who gets them
//   pieces.c   the leases and results of pieces
//   errands.c  single blocks that need a particular worker: spot checks, and trials of killers
//   disputes.c checks that failed, up to the referee's verdict
#pragma once

#include "coordinator/job/open_replicas.h"
#include "coordinator/queue/queue.h"

enum { WS_PROBATION_CHECKS = 3, WS_MAX_DISPUTES = 64 };

// What is known of a coupled point's windows. The times are those of an average thread.
typedef struct {
    double opening_us, window_us; // the first window with its exchange, and a recent one
    unsigned reviewed, gains;     // windows in shards, and those that were the quicker for it
    int64_t quickest_ms, uncut_until_ms;
} ws_pace_t;

// In a coupled point, `stored_blocks` counts replicas, and the others count shards of windows.
typedef struct {
    ws_cost_t cost;
    ws_pace_t pace;
    uint64_t stored_blocks, fresh_blocks; // found in the storage, and received since
    unsigned discords;                    // blocks that came out in three different ways
} ws_point_history_t;

typedef struct ws_held ws_held_t;

// A job in the queue.
typedef struct {
    ws_job_t *job;
    ws_point_history_t *points;
    ws_yield_t yield;
    ws_coupling_t coupling;
    uint64_t first_broadcast_id;
    double service_us; // the workers' time that it has had, on the queue's scale
    ws_member_t **seated;
    size_t seated_count;
    ws_exclusion_t *excuses;
    size_t excuse_count;
    bool is_paused;
    unsigned generation; // of the job, when its stored blocks were last counted
    bool is_overdue;     // at the last tick, one of its leases was
    bool has_hung;       // a lease of it has failed after it was overdue

    // Within one round of lending.
    size_t cursor; // the points before it have nothing to lend
    const ws_held_t *straggler;
    size_t threads;        // that may work for it
    int64_t spare_threads; // beyond those that its replicas can keep busy
} ws_tenant_t;

typedef struct {
    ws_tenant_t *tenant;
    size_t position;
    uint64_t block;
    uint64_t piece; // its serial number in the relay of replica `block`; 0 in an independent point
} ws_place_t;

// What one worker gave for a block.
typedef struct {
    uint64_t worker_id;
    ws_machine_t machine;
    ws_buffer_t result;
} ws_testimony_t;

// Its block is withheld in the fold.
typedef struct {
    ws_place_t place;
    ws_testimony_t first; // to be checked; a trial has only the machine of the last death
    int64_t since_ms;
    unsigned deaths;     // in a trial
    ws_member_t *holder; // NULL while it waits
} ws_errand_t;

typedef struct {
    ws_place_t place; // its tenant is NULL once the job has been reloaded or removed
    ws_point_t *point;
    ws_piece_t piece; // it reads from the two copies below
    ws_buffer_t broadcast, state;
    ws_testimony_t sides[2];
} ws_dispute_t;

struct ws_held {
    uint64_t id;
    ws_place_t next; // the first block that is still owed
    uint64_t first_block, end_block;
    ws_errand_t *errand;
    double expected_us;
    int64_t lent_ms, due_ms, confirmed_ms;
    unsigned missed_heartbeats; // that have not listed it
    double unreported_us;       // that it has had a thread since its last result
    bool is_long;               // nothing should wait behind it: a long span, or it is overdue

    // Pieces only.
    bool is_shard;
    size_t unconfirmed_bytes;
    ws_buffer_t arrived; // the parts of its result
};

struct ws_member {
    ws_account_t *account;
    void *handle;
    int64_t heard_ms;
    bool is_just_heard; // since the last tick
    bool is_lagging;    // a lease is far overdue, and there has been no result since
    bool is_local;
    size_t seat_count;
    uint64_t broadcast_id; // that it has, as far as is known

    // Its last result: the lowest block of that point that the storage was told of, and its speed.
    ws_place_t latest;
    double block_us;
    int64_t latest_ms;
    ws_cost_t unsaved_work; // for the job of that result

    size_t held_count, long_count;
    ws_held_t held[]; // oldest first, so the first of them have the threads
};

struct ws_queue {
    ws_queue_actions_t actions;
    ws_xoshiro_t random;
    uint64_t next_lease_id, advances;
    int64_t clock_ms, last_tick_ms; // the clock counts only time in which the queue ran
    ws_ledger_t *ledger;

    ws_member_t *members[WS_MAX_WORKERS];
    size_t member_count;
    double summed_speed;      // of the working members, at the last tick
    size_t unconfirmed_bytes; // lent to working members, and not yet listed in a heartbeat

    ws_tenant_t **tenants;
    size_t tenant_count;
    uint64_t tenants_added;
    double service_us;               // the most that a tenant had when it was served
    size_t memory_bytes, used_bytes; // for points under way, and what they took when last counted

    ws_errand_t **errands;
    size_t errand_count;
    ws_member_t *juror; // is kept for trials, and gets no other lease

    ws_dispute_t disputes[WS_MAX_DISPUTES]; // the referee has the first
    size_t dispute_count;
};

// Whether it has had a thread for twice its expected time and a second more, without a result.
static inline bool ws_held_is_overdue(const ws_held_t *held) {
    return held->unreported_us > 2 * held->expected_us + 1e6;
}

static inline ws_fold_t *ws_place_fold(ws_place_t place) {
    return ws_job_fold(place.tenant->job, place.position);
}

static inline const ws_point_t *ws_place_point(ws_place_t place) {
    return ws_job_sweep(place.tenant->job)->points[place.position].point;
}

static inline const ws_probe_t *ws_place_probe(ws_place_t place) {
    return &ws_job_sweep(place.tenant->job)->points[place.position].probe;
}

static inline ws_point_history_t *ws_place_history(ws_place_t place) {
    return &place.tenant->points[place.position];
}

static inline size_t ws_place_tally_bytes(ws_place_t place) {
    return ws_layout_bytes(&ws_place_point(place)->layout);
}

// Whether it works, and holds fewer than so many leases for each thread. A long one takes the
// place of its thread's reserve too.
static inline bool ws_member_has_room(const ws_queue_t *queue, const ws_member_t *member,
                                      size_t per_thread) {
    return member->account->standing == WS_WORKING && member != queue->juror &&
           member->held_count + (per_thread - 1) * member->long_count <
               per_thread * member->account->threads;
}

// A check holds up its point, so it does not wait for a worker that is silent or starved.
static inline bool ws_member_is_prompt(const ws_member_t *member) {
    return member->account->standing == WS_WORKING && !member->is_lagging;
}

// queue.c. The first notes that the member and the lease are alive, and returns NULL if it holds no
// such lease. The second returns the time that it believes. A NULL tenant stands for all.
ws_held_t *ws_member_confirm(const ws_queue_t *queue, ws_member_t *member, uint64_t lease_id);
double ws_member_credit(ws_queue_t *queue, ws_member_t *member, ws_held_t *held, ws_place_t first,
                        uint64_t blocks, uint64_t compute_us);
void ws_member_save_work(ws_member_t *member);
void ws_member_close(ws_member_t *member, ws_held_t *held);
void ws_member_recall(ws_queue_t *queue, ws_member_t *member, ws_held_t *held);
void ws_member_recall_all(ws_queue_t *queue, ws_member_t *member, const ws_tenant_t *tenant);

// excuses.c. A NULL member stands for all.
void ws_excuse(ws_queue_t *queue, ws_tenant_t *tenant, ws_member_t *member, const char *why,
               int64_t until_ms);
void ws_excuses_lapse(const ws_queue_t *queue, const ws_tenant_t *tenant);
bool ws_is_excused(const ws_tenant_t *tenant, const ws_member_t *member);
void ws_excuses_drop(ws_tenant_t *tenant, const ws_member_t *member);

// tenants.c
ws_tenant_t *ws_tenant_of(const ws_queue_t *queue, const ws_job_t *job);
void ws_tenants_note_hang(ws_queue_t *queue, const ws_held_t *held); // of a lease that has failed
bool ws_tenant_may_lend(const ws_tenant_t *tenant);
void ws_tenant_take_stock(ws_tenant_t *tenant); // once after each loading of its job
void ws_tenants_discard(ws_queue_t *queue, const ws_dispute_t *dispute, const char *machine);
bool ws_seat_is_taken(const ws_tenant_t *tenant, const ws_member_t *member);
bool ws_seat_is_open(const ws_tenant_t *tenant, const ws_member_t *member);
void ws_seat_take(ws_tenant_t *tenant, ws_member_t *member);
bool ws_seat_leave(ws_tenant_t *tenant, ws_member_t *member); // whether it had one
void ws_seats_leave(ws_queue_t *queue, ws_member_t *member);
void ws_seats_spread(ws_queue_t *queue);

// places.c. Most are as the functions of a fold. A death in a span of several windows does not
// count against it, but shortens the next, which ws_place_blame then tells.
ws_replica_t *ws_place_relay(ws_place_t place); // NULL once the piece's stage is over
uint64_t ws_place_blocks(ws_place_t place);
ws_label_t ws_place_name(ws_place_t place);
void ws_place_lend_again(ws_place_t first, uint64_t count);
void ws_place_take_back(ws_place_t first, uint64_t count);
unsigned ws_place_holders(ws_place_t place);
bool ws_place_blame(ws_place_t place);
unsigned ws_place_deaths(ws_place_t place);
bool ws_place_withhold(ws_place_t place);
bool ws_place_is_withheld(ws_place_t place);
void ws_place_release(ws_place_t place);
void ws_place_accept(ws_place_t first, uint64_t count, ws_reader_t result);
void ws_place_fail(ws_place_t place, const char *why);

// staging.c. The survey comes before each tick's lending, which is from the tenant's cursor.
double ws_piece_us(const ws_member_t *member, ws_place_t place); // 0 if it is not known
void ws_staging_survey(const ws_queue_t *queue, ws_tenant_t *tenant, int64_t passed_ms);
bool ws_staging_lend(ws_queue_t *queue, ws_tenant_t *tenant, ws_member_t *member);
void ws_staging_wrap_up(ws_queue_t *queue); // ends spans early that spare threads could share
void ws_staging_make_room(ws_queue_t *queue, const ws_member_t *member); // ends one of its spans
void ws_staging_note(const ws_member_t *member, ws_place_t place, uint64_t window_count,
                     double compute_us);

// pieces.c
void ws_pieces_send(ws_queue_t *queue, ws_member_t *member, ws_held_t *held);

// lending.c. The second is for work that counts towards the tenant's share.
void ws_lend(ws_queue_t *queue, ws_member_t *member, ws_place_t first, uint64_t count,
             ws_errand_t *errand);
void ws_lend_in_turn(ws_queue_t *queue, ws_member_t *member, ws_place_t first, uint64_t count);
void ws_lend_to_all(ws_queue_t *queue);

// errands.c. The first may withhold one of a result's blocks, and always does if it is suspect.
void ws_errands_sample(ws_queue_t *queue, ws_member_t *member, ws_place_t first, uint64_t count,
                       ws_reader_t result, bool is_suspect);
bool ws_errands_will_check(const ws_queue_t *queue, const ws_member_t *member, ws_place_t place);
void ws_errands_blame(ws_queue_t *queue, const ws_member_t *dead, const ws_held_t *held,
                      ws_parting_t parting);
void ws_errands_finish(ws_queue_t *queue, ws_member_t *member, ws_errand_t *errand,
                       ws_reader_t result);
void ws_errands_lend(ws_queue_t *queue);
void ws_errands_drop(ws_queue_t *queue, const ws_tenant_t *tenant); // once none is lent

// disputes.c. The first takes over both results.
void ws_disputes_open(ws_queue_t *queue, ws_place_t place, ws_testimony_t first,
                      ws_testimony_t second);
void ws_disputes_detach(ws_queue_t *queue, const ws_tenant_t *tenant);
void ws_disputes_clear(ws_queue_t *queue);
