#include "common/text.h"
#include "sweep/grid.h"
#include "sweep/text_file.h"
#include "tests/support/check.h"
#include "waveform/registry.h"

static ws_error_t error;

// `argument` may be NULL.
static ws_sweep_t *expand(const char *text, const char *argument) {
    ws_settings_t *settings = ws_settings_new();
    const bool ok = ws_settings_parse_file(settings, "f.ini", text, &error) &&
                    (!argument || ws_settings_parse_argument(settings, argument, &error));
    ws_sweep_t *sweep = ok ? ws_grid_expand(settings, ws_models, &error) : NULL;
    ws_settings_destroy(settings);
    return sweep;
}

// The points' labels joined by '|', or the error.
static const char *points_of(const char *text, const char *argument) {
    static char labels[4096];
    ws_sweep_t *sweep = expand(text, argument);
    if (!sweep)
        return error.text;
    labels[0] = '\0';
    for (size_t i = 0; i < sweep->point_count; i++)
        ws_text_append(labels, sizeof labels, "%s%s", i ? "|" : "", ws_sweep_label(sweep, i).text);
    ws_sweep_destroy(sweep);
    return labels;
}

TEST(sections_and_axes_expand_with_the_snr_fastest) {
    assert_string_equal(points_of("ebn0_db = 0, 1\n[a]\nmodulation = bpsk, 16qam\n"
                                  "[b]\nmodel = is95\nebn0_db = 5\nseed = 3:4\n",
                                  NULL),
                        "[a] seed=1 modulation=bpsk ebn0_db=0|[a] seed=1 modulation=bpsk ebn0_db=1|"
                        "[a] seed=1 modulation=16qam ebn0_db=0|"
                        "[a] seed=1 modulation=16qam ebn0_db=1|"
                        "[b] seed=3 ebn0_db=5|[b] seed=4 ebn0_db=5");
}

TEST(the_command_line_overrides_every_section) {
    assert_string_equal(points_of("[a]\nebn0_db = 0\n[b]\nesn0_db = 1\n", "ebn0_db=7"),
                        "[a] ebn0_db=7|[b] ebn0_db=7");
}

TEST(an_axis_that_does_not_apply_repeats_no_point) {
    assert_string_equal(points_of("code = none, conv\nrate = 1/2, 3/4\nebn0_db = 0", NULL),
                        "code=none ebn0_db=0|code=conv rate=1/2 ebn0_db=0|"
                        "code=conv rate=3/4 ebn0_db=0");
    assert_string_equal(
        points_of("code = nr-ldpc\nprbs = 1, 2\nebn0_db = 0\n[a]\nmcs = 3\n[b]", NULL),
        "[a] prbs=1 ebn0_db=0|[a] prbs=2 ebn0_db=0|[b] ebn0_db=0");
}

// Each point's transmissions, with "-" for a point that has none and a last "!" for a warning.
static const char *transmissions_of(const char *text, const char *argument) {
    static char list[64];
    ws_sweep_t *sweep = expand(text, argument);
    if (!sweep)
        return error.text;
    list[0] = '\0';
    for (size_t i = 0; i < sweep->point_count; i++) {
        const ws_point_t *point = sweep->points[i].point;
        const char *value = ws_params_text(
            point->params, (size_t)ws_param_find(point->model->params, point->model->param_count,
                                                 "transmissions"));
        ws_text_append(list, sizeof list, "%s", *value ? value : "-");
    }
    ws_text_append(list, sizeof list, "%s", *sweep->warning ? "!" : "");
    ws_sweep_destroy(sweep);
    return list;
}

