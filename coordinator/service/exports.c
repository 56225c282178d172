#include "coordinator/service/exports.h"

#include "common/buffer.h"
#include "common/exit_status.h"
#include "common/memory.h"
#include "common/os/clock.h"
#include "common/text.h"

#include <inttypes.h>
#include <spawn.h>
#include <sys/wait.h>

enum {
    MOST_EXPORTS = 32,
    MOST_LARGE_EXPORTS = 16,
    MOST_LARGE_EXPORTS_OF_A_KEY = 8,
    PULSE_MS = 500,
    // Smaller pages would cost more messages than they gain in time.
    LEAST_PAGE_BYTES = WS_MAX_PAGE_BYTES / 4,
    // Enough for a page on a poor line. A client that comes back later starts again.
    CLAIM_MS = 30000,
};

typedef struct {
    ws_sender_t client;
    ws_message_t heading;
    bool is_large;
    pid_t pid;          // 0 once it has been reaped
    int output, errors; // the process's; `output` is -1 after its end
    int status;
    ws_error_t failure;

    ws_buffer_t page;
    uint64_t offset; // of the page
    bool is_page_sent, is_over;
    int64_t asked_ms;
} export_t;

struct ws_exports {
    char *path;
    ws_gate_t *gate;
    int64_t next_pulse_ms;
    export_t list[MOST_EXPORTS];
    size_t count;
};

ws_exports_t *ws_exports_new(const char *path, ws_gate_t *gate) {
    ws_exports_t *exports = ws_alloc(1, sizeof *exports);
    exports->path = ws_strdup(path);
    exports->gate = gate;
    return exports;
}

static void close_pipe_end(int *descriptor) {
    if (*descriptor >= 0)
        close(*descriptor);
    *descriptor = -1;
}

static void remove_export(ws_exports_t *exports, export_t *export) {
    if (export->pid > 0) {
        kill(export->pid, SIGKILL);
        while (waitpid(export->pid, NULL, 0) < 0 && errno == EINTR)
            continue;
    }
    close_pipe_end(&export->output);
    close_pipe_end(&export->errors);
    ws_buffer_clear(&export->page);
    *export = exports->list[--exports->count];
}

void ws_exports_destroy(ws_exports_t *exports) {
    if (!exports)
        return;
    while (exports->count > 0)
        remove_export(exports, &exports->list[0]);
    free(exports->path);
    free(exports);
}

// Sending shows which connections have closed, and a client passes a pulse over.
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
        export_t *export = &exports->list[i];
        if (export->is_over || now_ms - export->asked_ms > CLAIM_MS ||
            (pulses && !is_connected(exports->gate, &export->client)))
            remove_export(exports, export);
    }
}

bool ws_exports_have_room(const ws_exports_t *exports, const ws_sender_t *client, bool is_large) {
    size_t large = 0, own = 0;
    for (const export_t *other = exports->list; other < exports->list + exports->count; other++) {
        large += other->is_large;
        own += other->is_large && streq(other->client.user_id, client->user_id);
    }
    return exports->count < MOST_EXPORTS &&
           (!is_large || (large < MOST_LARGE_EXPORTS && own < MOST_LARGE_EXPORTS_OF_A_KEY));
}

// Returns an errno.
static int spawn(export_t *export, const char *path, ws_verb_t form, int output, int errors) {
    char sweep_id[24], verb[16];
    snprintf(sweep_id, sizeof sweep_id, "%" PRIu64, export->heading.sweep_id);
    snprintf(verb, sizeof verb, "%d", (int)form);
    const char *const arguments[] = {"wavesweep", "render", "--sweep", sweep_id, "--verb",
                                     verb,        "--",     path,      NULL};
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, errors, STDERR_FILENO);
    const int status = posix_spawn(&export->pid, "/proc/self/exe", &actions, NULL,
                                   (char *const *)arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    export->pid = status == 0 ? export->pid : 0;
    return status;
}

