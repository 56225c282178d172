// Automatic curves, thresholds, `precision_of` and `paired`, as a user meets them.
#include "tests/support/office.h"

static const char STUDY[] = "code = nr-ldpc\nprbs = 2\nblock_frames = 64\n"
                            "[thresholds]\nmcs = 2, 12, 22\nesn0_db = auto\ntarget = 0.1, 0.01\n"
                            "[curve]\nmcs = 5\nesn0_db = auto\nstop_below_fer = 0.01\n"
                            "[harq]\nmcs = 5\ntransmissions = 3\nesn0_db = -4, 20\n"
                            "precision_of = goodput\nprecision = 0.05\n";

// It lasts some seconds, so that there is time to disturb it.
#define LONG_SEARCH "code=conv info_bits=200,300 block_frames=256 target=0.1 tolerance_db=0.002"

#define BOTH_TABLES(database)                                                                      \
    "{ wavesweep export " database "; wavesweep export " database " --table thresholds; }"

static double number_after(const char *text, const char *start) {
    assert_contains(text, start);
    return strtod(strstr(text, start) + strlen(start), NULL);
}

TEST(workers_and_extending_change_no_byte) {
    write_file("s.ini", STUDY);
    assert_status(0, "wavesweep run s.ini --workers 1 --db one.db");
    assert_contains(shell_out(), "esn0_db (95 % interval)\n");
    const double fresh_blocks = number_after(shell_err(), "computed ");
    assert_status(0, BOTH_TABLES("one.db") " >one");
    for (int workers = 2; workers <= 7; workers += 5)
        assert_status(0,
                      "rm -f results.db; wavesweep run s.ini --workers %d >out && " BOTH_TABLES(
                          "results.db") " | diff one -",
                      workers);
    assert_status(0, "wavesweep run s.ini >out && " BOTH_TABLES("results.db") " | diff one -");
    assert_contains(shell_err(), "computed 0 blocks");
    assert_status(0, "rm results.db; wavesweep run s.ini tolerance_db=0.2 >out 2>&1;"
                     "wavesweep run s.ini >out && " BOTH_TABLES("results.db") " | diff one -");
    assert_between(number_after(shell_err(), "computed "), 1, 0.95 * fresh_blocks);
    assert_status(0, "wavesweep verify results.db --all");
}

TEST(a_search_survives_kills_and_runs_under_serve) {
    assert_status(0, "wavesweep run " LONG_SEARCH
                     " --db quiet.db >out && " BOTH_TABLES("quiet.db") " >quiet");
    for (int kills = 0; kills < 3; kills++) {
        const pid_t run = start("wavesweep run " LONG_SEARCH " --workers 1 >out 2>err");
        wait_for_progress("results.db");
        assert_int_equal(stop(run, kills == 1 ? SIGINT : SIGKILL),
                         kills == 1 ? 130 : 128 + SIGKILL);
        assert_status(0, "wavesweep export results.db --table thresholds");
        assert_contains(shell_out(), ",incomplete,");
    }
    assert_status(0, "wavesweep run " LONG_SEARCH
                     " >out && " BOTH_TABLES("results.db") " | diff quiet -");

    start_server();
    start("wavesweep worker" AS_WORKER " 2>worker.log");
    assert_status(0, "wavesweep submit code=conv target=0.1 --wait" AS_CLIENT);
    assert_contains(shell_out(), "ebn0_db (95 % interval)");
    assert_status(0, "wavesweep run code=conv target=0.1 --db quiet.db >out && " BOTH_TABLES(
                         "quiet.db") " >quiet && " BOTH_TABLES(AS_CLIENT) " | diff quiet -");
}

TEST(released_abbreviations_keep_their_meaning_beside_the_new_options) {
    assert_status(0, "wavesweep run ebn0_db=0:2 && wavesweep plot results.db --o a.svg --s 1 "
                     "--l y --t Mine && grep Mine a.svg");
    assert_status(0, "wavesweep export results.db --t thresholds | grep threshold_low && "
                     "wavesweep export results.db --ta=thresholds | grep threshold_low");
}

