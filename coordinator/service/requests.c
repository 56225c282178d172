#include "coordinator/service/requests.h"

#include "common/memory.h"

// An export counts as large above so many points: of results, or of histograms or series.
enum { MOST_SMALL_RESULTS = 1000, MOST_SMALL_DETAILS = 10 };

struct ws_requests {
    ws_farm_t *farm;
    ws_service_t *service;
    ws_exports_t *exports;
    void (*print_status)(FILE *to, const ws_farm_status_t *status, bool is_overview);
};

// One request, and its reply as it is being made.
typedef struct {
    const ws_sender_t *client;
    const ws_message_t *request;
    ws_request_options_t options;
    ws_message_t reply;
    ws_buffer_t data;
} exchange_t;

// Only an export has several pages. Any other text is for people, who would read no more.
static void put_text(exchange_t *exchange, ws_verdict_t verdict, const char *text) {
    static const char CUT[] = "\n(the rest is left out)\n";
    const bool fits = strlen(text) <= WS_MAX_PAGE_BYTES;
    ws_buffer_append(&exchange->data, text, fits ? strlen(text) : WS_MAX_PAGE_BYTES - strlen(CUT));
    ws_buffer_append(&exchange->data, CUT, fits ? 0 : strlen(CUT));
    exchange->reply.verdict = verdict;
}

// Clears the status.
static void put_status(const ws_requests_t *requests, exchange_t *exchange,
                       ws_farm_status_t *status) {
    if (exchange->options.reads_status) {
        ws_farm_status_encode(status, &exchange->data);
    } else {
        char *text = NULL;
        size_t length = 0;
        FILE *to = ws_text_stream_open(&text, &length);
        requests->print_status(to, status, exchange->request->verb == WS_VERB_OVERVIEW);
        ws_text_stream_close(to);
        put_text(exchange, WS_VERDICT_DONE, text);
        free(text);
    }
    ws_farm_status_clear(status);
}

static void submit(const ws_requests_t *requests, exchange_t *exchange) {
    ws_accepted_sweep_t accepted = {0};
    ws_error_t why = {.text = ""};
    const ws_verdict_t verdict =
        ws_service_submit(requests->service, exchange->request->request_id,
                          exchange->client->holder.name, exchange->request->data, &accepted, &why);
    put_text(exchange, verdict, verdict == WS_VERDICT_DONE ? accepted.warnings : why.text);
    exchange->reply.sweep_id = accepted.sweep_id;
    free(accepted.warnings);
}

// The client asks again, both for an export that cannot start yet and for the pages of one that
// has.
static void start_export(const ws_requests_t *requests, exchange_t *exchange,
                         const ws_submission_t *entry) {
    const ws_export_settings_t settings = {.sweep_id = (uint64_t)entry->sweep_id,
                                           .form = (ws_verb_t)exchange->request->verb,
                                           .table_columns = exchange->options.table_columns};
    const bool is_large =
        entry->points > (settings.form > WS_VERB_JSON ? MOST_SMALL_DETAILS : MOST_SMALL_RESULTS);
    ws_database_t *database = ws_farm_database(requests->farm);
    ws_error_t error;
    if (!ws_service_is_entered(requests->service, entry->sweep_id))
        put_text(exchange, WS_VERDICT_LATER, "waiting until the sweep's points are entered");
    else if (!ws_exports_have_room(requests->exports, exchange->client, is_large))
        put_text(exchange, WS_VERDICT_LATER,
                 "waiting, since the coordinator is writing as many exports as it takes at once");
    else if (ws_database_commit(database, &error) &&
             (ws_database_is_put_off(database) ||
              ws_exports_start(requests->exports, exchange->client, &exchange->reply, &settings,
                               is_large, &error)))
        exchange->reply.verdict = WS_VERDICT_LATER;
    else
        put_text(exchange, WS_VERDICT_FAILED, error.text);
}

static void answer_on_sweep(const ws_requests_t *requests, exchange_t *exchange) {
    const sqlite3_int64 asked_id = (sqlite3_int64)exchange->request->sweep_id;
    const uint64_t verb = exchange->request->verb;
    ws_submission_t entry;
    ws_error_t error;
    if (!ws_service_submission(requests->service, asked_id, &entry)) {
        ws_error_set(&error, NULL,
                     asked_id ? "there is no sweep %lld" : "no sweep has been submitted", asked_id);
        put_text(exchange, WS_VERDICT_BAD_INPUT, error.text);
        return;
    }
    exchange->reply.sweep_id = (uint64_t)entry.sweep_id;
    exchange->reply.sweep_state = entry.state;
    if (verb != WS_VERB_CANCEL && verb != WS_VERB_PROGRESS) {
        start_export(requests, exchange, &entry);
        return;
    }
    if (verb == WS_VERB_CANCEL && entry.state == WS_SWEEP_RUNNING) {
        if (!ws_service_cancel(requests->service, entry.sweep_id, exchange->client->holder.name,
                               &error)) {
            put_text(exchange, WS_VERDICT_FAILED, error.text);
            return;
        }
        exchange->reply.sweep_state = WS_SWEEP_CANCELLED;
    }
    ws_farm_status_t status = ws_service_sweep_status(requests->service, entry.sweep_id);
    put_status(requests, exchange, &status);
}

static void answer(const ws_requests_t *requests, exchange_t *exchange) {
    if (exchange->request->verb >= WS_VERB_COUNT) {
        put_text(exchange, WS_VERDICT_FAILED,
                 "the coordinator is too old for this request; upgrade it first");
    } else if (exchange->request->verb == WS_VERB_SUBMIT) {
        submit(requests, exchange);
    } else if (!ws_request_options_decode(exchange->request->data, &exchange->options)) {
        put_text(exchange, WS_VERDICT_BAD_INPUT, "the request's options are malformed");
    } else if (exchange->request->verb == WS_VERB_OVERVIEW) {
        ws_farm_status_t status = ws_service_farm_status(requests->service);
        put_status(requests, exchange, &status);
    } else {
        answer_on_sweep(requests, exchange);
    }
    exchange->reply.total_bytes = exchange->data.length;
    exchange->reply.data = (ws_bytes_t){exchange->data.bytes, exchange->data.length};
}

static void handle(void *context, const ws_sender_t *client, const ws_message_t *request) {
    const ws_requests_t *requests = context;
    exchange_t exchange = {.client = client,
                           .request = request,
                           .reply = {.type = WS_REPLY, .request_id = request->request_id}};
    if (!ws_exports_answer(requests->exports, request, &exchange.reply))
        answer(requests, &exchange);
    ws_gate_send(ws_farm_gate(requests->farm), client, &exchange.reply);
    ws_buffer_clear(&exchange.data);
}

ws_requests_t *ws_requests_new(ws_farm_t *farm, ws_service_t *service,
                               const ws_requests_settings_t *settings) {
    ws_requests_t *requests = ws_alloc(1, sizeof *requests);
    *requests =
        (ws_requests_t){farm, service, ws_exports_new(settings->exporter, ws_farm_gate(farm)),
                        settings->print_status};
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