TEST(any_code_takes_harq_but_a_released_sweep_keeps_its_points) {
#define HARQ "ebn0_db = 0\ntransmissions = 2, 4\n"
    // The release refused these.
    assert_string_equal(transmissions_of(HARQ "code = none, conv, wifi-ldpc", NULL), "-2424");
    assert_string_equal(
        transmissions_of(HARQ "[a]\ncode = nr-ldpc\n[b]\ncode = conv\ntransmissions = 3", NULL),
        "243");
    assert_string_equal(transmissions_of(HARQ "code = conv, nr-ldpc, polar", NULL), "242424");
    // It ran these without HARQ for the other codes.
    assert_string_equal(transmissions_of(HARQ "code = conv, nr-ldpc", NULL), "-24!");
    assert_string_equal(transmissions_of(HARQ "[a]\ncode = conv\n[b]\ncode = nr-ldpc", NULL),
                        "-24!");
    assert_string_equal(transmissions_of(HARQ "code = nr-ldpc", "code=wifi-ldpc"), "-!");
    assert_string_equal(transmissions_of(HARQ, "code=conv"), "-!");
    // A file that asks for HARQ with one of them keeps it when another takes its place.
    assert_string_equal(transmissions_of(HARQ "code = conv", "code=wifi-ldpc"), "24");
    assert_contains(transmissions_of(HARQ, NULL), "transmissions applies only with code = conv");
}

TEST(a_released_sweep_keeps_its_decoders_away_from_conv) {
#define SHORT_CODES "ebn0_db = 0\ninfo_bits = 40\ncode = conv, nr-ldpc\n"
    assert_string_equal(points_of(SHORT_CODES "decoder = min-sum, sum-product", NULL),
                        "code=conv ebn0_db=0|code=nr-ldpc decoder=min-sum ebn0_db=0|"
                        "code=nr-ldpc decoder=sum-product ebn0_db=0");
    assert_string_equal(transmissions_of(SHORT_CODES "decoder = sum-product", NULL), "-1");
    // The release had no such decoder, so every code takes it.
    assert_contains(points_of(SHORT_CODES "decoder = osd\nosd_order = 1, 2", NULL),
                    "code=conv osd_order=2");
    assert_contains(points_of(SHORT_CODES "decoder = sum-product, osd", NULL),
                    "with code = conv, decoder cannot be sum-product");
}

TEST(a_key_that_tunes_another_decoder_repeats_no_point) {
#define POLAR "ebn0_db = 0\ncode = polar\ncoded_bits = 64\nlist_size = 2, 4\n"
    assert_string_equal(transmissions_of(POLAR "decoder = min-sum, osd", NULL), "111");
    assert_string_equal(transmissions_of(POLAR "decoder = osd", NULL), "1!");
}

TEST(lists_and_ranges_are_read_as_people_type_them) {
    const char *const forms[] = {
        "ebn0_db=-0.1:0.2:0.3",           "  EbN0_dB = [-0.1 : 0.2 : 0.4] ; why",
        "ebn0_db = \"-.1, 1e-1, +0.30\"", "ebn0_db = [\u22120.1 0.1 0.3] # three",
        "ebn0_db = -0.1,0.1,0.1,0.3,",    "; title\n\n\tebn0_db = -0.1, 0.1:0.2:0.3"};
    for (size_t i = 0; i < WS_COUNT_OF(forms); i++)
        assert_string_equal(points_of(forms[i], NULL), "ebn0_db=-0.1|ebn0_db=0.1|ebn0_db=0.3");
}