TEST(thresholds_agree_with_theory_for_a_search_and_for_a_grid) {
    static const char *const SWEEPS[] = {"ebn0_db=auto", "ebn0_db=4:9"};
    for (size_t i = 0; i < WS_COUNT_OF(SWEEPS); i++) {
        assert_status(0,
                      "wavesweep run %s target=1e-3 target_of=ber >out && wavesweep export "
                      "results.db --table thresholds",
                      SWEEPS[i]);
        assert_near(number_after(shell_out(), "threshold_high,axis,status,frames\n,ber,0.001,"),
                    6.7895, 0.03);
        assert_contains(shell_out(), ",ebn0_db,found,");
    }
    assert_status(0, "wavesweep export results.db --table thresholds --target 1e-9 --format json");
    assert_contains(shell_out(),
                    "\"threshold\": null, \"threshold_low\": 9, \"threshold_high\": null");
    assert_contains(shell_out(), "beyond_points");
    assert_status(0, "wavesweep run target=0.5,2 target_of=goodput channel=rayleigh");
    assert_contains(shell_out(), "out of reach: not crossed up to 100, where the axis ends");
    assert_status(2, "wavesweep export results.db --table thresholds --target-of ser");
    assert_contains(shell_err(), "give the values of ser with --target");
    assert_status(2, "wavesweep export results.db --target 0.1");
}

TEST(thresholds_are_plotted_and_reported_against_another_axis) {
    assert_status(0, "wavesweep run code=nr-ldpc prbs=2 mcs=0:4:12 esn0_db=auto target=0.1 >out && "
                     "wavesweep plot results.db --data plot.csv && cat plot.csv");
    assert_between(number_after(shell_out(), ",12,"), 5, 7);
    assert_status(0, "wavesweep plot results.db");
    assert_contains(shell_out(), "Es/N0 (dB) for a block error rate (BLER) of 0.1");
    assert_status(0, "wavesweep plot results.db --x esn0_db");
    assert_contains(shell_out(), "mcs=8");
    assert_status(0, "wavesweep report results.db && grep -v base64 report.html");
    assert_contains(shell_out(), "<h2>Thresholds</h2>");
    assert_status(0, "wavesweep replay results.db --point 2 --block 0");
}

TEST(damage_to_a_search_is_found_and_running_it_again_mends_it) {
    static const char *const SPOILS[] = {
        "DELETE FROM outcomes WHERE position = (SELECT max(position) FROM outcomes)",
        "UPDATE outcomes SET _targets = '0.2' WHERE position = (SELECT min(position) FROM "
        "outcomes)",
        "UPDATE outcomes SET position = position + 7 WHERE position = (SELECT min(position) FROM "
        "outcomes)",
        "DELETE FROM blocks WHERE blocks = 2"};
#define SEARCH "code=wifi-ldpc coded_bits=648 block_frames=64 target=0.1"
    assert_status(0, "wavesweep run " SEARCH
                     " --db sound.db >out && " BOTH_TABLES("sound.db") " >sound");
    for (size_t i = 0; i < WS_COUNT_OF(SPOILS); i++) {
        assert_status(0, "cp sound.db results.db && sqlite3 results.db \"%s\"", SPOILS[i]);
        assert_status(i < 3, "wavesweep export results.db --table thresholds");
        assert_status(0, "wavesweep verify results.db --repair; wavesweep run " SEARCH
                         " >out && wavesweep verify results.db --all && " BOTH_TABLES(
                             "results.db") " | diff sound -");
    }
}

TEST(a_run_that_waits_for_errors_names_the_key_that_would_end_it) {
#define HARQ "code=wifi-ldpc coded_bits=648 transmissions=4 ebn0_db=4 max_frames=1e12"
    const pid_t run = start("wavesweep run " HARQ " --workers 1 >out 2>err");
    assert_logged("err", "run the sweep again with precision_of=goodput");
    assert_int_equal(stop(run, SIGINT), 130);
    assert_status(0, "wavesweep run " HARQ " precision_of=goodput");
    assert_contains(shell_out(), " +/- ");
    assert_contains(shell_out(), "rule_met");
}

