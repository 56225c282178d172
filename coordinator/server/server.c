#include "coordinator/server/server.h"

#include "bridge/code.h"
#include "common/memory.h"
#include "common/os/clock.h"
#include "common/text.h"
#include "coordinator/server/lease_messages.h"
#include "coordinator/server/referee.h"
#include "coordinator/server/updates/offers.h"
#include "coordinator/store/catalog.h"
#include "coordinator/store/contributions.h"
#include "protocol/shared_states.h"

#include <inttypes.h>

enum {
    // A step takes messages only up to this count and this time, so that a flood of them cannot
    // keep the queue from its tick.
    MESSAGES_PER_STEP = 256,
    MESSAGES_MS = 50,
    // Every worker gets a pulse this often, so that it knows the coordinator to be alive.
    PULSE_MS = 500,
    // Bounds the copies of input files that wait in the sockets when a whole farm asks for one.
    FILE_BYTES_PER_PULSE = 16 << 20,
    // A machine that has worked on a sweep of the last days is still listed after a restart.
    REMEMBERED_DAYS = 14,
};

static const char SHUT_OUT[] =
    "shut out: this machine computed a block wrongly; check its memory, cooling and clock rate";

// A worker's connection.
typedef struct {
    ws_sender_t sender;
    ws_join_request_t join;
    ws_lacking_models_t lacking;
    ws_roster_entry_t *entry;
    ws_queue_worker_t *queue_worker;
    ws_shared_states_t *shared_states; // or NULL
    ws_hash_t last_file;               // that it was sent
    int64_t last_file_ms;
} peer_t;

struct ws_server {
    ws_server_config_t config;
    ws_queue_t *queue;
    ws_seed_table_t *table;
    ws_referee_t *referee;
    ws_offers_t *offers;
    ws_model_check_t *model_check;
    ws_roster_t *roster;
    zhashx_t *peers; // by connection
    int64_t next_pulse_ms;
    size_t file_bytes;       // sent since the last pulse
    ws_error_t last_refusal; // a worker that keeps trying is reported once
    ws_request_fn *handle_request;
    void *request_context;
};

static bool send_to(const ws_server_t *server, const peer_t *peer, const ws_message_t *message) {
    return ws_gate_send(server->config.gate, &peer->sender, message);
}

typedef struct {
    const ws_server_t *server;
    const peer_t *peer;
} route_t;

static void send_along(void *context, const ws_message_t *message) {
    const route_t *route = context;
    const ws_message_t sent = ws_shared_states_put(route->peer->shared_states, message);
    if (!send_to(route->server, route->peer, &sent))
        ws_shared_states_release(route->peer->shared_states, &sent);
}

static void lend(void *context, void *handle, const ws_lease_t *lease) {
    const ws_server_t *server = context;
    ws_lease_send(lease, server->table, ws_clock_us(), send_along, &(route_t){server, handle});
}

static void wrap_up(void *context, void *handle, uint64_t lease_id) {
    send_to(context, handle, &(ws_message_t){.type = WS_WRAP_UP, .lease_id = lease_id});
}

static void recall(void *context, void *handle, uint64_t lease_id) {
    send_to(context, handle, &(ws_message_t){.type = WS_RECALL, .lease_id = lease_id});
}

static void destroy_peer(const ws_server_t *server, peer_t *peer) {
    if (peer->entry)
        ws_roster_leave(server->roster, peer->entry, peer->sender.is_local, ws_clock_ms());
    ws_shared_states_destroy(peer->shared_states);
    free(peer->lacking.models);
    free(peer);
}

static void note_refusal(const peer_t *peer, const char *why) {
    if (peer->entry)
        snprintf(peer->entry->note.text, sizeof peer->entry->note.text, "%s", why);
}

static void forget(void *context, void *handle, ws_leave_reason_t reason) {
    ws_server_t *server = context;
    peer_t *peer = handle;
    if (reason == WS_WAS_WRONG) {
        ws_gate_refuse(server->config.gate, &peer->sender, true, SHUT_OUT);
        note_refusal(peer, SHUT_OUT);
    }
    if (reason == WS_FELL_SILENT)
        ws_notice(&server->config.notices, "%s does not answer; its blocks go to others",
                  peer->join.machine.text);
    zhashx_delete(server->peers, peer->sender.connection);
    destroy_peer(server, peer);
}

static void ask_referee(void *context, const ws_point_t *point, uint64_t block,
                        const ws_piece_t *piece) {
    ws_server_t *server = context;
    server->referee = ws_referee_new(point, block, piece);
}

