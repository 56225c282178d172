#include "tests/support/office.h"
#include "tests/support/ring_model.h"

#define EXAMPLE WS_SOURCE_DIR "/examples/own/coded.c"
#define FAULTY WS_SOURCE_DIR "/tests/support/faulty_plugin.c"

static void build_with(const char *pkg_config_folder, const char *source, const char *library) {
    assert_status(
        0, "cc -O2 -shared %s -o %s $(PKG_CONFIG_PATH=%s pkg-config --cflags --libs wavesweep)",
        source, library, pkg_config_folder);
}

static void build(const char *source, const char *library) {
    build_with(WS_PROGRAM_DIR, source, library);
}

static long query(const char *database, const char *sql) {
    assert_status(0, "sqlite3 %s \"%s\"", database, sql);
    return strtol(shell_out(), NULL, 10);
}

TEST(the_example_builds_from_an_installation_and_equals_the_built_in_chain) {
    assert_status(0, "cmake --install %s --prefix first && mv first moved", WS_PROGRAM_DIR);
    build_with("moved/share/pkgconfig", EXAMPLE, "mine.so");
    assert_status(0,
                  "moved/bin/wavesweep run model=./mine.so ebn0_db=1,3 && moved/bin/wavesweep run "
                  "code=conv generators=133/171 info_bits=58 modulation=qpsk block_frames=1024 "
                  "ebn0_db=1,3");
    assert_int_equal(
        query("results.db",
              "SELECT count(*) FROM results AS a JOIN results AS b USING (ebn0_db, frames,"
              " frame_errors, bit_errors, ber_high) WHERE a.model < b.model"),
        2);
    // The program must offer every function that the headers declare.
    assert_status(0,
                  "cd moved; cc -E -I include/wavesweep include/wavesweep/waveform/plugin.h |"
                  " grep -v '^ \\|^static\\|^typedef' | grep -o '\\bws_[a-z0-9_]*(' | tr -d '(' |"
                  " sort -u >declared; test $(wc -l <declared) -gt 100 &&"
                  " nm -D --defined-only bin/wavesweep | awk '{ print $3 }' | sort |"
                  " comm -23 declared - | (! grep .)");
}

TEST(an_edit_starts_afresh_and_any_workers_give_the_same) {
    static const char SWEEP[] = "model=mine.so clip=0.4,2 ebn0_db=2,4";
    build(EXAMPLE, "mine.so");
    assert_status(0, "wavesweep run %s --workers 3 --db first.db", SWEEP);
    assert_equals_quiet_run("first.db", SWEEP);
    assert_status(0, "sed s/0171/0165/ %s >edited.c && rm quiet.db && cp quiet.csv first.csv",
                  EXAMPLE);
    build("edited.c", "mine.so");
    const pid_t run = start("wavesweep run %s --db first.db" LISTEN " >out 2>log", SWEEP);
    start("wavesweep worker" AS_WORKER " --name wary 2>wary");
    assert_logged("log", "worker/wary sits the sweep out: it was started without --accept-models");
    start("env -C keys wavesweep worker --connect $FARM --key worker.key --accept-models 2>able");
    assert_int_equal(finish(run), 0);
    assert_equals_quiet_run("first.db", SWEEP);
    assert_status(1, "cmp first.csv quiet.csv");
    assert_int_equal(query("first.db", "SELECT count(DISTINCT model_hash) FROM results"), 2);
    assert_status(0, "rm mine.so && wavesweep verify first.db --all --accept-models");
    assert_contains(shell_out(), "from 8 points: 0 of them wrong");
    assert_status(0, "wavesweep replay first.db --point 1 --accept-models | grep -c '^[0-9]'");
    assert_int_equal(strtol(shell_out(), NULL, 10),
                     query("quiet.db", "SELECT frame_errors FROM outcomes WHERE position = 0"));
}

