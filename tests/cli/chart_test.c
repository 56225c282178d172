#include "cli/plot/chart.h"
#include "cli/report/crossing.h"
#include "common/text.h"
#include "tests/support/check.h"
#include "tests/support/shell.h"

static ws_chart_t chart;
static ws_error_t error;

static bool make(const ws_selection_t *selection, const char *x, const char *y) {
    ws_chart_clear(&chart);
    ws_database_t *database = ws_database_open_reader("results.db", &error);
    ws_sheet_t sheet;
    const bool ok = ws_sheet_read(&sheet, database, selection, &error) &&
                    ws_chart_make(&chart, database, &sheet, (ws_wish_t){x, y}, WS_FOR_PICTURE, &error);
    ws_sheet_clear(&sheet);
    ws_database_close(database);
    return ok;
}

// "Y / X: LABEL (MARKS) ..."; a CDF or a series has no count.
static const char *outline(const ws_selection_t *selection, const char *x, const char *y) {
    static char text[2000];
    if (!make(selection, x, y))
        return error.text;
    snprintf(text, sizeof text, "%s / %s:", chart.y_label.text, chart.x_label.text);
    for (size_t i = 0; i < chart.curve_count; i++)
        ws_text_append(text, sizeof text, chart.kind == WS_CHART_OF_POINTS ? " %s (%zu)" : " %s;",
                       chart.curves[i].label.text, chart.curves[i].marks.count);
    return text;
}

static const char *outline_of(const char *sweep) {
    assert_status(0, "wavesweep run %s --workers 1", sweep);
    return outline(&(ws_selection_t){0}, "", "");
}

TEST(each_kind_of_sweep_gets_its_picture_and_legends_name_only_what_differs) {
    write_file("s.ini", "ebn0_db = 2, 0\nframes = 1\nblock_frames = 32\nchannel = rayleigh\n"
                        "[plain]\nmodulation = bpsk, 8psk\n[coded]\ncode = conv\n");
    static const char *const CASES[][2] = {
        {"s.ini",
         "bit error rate / Eb/N0 (dB): plain, modulation=bpsk (2) plain, modulation=8psk (2) "
         "coded (2)"},
        {"esn0_db=0:2 frames=1", "bit error rate / Es/N0 (dB):  (3)"},
        {"ebn0_db=5 info_bits=10,20 frames=1", "goodput (bits a symbol) / info_bits:  (2)"},
        {"ebn0_db=5 modulation=bpsk,8psk frames=1", "bit error rate / modulation:  (2)"},
        {"model=wifi snr_db=0,3 mcs=0,1 frames=1 block_frames=1",
         "packet error rate / SNR (dB): mcs=0 (2) mcs=1 (2)"},
        {"model=cell rus=3 slots=80 ues_per_ru=2,3",
         "mean UE throughput (Mb/s) / ues_per_ru:  (2)"},
        {"model=cell rus=3 fidelity=geometry replicas=1", "cumulative share / SINR (dB): ;"},
        {"model=cell rus=3 slots=160 scheduler=max-rate,round-robin",
         "cumulative share / UE throughput (Mb/s): scheduler=max-rate; scheduler=round-robin;"}};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++)
        assert_string_equal(outline_of(CASES[i][0]), CASES[i][1]);
    const ws_marks_t *cdf = &chart.curves[0].marks;
    assert_true(cdf->items[0].y == 0 && cdf->items[cdf->count - 1].y == 1);
    assert_string_equal(outline(&(ws_selection_t){.where = "scheduler=MAX-RATE"}, "time_s", ""),
                        "delivered (Mb/s) / time (s): ;");
    assert_near(chart.curves[0].marks.items[1].x, 0.08, 1e-12);
    assert_contains(outline(&(ws_selection_t){0}, "", "bler_"), "the nearest is 'bler'");
    assert_true(make(&(ws_selection_t){0}, "", "sinr_db,ue_throughput_mbps") && !chart.is_log_x);
    assert_status(0, "sqlite3 results.db \"UPDATE outcomes SET stop_reason = 'suspect' WHERE"
                     " scheduler = 'max-rate'\"");
    assert_contains(outline(&(ws_selection_t){0}, "", ""), ": scheduler=round-robin;");
    assert_int_equal(chart.empty_count, 1);
}

