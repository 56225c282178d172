// plot, report, sweeps, and the choosing of results.
#include "tests/support/office.h"

#define QUICK " frames=1 block_frames=32"
#define IS_XML "python3 -c 'import sys, xml.dom.minidom as m; m.parse(sys.argv[1])'"

static void assert_lines(const char *command, long expected) {
    assert_status(0, "%s >lines && wc -l <lines", command);
    assert_int_equal(strtol(shell_out(), NULL, 10), expected);
}

// As 1.svg, 2.svg and so on.
static void unpack_pictures(const char *page) {
    assert_status(
        0,
        "n=0; for text in $(sed -n 's/.*;base64,\\([^\"]*\\)\".*/\\1/p' %s); do n=$((n + 1));"
        " printf %%s $text | base64 -d >$n.svg && " IS_XML " $n.svg || exit; done; test $n -gt 0",
        page);
}

TEST(a_plot_comes_in_each_medium) {
    assert_status(0, "wavesweep run modulation=bpsk,16qam ebn0_db=0,4,30" QUICK);
    assert_status(0,
                  "for kind in svg PNG pdf; do wavesweep plot results.db -o p.$kind || exit; done;"
                  " head -c 4 p.PNG | grep -a PNG && head -c 4 p.pdf | grep PDF && cat p.svg");
    assert_contains(shell_out(), "modulation=16qam");
    assert_contains(shell_out(), "closed form");
    assert_contains(shell_out(), "no errors: upper bound");
    assert_status(0, "wavesweep plot results.db");
    assert_contains(shell_out(), "1e-2");
    assert_contains(shell_out(), "\n  x  modulation=16qam (no errors at 30)\n  v  no errors");
    assert_status(
        0, "wavesweep plot results.db --where ebn0_db=30 --log xy && wavesweep plot results.db"
           " --where ebn0_db=30 -o p.png");
    static const char *const REFUSED[][2] = {
        {"plot results.db -o results.db", "ends in .svg"},
        {"plot results.db -o no/p.svg", "cannot write"},
        {"plot results.db --x ebn0", "the nearest is 'ebn0_db'"},
        {"plot results.db --x time_s", "no column 'time_s'"},
        {"plot results.db --where 'ebn0_db>40'", "no point meets"},
        {"report results.db -o results.db", "ends in .html"},
        {"run ebn0_db=1 --report no/r.html", "cannot write"}};
    for (size_t i = 0; i < WS_COUNT_OF(REFUSED); i++) {
        assert_status(2, "wavesweep %s", REFUSED[i][0]);
        assert_contains(shell_err(), REFUSED[i][1]);
    }
    assert_status(1, "PATH=%s wavesweep plot results.db", WS_PROGRAM_DIR);
    assert_contains(shell_err(), "install gnuplot-nox");
}

