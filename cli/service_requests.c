#include "cli/service_requests.h"

#include "cli/render.h"
#include "cli/shares.h"
#include "common/memory.h"

enum { KEPT_REPLIES = 4, LISTED_RECENT_SWEEPS = 20 };

typedef struct {
    ws_message_t heading;
    char *text;
} reply_t;

struct ws_requests {
    ws_farm_t *farm;
    ws_service_t *service;
    reply_t kept[KEPT_REPLIES]; // those of several pages, until the last is fetched
    size_t next_kept;
};

// NULL, with a count of 0, unless the sweep is running.
static const ws_excuse_t *excuses_of(const ws_requests_t *requests, sqlite3_int64 sweep_id,
                                     size_t *count) {
    const ws_job_t *job = ws_service_job(requests->service, sweep_id);
    *count = 0;
    return job ? ws_queue_excuses(ws_server_queue(ws_farm_server(requests->farm)), job, count)
               : NULL;
}

// Workers with the same reason share a line.
static void print_excuses(const ws_requests_t *requests, sqlite3_int64 sweep_id, FILE *to) {
    const char *hindrance = ws_service_hindrance(requests->service, sweep_id);
    if (hindrance)
        fprintf(to, "sweep %lld waits: %s\n", sweep_id, hindrance);
    size_t count = 0;
    const ws_excuse_t *excuses = excuses_of(requests, sweep_id, &count);
    for (size_t i = 0; i < count; i++) {
        size_t first = 0;
        while (!streq(excuses[first].why, excuses[i].why))
            first++;
        if (first < i)
            continue;
        fprintf(to, "sweep %lld is sat out by", sweep_id);
        for (size_t j = i; j < count; j++)
            if (streq(excuses[j].why, excuses[i].why))
                fprintf(to, "%s %s", j > i ? "," : "", excuses[j].account->machine.text);
        fprintf(to, ": %s\n", excuses[i].why);
    }
}

static void print_overview(const ws_requests_t *requests, FILE *to) {
    ws_database_t *database = ws_farm_database(requests->farm);
    fprintf(to, "   id  state            points  submitted_utc        owner         sweep\n");
    ws_submission_t entry = {0};
    for (sqlite3_int64 id = 0;
         (id = ws_submissions_next(database, id, LISTED_RECENT_SWEEPS)) != 0 &&
         ws_submissions_find(database, id, &entry);) {
        char points[48];
        snprintf(points, sizeof points, "%zu/%zu", entry.ended_points, entry.points);
        fprintf(to, "%5lld  %-9s  %12s  %-19s  %-12s  %s\n", id, ws_sweep_state_name(entry.state),
                points, entry.submitted_utc, entry.owner, entry.title);
    }
    fprintf(to, "\n");
    ws_print_workers(to, ws_queue_ledger(ws_server_queue(ws_farm_server(requests->farm))), false);
    for (sqlite3_int64 id = 0; (id = ws_submissions_next(database, id, 0)) != 0;)
        print_excuses(requests, id, to);
}

