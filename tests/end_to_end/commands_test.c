#include "tests/support/check.h"
#include "tests/support/shell.h"

#include <signal.h>

TEST(run_prints_a_table_and_keeps_progress_apart) {
    assert_status(0, "wavesweep run ebn0_db=0,20 max_frames=100 block_frames=50");
    assert_contains(shell_out(), "ebn0_db  frames  frame_errors");
    assert_contains(shell_out(), "<3.70e-02"); // the bound on the FER without an error
    assert_contains(shell_err(), "ebn0_db=20: 0/100 frames wrong (max_frames)");
    assert_null(strchr(shell_err(), '\033'));
    assert_status(0, "ls");
    assert_string_equal(shell_out(), "results.db\n");
}

TEST(on_a_terminal_progress_is_live) {
    write_file("s.ini", "ebn0_db = 5\nframes = 1e11\n[a series with a name too long for a line]\n");
    assert_status(0, "TERM=xterm script -qc 'stty cols 80; timeout --foreground -s INT 3 "
                     "wavesweep run s.ini' /dev/null");
    assert_contains(shell_out(), "\033[?7l  ...");
    assert_contains(shell_out(), " ebn0_db=5: ");
    assert_contains(shell_out(), " Mb/s, ");
    assert_contains(shell_out(), " left\033[?7h");
    assert_contains(shell_out(), "\033[1A");
}

TEST(the_export_has_the_columns_of_the_contract) {
    write_file("s.ini", "ebn0_db = 1\nframes = 1\n[say \"a, b\"]\n");
    assert_status(0, "wavesweep run s.ini --db x.db && wavesweep export x.db");
    assert_contains(shell_out(),
                    ",frames,frame_errors,fer,fer_low,fer_high,bits,bit_errors,ber,"
                    "ber_low,ber_high,goodput,goodput_low,goodput_high,ser,ser_low,"
                    "ser_high,iterations_mean,transmissions_mean,first_fer,first_fer_low,first_fer_"
                    "high,iterations_mean_low,iterations_mean_high,transmissions_mean_low,"
                    "transmissions_mean_high,model_revision,stop_reason,digest\n\"say \"\"a, "
                    "b\"\"\",link,1,bpsk,");
    assert_status(0, "wavesweep export x.db --format json");
    assert_contains(shell_out(), "{\"series\": \"say \\\"a, b\\\"\", \"model\": \"link\", ");
    assert_contains(shell_out(), "\"generators\": null,");
    assert_contains(shell_out(), "\"ebn0_db\": 1,");
    assert_status(1, "wavesweep export x.db >/dev/full");
}

TEST(an_export_that_nobody_reads_holds_up_no_run) {
    assert_status(0, "wavesweep run ebn0_db=0:0.01:9 frames=1 block_frames=1 && mkfifo pipe");
    const pid_t pager = start("sh -c 'head -c 1 >began; exec sleep 300' <pipe");
    const pid_t exporter = start("wavesweep export results.db >pipe");
    assert_true(eventually("test -s began"));
    assert_status(0, "wavesweep run ebn0_db=0");
    kill(pager, SIGKILL);
    finish(pager);
    assert_int_not_equal(finish(exporter), 0); // it was still writing
}

TEST(a_catastrophic_code_runs_with_a_warning) {
    assert_status(0, "wavesweep run code=conv generators=7/5,6/5 ebn0_db=0");
    assert_contains(shell_err(), "warning: generators=6/5 ebn0_db=0: the code is catastrophic");
}

TEST(a_low_error_rate_skips_the_rest_of_its_curve) {
    assert_status(0, "wavesweep run ebn0_db=4:2:12 stop_below_ber=1e-3 >/dev/null && "
                     "wavesweep export results.db | awk -F, '{ printf \"%%s \", $(NF - 1) }'");
    assert_string_equal(shell_out(), "stop_reason rule_met rule_met rule_met skipped skipped ");
}

