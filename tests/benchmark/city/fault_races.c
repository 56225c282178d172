#include "tests/benchmark/city/fault_races.h"

#include "common/os/machine.h"
#include "seedtable/table.h"
#include "tests/benchmark/city/remote_farm.h"
#include "tests/benchmark/race.h"
#include "tests/benchmark/rows.h"
#include "tests/support/office.h"

enum { SLOTS = 40000, QUICK_SLOTS = 12000, WORKERS = MAX_REMOTE_WORKERS, LOSS_LIMIT_S = 10 };

typedef struct {
    double low, high;
} range_t;

// A loss costs more the older the last checkpoint is, so the rounds spread it over this share of
// the undisturbed run's time.
static const range_t LOSS_SHARE = {0.3, 0.7};
static const range_t PRESENCE_S = {3, 9}, ABSENCE_S = {1, 3};

// Disturbs a run, at `age_s` or sooner, and returns how many workers that hit.
typedef size_t fault_fn(remote_farm_t *farm, double age_s, size_t round);

typedef struct {
    row_t row;
    fault_fn *strike;
    bool is_one_loss;
    selection_t selection;
} fault_t;

typedef struct {
    bool is_chosen;
    speeds_t times_s[MAX_ROUNDS]; // with the fault, and undisturbed
    size_t losses, identical_rounds;
} findings_t;

static double within(range_t range, double share) {
    return range.low + share * (range.high - range.low);
}

static double draw(ws_xoshiro_t *random, range_t range) {
    return within(range, (double)(ws_xoshiro_next(random) >> 11) * 0x1p-53);
}

static size_t kill_one(remote_farm_t *farm, double age_s, size_t round) {
    if (!remote_farm_lasts(farm, age_s))
        return 0;
    remote_farm_kill_worker(farm, round % WORKERS);
    return 1;
}

// Its connection stays open, as when a cable is pulled.
static size_t silence_one(remote_farm_t *farm, double age_s, size_t round) {
    return remote_farm_lasts(farm, age_s) && kill(farm->workers[round % WORKERS], SIGSTOP) == 0;
}

static size_t come_and_go(remote_farm_t *farm, double age_s, size_t round) {
    ws_xoshiro_t random = ws_seed_entry(round + 1, 0);
    double changes_s[WORKERS];
    for (size_t place = 0; place < WORKERS; place++)
        changes_s[place] = draw(&random, PRESENCE_S);
    changes_s[0] = fmin(changes_s[0], age_s);
    for (size_t kills = 0;;) {
        size_t next = 0;
        for (size_t place = 1; place < WORKERS; place++)
            next = changes_s[place] < changes_s[next] ? place : next;
        if (!remote_farm_lasts(farm, changes_s[next]))
            return kills;
        const bool is_present = farm->workers[next] != 0;
        (is_present ? remote_farm_kill_worker : remote_farm_add_worker)(farm, next);
        kills += is_present;
        changes_s[next] += draw(&random, is_present ? ABSENCE_S : PRESENCE_S);
    }
}

static const fault_t FAULTS[] = {
    {{"remote city, fault: killed", "the limit", "s lost", "at most 1"},
     kill_one,
     true,
     ALSO_QUICK},
    {{"remote city, fault: silent", "the limit", "s lost", "at most 1"},
     silence_one,
     true,
     FULL_ONLY},
    {{"remote city, fault: come and go", "undisturbed", "s", ""}, come_and_go, false, ALSO_QUICK}};

// Tables without rows would be identical whatever had happened.
static void export_tables(const char *file) {
    if (shell("for table in results histograms series; do wavesweep export " REMOTE_DATABASE
              " --table $table >table.csv && test $(wc -l <table.csv) -gt 1 && cat table.csv"
              " || exit 1; done >%s",
              file) != 0)
        give_up("an export of the city is missing or empty\n%s", shell_err());
}

static double run_undisturbed_s(int slots) {
    remote_farm_t farm = remote_farm_start(slots, WORKERS, getenv("FARM"));
    const double time_s = remote_farm_finish(&farm);
    export_tables("undisturbed.csv");
    return time_s;
}

static void run_disturbed(const fault_t *fault, int slots, double age_s, size_t round,
                          findings_t *findings) {
    remote_farm_t farm = remote_farm_start(slots, WORKERS, getenv("FARM"));
    const size_t losses = fault->strike(&farm, age_s, round);
    findings->times_s[round].ours = remote_farm_finish(&farm);
    if (losses == 0)
        give_up("%s: the run ended before its fault; is the machine busy?", fault->row.name);
    findings->losses += losses;
    export_tables("disturbed.csv");
    findings->identical_rounds += shell("cmp undisturbed.csv disturbed.csv") == 0;
}

static void print_loss(const row_t *row, const speeds_t *times_s, size_t rounds) {
    speeds_t costs_s[MAX_ROUNDS];
    for (size_t round = 0; round < rounds; round++)
        costs_s[round] = (speeds_t){times_s[round].ours - times_s[round].theirs, LOSS_LIMIT_S};
    print_row(row, costs_s, rounds);
    printf("    seconds with the loss, and undisturbed:");
    for (size_t round = 0; round < rounds; round++)
        printf("%s %.1f, %.1f", round > 0 ? ";" : "", times_s[round].ours, times_s[round].theirs);
    const size_t cores = ws_core_count();
    printf("\n    on %zu cores, the %d survivors %s\n", cores, WORKERS - 1,
           cores < WORKERS ? "have the same total speed, so this is the cost of recovering alone"
                           : "have less total speed, and that is part of this cost");
}

static void print_findings(const fault_t *fault, const findings_t *findings, size_t rounds) {
    if (fault->is_one_loss) {
        print_loss(&fault->row, findings->times_s, rounds);
    } else {
        print_row(&fault->row, findings->times_s, rounds);
        printf("    %zu kills in all\n", findings->losses);
    }
    print_check(findings->identical_rounds == rounds,
                "results, histograms and series are byte-identical in %zu of %zu rounds",
                findings->identical_rounds, rounds);
}

void run_fault_races(const plan_t *plan) {
    findings_t findings[WS_COUNT_OF(FAULTS)] = {{0}};
    bool is_any_chosen = false;
    for (size_t i = 0; i < WS_COUNT_OF(FAULTS); i++) {
        findings[i].is_chosen = is_chosen(plan, FAULTS[i].row.name, FAULTS[i].selection);
        is_any_chosen |= findings[i].is_chosen;
    }
    const int slots = whole_length_of(plan, SLOTS, QUICK_SLOTS);
    for (size_t round = 0; is_any_chosen && round < plan->rounds; round++) {
        const double undisturbed_s = run_undisturbed_s(slots);
        const double share = within(LOSS_SHARE, ((double)round + 0.5) / (double)plan->rounds);
        for (size_t i = 0; i < WS_COUNT_OF(FAULTS); i++) {
            findings[i].times_s[round].theirs = undisturbed_s;
            if (findings[i].is_chosen)
                run_disturbed(&FAULTS[i], slots, share * undisturbed_s, round, &findings[i]);
        }
    }
    for (size_t i = 0; i < WS_COUNT_OF(FAULTS); i++)
        if (findings[i].is_chosen)
            print_findings(&FAULTS[i], &findings[i], plan->rounds);
}
