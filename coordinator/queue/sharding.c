#include "common/memory.h"
#include "coordinator/queue/queue_parts.h"

#include <math.h>

enum {
    // A span takes at least this long, and long enough that its two states cost little. At the
    // remote rate, a gigabit LAN feeds some 400 cores.
    LOCAL_SPAN_US = 1000000,
    LOCAL_BYTES_PER_S = 4000000,
    REMOTE_SPAN_US = 2000000,
    REMOTE_BYTES_PER_S = 300000,
    // The worker's clock ends a span. Its windows are bounded too, for a death to shorten it by.
    WINDOWS_PER_EXPECTED = 4,
    // Bounds the states that wait in the coordinator's sockets.
    MAX_UNCONFIRMED_BYTES = 256 << 20,

    SHORTEST_CUT_WINDOW_US = 2000,
    // Cutting goes on while so many of so many windows gain by it. Otherwise it pauses for long
    // enough that trying again costs little.
    WINDOWS_PER_REVIEW = 8,
    GAINS_PER_REVIEW = 3,
    PAUSE_IN_REVIEWS = 20,
};

static ws_place_t place_of(ws_tenant_t *tenant, ws_replica_t *relay, uint64_t serial) {
    const ws_replica_notes_t *notes = ws_replica_notes(relay);
    return (ws_place_t){tenant, notes->position, notes->replica, serial};
}

double ws_piece_us(const ws_member_t *member, ws_place_t place) {
    ws_replica_t *relay = ws_place_relay(place);
    const ws_pace_t *pace = &ws_place_history(place)->pace;
    const ws_piece_t piece = ws_replica_piece(relay, place.piece);
    const double slowness = member->account->slowness, window_us = pace->window_us * slowness;
    if (piece.is_shard)
        return window_us / ws_place_point(place)->plan.shards;
    if (piece.window == 0)
        return pace->opening_us * slowness;
    const double budget_us = (double)ws_replica_notes(relay)->budget_us;
    return fmin((double)piece.window_count * window_us,
                budget_us > 0 ? budget_us + window_us : INFINITY);
}

static size_t threads_for(const ws_queue_t *queue, const ws_tenant_t *tenant) {
    const uint64_t seats = ws_job_sweep(tenant->job)->max_workers;
    uint64_t free_seats = seats > 0 ? seats - tenant->seated_count : UINT64_MAX;
    size_t threads = 0;
    for (size_t i = 0; i < queue->member_count; i++) {
        const ws_member_t *member = queue->members[i];
        const bool is_seated = ws_seat_is_taken(tenant, member);
        if (member->account->standing != WS_WORKING || ws_is_excused(tenant, member) ||
            (!is_seated && free_seats == 0))
            continue;
        free_seats -= !is_seated;
        threads += member->account->threads;
    }
    return threads;
}

// A replica keeps one thread busy, and if it is cut, one for each shard.
static void count_as_cut(ws_place_t place) {
    place.tenant->spare_threads -= (int64_t)ws_place_point(place)->plan.shards - 1;
}

void ws_staging_survey(const ws_queue_t *queue, ws_tenant_t *tenant, int64_t passed_ms) {
    const ws_open_replicas_t *relays = ws_job_open_replicas(tenant->job);
    const uint64_t breadth = ws_open_replicas_breadth(relays);
    if (breadth == 0)
        return;
    ws_coupling_t *coupling = &tenant->coupling;
    const double offered_us =
        ws_open_replicas_count(relays) > 0 ? 1000 * (double)passed_ms * (double)tenant->threads : 0;
    coupling->offered_us += offered_us;
    coupling->narrow_us += breadth < tenant->threads ? offered_us : 0;
    tenant->threads = threads_for(queue, tenant);
    coupling->threads = WS_MAX(coupling->threads, tenant->threads);
    tenant->spare_threads = (int64_t)tenant->threads - (int64_t)breadth;
    for (size_t i = 0; i < ws_open_replicas_count(relays); i++) {
        ws_replica_t *relay = ws_open_replicas_at(relays, i);
        if (ws_replica_stage(relay) == WS_IN_EXCHANGE || ws_replica_stage(relay) == WS_IN_SHARDS ||
            ws_replica_notes(relay)->is_wrapping_up)
            count_as_cut(place_of(tenant, relay, 0));
    }
}

static bool is_worth_cutting(const ws_queue_t *queue, ws_place_t place) {
    const ws_pace_t *pace = &ws_place_history(place)->pace;
    return place.tenant->spare_threads > 0 && ws_place_point(place)->plan.shards > 1 &&
           pace->window_us >= SHORTEST_CUT_WINDOW_US && queue->clock_ms >= pace->uncut_until_ms;
}

