#include "tests/benchmark/peers.h"

#include "seedtable/table.h"
#include "tests/support/shell.h"

#include <dlfcn.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

double aff3ct_bits_per_s(const char *program, const char *options, int seconds) {
    if (!program)
        return NAN;
    // Its one row of results ends "|| Mb/s | time".
    shell("timeout -s KILL %d '%s' %s -t 1 --src-implem FAST --chn-implem FAST --mdm-implem FAST"
          " -e 1000000000 --ter-freq 0 --sim-stop-time %d"
          " | awk -F'|' '!/^#/ && NF > 2 { print $(NF - 1) }'",
          seconds + 30, program, options, seconds);
    const double megabits_per_s = strtod(shell_out(), NULL);
    if (megabits_per_s > 0)
        return megabits_per_s * 1e6;
    fprintf(stderr, "%s gave no speed: %s\n", program, shell_err());
    exit(EXIT_FAILURE);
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
