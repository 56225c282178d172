// The work that the model leaves out, each time against doing all of it.
#include "common/isa.h"
#include "tests/support/cell_tools.h"
#include "tests/support/check.h"
#include "waveform/l2s/eesm.h"
#include "waveform/models/cell/propagation/quick_log.h"
#include "waveform/models/cell/propagation/ranking_kernels.h"
#include "waveform/models/cell/radio/abstraction.h"
#include "waveform/models/cell/radio/prb_range.h"
#include "waveform/models/cell/state/station.h"

#define LIVELY                                                                                     \
    "scenario=umi rus=5 ues_per_ru=20 prbs=24 slots=800 traffic=mixed traffic_shares=1/3/3/3/2 "   \
    "file_bytes=5000 iot_period_s=0.05 driving_share=0.5 driving_kmh=200 time_to_trigger_ms=0 "    \
    "rush_share=0.3"

// A predictor is scored on every report, so with one none is left out.
TEST(leaving_out_idle_reports_changes_nothing) {
    static const char *const CASES[] = {
        "window_slots=80",
        "window_slots=1",
        "cqi_period_slots=1",
        "cqi_period_slots=7 cqi_delay_slots=7 window_slots=33",
        "cqi_period_slots=100 cqi_delay_slots=1",
        "controller=static",
        "controller=static cqi_period_slots=1",
        "controller=adaptive cqi_period_slots=7 cqi_delay_slots=7 window_slots=33",
        "controller=static cqi_period_slots=100 cqi_delay_slots=30"};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        const cell_run_t *some = run_cell(LIVELY " %s", CASES[i]),
                         *all = run_cell(LIVELY " %s cqi_predictor=delayed", CASES[i]);
        assert_true(cell_count(all, WS_HANDOVERS) > 0 && cell_count(all, WS_CQI_REPORTS) > 0);
        assert_memory_equal(some->tally, all->tally,
                            ws_cell_offsets().of[WS_CELL_FIELDS] * sizeof(ws_cell_t));
    }
}

enum { GROUPS = 6, SITES = GROUPS * WS_SITE_LANES, PLACES = SITES * WS_MAX_SECTORS };

static float *power_at(ws_received_lanes_t *arrivals, size_t place) {
    const size_t site = place / WS_MAX_SECTORS;
    return &arrivals[site / WS_SITE_LANES].power[place % WS_MAX_SECTORS][site % WS_SITE_LANES];
}

// Returns the power that is not listed.
static float check_shortlist(ws_received_lanes_t *arrivals, size_t groups, uint32_t sectors,
                             size_t wanted) {
    static float powers[PLACES + WS_SITE_LANES];
    static uint32_t places[PLACES + WS_SITE_LANES], ranks[PLACES + WS_SITE_LANES];
    ws_shortlist_t list = {.powers = powers, .places = places, .ranks = ranks};
    ws_ranking_kernels()->shortlist(arrivals, groups, sectors, wanted, &list);
    double others_power = 0;
    size_t heard = 0;
    for (size_t place = 0; place < PLACES; place++) {
        others_power += *power_at(arrivals, place);
        heard += *power_at(arrivals, place) > 0;
    }
    assert_in_range(list.count, WS_MIN(wanted, heard), heard);
    for (size_t i = 0; i < list.count; i++) {
        size_t before = 0;
        for (size_t place = 0; place < PLACES; place++)
            before += *power_at(arrivals, place) > powers[i] ||
                      (*power_at(arrivals, place) == powers[i] && place < places[i]);
        assert_int_equal(ranks[i], before);
        assert_true(before < list.count && powers[i] == *power_at(arrivals, places[i]));
        others_power -= powers[i];
    }
    assert_near(list.others_power, others_power, 1e-5 * others_power + 1e-9);
    return list.others_power;
}