TEST(one_several_or_all_sweeps_and_some_points_can_be_chosen) {
    write_file(
        "s.ini",
        "ebn0_db = 0:0.5:2\n[K=9, soft]\ncode = conv\n[plain x=1]\nmodulation = bpsk, 8psk\n");
    assert_status(0, "wavesweep run s.ini" QUICK " && wavesweep run model=is95 ebn0_db=1,2" QUICK
                     " && wavesweep run s.ini" QUICK);
    assert_status(0, "wavesweep sweeps results.db | cut -c1-6,28-");
    assert_contains(shell_out(),
                    "\n    1*        15/15  link        modulation, ebn0_db [K=9, soft],");
    assert_contains(shell_out(), "\n    2           2/2  is95        ebn0_db\n");
    static const struct {
        const char *options;
        long rows;
    } CASES[] = {{"--sweep all", 17},
                 {"--sweep 1:2 --where model=is95", 2},
                 {"--where 'series=K=9, soft'", 5},
                 {"--where 'series = plain x=1 ebn0_db <= 0.5'", 4},
                 {"--where 'modulation!=8PSK and ebn0_db=1.0,2' --where 'generators='", 2},
                 {"--where 'modulation!=bpsk && ebn0_db>\u22121, ebn0_db<1'", 2}};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        char command[256];
        snprintf(command, sizeof command, "wavesweep export results.db %s", CASES[i].options);
        assert_lines(command, 1 + CASES[i].rows);
    }
    assert_status(
        0, "wavesweep export results.db --sweep all | head -1 | grep"
           " '^sweep_id,series,model,.*,users,.*,frames,.*,crc_failures,.*,stop_reason,digest$'");
    static const char *const REFUSED[][2] = {
        {"--sweep 1,9", "no sweep 9"},
        {"--sweep last", "sweep cannot be 'last'"},
        {"--where 'code=conv ebno_db=1'", "the nearest is 'ebn0_db'"},
        {"--where modulation!=bpks", "no point has 'bpks' as its modulation"},
        {"--where modulation=bpsk,ebn0_db=2", "no point has 'ebn0_db=2'"},
        {"--where ebn0_db=0:2", "write a range as"},
        {"--where conv", "is no condition"},
        {"--where 'code<conv'", "needs one number"}};
    for (size_t i = 0; i < WS_COUNT_OF(REFUSED); i++) {
        assert_status(2, "wavesweep export results.db %s", REFUSED[i][0]);
        assert_contains(shell_err(), REFUSED[i][1]);
    }
}

TEST(nothing_is_left_out_without_a_word) {
    assert_status(0,
                  "wavesweep run ebn0_db=-1:1" QUICK " && wavesweep run model=wifi snr_db=0,9" QUICK
                  " && wavesweep run model=cell rus=3 fidelity=geometry replicas=1");
    static const char *const CASES[][2] = {
        {"--sweep all", "3 points are left out"},
        {"--sweep 1,2 --x ebn0_db", "curves without values for these axes are left out: 1"},
        {"--sweep 1 --log xy", "no place on a log axis: 2"}};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        assert_status(0, "wavesweep plot results.db %s", CASES[i][0]);
        assert_contains(shell_err(), CASES[i][1]);
    }
    assert_status(0, "wavesweep report results.db --sweep all --target-fer 0.3,0.03 &&"
                     " sed 's/base64,[^\"]*//' report.html");
    static const char *const PARTS[] = {"frame error rate against Eb/N0",
                                        "packet error rate against SNR", "share against SINR",
                                        "<th class=n>0.3<th class=n>0.03\n", "<th>model"};
    for (size_t i = 0; i < WS_COUNT_OF(PARTS); i++)
        assert_contains(shell_out(), PARTS[i]);
}

TEST(a_report_has_all_its_parts_and_needs_no_other_file) {
    write_file("s.ini", "; my study\nebn0_db = 5:8\nframes = 2e5\n");
    assert_status(0,
                  "wavesweep run s.ini --workers 2 && wavesweep report results.db --target-ber 1e-3"
                  " && sed 's/base64,[^\"]*//' report.html");
    static const char *const PARTS[] = {
        "<img alt=\"bit error rate against Eb/N0 (dB)\" src=\"data:",
        "<b>6.79</b> (6.7",
        "; my study",
        "revision 2",
        ("wavesweep " WS_VERSION),
        "<td>local/"};
    for (size_t i = 0; i < WS_COUNT_OF(PARTS); i++)
        assert_contains(shell_out(), PARTS[i]);
    assert_null(strstr(shell_out(), "http:"));
    assert_null(strstr(shell_out(), "refresh"));
    assert_status(
        0, "grep \"$(sqlite3 results.db 'SELECT max(digest) FROM results')\" report.html &&"
           " sqlite3 results.db 'SELECT sum(blocks) >= (SELECT sum(blocks) FROM results) FROM work'"
           " | grep -x 1");
}