static void print_progress(const ws_requests_t *requests, const ws_submission_t *entry, FILE *to) {
    const ws_ledger_t *ledger = ws_queue_ledger(ws_server_queue(ws_farm_server(requests->farm)));
    size_t workers = 0, excuse_count = 0;
    for (size_t i = 0; i < ws_ledger_count(ledger); i++)
        workers += ws_ledger_account(ledger, i)->standing == WS_WORKING;
    const ws_excuse_t *excuses = excuses_of(requests, entry->sweep_id, &excuse_count);
    for (size_t i = 0; i < excuse_count; i++)
        workers -= excuses[i].account->standing == WS_WORKING;
    fprintf(to, "sweep %lld: %s, %zu of %zu points have ended%s%s%s\n", entry->sweep_id,
            ws_sweep_state_name(entry->state), entry->ended_points, entry->points,
            entry->state == WS_SWEEP_RUNNING && workers == 0 ? "; waiting for a worker" : "",
            *entry->failure.text ? "; " : "", entry->failure.text);
    if (entry->state == WS_SWEEP_RUNNING)
        print_excuses(requests, entry->sweep_id, to);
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

static ws_verdict_t answer_on_sweep(const ws_requests_t *requests, const ws_sender_t *client,
                                    const ws_message_t *request, ws_message_t *heading, FILE *to) {
    ws_database_t *database = ws_farm_database(requests->farm);
    const sqlite3_int64 sweep_id = (sqlite3_int64)request->sweep_id;
    ws_submission_t entry;
    if (!ws_submissions_find(database, sweep_id, &entry)) {
        fprintf(to, sweep_id ? "there is no sweep %lld" : "no sweep has been submitted", sweep_id);
        return WS_VERDICT_BAD_INPUT;
    }
    ws_error_t error;
    bool ok = true;
    if (request->verb == WS_VERB_CANCEL)
        ok = cancel(requests, client->holder.name, &entry, to, &error);
    else if (request->verb == WS_VERB_PROGRESS)
        print_progress(requests, &entry, to);
    else
        ok = ws_render(to, database,
                       &(ws_selection_t){.sweep_ids = &entry.sweep_id, .sweep_count = 1},
                       (ws_verb_t)request->verb, &error);
    if (!ok) {
        rewind(to);
        fputs(error.text, to);
    }
    heading->sweep_id = (uint64_t)entry.sweep_id;
    heading->sweep_state = entry.state;
    if (ok)
        return WS_VERDICT_DONE;
    return ws_database_is_ok(database, &error) ? WS_VERDICT_BAD_INPUT : WS_VERDICT_FAILED;
}

static reply_t answer(const ws_requests_t *requests, const ws_sender_t *client,
                      const ws_message_t *request) {
    reply_t reply = {.heading = {.type = WS_REPLY, .request_id = request->request_id}};
    size_t length = 0;
    FILE *to = ws_text_stream_open(&reply.text, &length);
    if (request->verb == WS_VERB_SUBMIT) {
        sqlite3_int64 sweep_id = 0;
        reply.heading.verdict =
            ws_service_submit(requests->service, request->request_id, client->holder.name,
                              request->data, &sweep_id, to);
        reply.heading.sweep_id = (uint64_t)sweep_id;
    } else if (request->verb == WS_VERB_OVERVIEW) {
        print_overview(requests, to);
    } else {
        reply.heading.verdict = answer_on_sweep(requests, client, request, &reply.heading, to);
    }
    ws_text_stream_close(to);
    reply.heading.total_bytes = length;
    return reply;
}

// Releases the text with its last page.
static void send_page(const ws_requests_t *requests, const ws_sender_t *client, reply_t *reply,
                      uint64_t offset) {
    ws_message_t page = reply->heading;
    page.offset = offset;
    page.data = (ws_bytes_t){reply->text + offset,
                             WS_MIN(page.total_bytes - offset, (uint64_t)WS_MAX_PAGE_BYTES)};
    ws_gate_send(ws_farm_gate(requests->farm), client, &page);
    if (offset + page.data.length < page.total_bytes)
        return;
    free(reply->text);
    reply->text = NULL;
}

static void handle(void *context, const ws_sender_t *client, const ws_message_t *request) {
    ws_requests_t *requests = context;
    for (reply_t *kept = requests->kept; kept < requests->kept + KEPT_REPLIES; kept++)
        if (kept->text && kept->heading.request_id == request->request_id &&
            request->offset < kept->heading.total_bytes) {
            send_page(requests, client, kept, request->offset);
            return;
        }
    reply_t reply = answer(requests, client, request);
    send_page(requests, client, &reply, 0);
    if (!reply.text)
        return;
    reply_t *kept = &requests->kept[requests->next_kept++ % KEPT_REPLIES];
    free(kept->text);
    *kept = reply;
}

ws_requests_t *ws_requests_new(ws_farm_t *farm, ws_service_t *service) {
    ws_requests_t *requests = ws_alloc(1, sizeof *requests);
    requests->farm = farm;
    requests->service = service;
    ws_server_take_requests(ws_farm_server(farm), handle, requests);
    return requests;
}

void ws_requests_destroy(ws_requests_t *requests) {
    if (!requests)
        return;
    ws_server_take_requests(ws_farm_server(requests->farm), NULL, NULL);
    for (size_t i = 0; i < KEPT_REPLIES; i++)
        free(requests->kept[i].text);
    free(requests);
}
