// What the commands show of a model with correlated frames, a stop figure and requirements.
#include "tests/support/check.h"
#include "tests/support/shell.h"

#define PROGRAM WS_PROGRAM_DIR "/tests/wavesweep_fading "
#define RUN PROGRAM "run model=toy_fading "

TEST(the_table_has_intervals_and_the_export_is_the_same_on_any_workers) {
    assert_status(0, PROGRAM "models toy_fading");
    assert_contains(shell_out(), "precision_of=throughput_share");
    assert_status(0, RUN "snr_db=0,90 precision=0.1 --workers 1");
    assert_status(0, RUN "snr_db=0,90 precision=0.03 --workers 1");
    assert_contains(shell_out(), "40.00 +/- ");
    assert_contains(shell_out(), " <");
    assert_status(0, RUN "snr_db=0,90 precision=0.03 --workers 2 --db fresh.db");
    assert_status(0, PROGRAM "export fresh.db >a && " PROGRAM "export results.db | cmp - a");
    assert_status(0, PROGRAM "verify results.db");
}

TEST(plots_of_the_throughput_mark_each_requirement_once) {
    assert_status(0, RUN "snr_db=-4,4 test=none,near,far diversity=1,2 frames=99 --workers 1");
    assert_status(0, PROGRAM "plot results.db --data d.csv --script s.gp && grep requir d.csv");
    assert_string_equal(shell_out(), "near requires 70 % at 3.2 dB,requirement,3.2,28,,\n"
                                     "far requires 70 % at 30 dB,requirement,30,28,,\n");
    assert_status(0,
                  "grep -q 'xrange .*:30\\.' s.gp && grep -q 'far req' s.gp && ! grep logsc s.gp");
    assert_status(0, PROGRAM "plot results.db --y throughput_share --data d.csv && cat d.csv");
    assert_contains(shell_out(), "requirement,3.2,0.7,");
    assert_status(0, PROGRAM "plot results.db --y first_fer --script s.gp && cat s.gp");
    assert_contains(shell_out(), "BLER of the first");
    assert_contains(shell_out(), "set logscale y");
    assert_null(strstr(shell_out(), "requires"));
}

TEST(the_first_plot_is_the_default_and_its_labels_stay_with_the_model) {
    assert_status(0, RUN "transmissions=1 test=near,far precision=0.2 --workers 1");
    assert_status(0, PROGRAM "plot results.db --data d.csv && head -1 d.csv");
    assert_contains(shell_out(), ",test,throughput_mbps,");
    assert_status(0, PROGRAM "run ebn0_db=0,1 frames=1 --workers 1");
    assert_status(0, PROGRAM "plot results.db --y fer --script s.gp && cat s.gp");
    assert_contains(shell_out(), "frame error rate");
}

TEST(variants_whose_blocks_differ_in_their_frames_are_paired) {
    assert_status(0, RUN "snr_db=-3 transmissions=2,4 paired=on frames=1000 --workers 1");
    assert_status(0, PROGRAM "compare results.db --by transmissions --format csv");
    assert_contains(shell_out(), ",throughput_mbps,");
    assert_contains(shell_out(), ",paired,");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(the_table_has_intervals_and_the_export_is_the_same_on_any_workers),
        scratch_test(plots_of_the_throughput_mark_each_requirement_once),
        scratch_test(the_first_plot_is_the_default_and_its_labels_stay_with_the_model),
        scratch_test(variants_whose_blocks_differ_in_their_frames_are_paired),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
