// Sweeps along `crossover` and `erasure`, where error rates rise, and with a constellation's file.
#include "tests/support/office.h"

#define QUICK " frames=1 block_frames=32"

TEST(a_curve_ends_towards_the_lower_probabilities) {
    write_file("s.ini",
               "channel = awgn, bsc, bec\nebn0_db = 0, 10, 12\ncrossover = 1e-7, 0.1, 1e-3\n"
               "erasure = 0.002, 0.2\ninfo_bits = 10\nframes = 1e4\nblock_frames = 1e4\n"
               "stop_below_fer = 0.05\n");
    assert_status(
        0, "wavesweep run s.ini >table && wavesweep export results.db | python3 -c '"
           "import csv, sys\nfor r in csv.DictReader(sys.stdin):"
           " print(r[\"ebn0_db\"] + r[\"crossover\"] + r[\"erasure\"], r[\"stop_reason\"])'");
    assert_string_equal(shell_out(), "0 frames\n10 frames\n12 skipped\n0.1 frames\n0.001 frames\n"
                                     "1e-07 skipped\n0.2 frames\n0.002 frames\n");
    assert_status(
        0, "wavesweep plot results.db --where channel=bsc --script p.gp -o p.svg && cat p.gp");
    assert_contains(shell_out(), "crossover probability");
    assert_contains(shell_out(), "set logscale x");
}

// Uncoded, a FER of 0.1 takes a BER of 1 - 0.9^(1 / info_bits). Two sizes differ by 3 dB in that.
TEST(thresholds_and_comparisons_are_those_of_theory) {
    const char *const axes[] = {"", "erasure=1e-4,5e-4,1e-3,2e-3,4e-3,8e-3 frames=5e4"};
    for (size_t i = 0; i < WS_COUNT_OF(axes); i++) {
        assert_status(
            0,
            "wavesweep run channel=bec info_bits=100,200 target=0.1 block_frames=1e4 %s >table"
            " && wavesweep export results.db --table thresholds | sed -n 2p | cut -d, -f5",
            axes[i]);
        assert_near(strtod(shell_out(), NULL) / (2 * (1 - pow(0.9, 0.01))), 1, 0.04);
        assert_status(
            0, "wavesweep compare results.db --by info_bits --format csv | python3 -c '"
               "import csv, sys; print(list(csv.DictReader(sys.stdin))[-1][\"difference_db\"])'");
        assert_near(strtod(shell_out(), NULL), -3.01, 0.2);
    }
}

TEST(axes_of_another_channel_are_refused) {
    static const char *const REFUSED[][2] = {
        {"channel=bsc crossover=0.1 ebn0_db=3", "ebn0_db applies only with channel = awgn"},
        {"channel=bsc crossover=0.1 amplifier=rapp", "amplifier applies only with"},
        {"ebn0_db=3 erasure=0.1", "erasure applies only with channel = bec"},
        {"channel=awgn,bsc target=0.1", "use a section for each"}};
    for (size_t i = 0; i < WS_COUNT_OF(REFUSED); i++) {
        assert_status(2, "wavesweep run %s", REFUSED[i][0]);
        assert_contains(shell_err(), REFUSED[i][1]);
    }
}

TEST(a_constellation_travels_with_its_sweep) {
    write_file("s.ini", "modulation = qpsk\nebn0_db = 3\n");
    assert_status(0, "cp '" WS_SOURCE_DIR "/examples/star-8qam.csv' own.csv && wavesweep run s.ini"
                     " constellation=own.csv" QUICK
                     " && rm own.csv && wavesweep verify results.db --all"
                     " && wavesweep export results.db");
    assert_contains(shell_out(), "own.csv");
    assert_null(strstr(shell_out(), "qpsk"));
    write_file("own.csv", "1\n-1\n");
    assert_status(2, "wavesweep run constellation=own.csv modulation=qpsk ebn0_db=3");
    assert_contains(shell_err(), "not both");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(a_curve_ends_towards_the_lower_probabilities),
        scratch_test(thresholds_and_comparisons_are_those_of_theory),
        scratch_test(axes_of_another_channel_are_refused),
        scratch_test(a_constellation_travels_with_its_sweep),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
