// The client against `wavesweep serve`, and each of them against its released counterpart.
#include "client/client.h"
#include "coordinator/server/gate.h"
#include "sweep/input/input.h"
#include "tests/support/office.h"
#include "tests/support/raw_peer.h"

static ws_error_t error;

static ws_client_t *new_client(bool (*should_stop)(void *context), void *context) {
    ws_client_t *client = ws_client_new(&(ws_client_settings_t){.address = getenv("FARM"),
                                                                .key_path = "keys/client.key",
                                                                .context = context,
                                                                .should_stop = should_stop},
                                        &error);
    assert_non_null(client);
    return client;
}

static bool submit(ws_client_t *client, char *word, ws_accepted_sweep_t *accepted) {
    ws_sweep_input_t input = {0};
    assert_true(ws_sweep_input_read(&input, (ws_sweep_words_t){&word, 1}, &error));
    const bool ok =
        ws_client_submit(client, (ws_bytes_t){input.bytes, input.length}, accepted, &error);
    free(input.bytes);
    return ok;
}

TEST(a_sweep_is_submitted_seen_exported_and_cancelled_as_structures) {
    start_server();
    ws_client_t *client = new_client(NULL, NULL);
    ws_accepted_sweep_t accepted;
    assert_false(submit(client, "no_such_key=1", &accepted));
    assert_true(error.is_bad_input);
    assert_true(submit(client, "ebn0_db=1,2,3", &accepted));
    assert_int_equal(accepted.sweep_id, 1);
    free(accepted.warnings);

    ws_client_status_t status;
    assert_true(ws_client_sweep_status(client, 0, &status, &error));
    assert_true(!status.text && status.farm.sweep_count == 1);
    const ws_sweep_status_t *sweep = status.farm.sweeps;
    assert_true(sweep->id == 1 && sweep->state == WS_SWEEP_RUNNING && sweep->points == 3 &&
                sweep->ended_points == 0 && sweep->available_workers == 0);
    assert_true(streq(sweep->owner, "client") && streq(sweep->title, "ebn0_db=1,2,3"));
    ws_client_status_clear(&status);

    char *csv = ws_client_export(client, 1, WS_VERB_CSV, 0, &error);
    assert_non_null(csv);
    assert_contains(csv, ",incomplete,");
    free(csv);
    assert_true(ws_client_cancel(client, 1, &status, &error));
    assert_int_equal(status.farm.sweeps->state, WS_SWEEP_CANCELLED);
    ws_client_status_clear(&status);
    assert_false(ws_client_cancel(client, 2, &status, &error));
    assert_true(error.is_bad_input && streq(error.text, "there is no sweep 2"));

    start("wavesweep worker" AS_WORKER " --name pc 2>worker");
    assert_logged("log", "worker/pc joined");
    assert_true(ws_client_farm_status(client, &status, &error));
    assert_true(status.farm.sweep_count == 1 && status.farm.worker_count == 1);
    assert_true(streq(status.farm.workers->name, "worker/pc") && status.farm.workers->threads == 1);
    ws_client_status_clear(&status);
    ws_client_destroy(client);
}

// Returns the text of the reply to a request as the released client sends it: without options.
static char *ask_as_released(ws_verb_t verb, ws_bytes_t data) {
    ws_key_t *key = ws_key_read("keys/client.key", WS_CLIENT, &error);
    zsock_t *socket = raw_connect(key);
    zsock_set_rcvtimeo(socket, 60000);
    raw_send(socket, (ws_message_t){.type = WS_REQUEST, .verb = verb, .data = data});
    zframe_t *frame = zframe_recv(socket);
    assert_non_null(frame);
    ws_message_t reply;
    assert_int_equal(ws_message_decode(zframe_data(frame), zframe_size(frame), &reply), WS_DECODED);
    char *text = ws_strndup(reply.data.bytes, reply.data.length);
    zframe_destroy(&frame);
    zsock_destroy(&socket);
    ws_key_destroy(key);
    return text;
}

TEST(a_released_client_gets_the_text_that_the_present_one_prints) {
    start_server();
    assert_status(0, "wavesweep submit ebn0_db=1,2" AS_CLIENT " >id; wavesweep status" AS_CLIENT);
    char *overview = ask_as_released(WS_VERB_OVERVIEW, (ws_bytes_t){0});
    char *progress = ask_as_released(WS_VERB_PROGRESS, (ws_bytes_t){0});
    char *refusal = ask_as_released(WS_VERB_PROGRESS, (ws_bytes_t){"\xff", 1});
    assert_string_equal(overview, shell_out());
    assert_string_equal(progress,
                        "sweep 1: running, 0 of 2 points have ended; waiting for a worker\n");
    assert_contains(refusal, "malformed");
    free(overview);
    free(progress);
    free(refusal);
}

static const char RELEASED_TEXT[] = "sweep 4: done, 2 of 2 points have ended\n";

// The client calls this while it waits, which gives the stand-in its turn.
static bool answer_as_released(void *gate) {
    ws_sender_t sender;
    ws_message_t request;
    ws_gate_wait(gate, 10);
    if (ws_gate_receive(gate, &sender, &request) == WS_GATE_MESSAGE)
        ws_gate_send(gate, &sender,
                     &(ws_message_t){.type = WS_REPLY,
                                     .request_id = request.request_id,
                                     .sweep_state = WS_SWEEP_DONE,
                                     .total_bytes = strlen(RELEASED_TEXT),
                                     .data = ws_bytes_of_text(RELEASED_TEXT)});
    return false;
}

static void ignore(void *context, const char *text) {
    (void)context, (void)text;
}

TEST(the_text_of_a_released_coordinator_is_passed_on) {
    ws_keyring_t *keyring =
        ws_keyring_new("keys/coordinator.key", (ws_notices_t){ignore, NULL}, &error);
    ws_gate_t *gate = ws_gate_new(&error);
    ws_address_t address;
    assert_true(keyring && gate && ws_address_parse(&address, getenv("FARM"), true, &error) &&
                ws_gate_listen(gate, &address, keyring, &error));
    ws_client_t *client = new_client(answer_as_released, gate);
    ws_client_status_t status;
    assert_true(ws_client_sweep_status(client, 4, &status, &error));
    assert_true(status.sweep_state == WS_SWEEP_DONE && status.farm.sweep_count == 0);
    assert_string_equal(status.text, RELEASED_TEXT);
    ws_client_status_clear(&status);
    ws_client_destroy(client);
    ws_gate_destroy(gate);
    ws_keyring_destroy(keyring);
}

int main(void) {
    ws_wire_init();
    const struct CMUnitTest tests[] = {
        office_test(a_sweep_is_submitted_seen_exported_and_cancelled_as_structures),
        office_test(a_released_client_gets_the_text_that_the_present_one_prints),
        office_test(the_text_of_a_released_coordinator_is_passed_on),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
