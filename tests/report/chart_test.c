#include "common/text.h"
#include "report/plot/script.h"
#include "report/plot/zeros.h"
#include "tests/support/check.h"
#include "tests/support/shell.h"
#include "waveform/models/link/closed_form.h"

static ws_chart_t chart;
static ws_error_t error;

static bool make_for(ws_purpose_t purpose, const ws_selection_t *selection, const char *x,
                     const char *y) {
    ws_chart_clear(&chart);
    ws_database_t *database = ws_database_open_reader("results.db", &error);
    ws_sheet_t sheet;
    const bool ok = ws_sheet_read(&sheet, database, selection, &error) &&
                    ws_chart_make(&chart, database, &sheet, (ws_wish_t){x, y}, purpose, &error);
    ws_sheet_clear(&sheet);
    ws_database_close(database);
    return ok;
}

static bool make(const ws_selection_t *selection, const char *x, const char *y) {
    return make_for(WS_FOR_PICTURE, selection, x, y);
}

// Valid until the next call.
static const char *script_of(const ws_chart_t *drawn) {
    static char text[20000];
    FILE *memory = fmemopen(text, sizeof text, "w");
    ws_script_write(memory, drawn, (ws_canvas_t){.medium = WS_SVG});
    assert_int_equal(fclose(memory), 0);
    return text;
}

static size_t count_in(const char *text, const char *part) {
    size_t count = 0;
    for (; (text = strstr(text, part)); text++)
        count++;
    return count;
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
        {"ebn0_db=5 info_bits=10,20 frames=1", "goodput (bits per symbol) / info_bits:  (2)"},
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
    assert_contains(outline(&(ws_selection_t){0}, "", "PER"), "that is the column 'fer'");
    assert_true(make(&(ws_selection_t){0}, "", "sinr_db,ue_throughput_mbps") && !chart.is_log_x);
    assert_status(0, "sqlite3 results.db \"UPDATE outcomes SET stop_reason = 'suspect' WHERE"
                     " scheduler = 'max-rate'\"");
    assert_contains(outline(&(ws_selection_t){0}, "", ""), ": scheduler=round-robin;");
    assert_int_equal(chart.empty_count, 1);
}