static void discard(void *context, const char *machine, const ws_point_t *point, uint64_t block) {
    ws_server_t *server = context;
    const ws_attachment_t *code = ws_point_code(point);
    if (code) {
        ws_notice(&server->config.notices,
                  "warning: a worker on %s computed a block of %s differently from the others, and "
                  "sits the sweep out; that machine's part in it is computed again",
                  machine, ws_code_name(code));
        ws_contributions_discard_code(server->config.database, machine, ws_attachment_hash(code));
        return;
    }
    ws_notice(&server->config.notices,
              "warning: a worker on %s computed a block wrongly (%s, block %" PRIu64
              ") and is shut out; all that depends on that machine is computed again",
              machine, point->model->name, block);
    ws_contributions_discard(server->config.database, machine);
}

static void remember_machine(void *roster, const char *machine) {
    if (strncmp(machine, "local/", strlen("local/")) != 0)
        ws_roster_remember(roster, machine);
}

ws_server_t *ws_server_new(const ws_server_config_t *config) {
    ws_server_t *server = ws_alloc(1, sizeof *server);
    server->config = *config;
    server->queue =
        ws_queue_new(ws_wire_random(), (ws_queue_actions_t){server, lend, recall, wrap_up, forget,
                                                            ask_referee, discard});
    server->table = ws_seed_table_new();
    server->peers = zhashx_new();
    server->offers = ws_offers_new(config->key_path, config->notices);
    server->model_check = ws_model_check_new(config->models);
    server->roster = ws_roster_new();
    ws_catalog_each_recent_machine(config->database, REMEMBERED_DAYS, remember_machine,
                                   server->roster);
    return server;
}

void ws_server_destroy(ws_server_t *server) {
    if (!server)
        return;
    ws_referee_destroy(server->referee);
    ws_queue_destroy(server->queue);
    ws_seed_table_destroy(server->table);
    zhashx_destroy(&server->peers);
    ws_offers_destroy(server->offers);
    ws_model_check_destroy(server->model_check);
    ws_roster_destroy(server->roster);
    free(server);
}

ws_queue_t *ws_server_queue(const ws_server_t *server) {
    return server->queue;
}

const ws_roster_t *ws_server_roster(const ws_server_t *server) {
    return server->roster;
}

void ws_server_take_requests(ws_server_t *server, ws_request_fn *handle, void *context) {
    server->handle_request = handle;
    server->request_context = context;
}

// A worker chooses its id, so the key is mixed in: none can pose as the holder of another key.
static uint64_t worker_id_of(const char *user_id, uint64_t chosen_id) {
    const ws_hash_t key_hash = ws_hash(NULL, user_id, strlen(user_id));
    const ws_hash_t hash = ws_hash(&key_hash, &chosen_id, sizeof chosen_id);
    uint64_t id = 0;
    memcpy(&id, &hash, sizeof id);
    return id;
}

void ws_server_remove_dead_worker(ws_server_t *server, ws_pid_t pid, bool has_crashed) {
    ws_queue_leave(server->queue, worker_id_of("", (uint64_t)pid),
                   has_crashed ? WS_CRASHED : WS_DIED);
}

// Enters the worker in the roster even if it is unfit, so that `status` can say why.
static bool check_hello(const ws_server_t *server, peer_t *peer, const ws_message_t *hello,
                        const char *name, ws_error_t *error) {
    if (!ws_name_check(name, error))
        return false;
    char *listing = ws_bytes_to_line(hello->text);
    const bool ok = ws_model_check_worker(server->model_check, listing, &peer->lacking, error);
    free(listing);
    peer->join.lacking = peer->lacking.models;
    peer->join.lacking_count = peer->lacking.count;
    peer->entry = ws_roster_enter(server->roster, &peer->join, hello);
    return ok;
}

static void welcome(const ws_server_t *server, const peer_t *peer) {
    ws_remark_t note = {""};
    if (peer->lacking.count > 0)
        snprintf(note.text, sizeof note.text, "sitting out some sweeps: %s",
                 peer->entry->sits_out.text);
    send_to(server, peer, &(ws_message_t){.type = WS_PULSE, .note = ws_bytes_of_text(note.text)});
    if (!peer->sender.is_local)
        ws_notice(&server->config.notices, "%s joined with %zu thread%s%s%s",
                  peer->join.machine.text, peer->join.threads, peer->join.threads == 1 ? "" : "s",
                  *note.text ? ", " : "", note.text);
}

static void turn_away(ws_server_t *server, peer_t *peer, bool is_final, const char *why) {
    ws_gate_refuse(server->config.gate, &peer->sender, is_final, why);
    ws_error_t refusal;
    ws_error_set(&refusal, NULL, "refused %s: %s", peer->join.machine.text, why);
    if (!streq(refusal.text, server->last_refusal.text))
        ws_notice(&server->config.notices, "%s", refusal.text);
    server->last_refusal = refusal;
    note_refusal(peer, why);
    destroy_peer(server, peer);
}

