// Brings sweeps into the service: those that clients submit, and those that the database lists as
// running after a restart or a discard.
#include "common/memory.h"
#include "common/os/clock.h"
#include "coordinator/service/service_parts.h"
#include "coordinator/store/outcomes.h"

#include <limits.h>

enum {
    CLIENT_SILENCE_MS = 5000, // a client that has not asked again for so long has left
    RESUME_PERIOD_MS = 250,
    ROOM_PERIOD_MS = 60000, // memory also comes free when a check ends without a sweep
    LOOK_MS = 10,           // between looks at the checks
    MOST_PENDING = 256,
};

// A sweep on its way in: from its first request until its client has had the answer.
typedef struct {
    uint64_t request_id;
    sqlite3_int64 resumed_id; // 0 if a client has submitted it
    char owner[WS_MAX_NAME_BYTES + 1];
    int64_t asked_ms;
    bool is_abandoned;
    ws_sweep_check_t *check; // NULL once there is a verdict

    ws_verdict_t verdict;
    sqlite3_int64 sweep_id;
    char *text;
} pending_t;

// A running sweep that this coordinator cannot resume at present, for lack of memory or of an
// import.
typedef struct {
    sqlite3_int64 sweep_id;
    char *why;
    bool lacks_room;
} deferred_t;

struct ws_intake {
    ws_service_t *service;
    pending_t pending_list[MOST_PENDING]; // oldest first
    size_t count;
    deferred_t *deferred;
    size_t deferred_count;
    int64_t next_resume_ms, next_room_ms;
};

ws_intake_t *ws_intake_new(ws_service_t *service) {
    ws_intake_t *intake = ws_alloc(1, sizeof *intake);
    intake->service = service;
    return intake;
}

static void remove_pending(ws_intake_t *intake, pending_t *pending) {
    ws_sweep_check_destroy(pending->check);
    free(pending->text);
    const pending_t *last = &intake->pending_list[--intake->count];
    memmove(pending, pending + 1, (size_t)(last - pending) * sizeof *pending);
}

void ws_intake_destroy(ws_intake_t *intake) {
    while (intake->count > 0)
        remove_pending(intake, &intake->pending_list[0]);
    for (size_t i = 0; i < intake->deferred_count; i++)
        free(intake->deferred[i].why);
    free(intake->deferred);
    free(intake);
}

static bool is_being_checked(const pending_t *pending) {
    return pending->check && !ws_sweep_check_is_done(pending->check);
}

bool ws_intake_abandon(ws_intake_t *intake) {
    bool have_ended = true;
    for (size_t i = 0; i < intake->count; i++)
        if (is_being_checked(&intake->pending_list[i])) {
            ws_sweep_check_abandon(intake->pending_list[i].check);
            have_ended = false;
        }
    return have_ended;
}

const char *ws_intake_why_deferred(const ws_intake_t *intake, sqlite3_int64 sweep_id) {
    for (size_t i = 0; i < intake->deferred_count; i++)
        if (intake->deferred[i].sweep_id == sweep_id)
            return intake->deferred[i].why;
    return NULL;
}

void ws_intake_retry_deferred(ws_intake_t *intake, sqlite3_int64 sweep_id) {
    for (size_t i = intake->deferred_count; i-- > 0;)
        if (sweep_id ? intake->deferred[i].sweep_id == sweep_id : intake->deferred[i].lacks_room) {
            free(intake->deferred[i].why);
            intake->deferred[i] = intake->deferred[--intake->deferred_count];
        }
}

static void defer(ws_intake_t *intake, sqlite3_int64 sweep_id, const char *why, bool lacks_room) {
    intake->deferred = ws_grow(intake->deferred, intake->deferred_count, sizeof(deferred_t));
    intake->deferred[intake->deferred_count++] = (deferred_t){sweep_id, ws_strdup(why), lacks_room};
    ws_notice(&intake->service->notices, "sweep %lld waits: %s", sweep_id, why);
}

static bool may_check(const ws_intake_t *intake, const char *owner) {
    size_t all = 0, own = 0;
    for (const pending_t *other = intake->pending_list;
         other < intake->pending_list + intake->count; other++) {
        all += is_being_checked(other);
        own += other->check && streq(other->owner, owner);
    }
    return intake->count < MOST_PENDING && all < WS_MOST_THREADS && own < WS_MOST_THREADS_PER_KEY;
}