TEST(sweeps_are_told_apart_by_what_differs_or_else_by_their_ids) {
    outline_of("ebn0_db=0,1 frames=1");
    assert_contains(outline(&(ws_selection_t){0}, "", "bler"), "that is the column 'fer'");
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

static void assert_theory_meets_each_mark(const ws_curve_t *curve) {
    size_t met = 0;
    for (size_t i = 0; i < curve->theory.count; i++)
        for (size_t j = 0; j < curve->marks.count; j++) {
            const ws_mark_t *theory = &curve->theory.items[i], *mark = &curve->marks.items[j];
            if (fabs(theory->x - mark->x) > 1e-9)
                continue;
            met++;
            // Twice the 95 % interval, which must itself be narrow for this to tell anything.
            assert_true(mark->high - mark->low < 0.12 * mark->y);
            assert_near(theory->y, mark->y, mark->high - mark->low);
        }
    assert_int_equal(met, curve->marks.count);
}

TEST(the_closed_form_runs_through_an_uncoded_curve_and_no_other) {
    outline_of(
        "modulation=16qam channel=awgn,rician code=none,conv esn0_db=12:2:18 min_frame_errors=2000"
        " max_frames=8e4 info_bits=200");
    static const char *const RATES[] = {"ber", "ser", "fer"};
    for (size_t rate = 0; rate < WS_COUNT_OF(RATES); rate++) {
        assert_true(make(&(ws_selection_t){0}, "", RATES[rate]));
        for (const ws_curve_t *curve = chart.curves; curve < chart.curves + chart.curve_count;
             curve++) {
            assert_int_equal(curve->theory.count > 0, strstr(curve->label.text, "conv") == NULL);
            if (curve->theory.count > 0)
                assert_theory_meets_each_mark(curve);
        }
    }
    assert_true(make_for(WS_FOR_TERMINAL, &(ws_selection_t){.where = "code=none"}, "", "ber"));
    assert_true(chart.curve_count == 2 && chart.curves[0].theory.count == 0);
    outline_of("modulation=bpsk,qpsk,16qam esn0_db=5 frames=1");
    assert_true(make(&(ws_selection_t){0}, "ebn0_db", "ber"));
    assert_true(chart.curve_count == 1 && chart.curves[0].theory.count == 0);
    ws_chart_clear(&chart);
}

TEST(a_plot_needs_neither_the_model_nor_its_revision) {
    outline_of("ebn0_db=0,1 frames=1");
    assert_status(0, "sqlite3 results.db 'UPDATE points SET revision = 1'");
    assert_true(make(&(ws_selection_t){0}, "", "") && chart.curves[0].theory.count > 0);
    assert_status(0, "sqlite3 results.db \"UPDATE points SET model = 'gone'\"");
    assert_string_equal(outline(&(ws_selection_t){0}, "", ""), "bit error rate / Eb/N0 (dB):  (2)");
    assert_int_equal(chart.curves[0].theory.count, 0);
    ws_chart_clear(&chart);
}

TEST(the_closed_form_keeps_its_digits_at_any_snr) {
    for (int ebn0_db = -20; ebn0_db <= 20; ebn0_db += 4) {
        const double ebn0 = pow(10, ebn0_db / 10.0), tail = gaussian_tail(sqrt(2 * ebn0));
        assert_near(ws_uncoded_ber(1, ebn0_db, INFINITY) / tail, 1, 1e-4);
        assert_near(ws_uncoded_ber(1, ebn0_db, 0) / ((1 - sqrt(ebn0 / (1 + ebn0))) / 2), 1, 1e-4);
        const double arm_ser = 2 * 31.0 / 32 * gaussian_tail(sqrt(30 * ebn0 / 1023));
        assert_near(ws_uncoded_ser(10, ebn0_db, INFINITY) / (arm_ser * (2 - arm_ser)), 1, 1e-4);
    }
}

TEST(the_legend_has_the_closed_form_only_if_the_plot_has) {
    ws_mark_t marks[] = {{20, 0, 0, 1e-5}, {30, 0, 0, 1e-5}};
    ws_mark_t theory[] = {{20, 1e-9, NAN, NAN}, {30, 1e-40, NAN, NAN}};
    const ws_chart_t drawn = {.is_log_y = true,
                              .curves = &(ws_curve_t){.marks = {marks, 2}, .theory = {theory, 2}},
                              .curve_count = 1};
    assert_null(strstr(script_of(&drawn), "closed form"));
    theory[0].y = 0.1; // it crosses the plot, though neither end is in it
    assert_contains(script_of(&drawn), "closed form");
}

TEST(bounds_in_one_place_stay_there_and_each_curve_gets_its_marker_under_them) {
    ws_mark_t first[] = {{0, 0.1, 0.09, 0.11}, {4, 0, 0, 1e-5}, {8, 0, 0, 1e-5}};
    ws_mark_t second[] = {{0, 0.2, 0.19, 0.21}, {4, 0.01, 0.009, 0.011}, {8, 0, 0, 1e-5}};
    ws_curve_t curves[] = {{.marks = {first, 3}}, {.marks = {second, 3}}};
    const ws_chart_t drawn = {.is_log_y = true, .curves = curves, .curve_count = 2};
    const char *script = script_of(&drawn);
    assert_contains(script, "$bounds0 << END\n4 1e-05 ");
    assert_contains(script, "$shared0 << END\n8 1e-05 ");
    assert_contains(script, "$shared1 << END\n8 1e-05 ");
    assert_contains(script, "upper bound of several");
    assert_int_equal(count_in(script, "at first 4,"), 1);
    assert_int_equal(count_in(script, "at first 8,"), 2);
    assert_int_equal(count_in(script, "point pointtype 7 "), 2);
    assert_int_equal(count_in(script, "point pointtype 4 "), 1);
    assert_int_equal(count_in(script, "'bound 1.0e-05'"), 2);
    second[2].high = 1.01e-5;
    assert_contains(script_of(&drawn), "upper bound of several");
    second[2].high = 1e-4;
    assert_int_equal(
        count_in(script_of(&drawn), "several") + count_in(script_of(&drawn), "at first"), 0);
}

TEST(zeros_get_no_place_on_the_log_axis_of_a_cdf) {
    ws_mark_t some[] = {
        {0, 0, NAN, NAN}, {0.001, 0.25, NAN, NAN}, {2, 0.25, NAN, NAN}, {4, 1, NAN, NAN}};
    ws_mark_t all[] = {{0, 0, NAN, NAN}, {0.001, 1, NAN, NAN}};
    ws_mark_t none[] = {{1, 0, NAN, NAN}, {2, 1, NAN, NAN}};
    ws_curve_t curves[] = {{.label = {.text = "some"}, .marks = {some, 4}},
                           {.marks = {all, 2}},
                           {.label = {.text = "none"}, .marks = {none, 2}}};
    ws_chart_t drawn = {.kind = WS_CHART_OF_CDFS, .curves = curves, .curve_count = 3};
    ws_chart_set_zeros_aside(&drawn);
    assert_int_equal(curves[0].marks.count, 4); // a linear axis has a place for them
    drawn.is_log_x = true;
    ws_chart_set_zeros_aside(&drawn);
    assert_string_equal(curves[0].label.text, "some (25 % from 0 to 0.001)");
    assert_string_equal(curves[1].label.text, "100 % from 0 to 0.001");
    assert_string_equal(curves[2].label.text, "none");
    const char *script = script_of(&drawn);
    assert_null(strstr(script, "\n0.001 "));
    assert_contains(script, "$marks0 << END\n2 0.25 ");
    assert_contains(script, " 0.25\n2 0.25\nEND"); // the line from the edge
    assert_int_equal(count_in(script, ", $zeros"), 2);
    ws_caption_clear(&curves[0].label);
    ws_caption_clear(&curves[1].label);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(each_kind_of_sweep_gets_its_picture_and_legends_name_only_what_differs),
        scratch_test(sweeps_are_told_apart_by_what_differs_or_else_by_their_ids),
        scratch_test(all_that_a_user_has_set_is_in_the_legend_or_in_the_title),
        scratch_test(the_closed_form_runs_through_an_uncoded_curve_and_no_other),
        scratch_test(a_plot_needs_neither_the_model_nor_its_revision),
        cmocka_unit_test(the_closed_form_keeps_its_digits_at_any_snr),
        cmocka_unit_test(the_legend_has_the_closed_form_only_if_the_plot_has),
        cmocka_unit_test(bounds_in_one_place_stay_there_and_each_curve_gets_its_marker_under_them),
        cmocka_unit_test(zeros_get_no_place_on_the_log_axis_of_a_cdf),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