bool ws_exports_start(ws_exports_t *exports, const ws_sender_t *client, const ws_message_t *heading,
                      ws_verb_t form, bool is_large, ws_error_t *error) {
    export_t *export = &exports->list[exports->count++];
    *export = (export_t){
        .client = *client, .heading = *heading, .is_large = is_large, .asked_ms = ws_clock_ms()};
    int output[2] = {-1, -1}, errors[2] = {-1, -1};
    const int status = pipe2(output, O_CLOEXEC) != 0 || pipe2(errors, O_CLOEXEC) != 0
                           ? errno
                           : spawn(export, exports->path, form, output[1], errors[1]);
    close_pipe_end(&output[1]);
    close_pipe_end(&errors[1]);
    export->output = output[0];
    export->errors = errors[0];
    if (status != 0) {
        remove_export(exports, export);
        return ws_fail(error, "the coordinator cannot start the export: %s", strerror(status));
    }
    fcntl(export->output, F_SETFL, O_NONBLOCK);
    fcntl(export->errors, F_SETFL, O_NONBLOCK);
    fcntl(export->output, F_SETPIPE_SZ, WS_MAX_PAGE_BYTES); // without it, it is only slower
    return true;
}

static void read_errors(export_t *export) {
    char text[sizeof export->failure.text];
    for (ssize_t length = 0; (length = read(export->errors, text, sizeof text)) > 0;)
        ws_text_append(export->failure.text, sizeof export->failure.text, "%.*s", (int)length,
                       text);
}

static void fill_page(export_t *export) {
    ws_buffer_t *page = &export->page;
    char bytes[1 << 16];
    while (export->output >= 0 && page->length < WS_MAX_PAGE_BYTES) {
        const ssize_t length =
            read(export->output, bytes, WS_MIN(sizeof bytes, WS_MAX_PAGE_BYTES - page->length));
        if (length < 0)
            break;
        ws_buffer_append(page, bytes, (size_t)length);
        if (length == 0)
            close_pipe_end(&export->output);
    }
    if (export->output < 0 && export->pid > 0 &&
        waitpid(export->pid, &export->status, WNOHANG) == export->pid)
        export->pid = 0;
    read_errors(export);
}

// It takes the place of the pages so far.
static void put_failure(export_t *export, ws_message_t *reply) {
    static const char START[] = "wavesweep: ";
    const char *why = ws_text_trim(export->failure.text);
    if (WIFSIGNALED(export->status))
        ws_error_set(&export->failure, NULL, "the coordinator's export was ended (%s)",
                     strsignal(WTERMSIG(export->status)));
    reply->data = ws_bytes_of_text(WIFSIGNALED(export->status)               ? export->failure.text
                                   : strncmp(why, START, strlen(START)) == 0 ? why + strlen(START)
                                                                             : why);
    reply->total_bytes = reply->data.length;
    reply->verdict = WIFEXITED(export->status) && WEXITSTATUS(export->status) == WS_EXIT_BAD_INPUT
                         ? WS_VERDICT_BAD_INPUT
                         : WS_VERDICT_FAILED;
}

bool ws_exports_answer(ws_exports_t *exports, const ws_message_t *request, ws_message_t *reply) {
    export_t *export = exports->list, *const end = export + exports->count;
    while (export < end && (export->is_over || export->heading.request_id != request->request_id))
        export ++;
    if (export == end)
        return false;
    export->asked_ms = ws_clock_ms();
    if (export->is_page_sent && request->offset == export->offset + export->page.length) {
        export->offset = request->offset;
        export->page.length = 0;
        export->is_page_sent = false;
    }
    if (!export->is_page_sent)
        fill_page(export);
    *reply = export->heading;
    export->is_over = export->pid == 0;
    if (export->is_over && export->status != 0) {
        put_failure(export, reply);
    } else if (export->is_over || export->page.length >= LEAST_PAGE_BYTES) {
        reply->offset = export->offset;
        reply->data = (ws_bytes_t){export->page.bytes, export->page.length};
        // The length is not known before the end, so it only tells that more is to come.
        reply->total_bytes = export->offset + export->page.length + !export->is_over;
        export->is_page_sent = true;
    } else {
        reply->verdict = WS_VERDICT_LATER;
    }
    return true;
}
