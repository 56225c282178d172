#include "common/memory.h"
#include "coordinator/queue/queue_parts.h"

#include <inttypes.h>

// A span whose worker died is tried again this many times shorter.
enum { SHORTENING = 4 };

ws_replica_t *ws_place_relay(ws_place_t place) {
    ws_replica_t *relay =
        ws_open_replicas_find(ws_job_open_replicas(place.tenant->job), place.position, place.block);
    return relay && ws_replica_loan(relay, place.piece) ? relay : NULL;
}

// NULL unless the piece is still wanted and in that state.
static ws_loan_t *loan_in(ws_place_t place, ws_loan_state_t state) {
    const ws_replica_t *relay = ws_place_relay(place);
    ws_loan_t *loan = relay ? ws_replica_loan(relay, place.piece) : NULL;
    return loan && loan->state == state ? loan : NULL;
}

uint64_t ws_place_blocks(ws_place_t place) {
    const ws_replica_t *relay = place.piece ? ws_place_relay(place) : NULL;
    const uint64_t windows = relay ? ws_replica_piece(relay, place.piece).window_count : 0;
    return WS_MAX(windows * ws_place_point(place)->plan.shards, 1);
}

ws_label_t ws_place_name(ws_place_t place) {
    const ws_replica_t *relay = place.piece ? ws_place_relay(place) : NULL;
    ws_label_t name;
    if (relay)
        snprintf(name.text, sizeof name.text, "window %" PRIu64 " of replica %" PRIu64,
                 ws_replica_window(relay), place.block);
    else
        snprintf(name.text, sizeof name.text, "block %" PRIu64, place.block);
    return name;
}

void ws_place_lend_again(ws_place_t first, uint64_t count) {
    ws_loan_t *loan = first.piece ? loan_in(first, WS_LOAN_LENT) : NULL;
    if (!first.piece)
        ws_fold_lend_again(ws_place_fold(first), first.block, count);
    else if (loan)
        loan->holders++;
}

void ws_place_take_back(ws_place_t first, uint64_t count) {
    ws_loan_t *loan = first.piece ? loan_in(first, WS_LOAN_LENT) : NULL;
    if (!first.piece)
        ws_fold_take_back(ws_place_fold(first), first.block, count);
    else if (loan && --loan->holders == 0)
        loan->state = WS_LOAN_FREE;
}

unsigned ws_place_holders(ws_place_t place) {
    if (!place.piece)
        return ws_fold_holders(ws_place_fold(place), place.block);
    const ws_loan_t *loan = loan_in(place, WS_LOAN_LENT);
    return loan ? loan->holders : 0;
}

bool ws_place_blame(ws_place_t place) {
    if (!place.piece) {
        ws_fold_blame(ws_place_fold(place), place.block);
        return false;
    }
    ws_loan_t *loan = loan_in(place, WS_LOAN_LENT);
    if (!loan)
        return false;
    ws_replica_t *relay = ws_place_relay(place);
    const uint64_t windows = ws_replica_piece(relay, place.piece).window_count;
    if (windows > 1)
        ws_replica_notes(relay)->span_limit = WS_MAX(windows / SHORTENING, 1);
    else
        loan->deaths++;
    return windows > 1;
}

unsigned ws_place_deaths(ws_place_t place) {
    if (!place.piece)
        return ws_fold_deaths(ws_place_fold(place), place.block);
    const ws_loan_t *loan = loan_in(place, WS_LOAN_LENT);
    return loan ? loan->deaths : 0;
}

bool ws_place_withhold(ws_place_t place) {
    if (!place.piece)
        return ws_fold_withhold(ws_place_fold(place), place.block);
    ws_loan_t *loan = loan_in(place, WS_LOAN_LENT);
    loan = loan ? loan : loan_in(place, WS_LOAN_FREE);
    if (loan)
        loan->state = WS_LOAN_WITHHELD;
    return loan != NULL;
}

bool ws_place_is_withheld(ws_place_t place) {
    return place.piece ? loan_in(place, WS_LOAN_WITHHELD) != NULL
                       : ws_fold_is_withheld(ws_place_fold(place), place.block);
}

void ws_place_release(ws_place_t place) {
    ws_loan_t *loan = place.piece ? loan_in(place, WS_LOAN_WITHHELD) : NULL;
    if (!place.piece)
        ws_fold_release(ws_place_fold(place), place.block);
    else if (loan)
        loan->state = WS_LOAN_FREE;
}

void ws_place_accept(ws_place_t first, uint64_t count, ws_reader_t result) {
    ws_job_t *job = first.tenant->job;
    ws_point_history_t *history = ws_place_history(first);
    if (!first.piece) {
        history->fresh_blocks += ws_job_add(job, first.position, first.block, count, result.bytes);
        return;
    }
    ws_replica_t *relay = ws_place_relay(first);
    const uint64_t blocks = ws_place_blocks(first);
    if (relay && ws_open_replicas_accept(ws_job_open_replicas(job), relay, first.piece, result))
        history->fresh_blocks += blocks;
}

void ws_place_fail(ws_place_t place, const char *why) {
    if (!place.piece || ws_place_relay(place))
        ws_job_fail(place.tenant->job, place.position, place.block, why);
}
