#include "cli/service.h"

#include "common/background.h"
#include "common/clock.h"
#include "common/memory.h"
#include "coordinator/outcomes.h"
#include "coordinator/probes.h"
#include "coordinator/record.h"

// A checked sweep waits this long for its client to ask again.
enum { CLAIM_MS = 3000, RESUME_PERIOD_MS = 250, MOST_PROBINGS = 8 };

typedef struct {
    ws_sweep_t *sweep;
    ws_record_t *record;
    ws_job_t *job;
    ws_probing_t *probing; // NULL unless it is under way
    bool is_queued;        // once any probes are there
} running_t;

// A sweep that this start of the coordinator cannot go on with, though a later one may.
typedef struct {
    sqlite3_int64 sweep_id;
    char *why;
} parked_t;

// A sweep on its way through ws_sweep_input_expand.
typedef struct {
    ws_background_t *background; // NULL while there is none
    uint64_t ticket;
    sqlite3_int64 resumed_id; // 0 for a client's
    int64_t asked_ms;
    ws_sweep_input_t input;
    ws_sweep_t *sweep;
    ws_error_t error;
} check_t;

struct ws_service {
    ws_database_t *database;
    ws_queue_t *queue;
    ws_notices_t notices;
    running_t running[WS_MAX_RUNNING_SWEEPS];
    size_t running_count, running_points;
    parked_t *parked;
    size_t parked_count;
    check_t check;
    int64_t next_resume_ms;
};

ws_service_t *ws_service_new(ws_farm_t *farm, ws_notices_t notices) {
    ws_service_t *service = ws_alloc(1, sizeof *service);
    service->database = ws_farm_database(farm);
    service->queue = ws_server_queue(ws_farm_server(farm));
    service->notices = notices;
    return service;
}

static void expand(void *context) {
    check_t *check = context;
    check->sweep = ws_sweep_input_expand(&check->input, &check->error);
}

static void start_check(check_t *check, uint64_t ticket, sqlite3_int64 resumed_id,
                        ws_sweep_input_t input) {
    *check = (check_t){.ticket = ticket, .resumed_id = resumed_id, .input = input};
    check->background = ws_background_new(expand, check);
}

static bool is_check_done(const check_t *check) {
    return check->background && ws_background_is_done(check->background);
}

static void clear_check(check_t *check) {
    ws_background_destroy(check->background);
    ws_sweep_destroy(check->sweep);
    free(check->input.bytes);
    *check = (check_t){0};
}

static running_t *find_running(ws_service_t *service, sqlite3_int64 sweep_id) {
    for (size_t i = 0; i < service->running_count; i++)
        if (ws_record_sweep_id(service->running[i].record) == sweep_id)
            return &service->running[i];
    return NULL;
}

static void stop(ws_service_t *service, running_t *running) {
    ws_probing_destroy(running->probing);
    if (running->is_queued)
        ws_queue_remove(service->queue, running->job);
    ws_job_save_progress(running->job, true);
    service->running_points -= running->sweep->point_count;
    ws_job_destroy(running->job);
    ws_record_destroy(running->record);
    ws_sweep_destroy(running->sweep);
    *running = service->running[--service->running_count];
}

void ws_service_destroy(ws_service_t *service) {
    if (!service)
        return;
    while (service->running_count > 0)
        stop(service, &service->running[0]);
    clear_check(&service->check);
    for (size_t i = 0; i < service->parked_count; i++)
        free(service->parked[i].why);
    free(service->parked);
    free(service);
}

static bool has_room(const ws_service_t *service, size_t points) {
    return service->running_count < WS_MAX_RUNNING_SWEEPS &&
           service->running_points + points <= WS_MAX_RUNNING_POINTS;
}