TEST(mistakes_are_refused_with_their_line_and_cure) {
    const char *const cases[][2] = {
        {"\nebno_db = 1", "f.ini:2: unknown key 'ebno_db'; the nearest is 'ebn0_db'"},
        {"stop_below_bler = 0.1",
         "f.ini:1: unknown key 'stop_below_bler'; the nearest is 'stop_below_fer'"},
        {"harq = 4", "f.ini:1: unknown key 'harq'; the nearest is 'transmissions'"},
        {"ebn0_db = 1\nmodulation = 32qam", "f.ini:2: modulation cannot be '32qam'; it takes bpsk"},
        {"model = wlan", "f.ini:1: there is no model 'wlan'; the models are link, is95"},
        {"ebn0_db = 1\nebn0_db = 2", "f.ini:2: ebn0_db is given twice (first at f.ini:1)"},
        {"ebn0_db = 0:0,5:8", "f.ini:1: '0:0' in the list for ebn0_db is ambiguous"},
        {"ebn0_db = 0,5 1,5", "f.ini:1: '0,5 1,5' for ebn0_db is ambiguous"},
        {"ebn0_db = 0;2;4", "f.ini:1: ';' starts a comment"},
        {"ebn0_db = 8:1:0", "f.ini:1: the range 8:1:0 for ebn0_db is empty"},
        {"ebn0_db = 0:0:1", "is empty"},
        {"ebn0_db = 0:1e-9:1", "more than 100000 values"},
        {"seed = 1:1000\nebn0_db = 0:0.01:2", "f.ini:2: with ebn0_db, the sweep has more than"},
        {"ebn0_db = 1\ngenerators = 7/5", "f.ini:2: generators applies only with code = conv"},
        {"ebn0_db = 1\n[x]\ncode = conv\ngenerators = 7/5\nrate = 1/3", "f.ini:5: in [x]: rate"},
        {"ebn0_db = 1\ncode = nr-ldpc\nprbs = 3", "f.ini:3: prbs applies only with mcs"},
        {"ebn0_db = 1\nframes = 10, 20", "f.ini:2: frames takes one value"},
        {"ebn0_db = 1\n[x]\nmax_workers = 2", "f.ini:3: max_workers holds for the whole sweep"},
        {"info_bits = zz\n[x]\ninfo_bits = 9\nebn0_db = 1", "f.ini:1: info_bits cannot be 'zz'"},
        {"[x]\n[x]", "f.ini:2: section [x] is given twice"},
        {"[x", "f.ini:1: the section's name has no closing"},
        {"ebn0_db 1", "f.ini:1: expected 'key = value'"},
        {"ebn0_db =", "f.ini:1: ebn0_db has no value"},
        {"[\033[2J]]", "control character"},
    };
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++)
        assert_contains(points_of(cases[i][0], NULL), cases[i][1]);
}

static ws_stop_rule_t rule_of(const char *text, const char *argument) {
    ws_sweep_t *sweep = expand(text, argument);
    assert_non_null(sweep);
    const ws_stop_rule_t rule = sweep->points[0].rule;
    ws_sweep_destroy(sweep);
    return rule;
}

TEST(the_stop_rule_has_its_defaults) {
    assert_int_equal(rule_of("ebn0_db = 1", NULL).min_frame_errors, 100);
    assert_int_equal(rule_of("ebn0_db = 1", NULL).max_frames, 10000000);
    assert_int_equal(rule_of("ebn0_db = 1", "min_bit_errors=5").min_frame_errors, 0);
    assert_int_equal(rule_of("ebn0_db = 1", "frames=1e9").max_frames, 1000000000);
    assert_int_equal(rule_of("ebn0_db = 1\nframes = 9", "precision=0.1").frames, 0);
}

