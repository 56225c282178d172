// Brings sweeps into the service: those that clients submit, and those that the database lists as
// running after a restart or a discard.
#include "common/memory.h"
#include "common/os/clock.h"
#include "coordinator/service/service_parts.h"
#include "coordinator/store/outcomes.h"

#include <limits.h>

enum {
    CLAIM_MS = 5000, // a client that has not asked again for so long has left
    RESUME_PERIOD_MS = 250,
    ROOM_PERIOD_MS = 60000, // memory also comes free when a check ends without a sweep
    LOOK_MS = 10,           // between looks at the checks
    MOST_APPLICATIONS = 256,
};

// A sweep from its first request until its client has had the answer.
typedef struct {
    uint64_t request_id;
    sqlite3_int64 resumed_id; // 0 for a client's
    char owner[WS_MAX_NAME_BYTES + 1];
    int64_t asked_ms;
    bool is_abandoned;
    ws_check_t *check; // NULL once there is a verdict

    ws_verdict_t verdict;
    sqlite3_int64 sweep_id;
    char *text;
} application_t;

// A running sweep that this coordinator cannot go on with as things are.
typedef struct {
    sqlite3_int64 sweep_id;
    char *why;
    bool lacks_room;
} parked_t;

struct ws_intake {
    ws_service_t *service;
    application_t applications[MOST_APPLICATIONS]; // oldest first
    size_t count;
    parked_t *parked;
    size_t parked_count;
    int64_t next_resume_ms, next_room_ms;
};

ws_intake_t *ws_intake_new(ws_service_t *service) {
    ws_intake_t *intake = ws_alloc(1, sizeof *intake);
    intake->service = service;
    return intake;
}

static void remove_application(ws_intake_t *intake, application_t *application) {
    ws_check_destroy(application->check);
    free(application->text);
    const application_t *last = &intake->applications[--intake->count];
    memmove(application, application + 1, (size_t)(last - application) * sizeof *application);
}

void ws_intake_destroy(ws_intake_t *intake) {
    while (intake->count > 0)
        remove_application(intake, &intake->applications[0]);
    for (size_t i = 0; i < intake->parked_count; i++)
        free(intake->parked[i].why);
    free(intake->parked);
    free(intake);
}

static bool is_being_checked(const application_t *application) {
    return application->check && !ws_check_is_done(application->check);
}

bool ws_intake_abandon(ws_intake_t *intake) {
    bool have_ended = true;
    for (size_t i = 0; i < intake->count; i++)
        if (is_being_checked(&intake->applications[i])) {
            ws_check_abandon(intake->applications[i].check);
            have_ended = false;
        }
    return have_ended;
}

const char *ws_intake_why_parked(const ws_intake_t *intake, sqlite3_int64 sweep_id) {
    for (size_t i = 0; i < intake->parked_count; i++)
        if (intake->parked[i].sweep_id == sweep_id)
            return intake->parked[i].why;
    return NULL;
}

void ws_intake_unpark(ws_intake_t *intake, sqlite3_int64 sweep_id) {
    for (size_t i = intake->parked_count; i-- > 0;)
        if (sweep_id ? intake->parked[i].sweep_id == sweep_id : intake->parked[i].lacks_room) {
            free(intake->parked[i].why);
            intake->parked[i] = intake->parked[--intake->parked_count];
        }
}

static void park(ws_intake_t *intake, sqlite3_int64 sweep_id, const char *why, bool lacks_room) {
    intake->parked = ws_grow(intake->parked, intake->parked_count, sizeof(parked_t));
    intake->parked[intake->parked_count++] = (parked_t){sweep_id, ws_strdup(why), lacks_room};
    ws_notice(&intake->service->notices, "sweep %lld waits: %s", sweep_id, why);
}

static bool may_check(const ws_intake_t *intake, const char *owner) {
    size_t all = 0, own = 0;
    for (const application_t *other = intake->applications;
         other < intake->applications + intake->count; other++) {
        all += is_being_checked(other);
        own += other->check && streq(other->owner, owner);
    }
    return intake->count < MOST_APPLICATIONS && all < WS_MOST_THREADS &&
           own < WS_MOST_THREADS_OF_A_KEY;
}

static application_t *apply(ws_intake_t *intake, const char *owner, ws_sweep_input_t input) {
    application_t *application = &intake->applications[intake->count++];
    *application = (application_t){.asked_ms = ws_clock_ms(),
                                   .check = ws_check_new(input, &intake->service->budget)};
    snprintf(application->owner, sizeof application->owner, "%s", owner);
    return application;
}

static bool may_be_answered(ws_service_t *service, const application_t *application) {
    return !application->check && (application->verdict != WS_VERDICT_DONE ||
                                   ws_service_is_entered(service, application->sweep_id));
}

ws_verdict_t ws_service_submit(ws_service_t *service, uint64_t request_id, const char *owner,
                               ws_bytes_t input, ws_accepted_sweep_t *accepted, ws_error_t *why) {
    ws_intake_t *intake = service->intake;
    application_t *found = intake->applications, *const end = found + intake->count;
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
        apply(intake, owner, (ws_sweep_input_t){copy, input.length})->request_id = request_id;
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
    remove_application(intake, found);
    return verdict;
}

static void decide(application_t *application, ws_verdict_t verdict, const char *text) {
    application->verdict = verdict;
    application->text = ws_strdup(text);
}

