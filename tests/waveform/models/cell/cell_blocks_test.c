// The cut into blocks, the states between them, and the keys.
#include "seedtable/table.h"
#include "tests/support/cell_bench.h"
#include "tests/support/check.h"
#include "waveform/models/cell/simulation/exchange.h"
#include "waveform/models/cell/simulation/window.h"
#include "waveform/models/cell/state/shard_messages.h"

#define LIVELY                                                                                     \
    "scenario=umi rus=23 small_rus=5 ues_per_ru=4 traffic=mixed traffic_shares=1/3/3/2/1 "         \
    "ftp_mbps=5 "                                                                                  \
    "driving_share=0.7 driving_kmh=200 time_to_trigger_ms=0"
// Every link and server is short of capacity, and functions move.
#define STRAINED                                                                                   \
    " controller=adaptive control_period_ms=100 placement_period_s=0.1 move_gap_ms=30 "            \
    "local_offices=2 embb_vdu=local central_cores=0.1 local_cores=6 site_cores=1 "                 \
    "local_link_gbps=0.1 site_link_gbps=0.3 crowd_share=0.2 rush_share=0.2"

TEST(the_shard_size_changes_nothing) {
    static const char *const CASES[] = {LIVELY " slots=900",
                                        LIVELY " slots=600 window_slots=1",
                                        LIVELY " prbs=273 slots=500 window_slots=33",
                                        "fidelity=geometry rus=23 replicas=3",
                                        LIVELY STRAINED " slots=900",
                                        LIVELY STRAINED " slots=600 window_slots=1"};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        const cell_run_t *whole = run_cell("%s shard_rus=23", CASES[i]);
        assert_true(i == 3 || cell_count(whole, WS_HANDOVERS) > 0);
        assert_true(i <= 3 ||
                    (cell_figure(whole, "moves") > 0 && cell_figure(whole, "lost_prb_share") > 0 &&
                     cell_figure(whole, "embb_transport_loss") > 0));
        for (int shard_rus = 1; shard_rus <= 7; shard_rus += 6) {
            const cell_run_t *cut = run_cell("%s shard_rus=%d", CASES[i], shard_rus);
            assert_memory_equal(cut->tally, whole->tally, ws_layout_bytes(&whole->point->layout));
            assert_memory_equal(&cut->point->identity, &whole->point->identity, sizeof(ws_hash_t));
        }
    }
}

// With one RU nothing crosses a window's end but its own state.
TEST(a_state_carries_all_that_an_ru_knows) {
    static const char LONE[] =
        "rus=1 ues_per_ru=30 traffic=mixed traffic_shares=1/3/3/2/1 driving_share=0.5 slots=1500";
    const cell_run_t *whole = run_cell("%s window_slots=1500", LONE);
    assert_true(cell_count(whole, WS_RETRANSMISSIONS) > 100);
    for (int window_slots = 1; window_slots < 100; window_slots += 36)
        assert_memory_equal(run_cell("%s window_slots=%d", LONE, window_slots)->tally, whole->tally,
                            ws_cell_offsets().of[WS_CELL_FIELDS] * sizeof(ws_cell_t));
}

TEST(in_lock_step_the_rus_are_told_just_what_the_others_send) {
    bench_t bench = bench_of(LIVELY " prbs=273 slots=300 warmup_slots=0 window_slots=1");
    uint64_t told_prbs = 0;
    for (uint64_t window = 0; window < 300; window++) {
        assert_true(bench_exchange(&bench, window) && bench_run_block(&bench, window));
        for (size_t at = 0; at < bench.broadcast.length; at += 2)
            told_prbs += bench.broadcast.bytes[at] | bench.broadcast.bytes[at + 1] << 8;
        assert_int_equal(told_prbs, cell_count(&bench.run, WS_USED_PRBS));
    }
    assert_in_range(told_prbs, 300 * 23 * 273 / 5, 300 * 23 * 273 * 9 / 10);
    bench_clear(&bench);
}

static void copy_buffer(ws_buffer_t *to, const ws_buffer_t *from) {
    to->length = 0;
    ws_buffer_append(to, from->bytes, from->length);
}

