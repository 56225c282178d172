#include "tests/benchmark/city/lan_races.h"

#include "common/memory.h"
#include "sweep/grid.h"
#include "tests/benchmark/city/city_races.h"
#include "tests/benchmark/city/simulated_lan.h"
#include "tests/benchmark/race.h"
#include "tests/benchmark/rows.h"
#include "tests/support/shell.h"
#include "waveform/registry.h"

#include <stdio.h>

enum { QUICK_SLOTS = 12000 };

static const lan_t OFFICE = {.machines = 4, .threads = 8, .gigabits_per_s = 1, .latency_us = 200};

static const struct {
    row_t row;
    const char *setting;
    selection_t selection;
} JOBS[] = {
    {{"simulated LAN, city", "one core", "slots/s", "at least 12"}, "seed=1", ALSO_QUICK},
    {{"simulated LAN, with slices", "one core", "slots/s", ""}, "controller=adaptive", FULL_ONLY}};

static ws_sweep_t *city_sweep(int slots, const char *setting) {
    char length[32];
    snprintf(length, sizeof length, "slots=%d", slots);
    ws_settings_t *settings = ws_settings_new();
    ws_error_t error = {.text = "it cannot be read"};
    ws_sweep_t *sweep = NULL;
    if (shell("cat " CITY) != 0 ||
        !ws_settings_parse_file(settings, "city.ini", shell_out(), &error) ||
        !ws_settings_parse_argument(settings, length, &error) ||
        !ws_settings_parse_argument(settings, setting, &error) ||
        !(sweep = ws_grid_expand(settings, ws_models, &error)))
        give_up("the city's sweep file: %s", error.text);
    ws_settings_destroy(settings);
    return sweep;
}

static void race_one_core(const plan_t *plan, const row_t *row, const char *setting) {
    const int slots = whole_length_of(plan, CITY_SLOTS, QUICK_SLOTS);
    ws_sweep_t *sweep = city_sweep(slots, setting);
    const double windows = (double)sweep->points[0].point->plan.windows;
    speeds_t speeds[MAX_ROUNDS];
    lan_outcome_t last = {0};
    for (size_t round = 0; round < plan->rounds; round++) {
        shell("rm -f lan.db*");
        last = simulate_lan(&OFFICE, sweep, "lan.db");
        speeds[round] = (speeds_t){slots / last.farm_s, slots / last.one_core_s};
    }
    print_row(row, speeds, plan->rounds);
    printf("    in the last round, the first window took %.2f s and a later one %.2f ms; for each "
           "window, the coordinator worked %.2f ms and the LAN carried %.0f kB\n",
           last.opening_s, 1e3 * (last.farm_s - last.opening_s) / (windows - 1),
           1e3 * last.coordinator_s / windows, last.wire_bytes / 1e3 / windows);
    ws_sweep_destroy(sweep);
}

void run_lan_races(const plan_t *plan) {
    for (size_t i = 0; i < WS_COUNT_OF(JOBS); i++)
        if (is_chosen(plan, JOBS[i].row.name, JOBS[i].selection))
            race_one_core(plan, &JOBS[i].row, JOBS[i].setting);
}
