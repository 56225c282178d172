#include "seedtable/table.h"
#include "tests/support/check.h"
#include "tests/support/ldpc_tools.h"
#include "tests/support/simulate.h"
#include "waveform/dsp/modem.h"
#include "waveform/ldpc/wifi_codes.h"
#include "waveform/models/link/tally.h"

static const char *const DECODERS[] = {"min-sum", "sum-product"};

static void check_clean(ws_point_t *point) {
    const outcome_t outcome = simulate(point, 1);
    assert_int_equal(outcome.tally[WS_FRAMES].count, outcome.shape.block_frames);
    assert_int_equal(outcome.tally[WS_FRAME_ERRORS].count, 0);
    assert_int_equal(outcome.tally[WS_LINK_TRANSMISSIONS].count, outcome.shape.block_frames);
}

TEST(every_code_and_modulation_is_free_of_errors_without_noise) {
    const char *const channels[] = {"awgn", "rayleigh", "rician"};
    for (size_t i = 0; i < 84; i++)
        check_clean(point_of("link", 1,
                             "code=wifi-ldpc info_bits=%zu coded_bits=%zu modulation=%s channel=%s "
                             "decoder=%s interleaver=%s ebn0_db=100 block_frames=33",
                             ws_wifi_codes[i % 12].info_bits, ws_wifi_codes[i % 12].coded_bits,
                             ws_modulation_names[i % 7], channels[i % 3], DECODERS[i % 2],
                             i % 5 ? "none" : "random"));
    ws_xoshiro_t random = ws_seed_entry(1, 0);
    for (size_t i = 0; i < 140; i++) {
        const size_t info_bits = 1 + ws_xoshiro_next(&random) % ((size_t)4 << i % 13);
        const size_t coded_bits =
            info_bits + info_bits / 7 + 50 + ws_xoshiro_next(&random) % (info_bits << i % 4);
        check_clean(point_of(
            "link", 1,
            "code=nr-ldpc info_bits=%zu coded_bits=%zu modulation=%s %s decoder=%s "
            "transmissions=%zu ebn0_db=100 block_frames=5",
            info_bits, coded_bits, ws_modulation_names[i % 7],
            i % 3 ? "channel=awgn" : "transport_block=on", DECODERS[i % 2], 1 + i % 5 / 4));
    }
    for (size_t i = 0; i < 3 * (size_t)29; i++)
        if (i != 29 + 28)
            check_clean(point_of(
                "link", 1, "code=nr-ldpc mcs_table=%zu mcs=%zu prbs=%zu esn0_db=60 block_frames=2",
                1 + i / 29, i % 29, 1 + i % 20));
}

// AFF3CT's authors give FER 7.48e-2 here, from 110 frame errors; Sionna's give 7.44e-2 for the NR
// code at 20 flooding iterations, which are about 10 layered ones.
TEST(sum_product_matches_outside_simulations_and_min_sum_is_close) {
    const char *const jobs[] = {
        "code=wifi-ldpc info_bits=540 coded_bits=648 ebn0_db=3.5",
        "code=nr-ldpc info_bits=500 modulation=qpsk iterations=10 ebn0_db=1.5"};
    for (size_t i = 0; i < WS_COUNT_OF(jobs); i++) {
        const outcome_t exact =
            simulate_until(point_of("link", 1, "%s decoder=sum-product", jobs[i]), 400, 1000);
        const outcome_t quick = simulate_until(point_of("link", 1, "%s", jobs[i]), 400, 1000);
        assert_between(fer_of(&exact) / 7.46e-2, 0.5, 1.3);
        assert_between(fer_of(&quick) / fer_of(&exact), 0.9, 2);
    }
}

// Here a frame often has a parity bit that is wrong with great certainty, and has only one check.
TEST(min_sum_ends_nearly_as_soon_as_sum_product_high_above_the_threshold) {
    double iterations[2];
    for (size_t i = 0; i < 2; i++) {
        const outcome_t outcome = simulate(
            point_of("link", 1,
                     "code=nr-ldpc info_bits=3000 rate=1/3 ebn0_db=7 block_frames=128 decoder=%s",
                     DECODERS[i]),
            1);
        iterations[i] = (double)outcome.tally[WS_LINK_ITERATIONS].count / 128;
    }
    assert_near(iterations[0], iterations[1], 1);
}

