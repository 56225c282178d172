// Model cell in the real farm.
#include "tests/support/office.h"

#define SMALL                                                                                      \
    "model=cell rus=21 ues_per_ru=20 slots=1600 traffic=mixed driving_share=0.3 replicas=2"
// Links and servers are overloaded, and functions move.
#define SLICED                                                                                     \
    " controller=adaptive placement_period_s=0.2 embb_vdu=local site_link_gbps=0.5 "               \
    "central_cores=0.1 crowd_share=0.2"
// For %s: a database, or the options of a client.
#define EXPORT_ALL                                                                                 \
    "for t in results histograms series; do wavesweep export %s --table $t || exit; done"

static double number_after(const char *text, const char *words) {
    assert_contains(text, words);
    return strtod(strstr(text, words) + strlen(words), NULL);
}

static void assert_one_export(const char *sweep) {
    const char *const runs[] = {"wavesweep run --workers 1 shard_rus=21",
                                "wavesweep run --workers 2 shard_rus=1",
                                "wavesweep run --workers 3 shard_rus=7",
                                "WAVESWEEP_ISA=portable wavesweep run --workers 3 shard_rus=1"};
    for (size_t i = 0; i < WS_COUNT_OF(runs); i++) {
        assert_status(0, "rm -f results.db; %s --verbose %s", runs[i], sweep);
        assert_contains(shell_out(), " +/- ");
        assert_true(number_after(shell_err(), "the coupling factor, is ") > 0);
        assert_between(number_after(shell_err(), "waited for each other for "), 0, 100);
        assert_status(0, EXPORT_ALL " >%zu.csv && cmp 0.csv %zu.csv", "results.db", i, i);
    }
    assert_status(0, "wavesweep verify results.db --all && wavesweep replay results.db --block 1");
}

TEST(the_export_is_the_same_for_any_cut_workers_and_instruction_set) {
    assert_one_export(SMALL);
    assert_status(1, "grep shard_rus 0.csv");
    assert_status(0, "wavesweep run " SMALL
                     " shard_rus=1,7 --db twice.db && wavesweep export twice.db >twice.csv");
    assert_status(0, "test $(wc -l <twice.csv) = 3 && head -n 2 0.csv >once.csv && uniq twice.csv "
                     "| cmp once.csv");
}

TEST(so_is_that_of_a_virtual_ran) {
    assert_status(0, "printf 'kind,name,site,cores\\nlocal,a,,20\\nsite,,1,0.5\\n' >net.csv");
    assert_one_export(SMALL SLICED " topology=net.csv");
    assert_status(0, "sqlite3 results.db 'SELECT moves > 0, lost_prb_share > 0 FROM results'");
    assert_string_equal(shell_out(), "1|1\n");
}

TEST(histograms_and_series_are_exported_with_their_axes) {
    assert_status(0, "wavesweep run model=cell rus=3,6 slots=400 window_slots=100 replicas=1");
    assert_status(0,
                  "wavesweep export results.db --table histograms >bins.csv && head -n 1 bins.csv");
    assert_string_equal(shell_out(), "series,rus,name,low,high,count,cumulative_share\n");
    assert_status(0, "awk -F, '$3 == \"ue_throughput_mbps\" { n[$2] += $6; last[$2] = $7 }"
                     " END { print n[3], n[6], last[3], last[6] }' bins.csv");
    assert_string_equal(shell_out(), "30 60 1 1\n");
    assert_status(0, "wavesweep export results.db --table series | cut -d, -f2 | uniq -c | xargs");
    assert_string_equal(shell_out(), "1 rus 4 3 4 6\n");
    assert_status(0, "wavesweep export results.db --table series --format json");
    assert_contains(shell_out(), "{\"series\": null, \"rus\": 6, ");
    assert_status(0, "wavesweep export results.db --format json");
    assert_contains(shell_out(), "\"fer_low\": null");
    assert_status(0, "wavesweep run ebn0_db=1");
    assert_status(2, "wavesweep export results.db --table series");
    assert_status(2, "wavesweep run model=cell min_frame_errors=5");
    assert_contains(shell_err(), "'replicas'");
}