TEST(a_report_keeps_its_snrs_when_the_curves_are_too_many_to_plot) {
    assert_status(0, "wavesweep run seed=1:61 ebn0_db=0,4 info_bits=100" QUICK " --report r.html");
    assert_status(
        0, "grep 'Plots are left out: there are more than 60' r.html && ! grep '<img' r.html");
    assert_lines("grep '^<tr><td>seed=' r.html", 61 + 61);
    assert_status(0, "wavesweep report results.db --target-ber 0.03 && grep '^<tr><td>seed=61<td "
                     "class=n><b>[12]\\.' report.html");
    assert_status(2, "wavesweep plot results.db");
}

TEST(a_report_has_the_targets_along_an_own_models_curve_axis) {
    // The BER is 10^(-100 * watts), or less by the gain, and more by the loss.
    write_file(
        "own.c",
        "#include <math.h>\n#include <waveform/plugin.h>\n"
        "static const ws_param_t PARAMS[] = {\n"
        " {\"gain\", WS_PARAM_REAL, .max = 99, .default_text = \"1\"},\n"
        " {\"watts\", WS_PARAM_REAL, .max = 1, .default_text = \"0\", .is_curve_axis = AXIS},\n"
        " {\"loss\", WS_PARAM_REAL, .max = 9, .default_text = \"1\"}};\n"
        "static bool resolve(ws_params_t *p, ws_shape_t *shape, ws_error_t *e) {\n"
        " *shape = (ws_shape_t){.block_frames = 32, .burst_bits = 1}; return true; }\n"
        "static bool run(void *p, const ws_block_t *block, ws_error_t *e) {\n"
        " double ber = pow(0.1, 100 * ws_params_real(p, 1)) / ws_params_real(p, 0) * "
        "ws_params_real(p, 2);\n"
        " for (int i = 0; i < 32; i++) ws_block_frame(block, 1000000, lround(1e6 * ber), true);\n"
        " return true; }\n"
        "static const ws_model_t MODEL = {\"own\", \"\", .params = PARAMS, .param_count = 3,\n"
        " .resolve = resolve, .run_block = run};\nWS_PLUGIN(MODEL);\n");
    assert_status(0,
                  "for axis in true false; do cc -shared -DAXIS=$axis own.c -o $axis.so -lm"
                  " $(PKG_CONFIG_PATH=%s pkg-config --cflags --libs wavesweep) || exit; done",
                  WS_PROGRAM_DIR);
    assert_status(
        0, "wavesweep run model=./true.so gain=1,10 loss=1,2 watts=0.015,0.025,0.035 frames=1"
           " --report r.html >out && grep -v base64 r.html");
    assert_contains(shell_out(), "<th>watts for a bit error rate of");
    assert_contains(shell_out(), "<td>gain=1, loss=1<td class=n><b>0.0300</b>");
    assert_contains(shell_out(), "<td>gain=10, loss=1<td class=n><b>0.0200</b>");
    static const char *const WITHOUT[] = {"true.so watts=0.02 gain=1,10",
                                          "false.so watts=0.02 loss=1,2"};
    for (size_t i = 0; i < WS_COUNT_OF(WITHOUT); i++)
        assert_status(
            0, "wavesweep run model=./%s frames=1 --report r.html && ! grep 'curve needs' r.html",
            WITHOUT[i]);
}

TEST(a_log_cdf_tells_its_share_of_zeros) {
    assert_status(0, "wavesweep run model=cell rus=3 slots=160 scheduler=max-rate --report r.html"
                     " && wavesweep plot results.db --log x | grep '%% from 0 to 0.001'");
    unpack_pictures("r.html");
    assert_status(0, "grep '%% from 0 to 0.001' 1.svg");
}

