// Reading measured and published points from CSV files, as people save them.
#include "common/text.h"
#include "report/plot/overlay/overlay.h"
#include "tests/support/check.h"
#include "tests/support/shell.h"

typedef struct {
    const char *file, *settings, *expected;
} case_t;

// Returns "NAME: X Y, X Y; ...", or the error.
static const char *read_on(const char *y_name, const char *y_label, const char *argument) {
    static ws_error_t error;
    ws_chart_t chart = {.x_name = {.text = "ebn0_db"},
                        .x_label = {.text = "Eb/N0 (dB)"},
                        .y_name = {.text = y_name},
                        .y_label = {.text = y_label}};
    ws_overlay_request_t request;
    const bool ok = ws_overlay_request_parse(&request, argument, &error) &&
                    ws_chart_add_overlay(&chart, &request, &error);
    if (ok)
        *error.text = '\0';
    for (size_t i = 0; ok && i < chart.overlay_count; i++) {
        const ws_marks_t *marks = &chart.overlays[i].marks;
        ws_text_append(error.text, sizeof error.text, "%s%s:", i ? "; " : "",
                       chart.overlays[i].label.text);
        for (size_t j = 0; j < marks->count; j++) {
            const ws_mark_t *mark = &marks->items[j];
            ws_text_append(error.text, sizeof error.text, "%s %g %g", j ? "," : "", mark->x,
                           mark->y);
            if (!isnan(mark->low))
                ws_text_append(error.text, sizeof error.text, " (%g to %g)", mark->low, mark->high);
        }
    }
    free(request.path);
    ws_chart_clear(&chart);
    return error.text;
}

static const char *read_bler(const char *file, const char *settings) {
    char argument[200];
    snprintf(argument, sizeof argument, "lab.csv%s", settings);
    write_file("lab.csv", file);
    return read_on("fer", "block error rate (BLER)", argument);
}

TEST(the_same_points_come_from_each_way_of_saving_them) {
    static const char *const FILES[] = {
        "ebn0_db,fer\n-1.5,0.125\n2,1e-3\n",
        "\xEF\xBB\xBF\"Eb/N0 (dB)\";\"BLER\"\r\n-1,5;0,125\r\n2;1,00E-03\r\n;\r\n",
        "sep=;\nEb/No [dB];BLER (%)\n-1,500;12,500\n2;0,1\n",
        "Eb/N0,PER\n\"-1,5\",\"12,5 %\"\n2 dB,0.1%\n",
        "Run 3 of 2019\n\nE_b/N_0\tBlock error rate\ndB\t%\n\u22121.5\t12.5\n2\t0.1\n",
        "  Eb/N0 (dB)   BER   BLER (%)\n  -1.5   0.01  12.5 # first\n  2   NaN   0.1\n",
        "# EbN0 BER FER\n-1.5 0.01 0.125\n# more\n2 0.0001 0.001\n",
        "-1.5,0.125\n2,0.001",
        "-1,5;0,125\n2;0,001\n",
        "-1,5 0,125\n2 0,001\n",
        "Default Dataset,\nX,Y\n-1.5, 0.125\n2, 0.001\n",
        "BLER,Es/N0,Eb/N0,frames\n,0,-3,5\n0.125,1.5,-1.5,800\n-,3,0,5\n0.001,5,2,90000\n",
        "Eb/N0,BLER,BLER std,note\n-1.5,0.125,0.01,\n2,0.001,0.0001,again\n"};
    for (size_t i = 0; i < WS_COUNT_OF(FILES); i++)
        assert_string_equal(read_bler(FILES[i], ""), "lab: -1.5 0.125, 2 0.001");
    assert_status(0, "printf 'Eb/N0\\tBLER\\r\\n1\\t0,5\\r\\n' | iconv -t UTF-16 >wide.csv");
    assert_string_equal(read_on("fer", "", "wide.csv"), "wide: 1 0.5");
}