TEST(a_search_goes_around_values_that_are_refused_but_fails_with_a_crash) {
    write_file("picky.c",
               "#include <waveform/plugin.h>\n"
               "#include <stdlib.h>\n"
               "static const ws_param_t PARAMS[] = {\n"
               "    {\"snr_db\", WS_PARAM_REAL, .min = -9, .max = 40, .is_curve_axis = true}};\n"
               "static bool resolve(ws_params_t *p, ws_shape_t *shape, ws_error_t *error) {\n"
               "    *shape = (ws_shape_t){.block_frames = 1000, .burst_bits = 1};\n"
               "    if (ws_params_real(p, 0) > 5 && getenv(\"CRASH\")) abort();\n"
               "    return ws_params_real(p, 0) <= 5 || ws_fail(error, \"too high\");\n"
               "}\n"
               "static bool run_block(void *p, const ws_block_t *block, ws_error_t *error) {\n"
               "    for (int i = 0; i < 1000; i++)\n"
               "        ws_block_frame(block, 1, 0, i >= 200 * ws_params_real(p, 0));\n"
               "    return true;\n"
               "}\n"
               "static const ws_model_t MODEL = {\"picky\", .params = PARAMS, .param_count = 1,\n"
               "    .resolve = resolve, .run_block = run_block};\n"
               "WS_PLUGIN(MODEL);\n");
    build("picky.c", "picky.so");
    assert_status(1, "CRASH=1 wavesweep run model=picky.so target=0.3");
    assert_contains(shell_err(), "its search failed at snr_db=8: picky.so crashed");
    assert_status(0, "wavesweep run model=picky.so target=0.3 | grep 'fer  *0.3  3.[45]'");
    assert_equals_quiet_run("results.db", "model=picky.so target=0.3");
}

TEST(a_coupled_plug_in_gives_what_the_model_gives_in_any_cut) {
    write_file("ring.c",
               "#include <waveform/plugin.h>\n"
               "#include <tests/support/ring_model.c>\n"
               "WS_PLUGIN(ring_model);\n"
               "ws_point_t *ws_point_parse(const ws_model_t *m, uint64_t s, const char *t,"
               " ws_error_t *e) { return NULL; }\n");
    build("ring.c", "ring.so");
    assert_status(0, "wavesweep run model=ring.so windows=50 replicas=2 shard_cells=5 --workers 3");
    ws_point_t *point = ring_point("windows=50");
    assert_int_equal(query("results.db", "SELECT bits FROM results"),
                     ring_lock_step_bits(point, 0) + ring_lock_step_bits(point, 1));
    assert_int_equal(query("results.db", "SELECT 2 * sum(summed_load) FROM time_series"),
                     query("results.db", "SELECT bits FROM results"));
    ws_point_destroy(point);
    assert_equals_quiet_run("results.db", "model=ring.so windows=50 replicas=2");
    assert_status(1, "wavesweep run model=ring.so fail_at=4");
    assert_contains(shell_err(), "the ring broke");
}

TEST(a_fault_fails_its_point_with_the_plug_in_s_words_and_no_worker_dies) {
    build(FAULTY, "faulty.so");
    assert_status(1, "wavesweep run model=faulty.so frames=4 code_timeout_s=1 --workers 1 "
                     "fault=none,crash,assert,hang,exit,fail,prepare,miscount,overrun,slow");
    static const char *const WORDS[] = {"handle with care",
                                        "faulty.so crashed (Segmentation fault) (block 1, on",
                                        "\n  at faulty.so+0x",
                                        "Assertion `fault != ASSERT' failed",
                                        "faulty.so hangs",
                                        "ended its process with status 7",
                                        "my own words",
                                        "no tables today",
                                        "has counted 0 frames",
                                        "is a field missing from its layout?",
                                        "fault=slow: 2/4 frames wrong"};
    for (size_t i = 0; i < WS_COUNT_OF(WORDS); i++)
        assert_contains(shell_err(), WORDS[i]);
    assert_null(strstr(shell_err(), "starting another"));
    write_file("sweep.ini", "model = faulty.so\nfault = resolve\n");
    assert_status(2, "wavesweep run sweep.ini");
    assert_contains(shell_err(), "sweep.ini:2: not with this fault");
    assert_status(0, "wavesweep run model=faulty.so fault=report,none frames=1 --workers 1");
    assert_contains(shell_err(), "stay empty, since its report failed");
    assert_int_equal(
        query("results.db", "SELECT count(matrix_bits) FROM outcomes WHERE sweep_id = 2"), 1);
}

