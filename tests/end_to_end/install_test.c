#include "tests/support/check.h"
#include "tests/support/shell.h"

static const char *completions(const char *line) {
    setenv("LINE", line, true);
    write_file("complete.bash", ". prefix/share/bash-completion/completions/wavesweep\n"
                                "COMP_LINE=$LINE COMP_POINT=${#LINE}\n"
                                "read -ra COMP_WORDS <<<\"${LINE}_\"\n"
                                "COMP_CWORD=$((${#COMP_WORDS[@]} - 1))\n"
                                "_wavesweep wavesweep '' \"${COMP_WORDS[-2]}\"\n"
                                "echo \"${COMPREPLY[*]}\"\n");
    assert_status(0, "bash complete.bash");
    return shell_out();
}

TEST(an_installation_has_all_its_parts_and_works_from_an_empty_folder) {
    assert_status(
        0,
        "cmake --install %s --prefix prefix && mkdir empty && cd empty &&"
        " ../prefix/bin/wavesweep run ../prefix/share/wavesweep/examples/own-matrix.ini frames=1"
        " && ../prefix/bin/wavesweep plot results.db",
        WS_PROGRAM_DIR);
    assert_status(
        0, "cd prefix; ls lib/systemd/system/wavesweep-worker.service share/pkgconfig/wavesweep.pc"
           " share/doc/wavesweep/docs/plots.md share/wavesweep/python/pyproject.toml");
    assert_status(0, "for command in $(wavesweep --help | sed -n 's/^  \\([a-z]*\\) .*/\\1/p'); do"
                     " grep -x \".SS $command\" prefix/share/man/man1/wavesweep.1 || exit; done");
    assert_contains(shell_out(), ".SS report");
    static const char *const CASES[][2] = {{"wavesweep re", "report resume replay\n"},
                                           {"wavesweep export x.db --f", "--format\n"},
                                           {"wavesweep export x.db --format ", "csv json\n"},
                                           {"wavesweep run modul", "modulation=\n"},
                                           {"wavesweep run channel=r", "rayleigh rician\n"},
                                           {"wavesweep run model=c", "cell\n"},
                                           {"wavesweep run model=cell cqi_pr", "cqi_predictor=\n"},
                                           {"wavesweep run ebn0_db=", "\n"}};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++)
        assert_string_equal(completions(CASES[i][0]), CASES[i][1]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(an_installation_has_all_its_parts_and_works_from_an_empty_folder),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
