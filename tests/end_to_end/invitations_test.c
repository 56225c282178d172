// What the coordinator makes of invitations. Most are for a client, whose join starts no worker.
#include "protocol/keys/invitation_code.h"
#include "protocol/keys/invitations.h"
#include "tests/support/office.h"
#include "tests/support/raw_peer.h"

// Starts a command on the machine of this name.
#define ON(machine) "WAVESWEEP_JOIN_ROOT=$PWD/" machine " "
#define JOIN "wavesweep join $CODE"

enum { ANSWER_MS = 30000 };

static ws_error_t error;

static void use_code(const ws_invitation_code_t *code) {
    setenv("CODE", ws_invitation_code_format(code).text, true);
}

static ws_invitation_code_t invite(const char *options) {
    assert_status(0, "wavesweep invite --role client %s", options);
    ws_invitation_code_t code;
    assert_true(ws_invitation_code_parse(&code, shell_out() + strlen("wavesweep join "), &error));
    use_code(&code);
    return code;
}

static void expect_nothing_for_code(const char *why) {
    assert_status(0, "cp keys/coordinator.key before");
    assert_status(1, ON("late") JOIN);
    assert_contains(shell_err(), why);
    assert_status(0, "cmp keys/coordinator.key before && ! find late ! -type d | grep .");
}

TEST(a_spent_expired_withdrawn_or_altered_invitation_gets_nothing) {
    const pid_t server = start_server();
    invite("");
    assert_status(0, ON("a") JOIN);
    assert_status(0, ON("a") "wavesweep join --leave");
    stop(server, SIGKILL);
    start_server();
    expect_nothing_for_code("spent");

    invite("--valid-for 1s");
    assert_true(eventually("wavesweep invite --list | grep 'expired$'"));
    expect_nothing_for_code("expired at");

    invite("");
    assert_status(
        0, "wavesweep invite --withdraw $(wavesweep invite --list | awk '/open$/ { print $1 }')");
    expect_nothing_for_code("withdrawn");

    const ws_invitation_code_t code = invite("");
    ws_invitation_code_t altered[] = {code, code, code};
    altered[0].role = WS_WORKER;
    altered[1].expiry_s++;
    altered[2].has_release_key = true;
    for (size_t i = 0; i < WS_COUNT_OF(altered); i++) {
        use_code(&altered[i]);
        expect_nothing_for_code("altered");
    }
    use_code(&code);
    assert_status(0, ON("late") JOIN);
}

TEST(joins_at_once_and_a_keygen_among_them_keep_the_count) {
    start_server();
    invite("--machines 5");
    assert_status(0, "for i in 1 2 3 4 5 6 7 8; do { " ON("m$i") JOIN
                  " && echo $i >>done; } &"
                  " wavesweep keygen keys --add k$i & done; wait");
    assert_status(0, "wc -l <done; grep -c ^joined keys/coordinator.key; grep -c '^admit worker k' "
                     "keys/coordinator.key; find m? -name secret.key | wc -l");
    assert_string_equal(shell_out(), "5\n5\n8\n5\n");
    assert_status(0, "for i in $(cat done); do " ON("m$i") "wavesweep status || exit; done");
    assert_status(1, "cat m?/home/.config/wavesweep/client/secret.key | awk '/^secret/ { print $4 "
                     "}' | grep -rf - keys");
}

TEST(a_refused_join_does_not_use_the_invitation) {
    start_server();
    invite("");
    assert_status(0, "wavesweep keygen keys --add ann --role client");
    assert_status(2, ON("a") JOIN " --name Ann");
    assert_contains(shell_err(), "the name Ann is taken");
    assert_status(0, "! find a ! -type d | grep .");
    assert_status(0, "chmod 644 keys/coordinator.key");
    assert_status(1, ON("a") JOIN);
    assert_contains(shell_err(), "the coordinator cannot change its key file");
    assert_status(0, "chmod 600 keys/coordinator.key && " ON("a") JOIN " --name bob");
    assert_status(0, "wavesweep keygen keys --revoke bob");
    assert_status(1, ON("a") "wavesweep status");
    assert_status(1, ON("a") JOIN);
}

