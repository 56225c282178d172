// Plug-ins that are older or newer than the program, and what the program exports to them.
#include "common/memory.h"
#include "tests/support/check.h"
#include "tests/support/shell.h"

#define VERSION_1 WS_SOURCE_DIR "/tests/fixtures/plugin-1"
#define THEORY WS_SOURCE_DIR "/tests/support/theory_plugin.c"
#define INSTALLED "prefix/include/wavesweep"
#define BUILD "cc -O2 -shared -fPIC -fno-fast-math -ffp-contract=off -fno-math-errno"

// The third column, model_hash, and the last, digest, depend on the bytes of the built plug-in.
// The release had no model_revision, which is the last but two.
#define EXPORT                                                                                     \
    "wavesweep export results.db | cut -d, -f1,2,4- | sed -E 's/,[^,]*(,[^,]*),[^,]*$/\\1/'"

static void install(void) {
    assert_status(0, "cmake --install %s --prefix prefix", WS_PROGRAM_DIR);
}

static void assert_example_gives_released_result(const char *headers) {
    assert_status(0, BUILD " -I %s %s/coded.c -o coded.so -lm", headers, VERSION_1);
    assert_status(0, "wavesweep run model=./coded.so clip=0.4,99 ebn0_db=1,3 --workers 1");
    assert_status(0, EXPORT " | diff - %s/coded.csv", VERSION_1);
}

TEST(the_released_example_built_for_version_1_gives_the_released_result) {
    assert_example_gives_released_result(VERSION_1 "/include");
    assert_status(0, "wavesweep plot results.db --accept-models");
    assert_contains(shell_out(), "bit error rate");
}

TEST(a_coupled_plug_in_built_for_version_1_gives_the_released_result) {
    assert_status(0, BUILD " -I %s/include %s/coupled.c -o coupled.so -lm", VERSION_1, VERSION_1);
    assert_status(0, "wavesweep run model=./coupled.so arrivals=few,many --workers 2");
    assert_status(0,
                  "{ " EXPORT "; wavesweep export results.db --table series;"
                  " wavesweep export results.db --table histograms; } | diff - %s/coupled.csv",
                  VERSION_1);
}

TEST(sources_for_the_released_headers_compile_with_those_of_today) {
    install();
    assert_status(0,
                  "for header in $(cd %s/include && find . -name '*.h' | cut -c 3-); do"
                  " echo \"#include <$header>\" | cc -Wall -Werror -fsyntax-only -I " INSTALLED
                  " -x c - && echo $header || exit; done | wc -l",
                  VERSION_1);
    assert_string_equal(shell_out(), "28\n");
    // A declaration may be repeated only with the same type.
    assert_status(0,
                  "cc -Werror -fsyntax-only -I " INSTALLED
                  " -include waveform/plugin.h -x c %s/declarations.h",
                  VERSION_1);
    assert_example_gives_released_result(INSTALLED);
}

// Finds the declared symbols in another way than the build does: as the words of the headers that
// some library of the build defines.
TEST(the_program_exports_what_the_headers_declare_and_no_more) {
    install();
    assert_status(0,
                  "names() { grep -o '\\bws_[a-z0-9_]*' | sort -u; };"
                  "nm -D --defined-only prefix/bin/wavesweep | names >exported;"
                  "find %s -name 'libws_*.a' -exec nm -g --defined-only {} + | names >defined;"
                  "cc -E -P -w -I " INSTALLED " " INSTALLED "/waveform/plugin.h | names |"
                  " comm -12 - defined | diff - exported",
                  WS_PROGRAM_DIR);
    assert_status(0,
                  "sed -n 's/^extern [^(]*\\b\\(ws_[a-z0-9_]*\\)[(;[].*/\\1/p' %s/declarations.h |"
                  " sort >released; comm -12 released exported | wc -l",
                  VERSION_1);
    assert_string_equal(shell_out(), "133\n");
}

static void build_theory_plugin(const char *flags) {
    assert_status(0, BUILD " -I " INSTALLED " %s %s -o mine.so", flags, THEORY);
}

// Returns the script that `plot` gives to gnuplot.
static const char *script_of(const char *options) {
    write_file("gnuplot", "#!/bin/sh\ncat\n");
    assert_status(0,
                  "chmod +x gnuplot && PATH=$PWD:$PATH wavesweep plot results.db -o a.svg %s &&"
                  " cat a.svg",
                  options);
    return shell_out();
}