static void assert_survives_kills(const char *sweep) {
    const pid_t run = start("wavesweep run %s shard_rus=7 --workers 2 >out 2>log", sweep);
    for (int kills = 0; kills < 3; kills++) {
        // A worker that has had 0.3 s of the processor is in the middle of its work.
        assert_true(
            eventually("cat /proc/[0-9]*/stat 2>/dev/null | "
                       "awk '$4 == %d && $3 != \"Z\" && $14 >= 30 { print $1; exit }' | grep .",
                       run));
        const pid_t worker = (pid_t)strtol(shell_out(), NULL, 10);
        assert_true(worker > 0);
        kill(worker, SIGKILL);
        assert_true(eventually("test $(grep -c 'starting another' log) -gt %d", kills));
    }
    assert_true(eventually("sqlite3 -readonly results.db 'SELECT 1 FROM checkpoints' | grep -q 1"));
    assert_int_equal(stop(run, SIGKILL), 128 + SIGKILL);
    assert_status(0, "wavesweep run %s shard_rus=10 --workers 2", sweep);
    assert_true(number_after(shell_err(), "resuming 1 replica from checkpoints; ") > 0);
    assert_equals_quiet_run("results.db", sweep);
}

TEST(a_run_goes_on_from_its_checkpoint_after_kills) {
    assert_survives_kills("model=cell rus=57 slots=100000 replicas=1");
}

TEST(so_does_a_virtual_ran) {
    assert_survives_kills("model=cell rus=57 slots=100000 replicas=1 traffic=mixed "
                          "traffic_shares=1/3/2/2/3" SLICED);
}

TEST(states_larger_than_a_frame_cross_the_network) {
    static const char SWEEP[] =
        "model=cell rus=570 ues_per_ru=100 slots=40 window_slots=4 shard_rus=190 replicas=1";
    const pid_t server = start_server();
    start("wavesweep worker --connect $FARM --key keys/worker.key --threads 2 2>worker.log");
    assert_status(0, "wavesweep submit %s --wait" AS_CLIENT, SWEEP);
    assert_status(0, EXPORT_ALL " >remote.csv", AS_CLIENT);
    stop(server, SIGTERM);
    assert_status(0, "wavesweep run %s --workers 2 --db local.db --verbose", SWEEP);
    assert_true(number_after(shell_err(), "sending shards took ") > 0);
    assert_status(0, EXPORT_ALL " | cmp remote.csv", "local.db");
    assert_equals_quiet_run("local.db", SWEEP);
}

TEST(a_worker_with_wrong_regions_is_shut_out) {
    static const char SWEEP[] = "model=cell rus=57 slots=1000 replicas=1";
    const pid_t server = start_server(), faulty = start("faulty_worker wrong-cell bad 2>bad");
    start("wavesweep worker" AS_WORKER " --name good 2>good");
    assert_logged("log", "worker/bad joined");
    assert_logged("log", "worker/good joined");
    assert_status(0, "wavesweep submit %s --wait" AS_CLIENT, SWEEP);
    assert_int_equal(finish(faulty), 1);
    assert_logged("log", "a worker on worker/bad computed a block wrongly");
    stop(server, SIGTERM);
    assert_equals_quiet_run("results.db", SWEEP);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        office_test(the_export_is_the_same_for_any_cut_workers_and_instruction_set),
        office_test(so_is_that_of_a_virtual_ran),
        office_test(histograms_and_series_are_exported_with_their_axes),
        office_test(a_run_goes_on_from_its_checkpoint_after_kills),
        office_test(so_does_a_virtual_ran),
        office_test(states_larger_than_a_frame_cross_the_network),
        office_test(a_worker_with_wrong_regions_is_shut_out),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