static pending_t *add_pending(ws_intake_t *intake, const char *owner, ws_sweep_input_t input) {
    pending_t *pending = &intake->pending_list[intake->count++];
    *pending = (pending_t){.asked_ms = ws_clock_ms(),
                           .check = ws_sweep_check_new(input, &intake->service->budget)};
    snprintf(pending->owner, sizeof pending->owner, "%s", owner);
    return pending;
}

static bool may_be_answered(ws_service_t *service, const pending_t *pending) {
    return !pending->check && (pending->verdict != WS_VERDICT_DONE ||
                               ws_service_is_entered(service, pending->sweep_id));
}

ws_verdict_t ws_service_submit(ws_service_t *service, uint64_t request_id, const char *owner,
                               ws_bytes_t input, ws_accepted_sweep_t *accepted, ws_error_t *why) {
    ws_intake_t *intake = service->intake;
    pending_t *found = intake->pending_list, *const end = found + intake->count;
    while (found < end && (found->resumed_id || found->is_abandoned ||
                           found->request_id != request_id || !streq(found->owner, owner)))
        found++;
    if (found == end) {
        if (!may_check(intake, owner)) {
            ws_error_set(
                why, NULL,
                "waiting, since the coordinator is checking as many sweeps as it takes at once");
            return WS_VERDICT_LATER;
        }
        char *copy = ws_alloc(input.length, 1);
        if (input.length > 0)
            memcpy(copy, input.bytes, input.length);
        add_pending(intake, owner, (ws_sweep_input_t){copy, input.length})->request_id = request_id;
    }
    found->asked_ms = ws_clock_ms();
    if (!may_be_answered(service, found))
        return WS_VERDICT_LATER;
    ws_verdict_t verdict = found->verdict;
    if (verdict != WS_VERDICT_DONE)
        ws_error_set(why, NULL, "%s", found->text);
    else if (!ws_database_commit_to_disk(service->database, why))
        verdict = WS_VERDICT_FAILED;
    else if (ws_database_is_put_off(service->database))
        return WS_VERDICT_LATER;
    else
        *accepted = (ws_accepted_sweep_t){(uint64_t)found->sweep_id, ws_strdup(found->text)};
    remove_pending(intake, found);
    return verdict;
}

static void decide(pending_t *pending, ws_verdict_t verdict, const char *text) {
    pending->verdict = verdict;
    pending->text = ws_strdup(text);
}

static void refuse(ws_intake_t *intake, pending_t *pending, const ws_error_t *why,
                   bool lacks_room) {
    const sqlite3_int64 resumed_id = pending->resumed_id;
    if (resumed_id && (lacks_room || why->is_of_this_machine))
        defer(intake, resumed_id, why->text, lacks_room);
    else if (resumed_id)
        ws_service_end(intake->service, resumed_id, why->text);
    decide(pending, lacks_room ? WS_VERDICT_FAILED : WS_VERDICT_BAD_INPUT, why->text);
    ws_sweep_check_destroy(pending->check);
    pending->check = NULL;
}

static void accept_sweep(ws_intake_t *intake, pending_t *pending) {
    ws_service_t *service = intake->service;
    const ws_sweep_input_t *input = ws_sweep_check_input(pending->check);
    decide(pending, WS_VERDICT_DONE, ws_sweep_check_warnings(pending->check));
    const sqlite3_int64 sweep_id = ws_service_start(service, pending->check, pending->owner);
    pending->check = NULL;
    pending->sweep_id = sweep_id;
    ws_intake_retry_deferred(intake, sweep_id);
    if (sweep_id == pending->resumed_id) {
        ws_notice(&service->notices, "sweep %lld goes on", sweep_id);
        return;
    }
    ws_submission_t entry;
    ws_sweep_input_title(input, entry.title, sizeof entry.title);
    ws_submissions_enter(service->database, sweep_id, pending->owner, entry.title,
                         (ws_bytes_t){input->bytes, input->length});
    ws_notice(&service->notices, "sweep %lld from %s: %s", sweep_id, pending->owner, entry.title);
    if (!pending->resumed_id)
        return;
    ws_error_t why;
    ws_error_set(&why, NULL, "its model has a new revision, so it starts again as sweep %lld",
                 sweep_id);
    ws_service_end(service, pending->resumed_id, why.text);
}