// These are from the table `sweeps` of databases that the first release wrote. With another
// identity, a sweep that is run again would be entered as a new one.
TEST(sweeps_keep_their_released_identities) {
    static const struct {
        const char *text, *identity;
    } RELEASED[] = {
        {"ebn0_db = 0", "c34d4336aa7ab24518cd156f57672b71"},
        {"ebn0_db = 0\nmin_frame_errors = 7", "ba15a29e80b4467581370e048c732950"},
        {"ebn0_db = 0\nmin_bit_errors = 11", "94f39028b4e2d6fdf45a24078fa66c46"},
        {"ebn0_db = 0\nmin_frames = 13", "cce05cd9851f6eddea5cfc8c8435eca4"},
        {"ebn0_db = 0\nprecision = 0.3", "09d8f6e7f301320bb03f4118b7b3395a"},
        {"ebn0_db = 0\nframes = 17", "85f9e5279e5fc312e960682151b9da4b"},
        {"ebn0_db = 0\nmax_frames = 19", "b76ce001f5ae031cf32339df4904b103"},
        {"ebn0_db = 0\nstop_below_fer = 0.01", "901b4b9a378bbe5ee318e64ba1e7035e"},
        {"ebn0_db = 0\nstop_below_ber = 0.002", "f0f95c1991d3f386bfb70c6f7bfd75e2"},
        {"ebn0_db = 0, 1\nmin_frame_errors = 7\nmin_bit_errors = 11\nmin_frames = 13\n"
         "precision = 0.3\nframes = 17\nmax_frames = 19\nstop_below_fer = 0.01\n"
         "stop_below_ber = 0.002",
         "ca34bbe8a8ad36c769998456c72ad2e2"},
        {"ebn0_db = 0\nframes = 64\n[a]\nmodulation = qpsk\n[b]\nframes = 128",
         "2364ca11222b07fef9fa51448bdf3df0"},
        // This is of revision 4 of `cell`, since the release had revision 2.
        {"model = cell\nreplicas = 2\nslots = 20\nwarmup_slots = 0",
         "87014b68720bdfa568c8922edfc62319"},
    };
    for (size_t i = 0; i < sizeof RELEASED / sizeof *RELEASED; i++) {
        ws_sweep_t *sweep = expand(RELEASED[i].text, NULL);
        assert_non_null(sweep);
        assert_string_equal(ws_hash_hex(&sweep->identity).text, RELEASED[i].identity);
        ws_sweep_destroy(sweep);
    }
}

TEST(a_curve_rises_whatever_the_order_of_its_values) {
    ws_sweep_t *sweep = expand("ebn0_db = 10, 2, 4\nmodulation = bpsk, qpsk", NULL);
    assert_non_null(sweep);
    const size_t next[] = {WS_NO_POSITION, 2, 0, WS_NO_POSITION, 5, 3};
    for (size_t i = 0; i < WS_COUNT_OF(next); i++)
        assert_int_equal(sweep->points[i].next_on_curve, next[i]);
    ws_sweep_destroy(sweep);
}

TEST(encodings_and_line_ends_give_the_same_text) {
#define BYTES(literal)                                                                             \
    { literal, sizeof(literal) - 1 }
    const struct {
        const char *bytes;
        size_t length;
    } files[] = {BYTES("\xEF\xBB\xBF[\xC2\xB5]\r\n"), BYTES("[\xB5]\r"),
                 BYTES("\xFF\xFE[\0\xB5\0]\0\r\0\n\0"), BYTES("\0[\0\xB5\0]\0\n")};
    for (size_t i = 0; i < WS_COUNT_OF(files); i++) {
        char *text = ws_text_decode(files[i].bytes, files[i].length, &error);
        assert_non_null(text);
        assert_string_equal(text, "[\u00B5]\n");
        free(text);
    }
    assert_null(ws_text_decode("SQLite format 3\0\x10\0", 18, &error));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sections_and_axes_expand_with_the_snr_fastest),
        cmocka_unit_test(the_command_line_overrides_every_section),
        cmocka_unit_test(an_axis_that_does_not_apply_repeats_no_point),
        cmocka_unit_test(any_code_takes_harq_but_a_released_sweep_keeps_its_points),
        cmocka_unit_test(a_released_sweep_keeps_its_decoders_away_from_conv),
        cmocka_unit_test(a_key_that_tunes_another_decoder_repeats_no_point),
        cmocka_unit_test(lists_and_ranges_are_read_as_people_type_them),
        cmocka_unit_test(mistakes_are_refused_with_their_line_and_cure),
        cmocka_unit_test(the_stop_rule_has_its_defaults),
        cmocka_unit_test(sweeps_keep_their_released_identities),
        cmocka_unit_test(a_curve_rises_whatever_the_order_of_its_values),
        cmocka_unit_test(encodings_and_line_ends_give_the_same_text),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