// Run under the sanitizers, this finds any index that is trusted. The controller acts before the
// damaged window.
static void damage(const char *settings, size_t buffer_offset) {
    enum { TRIALS = 2000, WINDOW = 40 };
    bench_t bench = bench_of(settings);
    ws_buffer_t *damaged = (ws_buffer_t *)(void *)((char *)&bench + buffer_offset);
    for (uint64_t window = 0; window < WINDOW; window++)
        assert_true(bench_exchange(&bench, window) && bench_run_block(&bench, window));
    ws_buffer_t output = {0}, network = {0};
    copy_buffer(&output, &bench.output);
    copy_buffer(&network, &bench.network);
    ws_xoshiro_t random = ws_seed_entry(5, 0);
    size_t refused = 0;
    for (size_t trial = 0; trial < TRIALS; trial++) {
        copy_buffer(&bench.output, &output);
        copy_buffer(&bench.network, &network);
        bool ok = damaged != &bench.input || bench_exchange(&bench, WINDOW);
        damaged->length -= trial % 100 == 0 ? 1 + trial : 0;
        const uint64_t bits = ws_xoshiro_next(&random);
        for (size_t i = 0; i <= trial % 4; i++)
            damaged->bytes[((bits >> 32) + i) % damaged->length] =
                trial % 3 ? (uint8_t)(bits >> 8 * i) : 0xFF;
        ok = ok && (damaged == &bench.input || bench_exchange(&bench, WINDOW));
        if (ok && bench_run_block(&bench, WINDOW) && bench_exchange(&bench, WINDOW + 1))
            continue;
        assert_contains(bench.error.text, "is damaged");
        refused++;
    }
    assert_in_range(refused, TRIALS / 20, TRIALS - 1);
    ws_buffer_clear(&output);
    ws_buffer_clear(&network);
    bench_clear(&bench);
}

TEST(a_damaged_state_is_refused_or_harmless) {
    static const char VRAN[] = LIVELY STRAINED " prbs=25 slots=1000 window_slots=10";
    damage(LIVELY " prbs=11 slots=1000 window_slots=10", offsetof(bench_t, output));
    damage(VRAN, offsetof(bench_t, output));
    damage(VRAN, offsetof(bench_t, network));
    damage(VRAN, offsetof(bench_t, input));
}

TEST(an_abandoned_replica_stops_within_its_drop) {
    ws_point_t *point = point_of("cell", 1, "slots=100");
    ws_error_t error;
    ws_runner_t *runner = ws_runner_new(point, &error);
    const atomic_bool is_abandoned = true;
    ws_runner_watch(runner, (ws_watcher_t){.is_abandoned = &is_abandoned});
    const ws_xoshiro_t entry = ws_seed_entry(1, 0);
    const cell_run_t run = {point, ws_alloc(ws_layout_bytes(&point->layout), 1)};
    assert_true(ws_runner_run(runner, 0, &entry, run.tally, &error));
    assert_true(isnan(cell_mean(&run, WS_COUPLING_GAIN_DB)));
    free(run.tally);
    ws_runner_destroy(runner);
    ws_point_destroy(point);
}

TEST(the_rows_of_the_time_series_add_up_to_the_totals) {
    static const struct {
        int window_slots;
        size_t rows;
    } CASES[] = {{80, 27}, {1, 1051}};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        const cell_run_t *run = run_cell(
            LIVELY " slots=2101 warmup_slots=0 replicas=2 window_slots=%d", CASES[i].window_slots);
        assert_int_equal(run->point->shape.series_rows, CASES[i].rows);
        enum { TIME_S, DELIVERED_MBPS = 2, HANDOVERS = 7 };
        double columns[WS_CELL_SERIES_COLUMNS] = {0}, bits = 0, handovers = 0;
        for (size_t row = 0; row < CASES[i].rows; row++) {
            const double start_s = columns[TIME_S];
            ws_cell_report_series(run->point->params, row,
                                  run->tally + ws_cell_offsets().of[WS_CELL_FIELDS] +
                                      row * WS_SERIES_COUNTERS,
                                  2, columns);
            bits += 1e6 * columns[DELIVERED_MBPS] * (columns[TIME_S] - start_s);
            handovers += columns[HANDOVERS];
        }
        assert_true(columns[TIME_S] == 1.0505 && handovers == cell_figure(run, "handovers"));
        assert_near(bits / cell_figure(run, "delivered_bits"), 1, 1e-9);
    }
}