TEST(plots_ask_a_plug_in_only_with_accept_models) {
    install();
    build_theory_plugin("-DMORE_MODEL=.counts_packets=true");
    assert_status(0, "wavesweep run model=./mine.so margin=1,3 --workers 1 && rm mine.so loaded");
    assert_contains(script_of(""), "'bit error rate'");
    assert_contains(script_of("--y fer"), "'frame error rate'");
    assert_null(strstr(shell_out(), "closed form"));
    assert_status(0, "wavesweep report results.db && test ! -e loaded");

    assert_contains(script_of("--accept-models"), "'share of packets lost'");
    assert_contains(shell_out(), "$theory0 << END\n1 0.5 ");
    assert_contains(shell_out(), "\n2 0.25 "); // from a value that `resolve` has derived there
    assert_null(strstr(script_of("--accept-models --y ber"), "closed form"));
    assert_status(0, "wavesweep report results.db --accept-models && cat report.html loaded");
    assert_contains(shell_out(), "alt=\"share of packets lost against margin\"");

    build_theory_plugin("-DMORE_MODEL=.counts_packets=true,.plots=0,.plot_count=0");
    assert_status(0, "wavesweep run model=./mine.so margin=1,3 theory=crashes --workers 1");
    assert_contains(script_of("--accept-models"), "'packet error rate'");
    assert_contains(shell_err(), "the theory of model wifi is left out, since it failed");
}

TEST(what_an_older_plug_in_lacks_is_zero) {
    install();
    assert_status(0,
                  "sed -i 's/sizeof(ws_model_t)/offsetof(ws_model_t, counts_packets)/' " INSTALLED
                  "/waveform/plugin_entry.h");
    build_theory_plugin("");
    assert_status(0, "wavesweep run model=./mine.so margin=1,3 --workers 1");
    assert_contains(script_of("--accept-models"), "'bit error rate'");
    assert_contains(script_of("--accept-models --y fer"), "closed form");
}

TEST(a_newer_plug_in_loads_unless_it_uses_what_the_program_lacks) {
    install();
    assert_status(0, "cd " INSTALLED "/waveform && sed -i -E"
                     " 's/^} ws_(model|plot|shape|block|exchange)_t;/long later[99]; &/' model.h &&"
                     " sed -i 's/^} ws_plugin_sizes_t;/uint32_t later_bytes[2]; &/' plugin_entry.h"
                     " && echo 'void ws_later(void);' >>model.h");
    build_theory_plugin(
        "'-DMORE_BLOCK=for (int i = 0; i < 99; i++) if (block->later[i]) abort();'");
    assert_status(0, "wavesweep run model=./mine.so margin=1,3 --workers 1");
    assert_contains(script_of("--accept-models"), "'share of packets lost'");
    static const char *const CASES[][2] = {
        {"-DMORE_MODEL=.later[98]=1", "sets a field of ws_model_t that this wavesweep lacks"},
        {"-DMORE_PLOT=.later[0]=1", "sets a field of ws_plot_t"},
        {"-DMORE_SHAPE=.later[98]=1", "sets a field of ws_shape_t"},
        {"-DMORE_PLOT=.kind=9", "plot 1 has an unknown kind"},
        {"-DMORE_BLOCK=ws_later();", "undefined symbol: ws_later"}};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        char quoted[64];
        snprintf(quoted, sizeof quoted, "'%s'", CASES[i][0]);
        build_theory_plugin(quoted);
        assert_status(2, "wavesweep run model=./mine.so");
        assert_contains(shell_err(), CASES[i][1]);
    }
    assert_contains(shell_err(), "use a newer wavesweep");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(the_released_example_built_for_version_1_gives_the_released_result),
        scratch_test(a_coupled_plug_in_built_for_version_1_gives_the_released_result),
        scratch_test(sources_for_the_released_headers_compile_with_those_of_today),
        scratch_test(the_program_exports_what_the_headers_declare_and_no_more),
        scratch_test(plots_ask_a_plug_in_only_with_accept_models),
        scratch_test(what_an_older_plug_in_lacks_is_zero),
        scratch_test(a_newer_plug_in_loads_unless_it_uses_what_the_program_lacks),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