static void admit(ws_server_t *server, const ws_sender_t *sender, const ws_message_t *hello) {
    peer_t *peer = ws_alloc(1, sizeof *peer);
    *peer = (peer_t){.sender = *sender,
                     .join = {.worker_id = worker_id_of(sender->user_id, hello->worker_id),
                              .threads = hello->threads,
                              .is_resting = hello->is_resting,
                              .is_local = sender->is_local}};
    ws_machine_t *machine = &peer->join.machine;
    char *name = ws_bytes_to_line(hello->name);
    snprintf(machine->text, sizeof machine->text, "%s/%s", sender->holder.name, name);
    ws_error_t why;
    const bool is_fit = check_hello(server, peer, hello, name, &why);
    free(name);
    if (!is_fit) {
        turn_away(server, peer, false, why.text);
    } else if (ws_queue_shuts_out(server->queue, &peer->join)) {
        turn_away(server, peer, true, SHUT_OUT);
    } else if (!(peer->queue_worker = ws_queue_join(server->queue, &peer->join, peer))) {
        turn_away(server, peer, false, "the coordinator has as many workers as it can take");
    } else {
        if (sender->is_local) // its id is that of its process
            peer->shared_states =
                ws_shared_states_open((ws_pid_t)hello->worker_id, hello->shared_states);
        zhashx_insert(server->peers, sender->connection, peer);
        welcome(server, peer);
    }
}

static void take_failure(ws_server_t *server, const peer_t *peer, const ws_message_t *failure) {
    char *text =
        ws_text_indent(failure->text.length ? failure->text.bytes : "", failure->text.length);
    const int headline = (int)WS_MIN(strcspn(text, "\n"), 500);
    ws_error_t why;
    ws_error_set(&why, NULL, "%.*s (block %" PRIu64 ", on %s)%s",
                 headline - (headline > 0 && text[headline - 1] == ':'), text, failure->first_block,
                 peer->join.machine.text, text + strcspn(text, "\n"));
    ws_queue_failure(server->queue, peer->queue_worker, failure->lease_id, failure->first_block,
                     why.text);
    free(text);
}

static void take_decline(ws_server_t *server, const peer_t *peer, const ws_message_t *decline) {
    char *why = ws_text_indent(decline->text.length ? decline->text.bytes : "",
                               WS_MIN(decline->text.length, sizeof(ws_error_t)));
    if (ws_queue_decline(server->queue, peer->queue_worker, decline->lease_id, why))
        ws_notice(&server->config.notices, "%s sits the sweep out: %s", peer->join.machine.text,
                  why);
    free(why);
}

// Takes a part of a piece's result, or its end.
static void take_state(ws_server_t *server, const peer_t *peer, ws_message_t message) {
    if (!ws_shared_states_get(peer->shared_states, &message))
        return;
    const int64_t round_trip_us = WS_MAX(ws_clock_us() - (int64_t)message.clock_us, 0);
    if (message.type == WS_PART)
        ws_queue_part(server->queue, peer->queue_worker, message.lease_id, message.offset,
                      message.state);
    else
        ws_queue_piece_result(server->queue, peer->queue_worker,
                              &(ws_piece_result_t){message.lease_id, message.offset, message.state,
                                                   message.compute_us, (uint64_t)round_trip_us / 2,
                                                   message.data});
    ws_shared_states_release(peer->shared_states, &message);
}

// A request may go unanswered, since the worker asks again with each heartbeat. That spreads a
// whole farm's requests over time, and keeps copies from piling up before a slow link.
static void send_file(ws_server_t *server, peer_t *peer, const ws_message_t *fetch) {
    ws_hash_t hash;
    memcpy(&hash, fetch->identity.bytes, sizeof hash);
    if (server->file_bytes >= FILE_BYTES_PER_PULSE ||
        (ws_hash_equal(&hash, &peer->last_file) &&
         ws_clock_ms() - peer->last_file_ms < WS_SILENCE_MS))
        return;
    ws_attachment_t *file = ws_attachment_find(&hash);
    if (!file)
        return;
    const ws_bytes_t text = ws_bytes_of_text(ws_attachment_text(file));
    const char *name = ws_attachment_name(file);
    send_to(
        server, peer,
        &(ws_message_t){.type = WS_FILE, .data = text, .name = ws_bytes_of_text(name ? name : "")});
    server->file_bytes += text.length;
    peer->last_file = hash;
    peer->last_file_ms = ws_clock_ms();
    ws_attachment_release(file);
}

