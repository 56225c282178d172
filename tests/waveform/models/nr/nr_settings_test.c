// The keys of model `nr`: the conformance tests' set-ups, the defaults and the refusals.
#include "tests/support/check.h"
#include "tests/support/nr_tools.h"
#include "tests/support/reference.h"
#include "waveform/models/nr/config.h"
#include "waveform/models/nr/conformance.h"

static ws_nr_config_t config_of(ws_point_t *point) {
    const ws_nr_config_t config = ws_nr_config(point->params);
    ws_point_destroy(point);
    return config;
}

static size_t coded_bits(const ws_nr_config_t *config, ws_slot_kind_t kind, bool has_reserved) {
    const size_t layers = config->allocation.layers;
    return ws_nr_slot_format(config, kind, has_reserved, layers).slot_data_elements * layers *
           ws_nr_config_mcs(config, config->mcs)->symbol_bits;
}

enum {
    NAME,
    SLOT,
    SCS = 3,
    PRBS,
    TABLE = 6,
    MCS,
    LAYERS = 10,
    DMRS,
    TBS = 14,
    CRC,
    GRAPH,
    BLOCKS,
    CODED,
    CODED_TRS,
    SLOTS,
    MBPS
};

static void check_reference_channel(const ws_nr_config_t *config, const reference_row_t *row) {
    const ws_slot_kind_t kind =
        strcmp(row->texts[SLOT], "full") == 0 ? WS_FULL_SLOT : WS_SPECIAL_SLOT;
    const ws_sch_format_t format =
        ws_nr_block_format(config, kind, config->mcs, config->allocation.layers);
    const ws_nr_code_t code = ws_sch_code(&format);
    assert_int_equal(format.payload_bits, row->numbers[TBS]);
    assert_int_equal(code.framing.frame_crc.bits, row->numbers[CRC]);
    assert_int_equal(code.graph - ws_nr_graphs + 1, row->numbers[GRAPH]);
    assert_int_equal(code.framing.blocks, row->numbers[BLOCKS]);
    assert_int_equal(coded_bits(config, kind, false), row->numbers[CODED]);
    if (kind == WS_FULL_SLOT)
        assert_int_equal(coded_bits(config, kind, true), row->numbers[CODED_TRS]);
    assert_int_equal(ws_nr_period(&config->schedule).of_kind[kind], row->numbers[SLOTS]);
    const size_t decimals = strlen(strchr(row->texts[MBPS], '.') + 1);
    assert_near(ws_nr_peak_mbps(config), row->numbers[MBPS], pow(10, -(double)decimals));
}

TEST(every_pdsch_reference_channel_has_its_sizes_and_its_peak_rate) {
    size_t count = 0;
    const reference_row_t *rows =
        read_reference("reference/ts38101-4-pdsch-reference-channels.csv", &count);
    assert_int_equal(count, 27);
    for (const reference_row_t *row = rows; row < rows + count; row++) {
        const char *table = row->texts[TABLE];
        const ws_nr_config_t config = config_of(
            point_of("nr", 1,
                     "scs_khz=%s prbs=%s mcs_table=%d mcs=%s layers=%s dmrs_additional=%d "
                     "tdd_pattern=%s snr_db=0",
                     row->texts[SCS], row->texts[PRBS],
                     strstr(table, "Low") ? 3
                     : *table == '6'      ? 1
                     : *table == '2'      ? 2
                                          : 4,
                     row->texts[MCS], row->texts[LAYERS], strchr(row->texts[DMRS], '7') ? 2 : 1,
                     strstr(row->texts[NAME], "TDD") ? "DDDDDDDSUU" : "fdd"));
        check_reference_channel(&config, row);
    }
}

static void check_requirement(const ws_point_t *point, double percent, double snr_db) {
    const ws_requirement_t requirement = ws_nr_requirement(point->params);
    assert_string_equal(requirement.name, ws_params_text(point->params, WS_NR_TEST));
    assert_near(requirement.throughput_share, percent / 100, 0);
    assert_near(requirement.axis_value, snr_db, 0);
    assert_near(ws_params_real(point->params, WS_NR_SNR_DB), snr_db, 0);
}

