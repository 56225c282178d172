// A farm whose programs are of different versions, and what `status` says of its desks.
#include "tests/support/office.h"
#include "tests/support/raw_peer.h"

#define STATUS "wavesweep status" AS_CLIENT
#define IS95 "model=is95 ebn0_db=3 block_frames=32 max_frames=1e12"
#define CELL "model=cell rus=21 slots=100 window_slots=50 replicas=3"
#define LINK "code=conv ebn0_db=1,2 frames=3200"

static void assert_farm_gives_quiet_run(const char *quiet_program, const char *sweep) {
    assert_status(
        0, "wavesweep submit %s --wait" AS_CLIENT " && wavesweep export" AS_CLIENT " >farm.csv",
        sweep);
    assert_status(0,
                  "%s run %s --workers 1 --db quiet.db && wavesweep export quiet.db | cmp farm.csv",
                  quiet_program, sweep);
}

// The counts of blocks start anew with a coordinator's process, and with a worker's.
static void assert_all_three_compute(void) {
    assert_true(eventually(STATUS " | awk '/ready$/ && $5 > 0' | wc -l | grep -x 3"));
}

TEST(sweeps_of_other_models_keep_their_workers_through_an_upgrade) {
    pid_t server = start_server(), workers[3];
    for (int i = 0; i < 3; i++)
        workers[i] = start("wavesweep worker" AS_WORKER " --name desk%d 2>desk%d", i, i);
    assert_status(0, "wavesweep submit " IS95 " frames=1e12" AS_CLIENT);
    assert_all_three_compute();

    stop(server, SIGTERM);
    server = start("wavesweep_next serve" LISTEN " 2>log");
    assert_all_three_compute();
    assert_logged("desk0", "sitting out some sweeps: the model revision differs");
    assert_status(0, "wavesweep submit " LINK AS_CLIENT);
    assert_true(eventually(STATUS " 2 | grep 'waiting for a worker'"));
    assert_status(0, STATUS " | grep -c '^worker/desk.* sits out: .*link' | grep -x 3");
    assert_farm_gives_quiet_run("wavesweep", CELL " seed=1");

    for (int i = 0; i < 3; i++) {
        stop(workers[i], SIGTERM);
        workers[i] = start("wavesweep_next worker" AS_WORKER " --name desk%d 2>desk%d", i, i);
        assert_logged(i == 0 ? "desk0" : i == 1 ? "desk1" : "desk2", "joined");
        assert_true(eventually(STATUS " | grep -c '^worker/desk.* sits out' | grep -x %d", 2 - i));
        assert_all_three_compute();
        if (i == 0) {
            assert_farm_gives_quiet_run("wavesweep_next", LINK);
            assert_farm_gives_quiet_run("wavesweep", CELL " seed=2");
        }
    }

    // A sweep that ends a little later takes over all that the endless one has stored.
    assert_status(0, "wavesweep cancel 1" AS_CLIENT " >/dev/null && wavesweep export 1" AS_CLIENT
                     " --format json | grep -o '\"frames\": [0-9]*' | cut -d' ' -f2");
    const long frames = strtol(shell_out(), NULL, 10);
    assert_true(frames > 0);
    char sweep[200];
    snprintf(sweep, sizeof sweep, IS95 " frames=%ld", frames + 320);
    assert_farm_gives_quiet_run("wavesweep", sweep);
    stop(server, SIGTERM);
}

TEST(a_worker_sits_out_a_sweep_with_a_key_that_it_does_not_know) {
    start_server();
    start("faulty_worker fewer-keys old 2>old");
    assert_status(0, "wavesweep submit " LINK " code_blocks=2" AS_CLIENT);
    assert_true(eventually(STATUS " 1 | grep 'sat out by worker/old: .*code_blocks'"));
    start("wavesweep worker" AS_WORKER " 2>new");
    assert_farm_gives_quiet_run("wavesweep", LINK " code_blocks=2");
}

// Version 0.1.0 takes no tagged field, and reports an unknown key as a failure of the block.
TEST(a_worker_of_the_oldest_protocol_is_served_and_fails_no_point) {
    ws_wire_init();
    start_server();
    ws_error_t error;
    ws_key_t *key = ws_key_read("keys/worker.key", WS_WORKER, &error);
    zsock_t *socket = raw_connect(key);
    zsock_set_rcvtimeo(socket, 60000);
    raw_hello(socket, "released");
    assert_status(0, "wavesweep submit " LINK AS_CLIENT);
    for (ws_message_t message = {0}; message.type != WS_LEASE;) {
        zframe_t *frame = zframe_recv(socket);
        assert_non_null(frame);
        assert_int_equal(ws_message_decode(zframe_data(frame), zframe_size(frame), &message),
                         WS_DECODED);
        assert_int_equal(message.version, WS_OLDEST_PROTOCOL_VERSION);
        if (message.type == WS_LEASE)
            raw_send(socket, (ws_message_t){.type = WS_FAILURE,
                                            .lease_id = message.lease_id,
                                            .first_block = message.first_block,
                                            .text = ws_bytes_of_text("unknown key")});
        zframe_destroy(&frame);
    }
    assert_logged("log", "worker/released sits the sweep out: unknown key");
    assert_status(0, STATUS " | grep '^worker/released  *0.1.0 '");
    zsock_destroy(&socket);
    ws_key_destroy(key);
    start("wavesweep worker" AS_WORKER " 2>new");
    assert_farm_gives_quiet_run("wavesweep", LINK);
}

TEST(status_shows_versions_reasons_and_absent_desks) {
    assert_status(0, "wavesweep keygen keys --add boxed,gone");
    pid_t server = start_server();
    const pid_t worker =
        start("wavesweep worker --connect $FARM --key keys/gone.key --name pc 2>pc");
    start("faulty_worker always-wrong broken 2>broken");
    assert_status(0, "wavesweep submit " LINK " --wait" AS_CLIENT);
    assert_status(0, "version=$(wavesweep --version | sed -E 's/^wavesweep ([^ ]*).*build "
                     "([0-9]*).*/\\1+\\2/') && " STATUS
                     " | grep \"^gone/pc  *$version  *[A-Z].*, [a-z0-9]*\\$\"");
    assert_status(0, STATUS " | grep '^boxed .* absent since the coordinator started$'");
    assert_true(eventually(STATUS " | grep '^worker/broken .* known answers of model link wrong'"));
    stop(worker, SIGTERM);
    assert_true(eventually(STATUS " | grep '^gone/pc .* absent for [0-9]* s$'"));

    stop(server, SIGTERM);
    server = start_server();
    assert_status(0, STATUS " | grep '^gone/pc .* absent since the coordinator started$'");
    assert_status(0, "wavesweep keygen keys --revoke gone");
    assert_true(eventually(STATUS " >status && ! grep gone status"));
    stop(server, SIGTERM);

    server = start("wavesweep serve --listen $FARM --key keys/coordinator.key --workers 1 2>log");
    assert_true(eventually(STATUS " >status && grep '^local/' status"));
    assert_status(0,
                  "sed -n '/^desk /,$p' status >desks && grep boxed desks && ! grep local/ desks");
    stop(server, SIGTERM);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        office_test(sweeps_of_other_models_keep_their_workers_through_an_upgrade),
        office_test(a_worker_sits_out_a_sweep_with_a_key_that_it_does_not_know),
        office_test(a_worker_of_the_oldest_protocol_is_served_and_fails_no_point),
        office_test(status_shows_versions_reasons_and_absent_desks),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
