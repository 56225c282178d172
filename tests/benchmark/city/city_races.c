#include "tests/benchmark/city/city_races.h"

#include "common/os/clock.h"
#include "tests/benchmark/race.h"
#include "tests/benchmark/rows.h"
#include "tests/support/office.h"

#include <inttypes.h>
#include <sys/wait.h>
#include <unistd.h>

#define TEN_CITIES " rus=10120 small_rus=6000 mmwave_rus=2290"
// Many links and servers overflow, so functions move.
#define STRAINED " embb_vdu=local site_link_gbps=2 central_cores=48"

enum { CITY_UES = 55660, AREA_SLOTS = 2000 };
enum { POLL_MS = 20, LONGEST_RUN_MS = 1800000, MAX_PROCESSES = 8 };

// ns-3 3.37's LTE model with 46 cells, on another machine. It also simulates the protocol stack.
static const double NS3_UE_SLOTS_PER_S = 1300;

typedef struct {
    double time_s, memory_mb;
} cost_t;

// The memory is the sum of each process's peak, which is no less than the peak of their sum.
static cost_t cost_of(pid_t coordinator) {
    const int64_t start_ms = ws_clock_ms();
    long peak_kb = 0;
    int status = 0;
    while (waitpid(coordinator, &status, WNOHANG) == 0) {
        pid_t workers[MAX_PROCESSES];
        long total_kb = memory_kb(coordinator, "VmHWM");
        for (size_t i = children_of(coordinator, workers, MAX_PROCESSES); i-- > 0;)
            total_kb += memory_kb(workers[i], "VmHWM");
        peak_kb = WS_MAX(peak_kb, total_kb);
        if (ws_clock_ms() - start_ms > LONGEST_RUN_MS)
            kill(coordinator, SIGKILL);
        sleep_ms(POLL_MS);
    }
    if (status != 0) {
        shell("tail log");
        give_up("the city failed:\n%s", shell_out());
    }
    return (cost_t){(double)(ws_clock_ms() - start_ms) / 1000, (double)peak_kb * 1024 / 1e6};
}

// These rows are as long in a quick run as in a full one.
static uint64_t scaled(const plan_t *plan, int slots) {
    return (uint64_t)whole_length_of(plan, slots, slots);
}

static cost_t run_city(uint64_t slots, const char *settings) {
    shell("rm -f results.db*");
    return cost_of(start("wavesweep run " CITY " slots=%" PRIu64
                         "%s --workers 2 --verbose >table 2>log",
                         slots, settings));
}

static void print_traffic(const char *kind) {
    shell("sed -n 's/^sending %s .* and \\([0-9]*\\) bytes per core-second.*/\\1/p' log", kind);
    const double bytes_per_s = strtod(shell_out(), NULL);
    printf("  leases of %s move %.0f bytes per core-second, so 1 Gb/s feeds %.0f cores\n", kind,
           bytes_per_s, 1e9 / 8 / bytes_per_s);
    fflush(stdout);
}

static void whole_city(const plan_t *plan) {
    const uint64_t slots = scaled(plan, CITY_SLOTS);
    const cost_t cost = run_city(slots, "");
    print_row(&(row_t){"city, time", "the limit", "s", "at most 1"}, &(speeds_t){cost.time_s, 300},
              1);
    print_row(&(row_t){"city, memory", "the limit", "MB", "at most 1"},
              &(speeds_t){cost.memory_mb, 2000}, 1);
    const double speed = (double)CITY_UES * (double)slots / (2 * cost.time_s);
    shell("sqlite3 results.db 'SELECT round(100 * prb_use, 1) FROM results'");
    printf("  %.3g UE-slots per core-second at %g %% load: %.0f times ns-3's LTE model, which also "
           "simulates the protocol stack\n",
           speed, strtod(shell_out(), NULL), speed / NS3_UE_SLOTS_PER_S);
    print_traffic("shards");
}

static double become_city(uint64_t slots, int workers, const char *settings) {
    become("exec '" WS_PROGRAM_DIR "/wavesweep' run " CITY " slots=%" PRIu64
           "%s --workers %d --db %d.db >/dev/null 2>&1",
           slots, settings, workers, getpid());
}

static double on_one_worker(uint64_t slots) {
    return become_city(slots, 1, "");
}

static double on_two_workers(uint64_t slots) {
    return become_city(slots, 2, "");
}

static double with_slices(uint64_t slots) {
    return become_city(slots, 2, " controller=adaptive");
}

static double with_strained_slices(uint64_t slots) {
    return become_city(slots, 2, " controller=adaptive" STRAINED);
}

// Each run has a city of its own, so neither ever waits.
static double in_two_runs(uint64_t slots) {
    for (int run = 0; run < 2; run++)
        if (fork() == 0)
            become_city(slots, 1, "");
    for (int status = 0; wait(&status) > 0;)
        if (status != 0)
            _exit(EXIT_FAILURE);
    return 0;
}