TEST(curves_are_told_apart_by_columns_names_and_settings) {
    static const case_t CASES[] = {
        {"Eb/N0,BLER QPSK,BLER 16QAM,BER QPSK\n1,0.1,,0.01\n2,0.2,0.3,0.02\n", "",
         "BLER QPSK: 1 0.1, 2 0.2; BLER 16QAM: 2 0.3"},
        {"Eb/N0,measured,\"Smith, 2019\"\n1,0.1,0.2\n", "", "measured: 1 0.1; Smith, 2019: 1 0.2"},
        {"Eb/N0,16,64\n1,0.1,0.2\n", "", "16: 1 0.1; 64: 1 0.2"},
        {"curve,Eb/N0,BLER\nA,1,0.1\n,2,0.2\nB,1,0.3\n", "", "A: 1 0.1, 2 0.2; B: 1 0.3"},
        {"mcs,Eb/N0,BLER\n4,1,0.1\n4,2,0.2\n9,1,0.3\n9,2,0.4\n", "",
         "mcs=4: 1 0.1, 2 0.2; mcs=9: 1 0.3, 2 0.4"},
        {"mcs,Eb/N0,BLER\n4,1,0.1\n9,1,0.3\n", ":where=mcs=9:name=a: b", "a: b: 1 0.3"},
        {"Eb/N0,BLER,ue\n1,0.1,7\n2,0.3,8\n", ":by=ue", "ue=7: 1 0.1; ue=8: 2 0.3"},
        {"SC,,List,\nX,Y,X,Y\n1,0.1,1.5,0.2\n,,2.5,0.3\n", "", "SC: 1 0.1; List: 1.5 0.2, 2.5 0.3"},
        {"Eb/N0,BLER,Es/N0,BLER\n1,0.1,4,0.2\n", "", "lab: 1 0.1"},
        {"ebn0_db,fer,fer_low,fer_high\n1,0.1,0.05,0.2\n", "", "lab: 1 0.1 (0.05 to 0.2)"},
        {"1,7,50\n", ":x=2:y=3:unit=percent", "lab: 7 0.5"},
        {"SNR (dB),BER\n1,0.1\n", ":x=snr:y=BER", "lab: 1 0.1"}};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++)
        assert_string_equal(read_bler(CASES[i].file, CASES[i].settings), CASES[i].expected);
}

TEST(a_file_that_may_mean_something_else_is_refused) {
    static const case_t CASES[] = {
        {"Eb/N0,BER\n1,0.1\n", "", "lab.csv: line 1: the y axis shows 'block error rate (BLER)'"},
        {"# lab\nEs/N0 (dB),BLER\n1,0.1\n", "", "line 2: the x axis shows 'Eb/N0 (dB)'"},
        {"SNR,BLER\n1,0.1\n", "", "the columns are 1 'SNR', 2 'BLER'"},
        {"Eb/N0,first BLER\n1,0.1\n", "", "the y axis shows"},
        {"# EbN0 BER\n1 0.1\n", "", "the y axis shows"},
        {"# the BER that we measured\n1,0.1\n", "", "speaks of something else"},
        {"BER of SC,\nX,Y\n1,0.1\n", "", "speaks of something else"},
        {"Eb/N0 (linear),BLER\n1,0.1\n", "", "in another unit"},
        {"Eb/N0,log10(BLER)\n1,0\n", "", "in another unit"},
        {"Eb/N0,BLER\n1,0.5\n2,12.5\n", "", "line 3: '12.5' in column 2 is no share"},
        {"1,0.1,0.2\n", "", "several columns"},
        {"Eb/N0,BLER\n1,0,5\n", "", "line 2: there are 3 values under 2 headings"},
        {"Eb/N0 BER BLER\n1 0.1 0.5\n2 0.2\n", "", "line 3: there are 2 values"},
        {"Eb/N0,BLER\n1,0.1\n2,<1e-5\n", "", "line 3: '<1e-5' in column 2 is no number"},
        {"Eb/N0,BLER\n#DIV/0!,0.1\n2,0.2\n", "", "line 2: '#DIV/0!'"},
        {"l,0.1\n2,0.2\n", ":x=1:y=2", "line 1: 'l' in column 1"},
        {"Eb/N0,BLER\n1,0.1\n,0.2\n", "", "line 3: the value in column 2 has no x"},
        {"curve,Eb/N0,BLER\na,1,0.1\nTotal,1,0.1\n", "", "line 3: this looks like a row of totals"},
        {"Eb/N0,BLER\n1,0.1\n", ":y=3", "there is no column '3'"},
        {"Eb/N0,BLER\n", "", "no line has the two numbers"}};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++)
        assert_contains(read_bler(CASES[i].file, CASES[i].settings), CASES[i].expected);
}

TEST(a_throughput_needs_a_unit_that_suits_the_axis) {
    write_file("t.csv", "Eb/N0,Throughput (kbit/s)\n1,2500\n");
    assert_string_equal(read_on("throughput_mbps", "throughput (Mb/s)", "t.csv"), "t: 1 2.5");
    assert_contains(read_on("goodput", "throughput (bits per symbol)", "t.csv"), "another unit");
    write_file("t.csv", "Eb/N0,Spectral efficiency (bit/s/Hz)\n1,2.5\n");
    assert_string_equal(read_on("goodput", "throughput (bits per symbol)", "t.csv"), "t: 1 2.5");
    write_file("t.csv", "Eb/N0,Throughput\n1,2.5\n");
    assert_contains(read_on("throughput_mbps", "throughput (Mb/s)", "t.csv"), "y axis shows");
    write_file("t.csv", "Eb/N0;Throughput (kb/s)\n1;2,500\n");
    assert_contains(read_on("throughput_mbps", "throughput (Mb/s)", "t.csv"), "in two ways");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(the_same_points_come_from_each_way_of_saving_them),
        scratch_test(curves_are_told_apart_by_columns_names_and_settings),
        scratch_test(a_file_that_may_mean_something_else_is_refused),
        scratch_test(a_throughput_needs_a_unit_that_suits_the_axis),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