TEST(a_plug_in_reads_a_file_in_its_own_format) {
    build(FAULTY, "faulty.so");
    assert_status(0,
                  "wavesweep run model=faulty.so frames=1 code_matrix=%s/examples/tanner-155.alist",
                  WS_SOURCE_DIR);
    assert_int_equal(query("results.db", "SELECT matrix_bits FROM results"), 64);
    assert_status(2, "wavesweep run model=faulty.so code_matrix=%s", FAULTY);
    assert_contains(shell_err(), "code_matrix: line 1");
}

TEST(what_is_no_plug_in_for_this_program_is_refused) {
    build(EXAMPLE, "good.so");
    write_file("newer.c", "const struct { int version; void *model; } ws_plugin = {3};");
    write_file("empty.c", "int x;");
    write_file("lacking.c", "void missing(void); void call(void) { missing(); }");
    assert_status(
        0,
        "for name in newer empty lacking; do cc -fPIC -shared $name.c -o $name.so; done;"
        "cp good.so foreign.so; printf '\\363' | dd of=foreign.so bs=1 seek=18 conv=notrunc;"
        "head -c 3000 good.so >short.so; cp %s text.so",
        EXAMPLE);
    static const char *const CASES[][2] = {{"newer.so", "built for interface version 3"},
                                           {"empty.so", "add WS_PLUGIN"},
                                           {"lacking.so", "undefined symbol: missing"},
                                           {"foreign.so", "built for another architecture"},
                                           {"short.so", "short.so"},
                                           {"text.so", "no shared library"},
                                           {"absent.so", "No such file"},
                                           {"empty.c", "compile this one first"}};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        assert_status(2, "wavesweep run model=%s", CASES[i][0]);
        assert_contains(shell_err(), CASES[i][1]);
    }
}

TEST(either_side_reports_the_other_s_death) {
    build(FAULTY, "faulty.so");
    start("wavesweep run model=faulty.so fault=slow frames=1e6" LISTEN " >out 2>log");
    const pid_t worker = start("wavesweep worker" AS_WORKER " --accept-models 2>worker");
    wait_for_progress("results.db");
    pid_t guest = 0;
    assert_int_equal(children_of(worker, &guest, 1), 1);
    kill(guest, SIGKILL);
    assert_logged("worker", "was killed");
    wait_for_progress("results.db");
    assert_int_equal(children_of(worker, &guest, 1), 1);
    stop(worker, SIGKILL);
    assert_logged("worker", "faulty.so: the wavesweep that ran it has gone");
    assert_true(eventually("! grep -s wavesweep-bridge /proc/%d/maps", guest));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(the_example_builds_from_an_installation_and_equals_the_built_in_chain),
        office_test(an_edit_starts_afresh_and_any_workers_give_the_same),
        scratch_test(a_search_goes_around_values_that_are_refused_but_fails_with_a_crash),
        scratch_test(a_coupled_plug_in_gives_what_the_model_gives_in_any_cut),
        scratch_test(a_fault_fails_its_point_with_the_plug_in_s_words_and_no_worker_dies),
        scratch_test(a_plug_in_reads_a_file_in_its_own_format),
        scratch_test(what_is_no_plug_in_for_this_program_is_refused),
        office_test(either_side_reports_the_other_s_death),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
