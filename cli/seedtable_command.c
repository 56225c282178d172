#include "cli/shared/command.h"
#include "seedtable/table.h"

#include <inttypes.h>
#include <stdio.h>

enum { SEED, BLOCK, COUNT, STREAM, OPTION_COUNT };

static const ws_param_t OPTIONS[OPTION_COUNT] = {
    [SEED] = {.name = "seed",
              .type = WS_PARAM_INTEGER,
              .max = 0x1p63,
              .default_text = "1",
              .help = "the sweep's seed"},
    [BLOCK] = {.name = "block",
               .type = WS_PARAM_INTEGER,
               .max = (double)WS_BLOCKS_PER_SEED,
               .default_text = "0",
               .help = "the first block"},
    [COUNT] = {.name = "count",
               .type = WS_PARAM_INTEGER,
               .min = 1,
               .max = 1e9,
               .default_text = "8",
               .help = "how many blocks"},
    [STREAM] = {.name = "stream",
                .type = WS_PARAM_INTEGER,
                .max = WS_STREAMS_PER_BLOCK - 1,
                .default_text = "0",
                .help = "the stream within each block: 0 is data, 1 fading and 2 noise"},
};

static ws_exit_t run(const ws_arguments_t *arguments, ws_error_t *error) {
    const uint64_t seed = (uint64_t)ws_params_integer(arguments->options, SEED);
    const uint64_t first = (uint64_t)ws_params_integer(arguments->options, BLOCK);
    const uint64_t end = first + (uint64_t)ws_params_integer(arguments->options, COUNT);
    const unsigned stream = (unsigned)ws_params_integer(arguments->options, STREAM);
    if (end > WS_BLOCKS_PER_SEED) {
        ws_error_set(error, NULL, "a seed's last block is %" PRIu64, WS_BLOCKS_PER_SEED - 1);
        return WS_EXIT_BAD_INPUT;
    }
    ws_seed_table_t *table = ws_seed_table_new();
    printf("seed,block,stream,s0,s1,s2,s3\n");
    for (uint64_t block = first; block < end && !ferror(stdout); block++) {
        const ws_xoshiro_t entry = ws_seed_table_entry(table, seed, block);
        const ws_xoshiro_t state = ws_stream_start(&entry, stream);
        printf("%" PRIu64 ",%" PRIu64 ",%u", seed, block, stream);
        for (size_t w = 0; w < 4; w++)
            printf(",0x%016" PRIx64, state.words[w]);
        printf("\n");
    }
    ws_seed_table_destroy(table);
    return WS_EXIT_DONE;
}

const ws_command_t ws_seedtable_command = {
    .name = "seedtable",
    .usage = "[--seed S] [--block B] [--count N] [--stream J]",
    .summary = "print entries of the noise-state table",
    .details =
        "Prints, as CSV, the xoshiro256++ states from which blocks draw their random numbers.",
    .options = OPTIONS,
    .option_count = OPTION_COUNT,
    .run = run,
};
