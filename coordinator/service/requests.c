#include "coordinator/service/requests.h"

#include "common/memory.h"
#include "coordinator/service/exports.h"
#include "report/shares.h"

enum {
    LISTED_RECENT_SWEEPS = 20,
    // An export of more points is large: of their results, or of their histograms or series.
    MOST_SMALL_RESULTS = 1000,
    MOST_SMALL_DETAILS = 10,
};

struct ws_requests {
    ws_farm_t *farm;
    ws_service_t *service;
    ws_exports_t *exports;
};

// NULL, with a count of 0, unless the sweep is running.
static const ws_exclusion_t *exclusions_of(const ws_requests_t *requests, sqlite3_int64 sweep_id,
                                           size_t *count) {
    const ws_job_t *job = ws_service_job(requests->service, sweep_id);
    *count = 0;
    return job ? ws_queue_exclusions(ws_server_queue(ws_farm_server(requests->farm)), job, count)
               : NULL;
}

// Workers with the same reason share a line.
static void print_exclusions(const ws_requests_t *requests, sqlite3_int64 sweep_id, FILE *to) {
    const char *hindrance = ws_service_hindrance(requests->service, sweep_id);
    if (hindrance)
        fprintf(to, "sweep %lld waits: %s\n", sweep_id, hindrance);
    const char *warning = ws_service_warning(requests->service, sweep_id);
    if (warning)
        fprintf(to, "warning: sweep %lld: %s\n", sweep_id, warning);
    size_t count = 0;
    const ws_exclusion_t *exclusions = exclusions_of(requests, sweep_id, &count);
    for (size_t i = 0; i < count; i++) {
        size_t first = 0;
        while (!streq(exclusions[first].why, exclusions[i].why))
            first++;
        if (first < i)
            continue;
        fprintf(to, "sweep %lld is sat out by", sweep_id);
        for (size_t j = i; j < count; j++)
            if (streq(exclusions[j].why, exclusions[i].why))
                fprintf(to, "%s %s", j > i ? "," : "", exclusions[j].account->machine.text);
        fprintf(to, ": %s\n", exclusions[i].why);
    }
}

static void print_overview(const ws_requests_t *requests, FILE *to) {
    ws_database_t *database = ws_farm_database(requests->farm);
    fprintf(to, "   id  state            points  submitted_utc        owner         sweep\n");
    ws_submission_t entry = {0};
    for (sqlite3_int64 id = 0;
         (id = ws_submissions_next(database, id, LISTED_RECENT_SWEEPS)) != 0 &&
         ws_service_submission(requests->service, id, &entry);) {
        char points[48];
        snprintf(points, sizeof points, "%zu/%zu", entry.ended_points, entry.points);
        fprintf(to, "%5lld  %-9s  %12s  %-19s  %-12s  %s\n", id, ws_sweep_state_name(entry.state),
                points, entry.submitted_utc, entry.owner, entry.title);
    }
    fprintf(to, "\n");
    ws_print_workers(to, ws_queue_ledger(ws_server_queue(ws_farm_server(requests->farm))), false);
    for (sqlite3_int64 id = 0; (id = ws_submissions_next(database, id, 0)) != 0;)
        print_exclusions(requests, id, to);
}

static void print_progress(const ws_requests_t *requests, const ws_submission_t *entry, FILE *to) {
    const ws_ledger_t *ledger = ws_queue_ledger(ws_server_queue(ws_farm_server(requests->farm)));
    size_t workers = 0, exclusion_count = 0;
    for (size_t i = 0; i < ws_ledger_count(ledger); i++)
        workers += ws_ledger_account(ledger, i)->state == WS_WORKING;
    const ws_exclusion_t *exclusions = exclusions_of(requests, entry->sweep_id, &exclusion_count);
    for (size_t i = 0; i < exclusion_count; i++)
        workers -= exclusions[i].account->state == WS_WORKING;
    fprintf(to, "sweep %lld: %s, %zu of %zu points have ended%s%s%s\n", entry->sweep_id,
            ws_sweep_state_name(entry->state), entry->ended_points, entry->points,
            entry->state == WS_SWEEP_RUNNING && workers == 0 ? "; waiting for a worker" : "",
            *entry->failure.text ? "; " : "", entry->failure.text);
    if (entry->state == WS_SWEEP_RUNNING)
        print_exclusions(requests, entry->sweep_id, to);
}

static bool cancel(const ws_requests_t *requests, const char *by, ws_submission_t *entry, FILE *to,
                   ws_error_t *error) {
    if (entry->state == WS_SWEEP_RUNNING) {
        if (!ws_service_cancel(requests->service, entry->sweep_id, by, error))
            return false;
        entry->state = WS_SWEEP_CANCELLED;
    }
    print_progress(requests, entry, to);
    return true;
}