static void check_text(const ws_point_t *point, ws_nr_key_t key, const char *expected) {
    ws_params_t *params = ws_params_new(ws_nr_params, WS_NR_KEY_COUNT);
    char text[64];
    snprintf(text, sizeof text, "%s", expected);
    if (strchr(text, ' '))
        *strchr(text, ' ') = '/';
    ws_error_t error;
    assert_true(!*text || ws_params_parse(params, key, text, &error));
    assert_string_equal(ws_params_text(point->params, key), ws_params_text(params, key));
    ws_params_destroy(params);
}

TEST(every_pdsch_test_has_the_set_up_of_its_row) {
    enum { MOST = 64, CHANNEL = 2, RECEIVER = 11, INR, PERCENT, SNR };
    static const ws_nr_key_t KEYS[] = {[3] = WS_NR_LAYERS, WS_NR_CHANNEL,       WS_NR_DOPPLER_HZ,
                                       WS_NR_TX_ANTENNAS,  WS_NR_RX_ANTENNAS,   WS_NR_CORRELATION,
                                       WS_NR_PRG_PRBS,     WS_NR_HARQ_PROCESSES};
    static ws_nr_config_t configs[MOST];
    static char channels[MOST][32];
    size_t tests = 0, count = 0, checked = 0;
    const reference_row_t *rows =
        read_reference("reference/ts38101-4-pdsch-requirements.csv", &tests);
    for (size_t i = 0; i < tests; i++) {
        ws_point_t *point = point_of("nr", 1, "test=%s/%s", rows[i].texts[0], rows[i].texts[1]);
        for (size_t field = 3; field < WS_COUNT_OF(KEYS); field++)
            check_text(point, KEYS[field], rows[i].texts[field]);
        check_text(point, WS_NR_INR_DB, rows[i].texts[INR]);
        check_requirement(point, rows[i].numbers[PERCENT], rows[i].numbers[SNR]);
        assert_int_equal(ws_nr_test_needs_ml(point->params),
                         strcmp(rows[i].texts[RECEIVER], "R-ML") == 0);
        snprintf(channels[i], sizeof channels[i], "%s", rows[i].texts[CHANNEL]);
        configs[i] = config_of(point);
    }
    rows = read_reference("reference/ts38101-4-pdsch-reference-channels.csv", &count);
    for (size_t i = 0; i < tests * count; i++)
        if (strcmp(channels[i / count], rows[i % count].texts[NAME]) == 0) {
            check_reference_channel(&configs[i / count], &rows[i % count]);
            checked++;
        }
    assert_int_equal(checked, 38 + 12); // those with TDD have two kinds of slot
}

TEST(every_pusch_test_has_the_set_up_and_the_sizes_of_its_row) {
    enum { CHANNEL = 1, WAVEFORM, QM = 5, RATE, SIZE = 8, CODE_BLOCKS, CODED_BITS, RX = 13, SNR };
    static const ws_nr_key_t KEYS[] = {[3] = WS_NR_SCS_KHZ,  WS_NR_PRBS,       [7] = WS_NR_LAYERS,
                                       [11] = WS_NR_CHANNEL, WS_NR_DOPPLER_HZ, WS_NR_RX_ANTENNAS};
    size_t count = 0;
    const reference_row_t *rows =
        read_reference("reference/ts38104-pusch-requirements.csv", &count);
    assert_int_equal(count, 89);
    for (const reference_row_t *row = rows; row < rows + count; row++) {
        ws_point_t *point = point_of("nr", 1, "test=%s/%srx", row->texts[CHANNEL], row->texts[RX]);
        for (size_t field = 0; field < WS_COUNT_OF(KEYS); field++)
            if (KEYS[field] != WS_NR_TEST)
                check_text(point, KEYS[field], row->texts[field]);
        check_requirement(point, 70, row->numbers[SNR]);
        const ws_nr_config_t config = config_of(point);
        const ws_sch_format_t format =
            ws_nr_block_format(&config, WS_FULL_SLOT, config.mcs, config.allocation.layers);
        assert_int_equal(config.is_dft_spread, strcmp(row->texts[WAVEFORM], "CP") != 0);
        assert_int_equal(config.fading.tx_antennas, config.allocation.layers);
        assert_int_equal(format.mcs.symbol_bits, row->numbers[QM]);
        assert_int_equal(format.mcs.rate_x2048 / 2, row->numbers[RATE]);
        assert_int_equal(format.payload_bits, row->numbers[SIZE]);
        assert_int_equal(ws_sch_code(&format).framing.blocks, row->numbers[CODE_BLOCKS]);
        assert_int_equal(coded_bits(&config, WS_FULL_SLOT, true), row->numbers[CODED_BITS]);
        assert_near(ws_nr_peak_mbps(&config), row->numbers[SIZE] * config.spacing_hz / 15e6, 1e-9);
    }
}