static void refuse(ws_intake_t *intake, application_t *application, const ws_error_t *why,
                   bool lacks_room) {
    const sqlite3_int64 resumed_id = application->resumed_id;
    if (resumed_id && (lacks_room || why->is_of_this_machine))
        park(intake, resumed_id, why->text, lacks_room);
    else if (resumed_id)
        ws_service_end(intake->service, resumed_id, why->text);
    decide(application, lacks_room ? WS_VERDICT_FAILED : WS_VERDICT_BAD_INPUT, why->text);
    ws_check_destroy(application->check);
    application->check = NULL;
}

static void accept_sweep(ws_intake_t *intake, application_t *application) {
    ws_service_t *service = intake->service;
    const ws_sweep_input_t *input = ws_check_input(application->check);
    decide(application, WS_VERDICT_DONE, ws_check_cautions(application->check));
    const sqlite3_int64 sweep_id =
        ws_service_start(service, application->check, application->owner);
    application->check = NULL;
    application->sweep_id = sweep_id;
    ws_intake_unpark(intake, sweep_id);
    if (sweep_id == application->resumed_id) {
        ws_notice(&service->notices, "sweep %lld goes on", sweep_id);
        return;
    }
    ws_submission_t entry;
    ws_sweep_input_title(input, entry.title, sizeof entry.title);
    ws_submissions_enter(service->database, sweep_id, application->owner, entry.title,
                         (ws_bytes_t){input->bytes, input->length});
    ws_notice(&service->notices, "sweep %lld from %s: %s", sweep_id, application->owner,
              entry.title);
    if (!application->resumed_id)
        return;
    ws_error_t why;
    ws_error_set(&why, NULL, "its model has a new revision, so it starts again as sweep %lld",
                 sweep_id);
    ws_service_end(service, application->resumed_id, why.text);
}

// For a check that is done. It is called again until the application has a verdict.
static void admit(ws_intake_t *intake, application_t *application, int64_t deadline_ms) {
    ws_service_t *service = intake->service;
    const ws_sweep_t *sweep = ws_check_sweep(application->check);
    ws_error_t why = *ws_check_error(application->check);
    if (!sweep || !ws_outcomes_have_room(service->database, sweep, &why)) {
        refuse(intake, application, &why, ws_check_lacks_room(application->check));
        return;
    }
    // One that is running is replaced, since its owner and `max_workers` may have changed.
    const ws_served_t *same =
        ws_service_find(service, ws_record_find_sweep(service->database, sweep));
    if (same) {
        ws_sweep_run_close(same->run, 0);
    } else if (service->served_count == WS_MAX_RUNNING_SWEEPS) {
        ws_error_set(&why, NULL, "the queue is full; it takes %d sweeps", WS_MAX_RUNNING_SWEEPS);
        refuse(intake, application, &why, true);
    } else if (ws_outcomes_add_columns(service->database, sweep, deadline_ms)) {
        accept_sweep(intake, application);
    }
}

// A resumed sweep may have been cancelled, or submitted again, meanwhile.
static bool is_wanted(ws_intake_t *intake, const application_t *application) {
    if (!application->resumed_id)
        return ws_clock_ms() - application->asked_ms <= CLAIM_MS;
    ws_submission_t entry;
    return application->check && !ws_service_find(intake->service, application->resumed_id) &&
           ws_submissions_find(intake->service->database, application->resumed_id, &entry) &&
           entry.state == WS_SWEEP_RUNNING;
}

static bool is_being_resumed(const ws_intake_t *intake, sqlite3_int64 sweep_id) {
    for (size_t i = 0; i < intake->count; i++)
        if (intake->applications[i].resumed_id == sweep_id)
            return true;
    return false;
}

static void start_resuming(ws_intake_t *intake) {
    ws_service_t *service = intake->service;
    intake->next_resume_ms = ws_clock_ms() + RESUME_PERIOD_MS;
    ws_submission_t entry;
    for (sqlite3_int64 id = 0; (id = ws_submissions_next(service->database, id, 0)) != 0;) {
        if (ws_service_find(service, id) || is_being_resumed(intake, id) ||
            ws_intake_why_parked(intake, id) ||
            !ws_submissions_find(service->database, id, &entry) || !may_check(intake, entry.owner))
            continue;
        ws_sweep_input_t input;
        input.bytes = ws_submissions_input(service->database, id, &input.length);
        apply(intake, entry.owner, input)->resumed_id = id;
    }
}

int ws_intake_step(ws_intake_t *intake, int slice_ms) {
    int wait_ms = INT_MAX;
    for (size_t i = 0; i < intake->count; i++) {
        application_t *application = &intake->applications[i];
        application->is_abandoned |= !is_wanted(intake, application);
        if (is_being_checked(application)) {
            if (application->is_abandoned)
                ws_check_abandon(application->check);
            wait_ms = WS_MIN(wait_ms, LOOK_MS);
        } else if (application->is_abandoned) {
            remove_application(intake, application);
            i--;
        } else if (application->check) {
            admit(intake, application, ws_clock_ms() + slice_ms);
            wait_ms = 1;
        }
    }
    if (ws_clock_ms() >= intake->next_room_ms) {
        intake->next_room_ms = ws_clock_ms() + ROOM_PERIOD_MS;
        ws_intake_unpark(intake, 0);
    }
    if (ws_clock_ms() >= intake->next_resume_ms)
        start_resuming(intake);
    return wait_ms;
}