TEST(the_shortlist_has_the_strongest_sectors_in_order_on_every_instruction_set) {
    ws_xoshiro_t random = {{1, 2, 3, 4}};
    for (size_t trial = 0; trial < 300; trial++) {
        const size_t sites = 1 + ws_xoshiro_next(&random) % SITES, wanted = 1 + trial % 23;
        const uint32_t sectors = 1 + trial % WS_MAX_SECTORS, levels = trial % 5 ? 1000 : 3;
        ws_received_lanes_t arrivals[GROUPS] = {0};
        for (size_t place = 0; place < sites * WS_MAX_SECTORS; place++)
            if (place % WS_MAX_SECTORS < sectors)
                *power_at(arrivals, place) = (float)(ws_xoshiro_next(&random) % levels) / 7;
        float others_powers[WS_ISA_COUNT];
        for (ws_isa_t isa = WS_ISA_PORTABLE; isa <= ws_isa_supported(); isa++) {
            ws_isa_cap(isa);
            others_powers[isa] =
                check_shortlist(arrivals, WS_DIVIDE_UP(sites, WS_SITE_LANES), sectors, wanted);
            assert_true(others_powers[isa] == others_powers[0]);
        }
    }
}

TEST(just_the_ues_that_are_due_wake_on_every_instruction_set) {
    uint32_t wake_slots[WS_WAKE_BATCH];
    for (uint32_t i = 0; i < WS_WAKE_BATCH; i++)
        wake_slots[i] = 7 + i % 3;
    for (ws_isa_t isa = WS_ISA_PORTABLE; isa <= ws_isa_supported(); isa++) {
        ws_isa_cap(isa);
        uint64_t due = 0;
        for (size_t count = 1; count <= WS_WAKE_BATCH; count++) {
            due |= (uint64_t)(wake_slots[count - 1] == 7) << (count - 1);
            assert_int_equal(ws_wake_kernels()->due(wake_slots, count, 7), due);
        }
    }
}

static uint32_t bits_of(ws_prb_range_t range, uint32_t band_prbs) {
    uint32_t bits = 0;
    for (uint32_t i = 0; i < range.prbs; i++)
        bits |= 1U << (range.first_prb + i) % band_prbs;
    return bits;
}

TEST(ranges_of_prbs_cover_and_touch_as_their_prbs_do) {
    for (uint32_t band = 1; band <= 7; band++)
        for (uint32_t i = 0; i < band * (band + 1); i++)
            for (uint32_t j = band; j < band * (band + 1); j++) {
                const ws_prb_range_t sent = {i % band, i / band}, heard = {j % band, j / band};
                const uint32_t shared = bits_of(sent, band) & bits_of(heard, band);
                assert_int_equal(ws_prb_range_covers(sent, heard, band),
                                 shared == bits_of(heard, band));
                assert_int_equal(ws_prb_range_touches(sent, heard, band), shared != 0);
            }
}

TEST(the_quick_logarithm_keeps_its_precision_near_1_and_far_from_it) {
    for (int step = -4000; step <= 4000; step++) {
        const float x = (float)exp(pow(step / 1000.0, 3));
        assert_near(ws_quick_log(x), log((double)x), 2e-5 * fabs(log((double)x)));
    }
    assert_near(ws_quick_db(1e-18F), -180, 1e-4);
}

// The SINRs go far enough both ways that the mean loses its precision.
TEST(the_effective_sinr_is_that_of_the_exact_mapping) {
    static const struct {
        unsigned mcs;
        float beta;
    } SCHEMES[] = {{0, 1.6F}, {27, 132.54F}};
    ws_abstraction_t *abstraction = ws_abstraction_new(2, 156);
    ws_xoshiro_t random = {{1, 2, 3, 4}};
    for (uint32_t trial = 0; trial < 4000; trial++) {
        const uint32_t prbs = 1 + trial % 37;
        float sinr[37 + WS_EESM_PADDING] = {0};
        for (size_t prb = 0; prb < prbs; prb++)
            sinr[prb] =
                (float)(pow(10, trial / 400.0 - 5) * (double)(1 + ws_xoshiro_next(&random) % 20));
        assert_near(ws_abstraction_effective_db(abstraction, SCHEMES[trial % 2].mcs, sinr, prbs),
                    ws_eesm_db(sinr, prbs, SCHEMES[trial % 2].beta), 0.005);
    }
    ws_abstraction_destroy(abstraction);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(leaving_out_idle_reports_changes_nothing),
        cmocka_unit_test(the_shortlist_has_the_strongest_sectors_in_order_on_every_instruction_set),
        cmocka_unit_test(just_the_ues_that_are_due_wake_on_every_instruction_set),
        cmocka_unit_test(ranges_of_prbs_cover_and_touch_as_their_prbs_do),
        cmocka_unit_test(the_quick_logarithm_keeps_its_precision_near_1_and_far_from_it),
        cmocka_unit_test(the_effective_sinr_is_that_of_the_exact_mapping),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