TEST(sweeps_are_told_apart_by_what_differs_or_else_by_their_ids) {
    outline_of("ebn0_db=0,1 frames=1");
    outline_of("ebn0_db=0,1 frames=1 modulation=8psk");
    outline_of("ebn0_db=0,1,2 frames=1 modulation=8psk");
    const ws_selection_t all = {(sqlite3_int64[]){1, 2, 3}, 3, true, "ebn0_db != 1"};
    assert_contains(outline(&all, "", ""), ": modulation=bpsk (1) modulation=8psk, sweep_id=2 (1) "
                                           "modulation=8psk, sweep_id=3 (2)");
}

TEST(all_that_a_user_has_set_is_in_the_legend_or_in_the_title) {
    outline_of("ebn0_db=0,1 frames=1 info_bits=96 block_frames=32");
    outline_of("ebn0_db=0,1 frames=1 info_bits=96 modulation=8psk channel=rayleigh");
    const ws_selection_t both = {(sqlite3_int64[]){1, 2}, 2, true, NULL};
    assert_contains(outline(&both, "", ""),
                    ": modulation=bpsk, channel=awgn (2) modulation=8psk, channel=rayleigh (2)");
    assert_string_equal(chart.title.text, "model=link, info_bits=96");
}

TEST(the_closed_form_runs_through_an_uncoded_curve_and_no_other) {
    outline_of(
        "modulation=16qam channel=awgn,rician code=none,conv esn0_db=16,19 min_frame_errors=2000"
        " max_frames=3e4 info_bits=200");
    static const char *const RATES[] = {"ber", "ser", "fer"};
    for (size_t rate = 0; rate < WS_COUNT_OF(RATES); rate++) {
        assert_true(make(&(ws_selection_t){0}, "", RATES[rate]));
        for (const ws_curve_t *curve = chart.curves; curve < chart.curves + chart.curve_count;
             curve++) {
            assert_int_equal(curve->theory.count > 0, strstr(curve->label.text, "conv") == NULL);
            if (curve->theory.count > 0)
                assert_near(curve->theory.items[0].y / curve->marks.items[0].y, 1, 0.03);
        }
    }
    outline_of("modulation=bpsk,qpsk,16qam esn0_db=5 frames=1");
    assert_true(make(&(ws_selection_t){0}, "ebn0_db", "ber"));
    assert_true(chart.curve_count == 1 && chart.curves[0].theory.count == 0);
    ws_chart_clear(&chart);
}

TEST(a_crossing_is_interpolated_within_its_range_and_never_extrapolated) {
    ws_mark_t marks[4];
    for (size_t i = 0; i < 3; i++) {
        const double ber = gaussian_tail(sqrt(2 * pow(10, 0.4 * (double)i)));
        marks[i] = (ws_mark_t){4 * (double)i, ber, 0.99 * ber, 1.01 * ber};
    }
    marks[3] = (ws_mark_t){12, 0, 0, 1e-6};
    const ws_marks_t curve = {marks, 4};
    const ws_crossing_t crossing = ws_crossing_of(&curve, 1e-3);
    assert_between(6.79, crossing.low_db, crossing.high_db); // that of BPSK
    assert_near(crossing.snr_db, 6.79, 0.15);
    assert_true(crossing.high_db - crossing.low_db < 0.6);
    const ws_crossing_t bounded = ws_crossing_of(&curve, 1e-5),
                        beyond = ws_crossing_of(&curve, 1e-7);
    assert_true(isnan(bounded.snr_db) && bounded.above_db == 8 && bounded.below_db == 12);
    assert_true(isnan(beyond.snr_db) && beyond.above_db == 8 && isnan(beyond.below_db));
    assert_true(ws_crossing_of(&curve, 0.5).below_db == 0);
    marks[3].high = 0.1; // a point that has hardly begun
    assert_true(ws_crossing_of(&curve, 1e-3).high_db == crossing.high_db);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(each_kind_of_sweep_gets_its_picture_and_legends_name_only_what_differs),
        scratch_test(sweeps_are_told_apart_by_what_differs_or_else_by_their_ids),
        scratch_test(all_that_a_user_has_set_is_in_the_legend_or_in_the_title),
        scratch_test(the_closed_form_runs_through_an_uncoded_curve_and_no_other),
        cmocka_unit_test(a_crossing_is_interpolated_within_its_range_and_never_extrapolated),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
