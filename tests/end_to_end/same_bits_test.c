// The promise: one sweep, one export, whatever happens on the way.
#include "common/isa.h"
#include "tests/support/office.h"

static const char MIXED[] =
    "min_frame_errors = 300\nblock_frames = 32\nstop_below_fer = 0.3\n"
    "[coded]\ncode = conv\nmodulation = qpsk, 8psk\nchannel = rayleigh\n"
    "ebn0_db = 4:1:9\n"
    "[plain]\nmodulation = 64qam\nebn0_db = 17\nprecision = 0.03\n"
    "[cdma]\nmodel = is95\nchannel = rayleigh\nebn0_db = 2\n"
    "[mimo]\nmodel = wifi\nchannel = tgax-d\nallocation = 97\nuser = 2\ntx_antennas = "
    "8\nrx_antennas = 3\nstreams = 2\nmcs = 4\nsnr_db = 12\n"
    "[nr]\nmodel = nr\nprbs = 4\nlayers = 2\nprecoder = svd\ninr_db = 3\nfrequency_offset_hz = "
    "100\ntransmissions = 2\nsnr_db = 7\n";

// It lasts some seconds, so that there is time to disturb it.
#define LONG_RUN "wavesweep run code=conv ebn0_db=3,3.5 block_frames=256 frames=400000"

static void check_same_export(const char *a, const char *b) {
    assert_status(0, "wavesweep export %s >a.csv && wavesweep export %s >b.csv && diff a.csv b.csv",
                  a, b);
}

TEST(workers_and_instruction_sets_change_nothing) {
    write_file("s.ini", MIXED);
    assert_status(0, "wavesweep run s.ini --workers 1 --db one.db");
    assert_contains(shell_out(), "skipped");
    const char *const variants[] = {
        "wavesweep run s.ini --workers 2",
        "wavesweep run s.ini --workers 7",
        "WAVESWEEP_ISA=portable wavesweep run s.ini",
        "WAVESWEEP_ISA=avx2 wavesweep run s.ini",
        "WAVESWEEP_ISA=avx512 wavesweep run s.ini",
        "GLIBC_TUNABLES=glibc.cpu.hwcaps=-FMA,-FMA4,-AVX2,-AVX512F wavesweep run s.ini",
    };
    for (size_t i = 0; i < WS_COUNT_OF(variants); i++) {
        assert_status(0, "rm -f results.db; %s", variants[i]);
        check_same_export("one.db", "results.db");
    }
    // The cap did take effect.
    for (ws_isa_t isa = WS_ISA_PORTABLE; isa <= ws_isa_supported(); isa++) {
        assert_status(0, "WAVESWEEP_ISA=%s wavesweep --version", ws_isa_name(isa));
        assert_contains(shell_out(), ws_isa_name(isa));
    }
}

static long computed_blocks(void) {
    const char *line = strstr(shell_err(), "computed ");
    assert_non_null(line);
    return strtol(line + strlen("computed "), NULL, 10);
}

TEST(an_extended_run_computes_only_what_is_missing_and_equals_a_fresh_one) {
    const char *run = "wavesweep run code=conv block_frames=32";
    assert_status(0, "%s ebn0_db=2,2.5,3 min_frame_errors=400 --db fresh.db", run);
    const long fresh_blocks = computed_blocks();
    assert_status(0, "%s ebn0_db=2,3 min_frame_errors=100", run);
    const long first_blocks = computed_blocks();
    assert_status(0, "%s ebn0_db=2,2.5,3 min_frame_errors=400", run);
    assert_int_equal(first_blocks + computed_blocks(), fresh_blocks);
    check_same_export("fresh.db", "results.db");
    assert_status(0, "%s ebn0_db=2.5 min_frame_errors=50", run);
    assert_int_equal(computed_blocks(), 0);
}

// Starts the long run, or one without an end, and waits until it has stored something new.
static pid_t start_run(const char *more, pid_t workers[2]) {
    const pid_t coordinator = start(LONG_RUN "%s --workers 2 >table 2>log", more);
    wait_for_progress("results.db");
    assert_int_equal(children_of(coordinator, workers, 2), 2);
    return coordinator;
}

static void check_gone(const pid_t workers[2]) {
    for (size_t i = 0; i < 2; i++)
        assert_true(eventually("! grep -q '^State:.[^Z]' /proc/%d/status", workers[i]));
}

TEST(kills_and_interrupts_change_nothing_and_leave_nothing_behind) {
    assert_status(0, LONG_RUN " --db quiet.db");
    pid_t workers[2];

    pid_t coordinator = start_run("0000", workers);
    kill(-coordinator, SIGINT); // to the whole group, as Ctrl-C is
    assert_int_equal(finish(coordinator), 130);
    check_gone(workers);
    assert_status(0, "grep incomplete table && grep 'the same command goes on' log");

    coordinator = start_run("0000", workers);
    kill(workers[0], SIGKILL);
    assert_true(eventually("grep 'starting another' log"));
    wait_for_progress("results.db");
    assert_int_equal(children_of(coordinator, workers, 2), 2);
    assert_status(0, "grep -ao '@wavesweep-[0-9a-f]*' /proc/%d/cmdline >address", workers[1]);
    assert_status(0, "grep -f address /proc/net/unix");
    kill(coordinator, SIGKILL);
    finish(coordinator);
    check_gone(workers);
    assert_true(eventually("! grep -f address /proc/net/unix && ! find . -type s | grep ."));

    assert_status(0, LONG_RUN);
    assert_contains(shell_err(), "resuming from");
    check_same_export("quiet.db", "results.db");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(workers_and_instruction_sets_change_nothing),
        scratch_test(an_extended_run_computes_only_what_is_missing_and_equals_a_fresh_one),
        scratch_test(kills_and_interrupts_change_nothing_and_leave_nothing_behind),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