TEST(a_network_adds_replicas_until_its_figure_is_precise) {
#define NETWORK "model=cell rus=3 ues_per_ru=4 slots=80"
    assert_status(
        0, "wavesweep run " NETWORK " precision_of=spectral_efficiency precision=0.1 >out &&"
           " sqlite3 results.db 'SELECT replicas, digest, stop_reason, spectral_efficiency_high <"
           " 1.1 * spectral_efficiency FROM results' | tee precise");
    const long replicas = strtol(shell_out(), NULL, 10);
    assert_between((double)replicas, 9, 100);
    assert_contains(shell_out(), "|rule_met|1\n");
    assert_status(0,
                  "wavesweep run " NETWORK " replicas=%ld --db plain.db >out &&"
                  " grep $(sqlite3 plain.db 'SELECT digest FROM results') precise",
                  replicas);
    assert_status(0, "wavesweep run " NETWORK " precision_of=spectral_efficiency max_replicas=9");
    assert_contains(shell_out(), "max_replicas");
}

TEST(pairing_narrows_a_comparison_and_its_lack_is_named) {
#define DECODERS                                                                                   \
    "code=wifi-ldpc coded_bits=648 decoder=sum-product,min-sum ebn0_db=1:0.25:1.5 frames=32768"
#define WIDTH                                                                                      \
    " --format csv | awk -F, '$2 == 1.25 { print \"width\", $11 - $10, \"shift\", $12, $15 }'"
    assert_status(0, "wavesweep run " DECODERS
                     " >out && wavesweep compare results.db --by decoder" WIDTH);
    assert_contains(shell_err(), "not paired, since their block_frames differ");
    const double unpaired = number_after(shell_out(), "width ");
    assert_status(0, "wavesweep run " DECODERS
                     " paired=on >out && wavesweep compare results.db --by decoder" WIDTH);
    assert_null(strstr(shell_err(), "not paired"));
    assert_contains(shell_out(), " paired\n");
    assert_between(number_after(shell_out(), "width ") / unpaired, 0.2, 0.6);
    assert_between(number_after(shell_out(), "shift "), 0.002, 0.03);
    assert_status(0, "wavesweep compare results.db --by decoder --of iterations_mean --target 9");
    assert_contains(shell_out(), "The threshold for the iterations_mean of each decoder");
    assert_status(0,
                  "wavesweep compare results.db --by sweep_id --sweep 1,2 --where decoder=min-sum");
    assert_status(2, "wavesweep compare results.db --by modulation");
    assert_contains(shell_err(), "nothing to compare");
}

// In Es/N0, QPSK needs 3.01 dB more than BPSK.
TEST(a_difference_in_decibels_is_the_shift_between_two_curves) {
    assert_status(
        0, "wavesweep run modulation=bpsk,qpsk esn0_db=0:9 frames=2048 block_frames=64 >out &&"
           " wavesweep compare results.db --by modulation --of ber --target 0.01 --format csv |"
           " awk -F, 'NR > 1 && $12 { n++; if ($12 < 2.95 || $12 > 3.07) bad++ } END { print n, "
           "bad + 0 }'");
    assert_string_equal(shell_out(), "11 0\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        office_test(workers_and_extending_change_no_byte),
        office_test(a_search_survives_kills_and_runs_under_serve),
        scratch_test(released_abbreviations_keep_their_meaning_beside_the_new_options),
        office_test(thresholds_agree_with_theory_for_a_search_and_for_a_grid),
        office_test(thresholds_are_plotted_and_reported_against_another_axis),
        office_test(damage_to_a_search_is_found_and_running_it_again_mends_it),
        office_test(a_run_that_waits_for_errors_names_the_key_that_would_end_it),
        office_test(a_network_adds_replicas_until_its_figure_is_precise),
        office_test(pairing_narrows_a_comparison_and_its_lack_is_named),
        office_test(a_difference_in_decibels_is_the_shift_between_two_curves),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