// Accepts or refuses a sweep whose check is done. It is called until the sweep has a verdict.
static void admit(ws_intake_t *intake, pending_t *pending, int64_t deadline_ms) {
    ws_service_t *service = intake->service;
    const ws_sweep_t *sweep = ws_sweep_check_sweep(pending->check);
    ws_error_t why = *ws_sweep_check_error(pending->check);
    if (!sweep || !ws_outcomes_have_room(service->database, sweep, &why)) {
        refuse(intake, pending, &why, ws_sweep_check_lacks_room(pending->check));
        return;
    }
    // If the same sweep is running, it is replaced, since its owner and `max_workers` may have
    // changed.
    const ws_served_t *same =
        ws_service_find(service, ws_record_find_sweep(service->database, sweep));
    if (same) {
        ws_sweep_run_close(same->run, 0);
    } else if (service->served_count == WS_MAX_RUNNING_SWEEPS) {
        ws_error_set(&why, NULL, "the queue is full; it takes %d sweeps", WS_MAX_RUNNING_SWEEPS);
        refuse(intake, pending, &why, true);
    } else if (ws_outcomes_add_columns(service->database, sweep, deadline_ms)) {
        accept_sweep(intake, pending);
    }
}

// A resumed sweep may have been cancelled, or submitted again, meanwhile.
static bool is_wanted(ws_intake_t *intake, const pending_t *pending) {
    if (!pending->resumed_id)
        return ws_clock_ms() - pending->asked_ms <= CLIENT_SILENCE_MS;
    ws_submission_t entry;
    return pending->check && !ws_service_find(intake->service, pending->resumed_id) &&
           ws_submissions_find(intake->service->database, pending->resumed_id, &entry) &&
           entry.state == WS_SWEEP_RUNNING;
}

static bool is_being_resumed(const ws_intake_t *intake, sqlite3_int64 sweep_id) {
    for (size_t i = 0; i < intake->count; i++)
        if (intake->pending_list[i].resumed_id == sweep_id)
            return true;
    return false;
}

static void start_resuming(ws_intake_t *intake) {
    ws_service_t *service = intake->service;
    intake->next_resume_ms = ws_clock_ms() + RESUME_PERIOD_MS;
    ws_submission_t entry;
    for (sqlite3_int64 id = 0; (id = ws_submissions_next(service->database, id, 0)) != 0;) {
        if (ws_service_find(service, id) || is_being_resumed(intake, id) ||
            ws_intake_why_deferred(intake, id) ||
            !ws_submissions_find(service->database, id, &entry) || !may_check(intake, entry.owner))
            continue;
        ws_sweep_input_t input;
        input.bytes = ws_submissions_input(service->database, id, &input.length);
        add_pending(intake, entry.owner, input)->resumed_id = id;
    }
}

int ws_intake_step(ws_intake_t *intake, int slice_ms) {
    int wait_ms = INT_MAX;
    for (size_t i = 0; i < intake->count; i++) {
        pending_t *pending = &intake->pending_list[i];
        pending->is_abandoned |= !is_wanted(intake, pending);
        if (is_being_checked(pending)) {
            if (pending->is_abandoned)
                ws_sweep_check_abandon(pending->check);
            wait_ms = WS_MIN(wait_ms, LOOK_MS);
        } else if (pending->is_abandoned) {
            remove_pending(intake, pending);
            i--;
        } else if (pending->check) {
            admit(intake, pending, ws_clock_ms() + slice_ms);
            wait_ms = 1;
        }
    }
    if (ws_clock_ms() >= intake->next_room_ms) {
        intake->next_room_ms = ws_clock_ms() + ROOM_PERIOD_MS;
        ws_intake_retry_deferred(intake, 0);
    }
    if (ws_clock_ms() >= intake->next_resume_ms)
        start_resuming(intake);
    return wait_ms;
}
