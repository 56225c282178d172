// usage: bler_curves > waveform/models/cell/radio/bler_curves.c
// Simulates the curves with the `link` model. The output is the same on every run.
#include "waveform/models/cell/radio/bler_curves.h"

#include "common/exact_math.h"
#include "common/memory.h"
#include "seedtable/table.h"
#include "waveform/nr/mcs.h"
#include "waveform/nr/transport.h"
#include "waveform/registry.h"
#include "waveform/runtime/runner.h"

#include <math.h>
#include <stdlib.h>

enum { BLOCK_FRAMES = 256, ENOUGH_OF_EACH_OUTCOME = 200, MAX_FRAMES = 12800, CRC_BITS = 24 };

typedef struct {
    size_t table, index, payload_bits;
} case_t;

static _Noreturn void die(const ws_error_t *error) {
    fprintf(stderr, "%s\n", error->text);
    exit(EXIT_FAILURE);
}

static double error_rate(case_t what, double esn0_db) {
    char settings[256];
    snprintf(settings, sizeof settings,
             "code=nr-ldpc\nmcs_table=%zu\nmcs=%zu\ninfo_bits=%zu\nesn0_db=%.3f\nblock_frames=%d",
             what.table, what.index, what.payload_bits, esn0_db, BLOCK_FRAMES);
    ws_error_t error;
    ws_point_t *point =
        ws_point_parse(ws_model_find(ws_models, "link", &error), 1, settings, &error);
    ws_runner_t *runner = point ? ws_runner_new(point, &error) : NULL;
    if (!runner)
        die(&error);
    ws_cell_t *tally = ws_alloc(ws_layout_bytes(&point->layout), 1);
    uint64_t frames = 0, errors = 0;
    while (frames < MAX_FRAMES && WS_MIN(errors, frames - errors) < ENOUGH_OF_EACH_OUTCOME) {
        const ws_xoshiro_t entry = ws_seed_entry(1, frames / BLOCK_FRAMES);
        if (!ws_runner_run(runner, frames / BLOCK_FRAMES, &entry, tally, &error))
            die(&error);
        frames += BLOCK_FRAMES;
        errors += tally[WS_FRAME_ERRORS].count;
        if (errors == frames) // still before the waterfall
            break;
    }
    free(tally);
    ws_runner_destroy(runner);
    ws_point_destroy(point);
    return ((double)errors + 0.5) / ((double)frames + 1);
}

static double deviate_of(double tail) {
    double low = -8, high = 8;
    for (int i = 0; i < 50; i++)
        *(ws_gaussian_tail((low + high) / 2) > tail ? &low : &high) = (low + high) / 2;
    return low;
}

// Raises Es/N0 from below Shannon's limit, in steps of about a fifth of the waterfall's width, and
// interpolates where the curve crosses each BLER.
static void print_curve(case_t what) {
    static const float LEVELS[WS_BLER_LEVELS] = WS_BLER_LEVEL_DEVIATES;
    const ws_nr_mcs_t *mcs = ws_nr_mcs(what.table, what.index);
    const double efficiency = (double)mcs->symbol_bits * mcs->rate_x2048 / WS_NR_RATE_UNIT;
    const double step_db = round(8000 / sqrt((double)what.payload_bits)) / 1000;
    const double limit_db = ws_to_db(ws_from_db(efficiency * ws_to_db(2)) - 1);
    double esn0_db = round(10 * (limit_db - 3 * step_db)) / 10;
    double before = deviate_of(error_rate(what, esn0_db));
    printf("      {%zu, {", what.payload_bits);
    for (size_t level = 0; level < WS_BLER_LEVELS;) {
        const double after = deviate_of(error_rate(what, esn0_db + step_db));
        for (; level < WS_BLER_LEVELS && after >= LEVELS[level]; level++)
            printf("%s%.2fF", level ? ", " : "",
                   esn0_db + step_db * (LEVELS[level] - before) / (after - before));
        before = after;
        esn0_db += step_db;
    }
    printf("}},\n");
    fflush(stdout);
}

static void print_scheme(size_t table, size_t index) {
    const ws_nr_mcs_t *mcs = ws_nr_mcs(table, index);
    const size_t graph = ws_nr_base_graph(SIZE_MAX, mcs->rate_x2048, WS_NR_RATE_UNIT);
    const double most = (double)(ws_nr_max_block_bits(graph) - CRC_BITS);
    const double least = (double)ws_nr_transport_block_bits(
        (uint64_t)WS_NR_PRB_SYMBOLS * mcs->symbol_bits, mcs->rate_x2048);
    printf("    {%u, %u, {\n", mcs->symbol_bits, mcs->rate_x2048);
    for (int size = 0; size < WS_BLER_SIZES; size++) {
        const double bits = least * ws_from_db(ws_to_db(most / least) * size / (WS_BLER_SIZES - 1));
        print_curve((case_t){table, index, 8 * (size_t)round(bits / 8)});
    }
    printf("    }},\n");
}

static bool is_in_first_table(const ws_nr_mcs_t *mcs) {
    for (size_t index = 0; index <= WS_NR_MAX_MCS; index++)
        if (memcmp(ws_nr_mcs(1, index), mcs, sizeof *mcs) == 0)
            return true;
    return false;
}

int main(void) {
    printf("// Written by tools/bler_curves.c; docs/cell.md has the command.\n"
           "#include \"waveform/models/cell/radio/bler_curves.h\"\n\n"
           "// clang-format off\n"
           "const ws_bler_scheme_t ws_bler_schemes[] = {\n");
    for (size_t table = 1; table <= 2; table++)
        for (size_t index = 0; index <= WS_NR_MAX_MCS && ws_nr_mcs(table, index); index++)
            if (table == 1 || !is_in_first_table(ws_nr_mcs(table, index)))
                print_scheme(table, index);
    printf(
        "};\n// clang-format on\n\n"
        "const size_t ws_bler_scheme_count = sizeof ws_bler_schemes / sizeof *ws_bler_schemes;\n");
    return EXIT_SUCCESS;
}