// R.PDSCH.1-3.1 FDD of TS 38.101-4.
TEST(the_export_has_a_reference_channels_sizes) {
    const nr_figures_t figures = run_nr(1, "mcs=19 layers=2 snr_db=50 block_frames=4");
    assert_int_equal(figures.tbs_bits, 42016);
    assert_int_equal(figures.code_blocks, 5);
    assert_int_equal(figures.coded_bits, 82368);
    assert_near(figures.peak_mbps, 39.915, 0.001);
    assert_near(figures.mbps, figures.peak_mbps, 0);
}

TEST(a_period_has_the_slots_that_counting_finds) {
    static const char *const PATTERNS[] = {"fdd", "DDDSU", "DSU", "SDDUUDD", "DDDSUDDSUU", "UD"};
    for (size_t i = 0; i < 8 * WS_COUNT_OF(PATTERNS); i++) {
        ws_nr_schedule_t schedule = {.slots_in_20_ms = 20U << i % 4, .has_idle_slot = true};
        assert_true(ws_nr_schedule_read(&schedule, PATTERNS[i / 8], i / 4 % 2));
        const ws_nr_period_t period = ws_nr_period(&schedule);
        size_t counts[WS_SLOT_KINDS + 1] = {0};
        for (uint64_t slot = 0; slot < period.slots; slot++) {
            counts[ws_nr_slot_kind(&schedule, slot)]++;
            assert_int_equal(ws_nr_slot_kind(&schedule, slot),
                             ws_nr_slot_kind(&schedule, slot + period.slots));
        }
        assert_memory_equal(counts, period.of_kind, sizeof period.of_kind);
    }
}

static bool are_one_point(const char *a, const char *b) {
    ws_point_t *first = point_of("nr", 1, "snr_db=3 %s", a),
               *second = point_of("nr", 1, "snr_db=3 %s", b);
    ws_error_t error;
    ws_point_t *again = ws_point_parse(first->model, 1, first->settings, &error);
    assert_true(ws_params_equal(again->params, first->params));
    const bool is_same = memcmp(&first->identity, &second->identity, sizeof first->identity) == 0;
    ws_point_destroy(first);
    ws_point_destroy(second);
    ws_point_destroy(again);
    return is_same;
}

TEST(a_point_is_the_same_however_its_defaults_are_written) {
    assert_true(are_one_point(
        "", "direction=downlink prbs=52 precoder=random channel=TDLA30 tdd_pattern=FDD"));
    assert_true(are_one_point("tdd_pattern=dddsu correlation=medium_a",
                              "tdd_pattern=DDDSU harq_processes=8 correlation=medium-a"));
    assert_true(are_one_point("tx_antennas=1 precoder=svd prg_prbs=4", "tx_antennas=1"));
    assert_true(are_one_point("test=G-FR1-A3-8/2rx mcs=2", "test=G-FR1-A3-8/2rx"));
    assert_true(are_one_point("backoff_db=3 domain=time", "backoff_db=3"));
    assert_false(are_one_point("test=5.2.2.1.1-4/2-1 layers=1", "test=5.2.2.1.1-4/2-1"));
    assert_false(are_one_point("domain=time", ""));
    assert_false(are_one_point("channel=tdl-c delay_spread_ns=1000 domain=frequency",
                               "channel=tdl-c delay_spread_ns=1000"));
}