TEST(a_run_keeps_its_report_fresh_and_can_be_plotted_meanwhile) {
    const pid_t run =
        start("wavesweep run ebn0_db=3 frames=1e12 --workers 1 --report r.html >out 2>log");
    assert_true(eventually("grep -q '<img' r.html && grep -q 'http-equiv=refresh' r.html"));
    assert_status(0, "wavesweep plot results.db");
    assert_contains(shell_out(), "(incomplete)");
    assert_int_equal(stop(run, SIGINT), 130);
    assert_status(1, "grep http-equiv=refresh r.html");
    assert_status(0, "grep '1 incomplete' r.html && grep \"$(sqlite3 results.db 'SELECT digest "
                     "FROM results')\" r.html");
}

TEST(users_text_stays_text) {
    write_file("q.ini", "[a') OR (1]\nebn0_db = 1\n[b]\nebn0_db = 2\n");
    write_file("s.ini",
               "ebn0_db = 0, 2 ; </pre><script>\n"
               "[`touch ran` @x $1 \"d\" \\]\n[x'''; !touch ran #]\n[' . system('touch ran') . ']\n"
               "[=HYPERLINK(1)]\n[-3 dB; +1]\n[<script>&#xZ; \\U+00 a[[b]]> %s%n_{^]\n");
    assert_status(0,
                  "wavesweep run s.ini" QUICK " --db \"<i>'.db\" --report r.html && mv *.db r.db");
    assert_status(
        0, "for x in ebn0_db series; do wavesweep plot r.db --x $x -o p.svg --title '`touch ran`'"
           " && " IS_XML " p.svg && wavesweep plot r.db --x $x || exit; done; test ! -e ran");
    unpack_pictures("r.html");
    assert_status(1, "grep '<script\\|<i>' r.html *.svg");
    // Each name is there as it was written, but for the form of its quotes and an unseen space.
    static const char *const NAMES[] = {"`touch ran` @x $1 \"d\" \\\n",
                                        "x\u2019\u2019\u2019; !touch ran #\n",
                                        "\u2019 . system(\u2019touch ran\u2019) . \u2019\n",
                                        "<script>&#xZ; \\U+00 a[[b]]> %s%n_{^\n"};
    assert_status(
        0, "python3 -c 'import xml.etree.ElementTree as t; [print(\"\".join(e.itertext()).strip()"
           ".replace(chr(0x200B), \"\")) for e in t.parse(\"1.svg\").findall(\".//{*}text\")]'");
    for (size_t i = 0; i < WS_COUNT_OF(NAMES); i++)
        assert_contains(shell_out(), NAMES[i]);
    assert_status(0, "wavesweep export r.db | cut -c1-16");
    assert_contains(shell_out(), "\n'=HYPERLINK(1),l");
    assert_contains(shell_out(), "\n\"'-3 dB; +1\",lin");
    assert_status(0, "wavesweep export r.db --format json | grep '\"series\": \"=HYPERLINK(1)\"'");
    assert_status(0, "wavesweep run q.ini" QUICK " --db q.db");
    assert_lines("wavesweep export q.db --where \"series=a') OR (1\"", 2);
    // A database may come from anyone.
    assert_status(
        0, "sqlite3 r.db \"UPDATE outcomes SET series = char(27) || '[2J' || char(155, 10) ||"
           " CAST(x'9b' AS TEXT) || series\"; wavesweep plot r.db; wavesweep sweeps r.db;"
           " wavesweep export r.db; wavesweep run \"$(printf 'a\\033\\233')\" 2>&1; true");
    assert_null(strpbrk(shell_out(), "\033\233"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(a_plot_comes_in_each_medium),
        scratch_test(one_several_or_all_sweeps_and_some_points_can_be_chosen),
        scratch_test(nothing_is_left_out_without_a_word),
        scratch_test(a_report_has_all_its_parts_and_needs_no_other_file),
        scratch_test(a_report_keeps_its_snrs_when_the_curves_are_too_many_to_plot),
        scratch_test(a_report_has_the_targets_along_an_own_models_curve_axis),
        scratch_test(a_log_cdf_tells_its_share_of_zeros),
        office_test(a_run_keeps_its_report_fresh_and_can_be_plotted_meanwhile),
        scratch_test(users_text_stays_text),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
