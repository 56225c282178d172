#include "tests/support/check.h"
#include "tests/support/shell.h"

static void run(const char *settings) {
    assert_status(0, "wavesweep run %s frames=32 block_frames=32 --workers 1", settings);
}

// Returns the names of the limits in the data file, a line for each. Valid until the next command.
static const char *names_of(const char *options) {
    assert_status(0,
                  "wavesweep plot results.db %s --data d.csv && "
                  "sed -n 's/\"//g; s/,limit,.*//p' d.csv | uniq",
                  options);
    return shell_out();
}

// Returns a field of the first such row of the last data file, counted from the row's end.
static double number_in(const char *row, int from_end) {
    assert_status(0, "grep -m1 '%s' d.csv | awk -F, '{print $(NF - %d)}' | grep .", row, from_end);
    return strtod(shell_out(), NULL);
}

enum { Y = 2, X = 3 };

TEST(curves_share_their_lines_and_the_legend_names_what_differs) {
    run("code=conv generators=7/5,133/171 info_bits=58 modulation=bpsk,qpsk ebn0_db=2,3");
    assert_string_equal(names_of("--limits normal-approximation --limits Union_Bound"),
                        "normal approximation (120, 58), bpsk and qpsk\n"
                        "union bound (120, 58), 7/5, bpsk and qpsk\n"
                        "normal approximation (128, 58), bpsk and qpsk\n"
                        "union bound (128, 58), 133/171, bpsk and qpsk\n");
    assert_string_equal(shell_err(), "");
    assert_status(0, "head -1 d.csv | grep ',fer,'");
    assert_string_equal(names_of("--limits capacity --x esn0_db --where generators=7/5"),
                        "capacity, bpsk: -3.05 dB\ncapacity, qpsk: -0.04 dB\n");
    assert_string_equal(
        names_of("--limits union --y ber,fer --where 'generators=7/5 modulation=bpsk'"),
        "union bound, ber\nunion bound, fer\n");
}

TEST(each_output_has_the_lines_and_the_axes_reach_them) {
    run("code=wifi-ldpc ebn0_db=1,1.5");
    assert_string_equal(names_of("--limits capacity,normal --script s.gp -o p.svg"),
                        "capacity: 0.19 dB\nnormal approximation (1944, 972)\n");
    assert_near(number_in("^capacity", X), 0.187, 0.0005);
    assert_status(0,
                  "grep 'capacity: 0.19 dB' p.svg && grep 'xrange .0.1[0-8]' s.gp && gnuplot s.gp");
    assert_status(0, "wavesweep plot results.db --limits capacity,normal");
    assert_contains(shell_out(), "\n  |  capacity: 0.19 dB\n  ~  normal approximation");
    assert_contains(shell_out(), "~~");
    assert_status(0, "wavesweep plot results.db --limits capacity,normal --x-range 5:6");
    assert_null(strstr(shell_out(), "capacity"));
    assert_status(0, "wavesweep plot results.db --y fer --overlay d.csv -o q.svg");

    assert_status(0, "wavesweep report results.db --limits capacity,normal,union && grep Note: "
                     "report.html && grep -o 'base64,[^\"]*' report.html | while read -r s; do "
                     "echo ${s#*,} | base64 -d | grep -c '>capacity.*</text>'; done");
    assert_string_equal(shell_err(), "warning: the union bound is left out: it applies to code = "
                                     "conv with the Viterbi decoder\n");
    assert_contains(shell_out(), "the Viterbi decoder.</p>\n1\n1\n1\n");
}

TEST(a_plot_of_the_goodput_gets_the_capacity_itself) {
    run("code=wifi-ldpc rate=1/2,3/4 modulation=16qam transmissions=2 esn0_db=5,10");
    assert_string_equal(names_of("--limits capacity,bicm"), "capacity\nBICM capacity\n");
    assert_near(number_in("^capacity,limit,10,", Y), 3.164, 0.001);
    assert_string_equal(names_of("--limits capacity --x ebn0_db"),
                        "capacity, rate 1/2\ncapacity, rate 3/4\n");
    assert_string_equal(names_of("--limits capacity --y fer"), "");
    assert_contains(shell_err(), "with HARQ it applies to the first transmission");
    assert_string_equal(names_of("--limits capacity --y first_fer --where rate=1/2"),
                        "capacity: 5.12 dB\n");
}

TEST(a_constellation_from_a_file_has_its_limits) {
    write_file("turned.csv", "i,q,label\n1,0,00\n0,1,01\n0,-1,10\n-1,0,11\n");
    write_file("s.ini", "code = conv\nebn0_db = 2, 3\n[named]\nmodulation = qpsk\n"
                        "[own]\nconstellation = turned.csv\n");
    run("s.ini");
    assert_string_equal(names_of("--limits capacity,union"),
                        "capacity, qpsk and 4 own points: 0.17 dB\n"
                        "union bound, qpsk and 4 own points\n");
}

TEST(a_binary_channel_has_its_limits_against_its_probability) {
    run("code=wifi-ldpc channel=bsc crossover=0.05,0.08");
    assert_string_equal(names_of("--limits capacity,normal"),
                        "capacity: 0.11\nnormal approximation (1944, 972)\n");
    run("code=conv channel=bec erasure=0,0.4");
    assert_string_equal(names_of("--limits capacity --y goodput"), "capacity\n");
    assert_near(number_in("^capacity,limit,0,", Y), 1, 0);
}

TEST(what_is_left_out_is_explained) {
    run("code=none,conv info_bits=50,100 ebn0_db=0,6");
    static const char *const CASES[][2] = {
        {"union", "for some curves, such as 'code=none, info_bits=50': it applies to code = conv"},
        {"normal --y ber", "approximation is left out: it applies to model link, on a plot of the "
                           "FER (--y fer,"},
        {"capacity --y ser", "the BER, the FER or the goodput"},
        {"capacity --x info_bits", "against ebn0_db"},
        {"capacity --x code", "only ebn0_db"},
        {"capacity --y threshold --target 0.5", "the capacity is left out"}};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        assert_status(0, "wavesweep plot results.db --data d.csv --limits %s", CASES[i][0]);
        assert_contains(shell_err(), CASES[i][1]);
        assert_status(i > 0, "grep ,limit, d.csv");
    }
    assert_status(2, "wavesweep plot results.db --limits capacity,sphere");
    assert_contains(shell_err(), "--limits cannot have 'sphere'; it takes any of capacity");
    assert_status(2, "wavesweep report results.db --limits union,");
    run("model=is95 ebn0_db=2,3");
    assert_string_equal(names_of("--limits union"), "");
    assert_contains(shell_err(), "it applies to model link\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(curves_share_their_lines_and_the_legend_names_what_differs),
        scratch_test(each_output_has_the_lines_and_the_axes_reach_them),
        scratch_test(a_plot_of_the_goodput_gets_the_capacity_itself),
        scratch_test(a_constellation_from_a_file_has_its_limits),
        scratch_test(a_binary_channel_has_its_limits_against_its_probability),
        scratch_test(what_is_left_out_is_explained),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