// Each of these blocks has a frame that min-sum loses unless it widens its range.
TEST(min_sum_gets_out_of_trapping_sets) {
    const uint64_t blocks[] = {723, 1175, 2862, 3152, 3384, 3778};
    ws_point_t *point = point_of(
        "link", 1,
        "code=nr-ldpc info_bits=500 rate=1/3 modulation=qpsk ebn0_db=2.75 block_frames=128");
    ws_error_t error;
    ws_runner_t *runner = ws_runner_new(point, &error);
    for (size_t i = 0; i < WS_COUNT_OF(blocks); i++)
        assert_int_equal(frame_errors_of_block(runner, 1, blocks[i]), 0);
    ws_runner_destroy(runner);
    ws_point_destroy(point);
}

TEST(an_alist_file_of_a_wifi_code_gives_that_codes_results) {
    ws_ldpc_matrix_t *matrix = ws_wifi_code_matrix(&ws_wifi_codes[9]);
    char *text = alist_text(matrix, true);
    ws_attachment_t *file = ws_attachment_of_text(text, strlen(text));
    const ws_hash_text_t hash = ws_hash_hex(ws_attachment_hash(file));
    const char *rest = "modulation=16qam ebn0_db=5 block_frames=500";
    ws_point_t *point = point_of("link", 1, "code=alist matrix=@%s %s", hash.text, rest);
    ws_attachment_release(file);
    const outcome_t own = simulate(point, 1);
    const outcome_t built_in =
        simulate(point_of("link", 1, "code=wifi-ldpc coded_bits=648 rate=2/3 %s", rest), 1);
    assert_in_range(own.tally[WS_FRAME_ERRORS].count, 10, 490);
    assert_memory_equal(own.tally, built_in.tally, sizeof own.tally);
    char settings[128];
    snprintf(settings, sizeof settings, "code=alist matrix=@%s ebn0_db=1", hash.text);
    assert_contains(refusal_of("link", settings), "not at hand");
    free(text);
    ws_ldpc_matrix_destroy(matrix);
}

static void note_frame(void *context, uint64_t frame, uint64_t bit_errors) {
    ((uint64_t *)context)[frame] = 1 + bit_errors;
}

TEST(a_frame_fares_the_same_however_many_share_its_block) {
    enum { FRAMES = 700 };
    const size_t lengths[] = {FRAMES, 37, 100};
    uint64_t errors[3][FRAMES] = {{0}};
    for (size_t i = 0; i < 3; i++) {
        ws_point_t *point = point_of("link", 1,
                                     "code=nr-ldpc info_bits=200 transmissions=3 channel=rayleigh "
                                     "esn0_db=-7 block_frames=%zu",
                                     lengths[i]);
        ws_error_t error;
        ws_runner_t *runner = ws_runner_new(point, &error);
        ws_runner_watch(runner, (ws_watcher_t){.on_wrong_frame = note_frame, .context = errors[i]});
        const ws_xoshiro_t entry = ws_seed_entry(1, 0);
        outcome_t outcome;
        assert_true(ws_runner_run(runner, 0, &entry, outcome.tally, &error));
        assert_in_range(outcome.tally[WS_FRAME_ERRORS].count, 2, lengths[i] - 2);
        assert_memory_equal(errors[i], errors[0], lengths[i] * sizeof errors[0][0]);
        ws_runner_destroy(runner);
        ws_point_destroy(point);
    }
}

static outcome_t run_nr(const char *settings, double esn0_db) {
    return simulate(
        point_of("link", 1,
                 "code=nr-ldpc modulation=qpsk info_bits=300 block_frames=4000 %s esn0_db=%.4f",
                 settings, esn0_db),
        1);
}

