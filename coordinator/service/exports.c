#include "coordinator/service/exports.h"

#include "common/buffer.h"
#include "common/exit_status.h"
#include "common/memory.h"
#include "common/os/clock.h"
#include "common/os/descriptors.h"
#include "common/os/pipe.h"
#include "common/text.h"

enum {
    MOST_EXPORTS = 32,
    MOST_LARGE_EXPORTS = 16,
    MOST_LARGE_EXPORTS_PER_KEY = 8,
    PULSE_MS = 500,
    // Sending smaller pages would cost more messages than it saves time.
    LEAST_PAGE_BYTES = WS_MAX_PAGE_BYTES / 4,
    // Long enough to send a page on a poor line. A client that comes back later starts again.
    CLIENT_SILENCE_MS = 30000,
};

typedef struct {
    ws_sender_t client;
    ws_message_t heading;
    bool is_large;
    ws_pid_t child;     // 0 once it has been reaped
    int output, errors; // pipes from the child; `output` is -1 after its end
    ws_process_end_t end;
    ws_error_t failure;

    ws_buffer_t page;
    uint64_t offset; // of the page
    bool is_page_sent, is_over;
    int64_t asked_ms;
} export_t;

struct ws_exports {
    ws_exporter_t exporter;
    ws_gate_t *gate;
    int64_t next_pulse_ms;
    export_t list[MOST_EXPORTS];
    size_t count;
};

ws_exports_t *ws_exports_new(ws_exporter_t exporter, ws_gate_t *gate) {
    ws_exports_t *exports = ws_alloc(1, sizeof *exports);
    exports->exporter = exporter;
    exports->gate = gate;
    return exports;
}

static void remove_export(ws_exports_t *exports, export_t *item) {
    if (item->child != 0) {
        ws_process_signal(item->child, WS_PROCESS_KILL);
        ws_process_reap(item->child);
    }
    ws_descriptor_close(&item->output);
    ws_descriptor_close(&item->errors);
    ws_buffer_clear(&item->page);
    *item = exports->list[--exports->count];
}

void ws_exports_destroy(ws_exports_t *exports) {
    if (!exports)
        return;
    while (exports->count > 0)
        remove_export(exports, &exports->list[0]);
    free(exports);
}

// Only sending reveals that a connection has closed. A client ignores the pulse.
static bool is_connected(ws_gate_t *gate, const ws_sender_t *client) {
    return ws_gate_still_admits(gate, client) &&
           ws_gate_send(gate, client, &(ws_message_t){.type = WS_PULSE});
}

void ws_exports_tidy(ws_exports_t *exports) {
    const int64_t now_ms = ws_clock_ms();
    const bool pulses = now_ms >= exports->next_pulse_ms;
    if (pulses)
        exports->next_pulse_ms = now_ms + PULSE_MS;
    for (size_t i = exports->count; i-- > 0;) {
        export_t *item = &exports->list[i];
        if (item->is_over || now_ms - item->asked_ms > CLIENT_SILENCE_MS ||
            (pulses && !is_connected(exports->gate, &item->client)))
            remove_export(exports, item);
    }
}

bool ws_exports_have_room(const ws_exports_t *exports, const ws_sender_t *client, bool is_large) {
    size_t large = 0, own = 0;
    for (const export_t *other = exports->list; other < exports->list + exports->count; other++) {
        large += other->is_large;
        own += other->is_large && streq(other->client.user_id, client->user_id);
    }
    return exports->count < MOST_EXPORTS &&
           (!is_large || (large < MOST_LARGE_EXPORTS && own < MOST_LARGE_EXPORTS_PER_KEY));
}

bool ws_exports_start(ws_exports_t *exports, const ws_sender_t *client, const ws_message_t *heading,
                      const ws_export_settings_t *settings, bool is_large, ws_error_t *error) {
    export_t *item = &exports->list[exports->count++];
    *item = (export_t){
        .client = *client, .heading = *heading, .is_large = is_large, .asked_ms = ws_clock_ms()};
    ws_pipe_t output = {-1, -1}, errors = {-1, -1};
    if (ws_pipe_open(&output, WS_MAX_PAGE_BYTES) && ws_pipe_open(&errors, 0))
        item->child =
            exports->exporter.start(exports->exporter.context, settings,
                                    (int[]){WS_STDIN, output.writing_end, errors.writing_end});
    ws_descriptor_close(&output.writing_end);
    ws_descriptor_close(&errors.writing_end);
    item->output = output.reading_end;
    item->errors = errors.reading_end;
    if (item->child != 0)
        return true;
    ws_error_set(error, NULL, "the coordinator cannot start the export: %s", strerror(errno));
    remove_export(exports, item);
    return false;
}

static void read_errors(export_t *item) {
    char text[sizeof item->failure.text];
    for (ptrdiff_t length = 0; (length = ws_pipe_read(item->errors, text, sizeof text)) > 0;)
        ws_text_append(item->failure.text, sizeof item->failure.text, "%.*s", (int)length, text);
}

static void fill_page(export_t *item) {
    ws_buffer_t *page = &item->page;
    char bytes[1 << 16];
    while (item->output >= 0 && page->length < WS_MAX_PAGE_BYTES) {
        const ptrdiff_t length = ws_pipe_read(
            item->output, bytes, WS_MIN(sizeof bytes, WS_MAX_PAGE_BYTES - page->length));
        if (length < 0)
            break;
        ws_buffer_append(page, bytes, (size_t)length);
        if (length == 0)
            ws_descriptor_close(&item->output);
    }
    if (item->output < 0 && item->child != 0 && ws_process_try_reap(item->child, &item->end))
        item->child = 0;
    read_errors(item);
}

// The reply has the offset 0, so the client replaces the pages so far with the reason.
static void put_failure(export_t *item, ws_message_t *reply) {
    static const char PROGRAM[] = "wavesweep: ";
    if (item->end.signal_name)
        ws_error_set(&item->failure, NULL, "the coordinator's export was ended (%s)",
                     item->end.signal_name);
    const char *why = ws_text_trim(item->failure.text);
    why += strncmp(why, PROGRAM, strlen(PROGRAM)) == 0 ? strlen(PROGRAM) : 0;
    reply->data = ws_bytes_of_text(why);
    reply->total_bytes = reply->data.length;
    reply->verdict =
        item->end.exit_status == WS_EXIT_BAD_INPUT ? WS_VERDICT_BAD_INPUT : WS_VERDICT_FAILED;
}

bool ws_exports_answer(ws_exports_t *exports, const ws_message_t *request, ws_message_t *reply) {
    export_t *item = exports->list, *const end = item + exports->count;
    while (item < end && (item->is_over || item->heading.request_id != request->request_id))
        item++;
    if (item == end)
        return false;
    item->asked_ms = ws_clock_ms();
    if (item->is_page_sent && request->offset == item->offset + item->page.length) {
        item->offset = request->offset;
        item->page.length = 0;
        item->is_page_sent = false;
    }
    if (!item->is_page_sent)
        fill_page(item);
    *reply = item->heading;
    item->is_over = item->child == 0;
    if (item->is_over && !ws_process_has_succeeded(&item->end)) {
        put_failure(item, reply);
    } else if (item->is_over || item->page.length >= LEAST_PAGE_BYTES) {
        reply->offset = item->offset;
        reply->data = (ws_bytes_t){item->page.bytes, item->page.length};
        // The length is not known before the end, so it only tells that more is to come.
        reply->total_bytes = item->offset + item->page.length + !item->is_over;
        item->is_page_sent = true;
    } else {
        reply->verdict = WS_VERDICT_LATER;
    }
    return true;
}
