#include "tests/support/office.h"

// Short packets on few tones keep it quick.
static const char SWEEP[] = "model = wifi\nchannel = tgax-d\nmcs = 2\nallocation = 0\n"
                            "payload_bytes = 60\nrx_antennas = 2\nsnr_db = 4:3:13\n"
                            "interferers = 0, 1\nsir_db = 20\n"
                            "fidelity = full, eesm, rbir, log-sgn\ncalibration = my.cal\n"
                            "frames = 4000\nblock_frames = 800\n";

#define CALIBRATE "wavesweep calibrate s.ini --packets 2000"

TEST(one_sweep_file_serves_to_calibrate_and_to_run_every_fidelity) {
    write_file("s.ini", SWEEP);
    assert_status(0, CALIBRATE " -o my.cal --db cal.db --workers 1");
    assert_contains(shell_out(), "log-sgn, low-storage");
    assert_status(0, "test $(grep -c '^snr ' my.cal) = 4 && test $(wc -c <my.cal) -lt 6000");

    assert_status(0, "wavesweep run s.ini --workers 1 --db one.db");
    assert_status(0, "sqlite3 one.db \"SELECT count(*), max(abs(ln(a.fer / b.fer))) < 0.3 "
                     "FROM results a JOIN results b USING (snr_db, interferers) "
                     "WHERE a.fidelity != 'full' AND b.fidelity = 'full' AND snr_db < 10\"");
    assert_string_equal(shell_out(), "12|1\n");
    assert_status(0, "WAVESWEEP_ISA=portable wavesweep run s.ini --workers 3 --db three.db");
    assert_status(0, "wavesweep export one.db >one; wavesweep export three.db | diff one -");

    assert_status(0, "wavesweep run s.ini fidelity=log-sgn min_bit_errors=1 max_frames=800");
    assert_contains(shell_err(), "its frames have no bits");
    assert_null(strstr(shell_out(), "bit_errors"));
    assert_status(2, "wavesweep run s.ini snr_db=14");
    assert_contains(shell_err(), "outside the calibrated range of 4 to 13 dB");
    assert_status(2, "wavesweep run s.ini rx_antennas=3");
    assert_contains(shell_err(), "rx_antennas = 2, not 3");

    assert_status(0, CALIBRATE " -o again.cal --db cal.db && cmp my.cal again.cal");
    assert_contains(shell_err(), "computed 0 blocks");
    assert_status(0, "rm my.cal; wavesweep verify one.db --all");
}

TEST(an_interrupt_a_remote_worker_and_the_instruction_set_change_no_byte) {
#define PICKED "wavesweep calibrate channel=tgax-b mcs=1 payload_bytes=100 --packets 3000"
    assert_status(0, PICKED " -o quiet.cal --db quiet.db");
    assert_status(0, "test $(grep -c '^snr ' quiet.cal) = 15 && grep -q '^snr -' quiet.cal");

    // Once the only worker has gone, it cannot end.
    const pid_t coordinator = start(PICKED " -o farm.cal" LISTEN " 2>log");
    const pid_t worker = start("wavesweep worker" AS_WORKER " 2>worker");
    assert_logged("log", "AWGN");
    stop(worker, SIGKILL);
    assert_int_equal(stop(coordinator, SIGINT), 130);
    assert_status(0, "grep 'the same command goes on' log && ! ls farm.cal*");

    assert_status(0, "GLIBC_TUNABLES=glibc.cpu.hwcaps=-FMA,-FMA4,-AVX2,-AVX512F "
                     "WAVESWEEP_ISA=portable " PICKED " -o farm.cal --workers 3");
    assert_status(0, "diff quiet.cal farm.cal");
}

TEST(bad_input_is_refused_before_any_work) {
    write_file("s.ini", SWEEP);
    write_file("notes", "It starts wavesweep-calibration 1\n");
    const char *const cases[][2] = {
        {"s.ini -o notes", "notes exists and is no calibration"},
        {"s.ini -o my.cal seed=1,2", "takes one seed"},
        {"model=link -o my.cal", "needs model = wifi"},
        {"s.ini", "needs -o FILE"},
        {"s.ini -o s.ini", "s.ini exists and is no calibration"},
        {"s.ini -o nowhere/my.cal", "cannot write nowhere/my.cal"},
        {"s.ini -o my.cal --packets 10", "packets"},
        {"s.ini -o my.cal snr_db=0:0.1:20", "at most 100 values of snr_db"},
        {"mcs=4 -o my.cal", "needs a fading channel"},
        {"mcs=11 coding=bcc channel=tgax-d -o my.cal", "MCS 9"},
    };
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        assert_status(2, "wavesweep calibrate %s", cases[i][0]);
        assert_contains(shell_err(), cases[i][1]);
    }
    assert_status(0, "test ! -e results.db && test ! -e my.cal && grep -q model s.ini");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        office_test(one_sweep_file_serves_to_calibrate_and_to_run_every_fidelity),
        office_test(an_interrupt_a_remote_worker_and_the_instruction_set_change_no_byte),
        office_test(bad_input_is_refused_before_any_work),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