TEST(chase_combining_gains_3_db_and_new_parity_what_the_longer_code_does) {
    const outcome_t once = run_nr("rate=2/3", 3),
                    twice = run_nr("rate=2/3 transmissions=2 redundancy_versions=0", 3 - 3.0103);
    assert_between(fer_of(&once), 0.1, 0.6);
    assert_near(fer_of(&twice) / fer_of(&once), 1, 0.15);
    // With Z = 40, version 0 ends after 420 bits just where version 1 starts.
    const outcome_t longer = run_nr("coded_bits=840", -0.8),
                    more = run_nr(
                        "coded_bits=420 base_graph=2 transmissions=2 redundancy_versions=0/1",
                        -0.8);
    assert_between(fer_of(&longer), 0.1, 0.6);
    assert_near(fer_of(&more) / fer_of(&longer), 1, 0.15);
}

TEST(harq_sends_again_just_what_failed_and_reports_its_goodput) {
    const char *job = "code=nr-ldpc mcs=12 info_bits=17000 esn0_db=5.05 block_frames=100";
    const outcome_t once = simulate(point_of("link", 1, "%s", job), 1);
    const outcome_t harq = simulate(point_of("link", 1, "%s transmissions=4", job), 1);
    const uint64_t failed = once.tally[WS_FRAME_ERRORS].count;
    assert_in_range(failed, 10, 90);
    assert_int_equal(harq.tally[WS_LINK_FIRST_ERRORS].count, failed);
    assert_int_equal(harq.tally[WS_FRAME_ERRORS].count, 0);
    assert_int_equal(harq.tally[WS_LINK_TRANSMISSIONS].count, 100 + failed);
    // Of three code blocks, those that passed are not decoded again.
    assert_in_range(harq.tally[WS_LINK_DECODINGS].count, 300 + failed, 300 + 3 * failed - 1);

    ws_point_t *point = point_of("link", 1, "%s transmissions=4", job);
    double figures[11];
    point->model->report(point->params, harq.tally, figures);
    assert_near(figures[0], 17000 / ceil(17000 / (4 * 434 / 1024.0)) / (1 + 0.01 * (double)failed),
                1e-9);
    assert_between(figures[6], 1, 20);
    assert_near(figures[7], 1 + 0.01 * (double)failed, 1e-9);
    assert_near(figures[8], 0.01 * (double)failed, 1e-9);
    ws_point_destroy(point);
}

TEST(sizes_follow_from_what_is_given_and_each_way_to_say_it_is_one_point) {
    const char *const pairs[][2] = {
        {"code=wifi-ldpc",
         "code=wifi-ldpc info_bits=972 coded_bits=1944 decoder=min-sum iterations=20"},
        {"code=wifi-ldpc info_bits=540", "code=wifi-ldpc coded_bits=648 rate=5/6"},
        {"code=wifi-ldpc info_bits=972 rate=3/4", "code=wifi-ldpc info_bits=972 coded_bits=1296"},
        {"code=nr-ldpc",
         "code=nr-ldpc coded_bits=2000 base_graph=2 transport_block=off interleaver=nr"},
        {"code=nr-ldpc info_bits=100 rate=3/4", "code=nr-ldpc info_bits=100 coded_bits=134"},
        {"code=nr-ldpc info_bits=4000 coded_bits=20000",
         "code=nr-ldpc info_bits=4000 rate=1/5 base_graph=2 transport_block=on"},
        {"code=nr-ldpc info_bits=4000 rate=1/5 transport_block=off",
         "code=nr-ldpc info_bits=4000 rate=1/5 base_graph=1"},
        {"code=nr-ldpc info_bits=800 rate=8/9", "code=nr-ldpc info_bits=800 coded_bits=900"},
        {"code=nr-ldpc info_bits=8449",
         "code=nr-ldpc info_bits=8449 transport_block=on base_graph=1"},
        {"code=nr-ldpc mcs=10",
         "code=nr-ldpc mcs=10 mcs_table=1 modulation=16qam coded_bits=3012 info_bits=1000"},
        {"code=nr-ldpc mcs_table=2 mcs=27 prbs=273",
         "code=nr-ldpc mcs_table=2 mcs=27 prbs=273 info_bits=319784"},
    };
    for (size_t i = 0; i < WS_COUNT_OF(pairs); i++) {
        ws_point_t *brief = point_of("link", 1, "%s ebn0_db=1", pairs[i][0]);
        ws_point_t *full = point_of("link", 1, "%s ebn0_db=1", pairs[i][1]);
        ws_error_t error;
        ws_point_t *rebuilt = ws_point_parse(full->model, 1, full->settings, &error);
        assert_string_equal(brief->settings, full->settings);
        assert_true(ws_params_equal(rebuilt->params, brief->params));
        ws_point_destroy(brief);
        ws_point_destroy(full);
        ws_point_destroy(rebuilt);
    }
}

