// Workers on other machines: joining, leaving, and being wrong.
#include "tests/support/office.h"

#define SWEEP "code=conv ebn0_db=0,3 block_frames=64 frames=25600"
#define ENDLESS "code=conv ebn0_db=3 frames=1e12 max_frames=1e12"

TEST(workers_join_before_or_after_the_coordinator_and_stay_for_the_next) {
    const pid_t early = start("wavesweep worker" AS_WORKER " --name early 2>early");
    assert_logged("early", "no answer from");
    const pid_t coordinator = start("wavesweep run " ENDLESS LISTEN " --db first.db >table 2>log");
    assert_logged("early", "joined");
    const pid_t late = start("wavesweep worker --connect $FARM --key keys/worker.key 2>late");
    assert_true(eventually("grep \"with $(nproc) thread\" late"));
    assert_true(
        eventually("sqlite3 -readonly first.db 'SELECT count(*) FROM contributions' | grep 2"));
    assert_int_equal(stop(late, SIGTERM), 0);
    assert_logged("log", "has left");
    assert_int_equal(stop(coordinator, SIGINT), 130);
    assert_status(0, "grep -E '^worker/early +1 .* %%  ready$' log && grep -E '%%  gone$' log");
    assert_logged("log", "% of the workers' time went into the results");
    assert_logged("early", "has gone");

    assert_status(0, "wavesweep run " SWEEP LISTEN);
    assert_equals_quiet_run("results.db", SWEEP);
    assert_int_equal(stop(early, SIGINT), 130);
}

TEST(without_listen_no_network_port_is_open) {
    const pid_t coordinator = start("wavesweep run " ENDLESS " --workers 1 >table 2>log");
    wait_for_progress("results.db");
    assert_status(0,
                  "ls -l /proc/%d/fd | sed -n 's/.*socket:.\\([0-9]*\\).*/\\1/p' >sockets && "
                  "grep -qwf sockets /proc/net/unix && ! grep -wf sockets /proc/net/tcp*",
                  coordinator);
}

TEST(a_second_coordinator_on_one_database_or_one_port_is_refused) {
    start_server();
    assert_status(1, "wavesweep run ebn0_db=1");
    assert_contains(shell_err(), "another wavesweep is running on this database");
    assert_status(1, "wavesweep run ebn0_db=1 --db other.db" LISTEN);
    assert_contains(shell_err(), "Address already in use");
}

TEST(a_worker_can_quit_when_there_is_no_work) {
    assert_status(0, "wavesweep worker" AS_WORKER " --quit-after-s 1");
    assert_contains(shell_err(), "quitting");
}

TEST(a_wrong_known_answer_is_refused_with_the_reason) {
    start_server();
    start("faulty_worker always-wrong broken 2>broken");
    assert_logged("broken", "gets the known answers of model link wrong");
    assert_logged("log", "refused worker/broken");
    assert_status(1, "grep joined log");
}

TEST(a_wrong_worker_is_shut_out_and_all_that_it_gave_is_computed_again) {
    const pid_t faulty = start("faulty_worker wrong bad 2>bad");
    // Alone, it is not checked, so these results are wrong.
    assert_status(0, "wavesweep run ebn0_db=5 block_frames=32 frames=320" LISTEN);
    assert_status(1, "wavesweep verify results.db");

    const pid_t coordinator = start("wavesweep run " SWEEP "0" LISTEN " >table 2>log");
    wait_for_progress("results.db");
    start("wavesweep worker" AS_WORKER " --name good 2>good");
    assert_int_equal(finish(faulty), 1);
    assert_logged("bad", "shut out");
    assert_status(1, "faulty_worker wrong bad");
    assert_contains(shell_err(), "shut out");
    assert_int_equal(finish(coordinator), 0);
    assert_logged("log", "a worker on worker/bad computed a block wrongly");
    assert_equals_quiet_run("results.db", SWEEP "0");
    assert_status(0, "wavesweep export results.db --sweep 1 | grep suspect");
    assert_status(0, "wavesweep verify results.db | grep 'rows are marked suspect'");
}

TEST(a_block_that_kills_three_workers_fails_only_its_point) {
    start("faulty_worker crash a 2>a");
    start("faulty_worker crash b 2>b");
    assert_status(1, "wavesweep run ebn0_db=0,9 block_frames=32 frames=3200" LISTEN);
    assert_contains(shell_err(), "wavesweep: ebn0_db=0 failed: block 25 killed three workers");
    assert_status(0, "wavesweep export results.db | awk -F, '{ printf \"%%s \", $(NF - 1) }'");
    assert_string_equal(shell_out(), "stop_reason failed frames ");
    assert_true(eventually("cat a b | grep -c 'crashed; starting again' | grep -x 3"));
}

TEST(a_full_disk_gets_a_clear_error_and_loses_nothing_that_was_committed) {
    const char *run = "wavesweep run ebn0_db=3 info_bits=1 block_frames=1";
    assert_status(0, "%s frames=100", run);
    assert_status(1, "ulimit -f 800; %s frames=40000", run);
    assert_contains(shell_err(), "what was committed is intact");
    assert_status(0, "%s frames=40000", run);
    assert_contains(shell_err(), "resuming from");
    assert_status(0, "wavesweep verify results.db --all");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        office_test(workers_join_before_or_after_the_coordinator_and_stay_for_the_next),
        office_test(without_listen_no_network_port_is_open),
        office_test(a_second_coordinator_on_one_database_or_one_port_is_refused),
        office_test(a_worker_can_quit_when_there_is_no_work),
        office_test(a_wrong_known_answer_is_refused_with_the_reason),
        office_test(a_wrong_worker_is_shut_out_and_all_that_it_gave_is_computed_again),
        office_test(a_block_that_kills_three_workers_fails_only_its_point),
        office_test(a_full_disk_gets_a_clear_error_and_loses_nothing_that_was_committed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