// Did the window that was just done in shards take less time than on one thread?
static void review_cut(const ws_queue_t *queue, ws_place_t place, ws_replica_notes_t *notes) {
    ws_pace_t *pace = &ws_place_history(place)->pace;
    const int64_t taken_ms = queue->clock_ms - notes->cut_ms;
    pace->window_us = notes->shards_us;
    pace->gains += 1100 * (double)taken_ms < notes->shards_us;
    pace->quickest_ms = pace->reviewed++ == 0 ? taken_ms : WS_MIN(pace->quickest_ms, taken_ms);
    if (pace->reviewed < WINDOWS_PER_REVIEW)
        return;
    if (pace->gains < GAINS_PER_REVIEW)
        pace->uncut_until_ms =
            queue->clock_ms + (pace->quickest_ms + 1) * WINDOWS_PER_REVIEW * PAUSE_IN_REVIEWS;
    pace->reviewed = pace->gains = 0;
}

static void start_span(const ws_queue_t *queue, const ws_member_t *member, ws_place_t place,
                       ws_replica_t *relay) {
    ws_replica_notes_t *notes = ws_replica_notes(relay);
    const double moved_bytes = 2 * (double)ws_replica_state_bytes(relay);
    const double budget_us = member->is_local
                                 ? fmax(LOCAL_SPAN_US, 1e6 * moved_bytes / LOCAL_BYTES_PER_S)
                                 : fmax(REMOTE_SPAN_US, 1e6 * moved_bytes / REMOTE_BYTES_PER_S);
    const double window_us = ws_place_history(place)->pace.window_us * member->account->slowness;
    const double left = (double)(ws_place_point(place)->plan.windows - ws_replica_window(relay));
    // The first window tells the size of the state, and one that is checked should be short.
    const bool is_short = ws_replica_window(relay) == 0 || window_us == 0 ||
                          ws_errands_will_check(queue, member, place);
    double windows = is_short ? 1 : ceil(WINDOWS_PER_EXPECTED * budget_us / window_us);
    if (notes->span_limit > 0)
        windows = fmin(windows, (double)notes->span_limit);
    // A short remainder is not worth moving the state once more.
    notes->budget_us = (uint64_t)(left * window_us < 1.25 * budget_us ? 2 * budget_us : budget_us);
    ws_open_replicas_start_span(ws_job_open_replicas(place.tenant->job), relay,
                                (uint64_t)fmin(windows, left));
}

// A span on a slow thread would hold its replica up while a fast one stands idle.
static ws_member_t *fastest_idle(const ws_queue_t *queue, const ws_tenant_t *tenant,
                                 ws_member_t *member) {
    for (size_t i = 0;
         (uint64_t)tenant->threads > ws_open_replicas_count(ws_job_open_replicas(tenant->job)) &&
         i < queue->member_count;
         i++) {
        ws_member_t *other = queue->members[i];
        if (1.25 * other->account->slowness < member->account->slowness &&
            ws_member_has_room(queue, other, 1) && ws_member_is_prompt(other) &&
            ws_seat_is_open(tenant, other))
            member = other;
    }
    return member;
}

// Chooses who gets the stage's first piece, too. Returns NULL if the relay must wait, or is gone.
static ws_member_t *start_stage(ws_queue_t *queue, ws_tenant_t *tenant, ws_member_t *member,
                                ws_replica_t *relay) {
    const ws_place_t place = place_of(tenant, relay, 0);
    ws_replica_notes_t *notes = ws_replica_notes(relay);
    if (notes->shards_us > 0)
        review_cut(queue, place, notes);
    notes->shards_us = 0;
    notes->is_wrapping_up = false;
    // The first exchange builds the whole network, which is work for a worker.
    if (ws_replica_window(relay) > 0 && is_worth_cutting(queue, place)) {
        notes->cut_ms = queue->clock_ms;
        count_as_cut(place);
        return ws_open_replicas_start_shards(ws_job_open_replicas(tenant->job), relay) ? member
                                                                                       : NULL;
    }
    if (queue->unconfirmed_bytes > MAX_UNCONFIRMED_BYTES)
        return NULL;
    member = fastest_idle(queue, tenant, member);
    start_span(queue, member, place, relay);
    return member;
}

