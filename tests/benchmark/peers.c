#include "tests/benchmark/peers.h"

#include "common/os/clock.h"
#include "seedtable/table.h"
#include "tests/support/shell.h"
#include "tests/support/simulate.h"

#include <dlfcn.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

timed_run_t run_ours(ws_point_t *point, uint64_t blocks) {
    const int64_t start_us = ws_clock_us();
    const outcome_t outcome = simulate(point, blocks);
    return (timed_run_t){(double)outcome.tally[WS_BITS].count / (double)(ws_clock_us() - start_us),
                         outcome.tally[WS_FRAMES].count, outcome.tally[WS_FRAME_ERRORS].count};
}

timed_run_t total_of(const timed_run_t *runs, size_t rounds) {
    timed_run_t total = {0};
    for (size_t round = 0; round < rounds; round++) {
        total.frames += runs[round].frames;
        total.frame_errors += runs[round].frame_errors;
    }
    return total;
}

void print_errors(const char *whose, const timed_run_t *runs, size_t rounds) {
    const timed_run_t total = total_of(runs, rounds);
    if (total.frames > 0)
        printf("    %s FER: %.2e (%" PRIu64 " of %" PRIu64 " frames)\n", whose,
               (double)total.frame_errors / (double)total.frames, total.frame_errors, total.frames);
}

// From the last command's output: Mb/s, frames and frame errors.
static timed_run_t read_run(const char *program) {
    char *rest = NULL;
    timed_run_t run = {.megabits_per_s = strtod(shell_out(), &rest)};
    run.frames = (uint64_t)strtod(rest, &rest);
    run.frame_errors = (uint64_t)strtod(rest, NULL);
    if (run.megabits_per_s > 0)
        return run;
    fprintf(stderr, "%s gave no speed: %s\n", program, shell_err());
    exit(EXIT_FAILURE);
}

static void call_aff3ct(const char *program, const char *options, int seconds, unsigned seed) {
    // Its one row of results ends "|| frames | bit errors | frame errors | BER | FER || Mb/s |
    // time".
    shell("timeout -s KILL %d '%s' %s -t 1 --src-implem FAST --chn-implem FAST --mdm-implem FAST"
          " -e 1000000000 --ter-freq 0 --sim-stop-time %d --sim-seed %u"
          " | awk -F'|' '!/^#/ && NF > 8 { print $(NF - 1), $(NF - 7), $(NF - 5) }'",
          seconds + 30, program, options, seconds, seed);
}

double try_aff3ct(const char *program, const char *options) {
    call_aff3ct(program, options, 1, 1);
    return strtod(shell_out(), NULL);
}

timed_run_t run_aff3ct(const char *program, const char *options, int seconds, unsigned seed) {
    if (!program)
        return (timed_run_t){.megabits_per_s = NAN};
    call_aff3ct(program, options, seconds, seed);
    return read_run(program);
}

timed_run_t run_sionna(const char *python, const char *script, double snr_db, int seconds,
                       unsigned seed) {
    if (!python)
        return (timed_run_t){.megabits_per_s = NAN};
    shell("'%s' -B '" WS_SOURCE_DIR "/tests/benchmark/%s' %g %d %u", python, script, snr_db,
          seconds, seed);
    return read_run(python);
}

double libfec_bits(uint64_t frames) {
    enum { BITS = 184, STEPS = BITS + 8 };
    void *library = dlopen("libfec.so.0", RTLD_NOW);
    if (!library)
        return NAN;
    void *(*create)(int) = dlsym(library, "create_viterbi29");
    int (*init)(void *, int) = dlsym(library, "init_viterbi29");
    int (*update)(void *, unsigned char *, int) = dlsym(library, "update_viterbi29_blk");
    int (*chain_back)(void *, unsigned char *, unsigned, unsigned) =
        dlsym(library, "chainback_viterbi29");
    void (*destroy)(void *) = dlsym(library, "delete_viterbi29");

    unsigned char soft_bits[2 * STEPS], decoded[BITS / 8];
    ws_xoshiro_t random = ws_seed_entry(1, 0);
    for (size_t i = 0; i < sizeof soft_bits; i++)
        soft_bits[i] = (unsigned char)ws_xoshiro_next(&random);
    void *decoder = create(BITS);
    for (uint64_t frame = 0; frame < frames; frame++) {
        init(decoder, 0);
        update(decoder, soft_bits, STEPS);
        chain_back(decoder, decoded, BITS, 0);
    }
    destroy(decoder);
    dlclose(library);
    return (double)frames * BITS;
}