TEST(a_locked_key_folder_delays_a_join_but_not_the_farm) {
    start_server();
    invite("");
    const pid_t locker = start("flock -o keys sh -c 'echo held >held; exec sleep 300'");
    assert_logged("held", "held");
    const pid_t joiner = start("env " ON("a") JOIN " >joined");
    assert_true(eventually("test -e a/home/.local/share/wavesweep-desk/wavesweep"));
    assert_status(0, "wavesweep status" AS_CLIENT " && ! grep admitted log");
    kill(-locker, SIGKILL);
    finish(locker);
    assert_int_equal(finish(joiner), 0);
}

// The test stands in for a coordinator that dies after it has stored the key.
TEST(a_lost_answer_costs_no_second_place) {
    assert_int_equal(stop(start_server(), SIGTERM), 0);
    invite("");
    ws_key_t *farm = ws_key_read("keys/coordinator.key", WS_COORDINATOR, &error);
    assert_non_null(farm);
    zsock_t *dying = zsock_new(ZMQ_DEALER);
    zsock_set_curve_server(dying, 1);
    zsock_set_curve_secretkey_bin(dying, farm->secret);
    zsock_set_rcvtimeo(dying, ANSWER_MS);
    assert_true(zsock_bind(dying, "tcp://%s", getenv("FARM")) > 0);
    const pid_t joiner = start("env " ON("a") JOIN " >joined 2>&1");
    zframe_t *frame = zframe_recv(dying);
    assert_non_null(frame);
    ws_message_t message;
    assert_int_equal(ws_message_decode(zframe_data(frame), zframe_size(frame), &message),
                     WS_DECODED);
    ws_enrolment_t enrolment = {.name = "ann"};
    memcpy(enrolment.invitation, farm->invitations[0].public_key, WS_KEY_BYTES);
    memcpy(enrolment.public_key, message.data.bytes, WS_KEY_BYTES);
    ws_invitation_redeem(farm, &enrolment, time(NULL), &(ws_holder_t){0}, &error);
    assert_true(ws_key_write(farm, "keys/coordinator.key", &error));
    zframe_destroy(&frame);
    zsock_destroy(&dying);
    ws_key_destroy(farm);

    assert_int_equal(finish(joiner), 1);
    assert_logged("joined", "The same line again finishes the join");
    start_server();
    assert_status(0, "wavesweep invite --list | grep 'spent$' && " ON("a") JOIN);
    assert_contains(shell_out(), "as the client ann.");
    assert_status(0, ON("a") "wavesweep status");
}

static void expect_answer(zsock_t *connection, ws_message_t request, const char *text) {
    raw_send(connection, request);
    zsock_set_rcvtimeo(connection, ANSWER_MS);
    zframe_t *frame = zframe_recv(connection);
    assert_non_null(frame);
    ws_message_t answer;
    assert_int_equal(ws_message_decode(zframe_data(frame), zframe_size(frame), &answer),
                     WS_DECODED);
    char *line = ws_bytes_to_line(answer.text);
    assert_contains(line, text);
    free(line);
    zframe_destroy(&frame);
}

TEST(an_invitation_serves_only_to_join_and_a_shared_key_cannot_be_given_up) {
    start_server();
    const ws_invitation_code_t code = invite("--machines 2");
    ws_key_t *key = ws_invitation_code_key(&code);
    zsock_t *connection = raw_connect(key);
    const ws_message_t others[] = {{.type = WS_REQUEST, .verb = WS_VERB_OVERVIEW},
                                   {.type = WS_HELLO, .threads = 1, .name = {"x", 1}},
                                   {.type = WS_RESIGN}};
    for (size_t i = 0; i < WS_COUNT_OF(others); i++)
        expect_answer(connection, others[i], "an invitation serves only to join");
    uint8_t own[WS_KEY_BYTES] = {1};
    const ws_message_t enrol = {
        .type = WS_ENROL, .data = {own, sizeof own}, .name = {"pc", 2}, .takes_other_name = true};
    expect_answer(connection, enrol, "pc");
    expect_answer(connection, enrol, "pc");
    own[0]++;
    expect_answer(connection, enrol, "pc-2");
    own[0]++;
    expect_answer(connection, enrol, "key refused");
    zsock_destroy(&connection);
    ws_key_destroy(key);

    key = ws_key_read("keys/worker.key", WS_WORKER, &error);
    assert_non_null(key);
    connection = raw_connect(key);
    expect_answer(connection, (ws_message_t){.type = WS_RESIGN}, "only a key that has joined");
    expect_answer(connection, enrol, "worker");
    zsock_destroy(&connection);
    ws_key_destroy(key);
    assert_status(0, "wavesweep keygen keys --list");
    assert_string_equal(shell_out(), "worker  worker\nclient  client\nclient  pc\nclient  pc-2\n");
}