// An export that cannot start yet is asked for again, as are its pages.
static bool start_export(const ws_requests_t *requests, const ws_sender_t *client,
                         const ws_submission_t *entry, ws_verb_t form, ws_message_t *heading,
                         FILE *to, ws_error_t *error) {
    const bool is_large =
        entry->points > (form > WS_VERB_JSON ? MOST_SMALL_DETAILS : MOST_SMALL_RESULTS);
    ws_database_t *database = ws_farm_database(requests->farm);
    bool ok = true;
    if (!ws_service_is_entered(requests->service, entry->sweep_id))
        fputs("waiting until the sweep's points are entered", to);
    else if (!ws_exports_have_room(requests->exports, client, is_large))
        fputs("waiting, since the coordinator is writing as many exports as it takes at once", to);
    else
        ok = ws_database_commit(database, error) &&
             (ws_database_is_put_off(database) ||
              ws_exports_start(requests->exports, client, heading, form, is_large, error));
    heading->verdict = WS_VERDICT_LATER;
    return ok;
}

static void answer_on_sweep(const ws_requests_t *requests, const ws_sender_t *client,
                            const ws_message_t *request, ws_message_t *heading, FILE *to) {
    const sqlite3_int64 sweep_id = (sqlite3_int64)request->sweep_id;
    ws_submission_t entry;
    if (!ws_service_submission(requests->service, sweep_id, &entry)) {
        fprintf(to, sweep_id ? "there is no sweep %lld" : "no sweep has been submitted", sweep_id);
        heading->verdict = WS_VERDICT_BAD_INPUT;
        return;
    }
    heading->sweep_id = (uint64_t)entry.sweep_id;
    heading->sweep_state = entry.state;
    ws_error_t error;
    bool ok = true;
    if (request->verb == WS_VERB_CANCEL)
        ok = cancel(requests, client->holder.name, &entry, to, &error);
    else if (request->verb == WS_VERB_PROGRESS)
        print_progress(requests, &entry, to);
    else
        ok = start_export(requests, client, &entry, (ws_verb_t)request->verb, heading, to, &error);
    heading->sweep_state = entry.state;
    if (ok)
        return;
    heading->verdict = WS_VERDICT_FAILED;
    fputs(error.text, to);
}

// Only an export has several pages. Any other text is for people, who would read no more.
static size_t cut_to_a_page(char *text, size_t length) {
    static const char CUT[] = "\n(the rest is left out)\n";
    if (length <= WS_MAX_PAGE_BYTES)
        return length;
    memcpy(text + WS_MAX_PAGE_BYTES - strlen(CUT), CUT, sizeof CUT);
    return WS_MAX_PAGE_BYTES;
}

static void answer(const ws_requests_t *requests, const ws_sender_t *client,
                   const ws_message_t *request) {
    ws_message_t reply = {.type = WS_REPLY, .request_id = request->request_id};
    char *text = NULL;
    size_t length = 0;
    FILE *to = ws_text_stream_open(&text, &length);
    if (request->verb == WS_VERB_SUBMIT) {
        sqlite3_int64 sweep_id = 0;
        reply.verdict = ws_service_submit(requests->service, request->request_id,
                                          client->holder.name, request->data, &sweep_id, to);
        reply.sweep_id = (uint64_t)sweep_id;
    } else if (request->verb == WS_VERB_OVERVIEW) {
        print_overview(requests, to);
    } else {
        answer_on_sweep(requests, client, request, &reply, to);
    }
    ws_text_stream_close(to);
    reply.total_bytes = cut_to_a_page(text, length);
    reply.data = (ws_bytes_t){text, reply.total_bytes};
    ws_gate_send(ws_farm_gate(requests->farm), client, &reply);
    free(text);
}

static void handle(void *context, const ws_sender_t *client, const ws_message_t *request) {
    const ws_requests_t *requests = context;
    ws_message_t page;
    if (ws_exports_answer(requests->exports, request, &page))
        ws_gate_send(ws_farm_gate(requests->farm), client, &page);
    else
        answer(requests, client, request);
}

ws_requests_t *ws_requests_new(ws_farm_t *farm, ws_service_t *service, const char *path) {
    ws_requests_t *requests = ws_alloc(1, sizeof *requests);
    *requests = (ws_requests_t){farm, service, ws_exports_new(path, ws_farm_gate(farm))};
    ws_server_take_requests(ws_farm_server(farm), handle, requests);
    return requests;
}

void ws_requests_tidy(ws_requests_t *requests) {
    ws_exports_tidy(requests->exports);
}

void ws_requests_destroy(ws_requests_t *requests) {
    if (!requests)
        return;
    ws_server_take_requests(ws_farm_server(requests->farm), NULL, NULL);
    ws_exports_destroy(requests->exports);
    free(requests);
}
