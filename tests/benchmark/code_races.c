#include "tests/benchmark/code_races.h"

#include "common/memory.h"
#include "tests/benchmark/link_race.h"

#include <stdio.h>

enum { AFF3CT_S = 4, QUICK_S = 1, MAX_WAYS = 3, TEXT_BYTES = 512 };

typedef struct {
    row_t row;
    const char *settings;
    double ebn0_db;
    const char *aff3ct;
    // Further options, of which the fastest is raced. Not every build of AFF3CT can run them all.
    const char *ways[MAX_WAYS];
    selection_t selection;
} job_t;

static const job_t JOBS[] = {
    {{"polar (2048, 1723), SC", "AFF3CT", "Mb/s", "at least 5"},
     "code=polar coded_bits=2048 info_bits=1723",
     4.25,
     "-C POLAR -N 2048 -K 1723 --dec-type SC --dec-implem FAST --qnt-implem FAST",
     {"-p 8 --dec-simd INTER", "-p 16 --dec-simd INTER", "-p 8 --dec-simd INTRA"},
     FULL_ONLY},
    {{"polar (2048, 1024), list of 8", "AFF3CT", "Mb/s", "at least 4"},
     "code=polar coded_bits=2048 info_bits=1024 crc=crc32 list_size=8",
     1.8,
     "-C POLAR -N 2048 -K 1056 --dec-type ASCL -L 8 --dec-implem FAST --dec-simd INTRA -p 16"
     " --qnt-implem FAST --crc-type 32-GZIP --crc-implem FAST"
     " --dec-polar-nodes '{R0,R0L,R1,REP,REPL,SPC_4}'",
     {""},
     ALSO_QUICK},
    {{"LTE turbo, K = 6144", "AFF3CT", "Mb/s", "at least 4"},
     "code=lte-turbo info_bits=6144 iterations=6",
     0.7,
     "-C TURBO -K 6144 -i 6 --enc-sub-std LTE --dec-sub-implem VERY_FAST --dec-sub-simd INTER -p 16"
     " --dec-sf-type LTE_VEC --dec-sub-max MAX --qnt-implem FAST --qnt-bits 6 --qnt-dec 3"
     " --mdm-no-sig2",
     {""},
     ALSO_QUICK},
    {{"RS (255, 223)", "AFF3CT", "Mb/s", "at least 8"},
     "code=rs coded_bits=2040 info_bits=1784",
     5.8,
     "-C RS -N 255 -K 223 -T 16",
     {""},
     FULL_ONLY},
    {{"BCH (1023, 923)", "AFF3CT", "Mb/s", "at least 6"},
     "code=bch coded_bits=1023 info_bits=923",
     5.6,
     "-C BCH -N 1023 -K 923 -T 10 -p 16 --qnt-implem FAST --dec-implem FAST --enc-simd INTER",
     {""},
     FULL_ONLY},
    {{"DVB-S2 (64800, 32400)", "AFF3CT", "Mb/s", "at least 5"},
     "code=dvbs2 rate=1/2 outer_code=off modulation=bpsk iterations=25",
     1.3,
     "-C LDPC -N 64800 -K 32400 --enc-type LDPC_DVBS2 -i 25 --dec-type BP_HORIZONTAL_LAYERED"
     " --dec-implem NMS --dec-norm 0.875 --dec-simd INTER -p 16 --qnt-implem FAST",
     {""},
     FULL_ONLY},
};

static char chosen_options[TEXT_BYTES];

static void write_options(const job_t *job, size_t way) {
    snprintf(chosen_options, sizeof chosen_options, "%s %s -m %g -M %g", job->aff3ct,
             job->ways[way], job->ebn0_db, job->ebn0_db);
}

static size_t fastest_way(const plan_t *plan, const job_t *job) {
    size_t fastest = 0;
    double best_speed = 0;
    for (size_t way = 0; plan->peers.aff3ct && job->ways[1] && way < MAX_WAYS && job->ways[way];
         way++) {
        write_options(job, way);
        const double speed = try_aff3ct(plan->peers.aff3ct, chosen_options);
        if (speed > best_speed) {
            best_speed = speed;
            fastest = way;
        }
    }
    return fastest;
}

static timed_run_t run_peer(const plan_t *plan, unsigned seed) {
    return run_aff3ct(plan->peers.aff3ct, chosen_options, whole_length_of(plan, AFF3CT_S, QUICK_S),
                      seed);
}

void run_code_races(const plan_t *plan) {
    for (const job_t *job = JOBS; job < JOBS + WS_COUNT_OF(JOBS); job++) {
        if (!is_chosen(plan, job->row.name, job->selection))
            continue;
        const size_t way = fastest_way(plan, job);
        write_options(job, way);
        char settings[TEXT_BYTES];
        snprintf(settings, sizeof settings, "%s ebn0_db=%g", job->settings, job->ebn0_db);
        const bool is_no_worse = race_link(plan, &job->row, settings, run_peer);
        if (plan->peers.aff3ct && *job->ways[way])
            printf("    their fastest options: %s\n", job->ways[way]);
        if (plan->peers.aff3ct)
            print_check(is_no_worse, "our FER is no worse, within the sampling error");
    }
}