static bool lend_piece(ws_queue_t *queue, ws_tenant_t *tenant, ws_member_t *member,
                       ws_replica_t *relay) {
    uint64_t serial = 0;
    // A span that came back undone is planned afresh, unless it is suspected of killing.
    const bool is_returned = ws_replica_stage(relay) == WS_IN_SPAN &&
                             ws_replica_free_pieces(relay, &serial) > 0 &&
                             ws_replica_loan(relay, serial)->deaths == 0;
    if ((ws_replica_stage(relay) == WS_BETWEEN_STAGES || is_returned) &&
        !(member = start_stage(queue, tenant, member, relay)))
        return false;
    const size_t free_count = ws_replica_free_pieces(relay, &serial);
    // A window's last shards go to whichever thread is free first, not into a reserve.
    if (free_count == 0 || (ws_replica_stage(relay) == WS_IN_SHARDS &&
                            free_count < tenant->threads && !ws_member_has_room(queue, member, 1)))
        return false;
    ws_loan_t *loan = ws_replica_loan(relay, serial);
    loan->state = WS_LOAN_LENT;
    loan->holders = 1;
    ws_lend_in_turn(queue, member, place_of(tenant, relay, serial), 1);
    return true;
}

bool ws_staging_lend(ws_queue_t *queue, ws_tenant_t *tenant, ws_member_t *member) {
    ws_open_replicas_t *relays = ws_job_open_replicas(tenant->job);
    ws_replica_t *relay = NULL;
    for (size_t i = ws_open_replicas_seek(relays, tenant->cursor, 0);
         (relay = ws_open_replicas_at(relays, i)) &&
         ws_replica_notes(relay)->position == tenant->cursor;
         i++)
        if (lend_piece(queue, tenant, member, relay))
            return true;
    return queue->unconfirmed_bytes <= MAX_UNCONFIRMED_BYTES &&
           (relay = ws_open_replicas_open(relays, tenant->cursor)) &&
           lend_piece(queue, tenant, member, relay);
}

// NULL unless it is a long span that may end early. A check must run to its end.
static ws_replica_notes_t *notes_of_span(const ws_held_t *held) {
    ws_replica_t *relay =
        held->is_long && !held->is_shard && !held->errand ? ws_place_relay(held->next) : NULL;
    return relay ? ws_replica_notes(relay) : NULL;
}

static void wrap_up(ws_queue_t *queue, const ws_member_t *member, const ws_held_t *held) {
    notes_of_span(held)->is_wrapping_up = true;
    queue->actions.wrap_up(queue->actions.context, member->handle, held->id);
}

void ws_staging_wrap_up(ws_queue_t *queue) {
    for (size_t i = 0; i < queue->member_count; i++)
        for (size_t j = 0; j < queue->members[i]->held_count; j++) {
            const ws_held_t *held = &queue->members[i]->held[j];
            const ws_replica_notes_t *notes =
                held->is_long && is_worth_cutting(queue, held->next) ? notes_of_span(held) : NULL;
            if (!notes || notes->is_wrapping_up)
                continue;
            count_as_cut(held->next);
            wrap_up(queue, queue->members[i], held);
        }
}

void ws_staging_make_room(ws_queue_t *queue, const ws_member_t *member) {
    const ws_held_t *oldest = NULL;
    for (const ws_held_t *held = member->held; held < member->held + member->held_count; held++) {
        const ws_replica_notes_t *notes = notes_of_span(held);
        if (notes && notes->is_wrapping_up)
            return;
        if (notes && (!oldest || held->lent_ms < oldest->lent_ms))
            oldest = held;
    }
    if (oldest)
        wrap_up(queue, member, oldest);
}

static void note_span(ws_place_t place, ws_replica_t *relay, uint64_t window_count,
                      double usual_us) {
    ws_pace_t *pace = &ws_place_history(place)->pace;
    ws_replica_notes_t *notes = ws_replica_notes(relay);
    if (ws_replica_window(relay) == 0)
        pace->opening_us = usual_us;
    if (ws_replica_window(relay) > 0 || pace->window_us == 0)
        pace->window_us = usual_us / fmax(1, (double)window_count);
    notes->is_wrapping_up = false;
    notes->span_limit = notes->span_limit < UINT32_MAX ? 2 * notes->span_limit : 0;
    ws_replica_shorten_span(relay, window_count);
}

void ws_staging_note(const ws_member_t *member, ws_place_t place, uint64_t window_count,
                     double compute_us) {
    ws_replica_t *relay = ws_place_relay(place);
    const double usual_us = compute_us / member->account->slowness;
    if (ws_replica_stage(relay) == WS_IN_SPAN) {
        note_span(place, relay, window_count, usual_us);
        return;
    }
    ws_loan_t *loan = ws_replica_loan(relay, place.piece);
    loan->usual_us += (usual_us - loan->usual_us) / 4;
    ws_replica_notes(relay)->shards_us += usual_us;
}