TEST(a_person_who_has_joined_needs_no_options) {
    start_server();
    invite("");
    assert_status(0, JOIN " --name ann");
    start("wavesweep worker" AS_WORKER " 2>worker");
    assert_status(0, "wavesweep submit ebn0_db=3 frames=64 --wait && wavesweep status | grep ann");
    assert_status(0,
                  "wavesweep export results.db >local && wavesweep export | cmp - local && "
                  "wavesweep export 1 | cmp - local && wavesweep export --sweep 1 | cmp - local");
    assert_status(0, "wavesweep run ebn0_db=4 frames=32 --workers 1 --db 1 && wavesweep export 1 "
                     ">other && ! cmp other local");
    assert_status(2, "wavesweep export none.db");
    assert_contains(shell_err(), "none.db");
    assert_status(0, "wavesweep cancel $(wavesweep submit ebn0_db=30 frames=1e12 max_frames=1e12 "
                     "--key keys/client.key)");
    assert_status(0, "wavesweep status | grep cancelled | grep client");
    assert_status(1, "wavesweep status --connect ${FARM%%:*}:1");
    assert_status(0, "wavesweep join --leave && ! wavesweep keygen keys --list | grep ann");
    assert_status(2, "wavesweep status");
}

TEST(mistakes_get_clear_errors) {
    invite("--address $FARM");
    const char *const cases[][2] = {
        {"invite none", "none: No such file"},
        {"invite keys/worker.key", "needs a coordinator key"},
        {"invite --valid-for 7", "write 30m, 12h or 7d"},
        {"invite --valid-for 400d", "up to 366d"},
        {"invite --address 0.0.0.0:7450", "that others connect to"},
        {"invite --list --machines 2", "does not go with"},
        {"invite --withdraw x", "no invitation 'x'"},
        {"join", "this needs a code"},
        {"join hello", "no invitation's code"},
        {"join ${CODE%?}", "cut short"},
        {"join $CODE --threads 2", "is for a desk"},
        {"join $CODE --leave", "takes no code"},
        {"join $CODE --name 'a b'", "a name takes"},
    };
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        assert_status(2, "wavesweep %s", cases[i][0]);
        assert_contains(shell_err(), cases[i][1]);
    }
    expect_nothing_for_code("no answer from");
    assert_status(0, "cp " WS_SOURCE_DIR
                     "/tests/fixtures/coordinator-1.address keys/coordinator.address");
    assert_string_equal(ws_address_text((ws_address_t[]){invite("").address}).text, "[::1]:7451");
}

int main(void) {
    ws_wire_init();
    const struct CMUnitTest tests[] = {
        office_test(a_spent_expired_withdrawn_or_altered_invitation_gets_nothing),
        office_test(joins_at_once_and_a_keygen_among_them_keep_the_count),
        office_test(a_refused_join_does_not_use_the_invitation),
        office_test(a_locked_key_folder_delays_a_join_but_not_the_farm),
        office_test(a_lost_answer_costs_no_second_place),
        office_test(an_invitation_serves_only_to_join_and_a_shared_key_cannot_be_given_up),
        office_test(a_person_who_has_joined_needs_no_options),
        office_test(mistakes_get_clear_errors),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