TEST(settings_that_may_mislead_get_a_caution) {
    static const char *const CASES[][2] = {
        {"mcs=28", "code rate is above 0.95"},
        {"mcs=28 reserved=off", NULL},
        {"channel=awgn rx_antennas=1", "even awgn fade"},
        {"channel=awgn", NULL},
        {"csi_delay_slots=0", "csi_delay_slots has no effect"},
        {"csi_delay_slots=0 precoder=svd", NULL},
        {"special_symbols=10", "special_symbols has no effect"},
        {"panel_rows=1 precoder=svd", "panel_rows has no effect"},
        {"frequency_offset_hz=800", "too far apart"},
        {"frequency_offset_hz=800 dmrs_additional=2", NULL},
        {"block_frames=8", "too small for HARQ"},
        {"block_frames=8 transmissions=1", NULL},
        {"doppler_hz=1000", "only domain = time"},
        {"test=5.2.3.1.1-7/5-1", "only the linear ones"},
        {"direction=uplink tx_antennas=2", "one transmit antenna for each layer"}};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        ws_point_t *point = point_of("nr", 1, "snr_db=0 %s", CASES[i][0]);
        assert_int_equal(point->shape.caution != NULL, CASES[i][1] != NULL);
        if (CASES[i][1] && point->shape.caution)
            assert_contains(point->shape.caution, CASES[i][1]);
        ws_point_destroy(point);
    }
}

TEST(settings_that_make_no_sense_are_refused) {
    static const char *const CASES[][2] = {
        {"layers=3 rx_antennas=2", "rx_antennas is 2"},
        {"tx_antennas=6", "set precoder to svd"},
        {"tx_antennas=8 panel_rows=4", "no panel of 8 antennas in 4 rows"},
        {"layers=4 detector=ml", "at most 2 layers"},
        {"layers=3 cdm_groups=1", "takes 2 cdm_groups"},
        {"mcs_table=2 mcs=28", "reserves mcs 28"},
        {"direction=uplink mcs_table=4", "no 1024-QAM"},
        {"direction=uplink waveform=dft-s-ofdm prbs=52", "50 would do"},
        {"direction=uplink waveform=dft-s-ofdm layers=2", "only with layers = 1"},
        {"direction=uplink waveform=dft-s-ofdm ptrs=on", "only with ptrs = off"},
        {"direction=uplink first_symbol=2", "starts at symbol 0"},
        {"first_prb=250", "more than 275"},
        {"symbols=14", "12 symbols from first_symbol = 2"},
        {"tdd_pattern=DDXU", "such as DDDSU"},
        {"tdd_pattern=DDS direction=uplink", "no slot U"},
        {"tdd_pattern=DDSU harq_processes=1", "at least 2"},
        {"tdd_pattern=DDSU special_symbols=3 cdm_groups=2", "no room for data in a slot S"},
        {"reserved_slots=20", "from 0 to 19"},
        {"redundancy_versions=0/1.5", "whole numbers"},
        {"frequency_offset_hz=10 domain=frequency", "frequency_offset_hz needs domain = time"},
        {"channel=tdl-e delay_spread_ns=10000 scs_khz=120", "more than half a slot"},
        {"channel=own", "profile"},
        {"link_adaptation=on block_frames=10", "more than 12"},
    };
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        char settings[200];
        snprintf(settings, sizeof settings, "snr_db=0 %s", CASES[i][0]);
        assert_contains(refusal_of("nr", settings), CASES[i][1]);
    }
    assert_contains(refusal_of("nr", "mcs=3"), "needs snr_db");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_pdsch_reference_channel_has_its_sizes_and_its_peak_rate),
        cmocka_unit_test(every_pdsch_test_has_the_set_up_of_its_row),
        cmocka_unit_test(every_pusch_test_has_the_set_up_and_the_sizes_of_its_row),
        cmocka_unit_test(the_export_has_a_reference_channels_sizes),
        cmocka_unit_test(a_period_has_the_slots_that_counting_finds),
        cmocka_unit_test(a_point_is_the_same_however_its_defaults_are_written),
        cmocka_unit_test(settings_that_may_mislead_get_a_caution),
        cmocka_unit_test(settings_that_make_no_sense_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