TEST(bad_input_ends_with_status_2_before_any_work) {
    write_file("bad.ini", "ebn0_db = 1\nmodulaton = qpsk\n");
    const char *const cases[][2] = {
        {"wavesweep run bad.ini",
         "bad.ini:2: unknown key 'modulaton'; the nearest is 'modulation'"},
        {"wavesweep run none.ini", "none.ini: No such file"},
        {"wavesweep run ebn0_db=x", "command line: ebn0_db cannot be 'x'"},
        {"wavesweep run ebn0_db=1 --workers -1", "workers cannot be '-1'"},
        {"wavesweep run ebn0_db=1 --db no/such.db", "no/such.db: No such file"},
        {"wavesweep run ebn0_db=1 --fast", "unknown option '--fast'"},
        {"WAVESWEEP_ISA=sse wavesweep run ebn0_db=1", "portable, avx2 or avx512"},
        {"wavesweep export .", ".: Is a directory"},
        {"wavesweep export none.db", "none.db: No such file"},
        {"wavesweep run ebn0_db=1 --workers 0", "--workers 0 needs --listen"},
        {"wavesweep run ebn0_db=1 --listen 127.0.0.1:0", "--listen needs --key"},
        {"wavesweep run ebn0_db=1 --listen 7450 --key k", "write HOST:PORT"},
        {"wavesweep run ebn0_db=1 --listen 127.0.0.1:0 --key k", "k: No such file"},
        {"wavesweep serve", "needs --listen"},
        {"wavesweep worker", "needs --connect HOST:PORT and --key worker.key"},
        {"wavesweep worker --hours 19-7", "--hours needs --idle"},
        {"wavesweep worker --idle=yes", "--idle takes no value"},
        {"wavesweep worker --name 'a b'", "a name takes"},
        {"wavesweep cancel last", "'last' is no sweep's id"},
        {"wavesweep verify none.db --repair", "none.db: No such file"},
        {"wavesweep replay ebn0_db=1,2", "the sweep has 2 points; choose one with --point"},
        {"wavesweep export", "name a database"},
        {"wavesweep models nothing", "the models are link, is95"},
        {"wavesweep exprot", "the nearest is 'export'"},
        {"wavesweep", "usage:"},
    };
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        assert_status(2, "%s", cases[i][0]);
        assert_contains(shell_err(), cases[i][1]);
        assert_string_equal(shell_out(), "");
    }
    assert_status(0, "ls");
    assert_string_equal(shell_out(), "bad.ini\n");
}

TEST(the_program_describes_itself) {
    const char *const cases[][2] = {
        {"--help", "seedtable"},
        {"run --help", "--workers"},
        {"--version", "wavesweep 0."},
        {"models", "min_frame_errors"},
        {"models is95", "9600, 4800, 2400 or 1200 (bit/s); default: 9600"},
        {"seedtable --seed 0 --count 1", "\n0,0,0,0x243f6a8885a308d3,0x13198a2e03707344,"},
    };
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        assert_status(0, "wavesweep %s", cases[i][0]);
        assert_contains(shell_out(), cases[i][1]);
    }
}

TEST(every_example_runs) {
    assert_status(0,
                  "for example in '" WS_SOURCE_DIR "'/examples/*.ini; do "
                  "brief='frames=1 block_frames=32'; "
                  "if grep -q '^model = cell' \"$example\"; then brief=replicas=1; fi; "
                  "if grep -q '^slots' \"$example\"; then brief=\"$brief slots=20\"; fi; "
                  "case $example in */dvbs2-modes.ini) brief='info_bits=14232 rate=8/9';; "
                  "*/apsk-backoff.ini) brief='backoff_db=4,6 target=0.1 tolerance_db=0.3';; esac; "
                  "wavesweep run \"$example\" $brief && wavesweep plot results.db || exit; done");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(run_prints_a_table_and_keeps_progress_apart),
        scratch_test(on_a_terminal_progress_is_live),
        scratch_test(the_export_has_the_columns_of_the_contract),
        scratch_test(an_export_that_nobody_reads_holds_up_no_run),
        scratch_test(a_catastrophic_code_runs_with_a_warning),
        scratch_test(a_low_error_rate_skips_the_rest_of_its_curve),
        scratch_test(bad_input_ends_with_status_2_before_any_work),
        scratch_test(the_program_describes_itself),
        scratch_test(every_example_runs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