static void race_one_worker(const row_t *row, racer_t ours, uint64_t their_slots,
                            const plan_t *plan) {
    speeds_t speeds[MAX_ROUNDS];
    for (size_t round = 0; round < plan->rounds; round++) {
        double both[2];
        race((racer_t[]){ours, {on_one_worker, their_slots, (double)their_slots, 0}},
             IN_LONGEST_TURNS, both);
        speeds[round] = (speeds_t){both[0], both[1]};
    }
    print_row(row, speeds, plan->rounds);
}

static void scaling(const plan_t *plan) {
    const uint64_t slots = scaled(plan, CITY_RACE_SLOTS);
    race_one_worker(&(row_t){"city, 2 workers", "1 worker", "slots/s", "at least 1.8"},
                    (racer_t){on_two_workers, slots, (double)slots, 0}, slots, plan);
}

static void second_core(const plan_t *plan) {
    const uint64_t slots = scaled(plan, CITY_RACE_SLOTS / 4);
    race_one_worker(&(row_t){"city, two runs at once", "one run", "slots/s", ""},
                    (racer_t){in_two_runs, slots, 2 * (double)slots, 0}, slots, plan);
}

// Both keep both cores busy, so what the machine's second core gives drops out.
static void farm_cost(const plan_t *plan) {
    const uint64_t slots = scaled(plan, CITY_RACE_SLOTS);
    speeds_t speeds[MAX_ROUNDS];
    for (size_t round = 0; round < plan->rounds; round++) {
        double both[2];
        race((racer_t[]){{on_two_workers, slots, (double)slots, 0},
                         {in_two_runs, slots, 2 * (double)slots, 0}},
             IN_LONGEST_TURNS, both);
        speeds[round] = (speeds_t){both[0], both[1]};
    }
    print_row(&(row_t){"city, shards", "two runs at once", "slots/s", ""}, speeds, plan->rounds);
}

static void race_the_bare_city(const row_t *row, work_fn *ours, const plan_t *plan) {
    const uint64_t slots = scaled(plan, CITY_SLOTS);
    speeds_t times[MAX_ROUNDS];
    for (size_t round = 0; round < plan->rounds; round++) {
        double runs_per_s[2];
        race((racer_t[]){{ours, slots, 1, 0}, {on_two_workers, slots, 1, 0}}, IN_LONGEST_TURNS,
             runs_per_s);
        times[round] = (speeds_t){1 / runs_per_s[0], 1 / runs_per_s[1]};
    }
    print_row(row, times, plan->rounds);
}

static void slices(const plan_t *plan) {
    race_the_bare_city(&(row_t){"city, adaptive", "no controller", "s", "at most 1.2"}, with_slices,
                       plan);
}

static void strained_slices(const plan_t *plan) {
    race_the_bare_city(&(row_t){"city, adaptive, strained", "no controller", "s", ""},
                       with_strained_slices, plan);
}

static void area(const plan_t *plan) {
    const uint64_t slots = scaled(plan, AREA_SLOTS);
    speeds_t times[MAX_ROUNDS], memories[MAX_ROUNDS];
    for (size_t round = 0; round < plan->rounds; round++) {
        const cost_t small = run_city(slots, ""), large = run_city(slots, TEN_CITIES);
        times[round] = (speeds_t){large.time_s, small.time_s};
        memories[round] = (speeds_t){large.memory_mb, small.memory_mb};
    }
    print_row(&(row_t){"ten cities, time", "one", "s", "at most 12"}, times, plan->rounds);
    print_row(&(row_t){"ten cities, memory", "one", "MB", "at most 12"}, memories, plan->rounds);
}

// Two replicas on two workers over TCP, so each lease covers whole windows.
static void network(const plan_t *plan) {
    shell("rm -f results.db*");
    pid_t workers[2];
    for (size_t i = 0; i < WS_COUNT_OF(workers); i++)
        workers[i] = start("wavesweep worker" AS_WORKER " 2>/dev/null");
    const cost_t cost =
        cost_of(start("wavesweep run " CITY " slots=%" PRIu64 " replicas=2" LISTEN " >table 2>log",
                      scaled(plan, CITY_SLOTS)));
    for (size_t i = 0; i < WS_COUNT_OF(workers); i++)
        stop(workers[i], SIGTERM);
    printf("city, two replicas over TCP: %.0f s\n", cost.time_s);
    print_traffic("whole windows");
}

void run_city_races(const plan_t *plan) {
    static const struct {
        const char *name;
        void (*run)(const plan_t *plan);
        selection_t selection;
    } PARTS[] = {{"city, time and memory", whole_city, ALSO_QUICK},
                 {"city, 2 workers", scaling, FULL_ONLY},
                 {"city, two runs at once", second_core, FULL_ONLY},
                 {"city, the cost of shards", farm_cost, FULL_ONLY},
                 {"city, with slices", slices, FULL_ONLY},
                 {"city, with strained slices", strained_slices, FULL_ONLY},
                 {"city, ten times the area", area, FULL_ONLY},
                 {"city over TCP", network, FULL_ONLY}};
    for (size_t i = 0; i < WS_COUNT_OF(PARTS); i++)
        if (is_chosen(plan, PARTS[i].name, PARTS[i].selection))
            PARTS[i].run(plan);
}