// Takes over the checked sweep, and returns its id. One that is running is replaced, since
// `max_workers` may have changed.
static sqlite3_int64 start_checked(ws_service_t *service) {
    running_t running = {.sweep = service->check.sweep};
    service->check.sweep = NULL;
    running.record = ws_record_new(service->database, running.sweep);
    running_t *same = find_running(service, ws_record_sweep_id(running.record));
    if (same)
        stop(service, same);
    running.job = ws_job_new(running.sweep, ws_record_storage(running.record));
    running.is_queued = !ws_sweep_has_code(running.sweep) || ws_job_open_count(running.job) == 0;
    if (running.is_queued)
        ws_queue_add(service->queue, running.job);
    service->running[service->running_count++] = running;
    service->running_points += running.sweep->point_count;
    return ws_record_sweep_id(running.record);
}

static sqlite3_int64 enter_checked(ws_service_t *service, const char *owner) {
    const ws_sweep_input_t *input = &service->check.input;
    ws_submission_t entry;
    ws_sweep_input_title(input, entry.title, sizeof entry.title);
    const sqlite3_int64 sweep_id = start_checked(service);
    ws_submissions_enter(service->database, sweep_id, owner, entry.title,
                         (ws_bytes_t){input->bytes, input->length});
    ws_notice(&service->notices, "sweep %lld from %s: %s", sweep_id, owner, entry.title);
    return sweep_id;
}

ws_verdict_t ws_service_submit(ws_service_t *service, uint64_t ticket, const char *owner,
                               ws_bytes_t input, sqlite3_int64 *sweep_id, FILE *text) {
    check_t *check = &service->check;
    if (!check->background) {
        char *copy = ws_alloc(input.length, 1);
        if (input.length > 0)
            memcpy(copy, input.bytes, input.length);
        start_check(check, ticket, 0, (ws_sweep_input_t){copy, input.length});
    }
    if (check->resumed_id || check->ticket != ticket)
        return WS_VERDICT_LATER;
    check->asked_ms = ws_clock_ms();
    if (!is_check_done(check))
        return WS_VERDICT_LATER;

    ws_verdict_t verdict = WS_VERDICT_FAILED;
    if (!check->sweep || !ws_outcomes_have_room(service->database, check->sweep, &check->error)) {
        verdict = WS_VERDICT_BAD_INPUT;
    } else if (!has_room(service, check->sweep->point_count) &&
               !find_running(service, ws_record_find_sweep(service->database, check->sweep))) {
        ws_error_set(&check->error, NULL,
                     "the queue is full; it takes %d sweeps with %d points in all",
                     WS_MAX_RUNNING_SWEEPS, WS_MAX_RUNNING_POINTS);
    } else {
        ws_sweep_print_cautions(text, check->sweep);
        *sweep_id = enter_checked(service, owner);
        if (ws_database_commit_to_disk(service->database, &check->error))
            verdict = WS_VERDICT_DONE;
    }
    if (verdict != WS_VERDICT_DONE)
        fputs(check->error.text, text);
    clear_check(check);
    return verdict;
}

bool ws_service_cancel(ws_service_t *service, sqlite3_int64 sweep_id, const char *by,
                       ws_error_t *error) {
    running_t *running = find_running(service, sweep_id);
    if (running)
        stop(service, running);
    ws_submissions_end(service->database, sweep_id, WS_SWEEP_CANCELLED, NULL);
    ws_notice(&service->notices, "sweep %lld is cancelled by %s", sweep_id, by);
    return ws_database_commit_to_disk(service->database, error);
}

const ws_job_t *ws_service_job(ws_service_t *service, sqlite3_int64 sweep_id) {
    const running_t *running = find_running(service, sweep_id);
    return running && running->is_queued ? running->job : NULL;
}

const char *ws_service_hindrance(ws_service_t *service, sqlite3_int64 sweep_id) {
    const running_t *running = find_running(service, sweep_id);
    if (running)
        return running->is_queued ? NULL : "the coordinator computes its probe";
    for (size_t i = 0; i < service->parked_count; i++)
        if (service->parked[i].sweep_id == sweep_id)
            return service->parked[i].why;
    return NULL;
}

static void end(ws_service_t *service, sqlite3_int64 sweep_id, const char *failure) {
    ws_submissions_end(service->database, sweep_id, failure ? WS_SWEEP_FAILED : WS_SWEEP_DONE,
                       failure);
    ws_notice(&service->notices, "sweep %lld %s%s", sweep_id, failure ? "failed: " : "is done",
              failure ? failure : "");
    // Before a client hears of it. A failure ends the farm's next step.
    ws_error_t ignored;
    ws_database_commit(service->database, &ignored);
}