// Version 0.1.0 reports a key that it does not know as a failure, which must not end the point.
static bool is_decline(const peer_t *peer, const ws_message_t *message) {
    return message->type == WS_DECLINE ||
           (message->type == WS_FAILURE && !peer->sender.is_local &&
            (message->is_lacking || peer->sender.protocol_version == WS_OLDEST_PROTOCOL_VERSION));
}

static void handle(ws_server_t *server, const ws_sender_t *sender, const ws_message_t *message) {
    peer_t *peer = zhashx_lookup(server->peers, sender->connection);
    if (message->type == WS_REQUEST && server->handle_request) {
        server->handle_request(server->request_context, sender, message);
    } else if (message->type == WS_REQUEST) {
        ws_gate_refuse(
            server->config.gate, sender, false,
            "that coordinator is a 'wavesweep run'; only 'wavesweep serve' takes clients");
    } else if (message->type == WS_HELLO) {
        if (peer)
            ws_queue_leave(server->queue, peer->join.worker_id, WS_LEFT);
        admit(server, sender, message);
    } else if (!peer) {
        if (message->type == WS_HEARTBEAT)
            ws_gate_send(server->config.gate, sender, &(ws_message_t){.type = WS_REJOIN});
    } else if (message->type == WS_HEARTBEAT) {
        ws_roster_entry_update(peer->entry, message);
        ws_queue_heartbeat(server->queue, peer->queue_worker, message->is_resting,
                           message->data.bytes, message->data.length / sizeof(uint64_t));
    } else if (message->type == WS_RESULT) {
        ws_queue_result(server->queue, peer->queue_worker, message->lease_id, message->first_block,
                        message->data.bytes, message->data.length, message->compute_us);
    } else if (message->type == WS_PART || message->type == WS_PIECE_RESULT) {
        take_state(server, peer, *message);
    } else if (is_decline(peer, message)) {
        take_decline(server, peer, message);
    } else if (message->type == WS_FETCH) {
        send_file(server, peer, message);
    } else if (message->type == WS_RELEASE_FETCH) {
        const ws_message_t answer = ws_offers_answer(server->offers, message);
        ws_gate_send(server->config.gate, sender, &answer);
    } else if (message->type == WS_CRASH) {
        ws_notice(&server->config.notices, "%s has crashed", peer->join.machine.text);
        ws_queue_leave(server->queue, peer->join.worker_id, WS_CRASHED);
    } else if (message->type == WS_FAILURE) {
        take_failure(server, peer, message);
    }
}

// Sending also shows which connections have closed.
static void pulse(ws_server_t *server) {
    zlistx_t *peers = zhashx_values(server->peers);
    for (const peer_t *peer = zlistx_first(peers); peer; peer = zlistx_next(peers)) {
        const bool is_admitted = ws_gate_still_admits(server->config.gate, &peer->sender);
        const bool is_open =
            is_admitted && send_to(server, peer, &(ws_message_t){.type = WS_PULSE});
        if (is_open || peer->sender.is_local) // a local one's exit status will tell more
            continue;
        ws_notice(&server->config.notices, "%s %s", peer->join.machine.text,
                  is_admitted ? "has left" : "is dropped: its key was revoked");
        ws_queue_leave(server->queue, peer->join.worker_id, is_admitted ? WS_DIED : WS_LEFT);
    }
    zlistx_destroy(&peers);
}

static void hear_referee(ws_server_t *server) {
    if (!server->referee || !ws_referee_is_done(server->referee))
        return;
    ws_buffer_t result = ws_referee_take_result(server->referee);
    ws_referee_destroy(server->referee);
    server->referee = NULL;
    ws_queue_verdict(server->queue, ws_reader_of(&result));
    ws_buffer_clear(&result);
}

void ws_server_step(ws_server_t *server, int wait_ms) {
    ws_gate_wait(server->config.gate, wait_ms);
    ws_sender_t sender;
    ws_message_t message;
    ws_gate_event_t event = WS_GATE_MESSAGE;
    const int64_t end_ms = ws_clock_ms() + MESSAGES_MS;
    for (size_t i = 0; i < MESSAGES_PER_STEP && event != WS_GATE_EMPTY && ws_clock_ms() < end_ms;
         i++)
        if ((event = ws_gate_receive(server->config.gate, &sender, &message)) == WS_GATE_MESSAGE)
            handle(server, &sender, &message);
    hear_referee(server);
    const int64_t now_ms = ws_clock_ms();
    if (now_ms >= server->next_pulse_ms) {
        server->next_pulse_ms = now_ms + PULSE_MS;
        server->file_bytes = 0;
        ws_gate_refresh_keys(server->config.gate);
        ws_offers_refresh(server->offers);
        pulse(server);
    }
    ws_queue_tick(server->queue, now_ms);
}
