// No word of a command line is dropped silently.
#include "tests/support/office.h"

TEST(keygen_applies_every_name_or_none) {
    assert_status(0, "wavesweep keygen keys --add a --add b,c --add a --role client --role client");
    assert_status(0, "wavesweep keygen keys --revoke worker --revoke client --revoke b");
    assert_status(0, "cp -a keys before && wavesweep keygen keys --list --list");
    assert_string_equal(shell_out(), "client  a\nclient  c\n");
    const char *const cases[][2] = {
        {"--revoke a --revoke nobody", "no key has been revoked"},
        {"--add d --add c", "no key has been added"},
        {"--add d --add b", "never overwritten"},
        {"--add d --role worker --add e --role client", "--role is given twice"}};
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        assert_status(2, "wavesweep keygen keys %s", cases[i][0]);
        assert_contains(shell_err(), cases[i][1]);
        assert_status(0, "diff -r before keys");
    }
}

TEST(what_would_be_dropped_is_refused) {
    const char *const cases[][2] = {
        {"run ebn0_db=1 --db a.db --db b.db", "--db is given twice, as 'a.db' and as 'b.db'"},
        {"run ebn0_db=1 --workers 1 --work=2", "--workers is given twice"},
        {"plot a.db -o a.svg --output b.svg", "--output is given twice"},
        {"plot a.db --log none --log y", "--log is given twice"},
        {"report a.db -o a.html -o b.html", "--output is given twice"},
        {"export a.db --format csv --format json", "--format is given twice"},
        {"export --sweep 1 --sweep 2" AS_CLIENT, "one sweep at a time"},
        {"replay a.db --sweep 1 --sweep 2", "--sweep is given twice"},
        {"worker --idle --ignore lod --ignore battery" AS_WORKER, "ignore cannot be 'lod'"},
        {"worker --idle --hours 1-2 --hours 3-4" AS_WORKER, "--hours is given twice"},
        {"verify a.db --all --share 0.5", "not both"},
        {"--version run", "unexpected argument 'run'"},
        {"help run plot", "unexpected argument 'plot'"},
        {"help rnu", "the nearest is 'run'"}};
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        assert_status(2, "timeout 20 wavesweep %s", cases[i][0]);
        assert_contains(shell_err(), cases[i][1]);
    }
    assert_status(0, "test \"$(ls)\" = keys");
}

TEST(repeats_that_agree_or_add_up_are_applied) {
    assert_status(0, "for seed in 1 2 3 4; do wavesweep run ebn0_db=0:2 frames=32 seed=$seed "
                     "--db a.db --db=a.db --workers 1 --workers 01 || exit; done");
    const char *const alike[][2] = {
        {"export a.db --sweep 1:2 --sweep 4 --sweep 2", "export a.db --sweep 1,2,4"},
        {"export a.db --sweep 2 --sweep all", "export a.db --sweep all"},
        {"export a.db --format JSON --format json --where ''", "export a.db --format json"},
        {"export a.db --where 'ebn0_db>0' --where '' --where 'ebn0_db<2'",
         "export a.db --where ebn0_db=1"},
        {"plot a.db --y ber --y fer --y ber --log x --log y", "plot a.db --y ber,fer --log xy"},
        {"help plot", "plot --help"}};
    for (size_t i = 0; i < WS_COUNT_OF(alike); i++)
        assert_status(0, "wavesweep %s >a && wavesweep %s >b && cmp a b", alike[i][0], alike[i][1]);
    assert_status(0, "wavesweep report a.db --target-ber 0.05 --target-ber 0.06 -o a.html && "
                     "wavesweep report a.db --target-ber 0.05,0.06 -o b.html && cmp a.html b.html");
}

TEST(what_has_no_effect_gets_a_warning) {
    assert_status(0, "wavesweep run ebn0_db=0 frames=32 modulation=bpsk,qpsk && "
                     "wavesweep plot results.db --x modulation --log xy");
    assert_contains(shell_err(), "--log leaves the x axis as it is");
    assert_status(2, "wavesweep calibrate channel=awgn fidelity=eesm frames=10 -o a.cal");
    assert_contains(shell_err(), "calibrate ignores fidelity");
    assert_contains(shell_err(), "calibrate ignores frames");
    const pid_t worker = start("wavesweep worker --idle --ignore load --ignore logind,terminals "
                               "--max-load 2 --away-s 9" AS_WORKER " 2>log");
    assert_logged("log", "--max-load has no effect");
    assert_logged("log", "--away-s has no effect");
    stop(worker, SIGTERM);
}

TEST(a_file_that_is_too_large_is_called_so) {
    assert_status(
        2, "yes '# padding' | head -c 4000000 >big.py; wavesweep run model=cell controller=big.py");
    assert_contains(shell_err(), "big.py is too large: it has 4000000 bytes");
    assert_status(2,
                  "{ echo ebn0_db=1; head -c 3999995 big.py; } >big.ini; wavesweep submit big.ini"
                  "%s",
                  AS_CLIENT);
    assert_contains(shell_err(), "the sweep is too large");
}

TEST(the_slurm_script_gives_way_to_the_users_option) {
    const char *const cases[][2] = {{"--idle", "--quit-after-s 600 --idle\n"},
                                    {"--quit-after-s 5", "--key k --quit-after-s 5\n"}};
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        assert_status(0,
                      "ln -sf /bin/echo srun; PATH=.:$PATH bash '" WS_SOURCE_DIR
                      "/deploy/slurm/workers.sbatch' host:1 k %s",
                      cases[i][0]);
        assert_contains(shell_out(), cases[i][1]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        office_test(keygen_applies_every_name_or_none),
        office_test(what_would_be_dropped_is_refused),
        office_test(repeats_that_agree_or_add_up_are_applied),
        office_test(what_has_no_effect_gets_a_warning),
        office_test(a_file_that_is_too_large_is_called_so),
        office_test(the_slurm_script_gives_way_to_the_users_option),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