static void finish_resuming(ws_service_t *service) {
    check_t *check = &service->check;
    ws_submission_t entry;
    if (!ws_submissions_find(service->database, check->resumed_id, &entry) ||
        entry.state != WS_SWEEP_RUNNING)
        return;
    if (!check->sweep && check->error.is_of_this_machine) {
        service->parked = ws_grow(service->parked, service->parked_count, sizeof(parked_t));
        service->parked[service->parked_count++] =
            (parked_t){entry.sweep_id, ws_strdup(check->error.text)};
        ws_notice(&service->notices, "sweep %lld waits: %s", entry.sweep_id, check->error.text);
    } else if (!check->sweep ||
               !ws_outcomes_have_room(service->database, check->sweep, &check->error)) {
        end(service, entry.sweep_id, check->error.text);
    } else if (ws_record_find_sweep(service->database, check->sweep) == entry.sweep_id) {
        ws_notice(&service->notices, "sweep %lld goes on", start_checked(service));
    } else {
        ws_error_t why;
        ws_error_set(&why, NULL, "its model has a new revision, so it starts again as sweep %lld",
                     enter_checked(service, entry.owner));
        end(service, entry.sweep_id, why.text);
    }
}

// After a restart, or when results of a sweep that had ended were discarded.
static void start_resuming(ws_service_t *service) {
    sqlite3_int64 sweep_id = 0;
    while ((sweep_id = ws_submissions_next(service->database, sweep_id, 0)) != 0 &&
           (find_running(service, sweep_id) || ws_service_hindrance(service, sweep_id)))
        continue;
    ws_submission_t entry;
    if (sweep_id == 0 || !ws_submissions_find(service->database, sweep_id, &entry) ||
        !has_room(service, entry.points)) {
        service->next_resume_ms = ws_clock_ms() + RESUME_PERIOD_MS;
        return;
    }
    ws_sweep_input_t input;
    input.bytes = ws_submissions_input(service->database, sweep_id, &input.length);
    start_check(&service->check, 0, sweep_id, input);
}

// A sweep with users' code joins the queue once it has its probes.
static void step_probings(ws_service_t *service) {
    size_t under_way = 0;
    for (size_t i = 0; i < service->running_count; i++)
        under_way += service->running[i].probing != NULL;
    for (size_t i = service->running_count; i-- > 0;) {
        running_t *running = &service->running[i];
        if (!running->is_queued && !running->probing && under_way++ < MOST_PROBINGS)
            running->probing = ws_probing_new(running->sweep);
        if (!running->probing || !ws_probing_is_done(running->probing))
            continue;
        const sqlite3_int64 sweep_id = ws_record_sweep_id(running->record);
        ws_error_t outcome;
        if (!ws_probing_outcome(running->probing, &outcome)) {
            end(service, sweep_id, outcome.text);
            stop(service, running);
            continue;
        }
        if (*outcome.text)
            ws_notice(&service->notices, "warning: sweep %lld: %s", sweep_id, outcome.text);
        ws_probing_destroy(running->probing);
        running->probing = NULL;
        running->is_queued = true;
        ws_queue_add(service->queue, running->job);
    }
}

void ws_service_step(ws_service_t *service) {
    step_probings(service);
    for (size_t i = service->running_count; i-- > 0;) {
        running_t *running = &service->running[i];
        if (!running->is_queued || !ws_queue_has_finished(service->queue, running->job))
            continue;
        ws_error_t failure;
        end(service, ws_record_sweep_id(running->record),
            ws_job_has_no_failure(running->job, &failure) ? NULL : failure.text);
        stop(service, running);
    }
    check_t *check = &service->check;
    if (is_check_done(check) && check->resumed_id)
        finish_resuming(service);
    if (is_check_done(check) && (check->resumed_id || ws_clock_ms() - check->asked_ms > CLAIM_MS))
        clear_check(check);
    if (!check->background && ws_clock_ms() >= service->next_resume_ms)
        start_resuming(service);
}
