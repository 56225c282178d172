#include "tests/benchmark/ldpc_races.h"

#include "common/isa.h"
#include "common/memory.h"
#include "tests/benchmark/earlier.h"
#include "tests/benchmark/link_race.h"
#include "tests/support/ldpc_tools.h"
#include "tests/support/shell.h"
#include "waveform/ldpc/wifi_codes.h"

#include <stdio.h>
#include <stdlib.h>

enum { AFF3CT_S = 4, SIONNA_S = 10, QUICK_S = 1, SETTINGS_BYTES = 256 };

#define AFF3CT_MIN_SUM "--dec-implem NMS --dec-simd INTER -p 16 --qnt-implem FAST --dec-norm "

typedef struct {
    row_t row;
    const char *settings;
    size_t coded_bits, info_bits, iterations;
    double ebn0_db;
    const char *aff3ct_decoder; // NULL for Sionna's job
    bool is_min_sum;
    selection_t selection; // beside its peer; a quick run has them all beside an earlier program
} job_t;

static const job_t JOBS[] = {
    {{"LDPC (648, 540)", "AFF3CT", "Mb/s", "at least 6"},
     "code=wifi-ldpc",
     648,
     540,
     10,
     4.5,
     AFF3CT_MIN_SUM "0.75",
     true,
     FULL_ONLY},
    {{"LDPC (1944, 972)", "AFF3CT", "Mb/s", "at least 6"},
     "code=wifi-ldpc",
     1944,
     972,
     10,
     2,
     AFF3CT_MIN_SUM "0.875",
     true,
     ALSO_QUICK},
    {{"LDPC, sum-product", "AFF3CT", "Mb/s", "at least 20"},
     "code=wifi-ldpc decoder=sum-product",
     1944,
     972,
     20,
     1.5,
     "--dec-implem SPA",
     false,
     FULL_ONLY},
    // Here our FER is about 1e-2. Sionna always takes all its iterations, so its speed is the same
    // at any SNR.
    {{"LDPC, NR (16896, 8448)", "Sionna", "Mb/s", "at least 50"},
     "code=nr-ldpc modulation=qpsk",
     16896,
     8448,
     20,
     0.88,
     NULL,
     true,
     FULL_ONLY},
};

static const job_t *job;

static const char *settings_of_job(void) {
    static char settings[SETTINGS_BYTES];
    snprintf(settings, sizeof settings, "%s coded_bits=%zu info_bits=%zu iterations=%zu ebn0_db=%g",
             job->settings, job->coded_bits, job->info_bits, job->iterations, job->ebn0_db);
    return settings;
}

static void write_wifi_matrix(const char *path) {
    const ws_wifi_code_t *code = ws_wifi_codes;
    while (code->coded_bits != job->coded_bits || code->info_bits != job->info_bits)
        code++;
    ws_ldpc_matrix_t *matrix = ws_wifi_code_matrix(code);
    char *text = alist_text(matrix, true);
    write_file(path, text);
    free(text);
    ws_ldpc_matrix_destroy(matrix);
}

static timed_run_t run_peer(const plan_t *plan, unsigned seed) {
    if (!job->aff3ct_decoder)
        return run_sionna(plan->peers.sionna_python, "sionna_nr.py", job->ebn0_db,
                          whole_length_of(plan, SIONNA_S, QUICK_S), seed);
    write_wifi_matrix("code.alist");
    char options[512];
    snprintf(options, sizeof options,
             "-C LDPC --dec-h-path code.alist --enc-type LDPC_H --enc-g-method LU_DEC"
             " --dec-type BP_HORIZONTAL_LAYERED %s -i %zu -m %g -M %g",
             job->aff3ct_decoder, job->iterations, job->ebn0_db, job->ebn0_db);
    return run_aff3ct(plan->peers.aff3ct, options, whole_length_of(plan, AFF3CT_S, QUICK_S), seed);
}

static void race_earlier_program(const plan_t *plan) {
    static const char *const MIN_SUM_TARGETS[WS_ISA_COUNT] = {
        [WS_ISA_AVX2] = "at least 1.25", [WS_ISA_AVX512] = "at least 1.6"};
    earlier_job_t earlier = one_core_job(job->row.name, settings_of_job(), &MEGABITS_PER_S);
    earlier.target = job->is_min_sum ? MIN_SUM_TARGETS[ws_isa_active()] : NULL;
    race_earlier_frames(plan, earlier);
}

void run_ldpc_races(const plan_t *plan) {
    for (job = JOBS; job < JOBS + WS_COUNT_OF(JOBS); job++) {
        if (is_chosen(plan, job->row.name, job->selection))
            race_link(plan, &job->row, settings_of_job(), run_peer);
        if (is_earlier_chosen(plan, job->row.name, ALSO_QUICK))
            race_earlier_program(plan);
    }
}