TEST(the_ends_of_the_ranges_run) {
    static const char *const CASES[] = {
        "rus=2 prbs=1 data_res=12 slots=1",
        "rus=3 prbs=275 scs_khz=15 cqi_period_slots=1 harq_delay_slots=1 transmissions=8 slots=90",
        "rus=4 isd_m=5 power_dbm=80 height_m=2 carrier_ghz=0.5 elements=64 tilt_deg=-90 "
        "noise_figure_db=0 slots=200",
        "rus=4 isd_m=20000 power_dbm=-30 height_m=150 carrier_ghz=100 driving_share=1 "
        "driving_kmh=500 slots=200",
        "rus=3 ues_per_ru=300 traffic=iot iot_period_s=0.001 harq_delay_slots=32 bler_target=0.9 "
        "slots=300",
        "rus=3 traffic=ftp file_bytes=1e7 ftp_mbps=1e4 slots=5000 window_slots=2000",
        "scenario=rma rus=200 layout=dense interferers=0 ues_per_ru=1 slots=90"};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        const cell_run_t *run = run_cell("%s", CASES[i]);
        assert_between(cell_figure(run, "prb_use"), 0, 1);
        assert_between(cell_mean(run, WS_COUPLING_GAIN_DB), -320, 0);
        assert_int_equal(cell_count(run, WS_OFFERED_BITS), cell_count(run, WS_DELIVERED_BITS) +
                                                               cell_count(run, WS_DROPPED_BITS) +
                                                               cell_count(run, WS_QUEUED_BITS));
    }
}

TEST(bad_settings_are_refused_with_the_reason) {
    static const char *const CASES[][2] = {
        {"layout=file", "needs sites"},
        {"layout=office rus=40", "the office has 36"},
        {"rus=10 small_rus=10", "counts all bands"},
        {"small_rus=30000", "may have 30000"},
        {"scenario=rma carrier_ghz=40", "up to 30 GHz"},
        {"rus=1000 ues_per_ru=3000", "at most 2000000"},
        {"rus=3000 ues_per_ru=100 interferers=2000", "at most 333 interferers"},
        {"min_distance_m=300", "too little room"},
        {"scenario=inh indoor_share=0.5", "must be 0"},
        {"driving_share=0.6 static_share=0.6", "over 1"},
        {"traffic=mixed traffic_shares=1/2", "five weights"},
        {"traffic=mixed traffic_shares=0/0/0/0/0", "not all 0"},
        {"traffic=ftp file_bytes=1", "raise file_bytes"},
        {"cqi_delay_slots=21", "at most cqi_period_slots = 20"},
        {"slots=100 warmup_slots=100", "less than slots"}};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++)
        assert_contains(refusal_of("cell", CASES[i][0]), CASES[i][1]);
    char settings[128];
    snprintf(settings, sizeof settings, "rus=4 %s", sites_setting("x_m,y_m\n0,0\n"));
    assert_contains(refusal_of("cell", settings), "the sites have 3");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_shard_size_changes_nothing),
        cmocka_unit_test(a_state_carries_all_that_an_ru_knows),
        cmocka_unit_test(in_lock_step_the_rus_are_told_just_what_the_others_send),
        cmocka_unit_test(a_damaged_state_is_refused_or_harmless),
        cmocka_unit_test(an_abandoned_replica_stops_within_its_drop),
        cmocka_unit_test(the_rows_of_the_time_series_add_up_to_the_totals),
        cmocka_unit_test(the_ends_of_the_ranges_run),
        cmocka_unit_test(bad_settings_are_refused_with_the_reason),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