TEST(codes_that_fail_without_noise_have_a_caution) {
    const char *const cases[] = {"info_bits=100 coded_bits=107", "info_bits=3 rate=2/3",
                                 "info_bits=8448 coded_bits=8450", "redundancy_versions=1",
                                 "redundancy_versions=2 transmissions=4"};
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        const outcome_t outcome = simulate(
            point_of("link", 1, "code=nr-ldpc %s esn0_db=40 block_frames=32", cases[i]), 1);
        assert_true(fer_of(&outcome) > 0.5);
        assert_non_null(outcome.shape.caution);
    }
    assert_null(simulate(point_of("link", 1, "code=nr-ldpc rate=9/10 esn0_db=40 block_frames=1"), 1)
                    .shape.caution);
}

TEST(bad_settings_are_refused) {
    const char *const cases[][2] = {
        {"code=wifi-ldpc info_bits=1000", "(648, 540)"},
        {"code=wifi-ldpc rate=1/3", "no LDPC code with rate = 1/3"},
        {"code=wifi-ldpc info_bits=540 coded_bits=1944", "info_bits = 540 and coded_bits = 1944"},
        {"code=wifi-ldpc interleaver=nr", "needs code = nr-ldpc"},
        {"code=wifi-ldpc iterations=0", "from 1 to 1000"},
        {"code=alist", "needs matrix = FILE"},
        {"code=nr-ldpc info_bits=100 coded_bits=99", "cannot carry"},
        {"code=nr-ldpc info_bits=100 coded_bits=300 rate=1/2", "the rate gives 200"},
        {"code=nr-ldpc info_bits=600000", "at most 1000000"},
        {"code=nr-ldpc info_bits=9000 transport_block=off", "at most 8448"},
        {"code=nr-ldpc info_bits=4000 base_graph=2 transport_block=off", "at most 3840"},
        {"code=conv rate=1/5", "rate takes 1/3 to 1"},
        {"code=nr-ldpc mcs_table=2 mcs=28", "reserves it"},
        {"code=nr-ldpc mcs=3 modulation=bpsk", "mcs 3 has qpsk"},
        {"code=nr-ldpc mcs=3 rate=1/2", "not both"},
        {"code=nr-ldpc mcs=3 info_bits=1000 coded_bits=2000", "info_bits cannot be 1000"},
        {"code=nr-ldpc mcs=9 prbs=1 info_bits=206", "gives 208"},
        {"code=nr-ldpc mcs=3 prbs=2 coded_bits=2000", "prbs gives 624"},
        {"code=nr-ldpc redundancy_versions=0/1.5", "whole numbers"},
    };
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        char settings[128];
        snprintf(settings, sizeof settings, "%s ebn0_db=1", cases[i][0]);
        assert_contains(refusal_of("link", settings), cases[i][1]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_code_and_modulation_is_free_of_errors_without_noise),
        cmocka_unit_test(sum_product_matches_outside_simulations_and_min_sum_is_close),
        cmocka_unit_test(min_sum_ends_nearly_as_soon_as_sum_product_high_above_the_threshold),
        cmocka_unit_test(min_sum_gets_out_of_trapping_sets),
        cmocka_unit_test(an_alist_file_of_a_wifi_code_gives_that_codes_results),
        cmocka_unit_test(a_frame_fares_the_same_however_many_share_its_block),
        cmocka_unit_test(chase_combining_gains_3_db_and_new_parity_what_the_longer_code_does),
        cmocka_unit_test(harq_sends_again_just_what_failed_and_reports_its_goodput),
        cmocka_unit_test(sizes_follow_from_what_is_given_and_each_way_to_say_it_is_one_point),
        cmocka_unit_test(codes_that_fail_without_noise_have_a_caution),
        cmocka_unit_test(bad_settings_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
