#include "coordinator/service/farm.h"

#include "bridge/code.h"
#include "common/memory.h"
#include "common/os/clock.h"
#include "common/os/memory_limit.h"
#include "common/os/signals.h"
#include "coordinator/service/local_workers.h"
#include "waveform/registry.h"

enum { STEP_MS = 50, COMMIT_PERIOD_MS = 250, DEATHS_PER_WORKER = 10 };

struct ws_farm {
    ws_notices_t notices;
    ws_keyring_t *keyring;
    ws_database_t *database;
    ws_gate_t *gate;
    ws_server_t *server;
    ws_local_workers_t *workers;
    size_t worker_count;
    size_t deaths_without_progress; // since a block was last finished
    uint64_t advances_at_last_death;
    int64_t committed_ms;
};

static bool start_listening(ws_farm_t *farm, const ws_address_t *address, ws_error_t *error) {
    if (!ws_gate_listen(farm->gate, address, farm->keyring, error))
        return false;
    const char *bound = ws_gate_public_address(farm->gate);
    const bool is_loopback = strncmp(bound, "127.", 4) == 0 || strncmp(bound, "[::1]", 5) == 0;
    ws_notice(&farm->notices, "listening on %s%s", bound,
              is_loopback ? " (only this machine can reach it)" : "");
    return true;
}

static bool open_parts(ws_farm_t *farm, const ws_farm_settings_t *settings, ws_error_t *error) {
    const bool listens = settings->key_path != NULL;
    if (!ws_gate_fit_local_workers(&farm->worker_count, listens, error))
        return false;
    if (listens)
        farm->keyring = ws_keyring_new(settings->key_path, farm->notices, error);
    if (!listens || farm->keyring)
        farm->database = ws_database_open_writer(settings->database_path, error);
    farm->gate = farm->database ? ws_gate_new(error) : NULL;
    return farm->gate && (!listens || start_listening(farm, &settings->listen, error));
}

ws_farm_t *ws_farm_new(const ws_farm_settings_t *settings, ws_notices_t notices,
                       ws_error_t *error) {
    ws_survive_file_size_limit();
    ws_farm_t *farm = ws_alloc(1, sizeof *farm);
    farm->notices = notices;
    farm->worker_count = settings->local_workers;
    if (!open_parts(farm, settings, error)) {
        ws_farm_destroy(farm);
        return NULL;
    }
    farm->server = ws_server_new(
        &(ws_server_config_t){farm->gate, farm->database, ws_models, notices, settings->key_path});
    farm->workers = ws_local_workers_new(ws_gate_local_endpoint(farm->gate), farm->worker_count);
    ws_queue_limit_memory(ws_server_queue(farm->server), ws_memory_for_sweeps_bytes());
    farm->committed_ms = ws_clock_ms();
    return farm;
}

void ws_farm_destroy(ws_farm_t *farm) {
    if (!farm)
        return;
    ws_local_workers_destroy(farm->workers);
    ws_server_destroy(farm->server);
    ws_gate_destroy(farm->gate);
    ws_database_close(farm->database);
    ws_keyring_destroy(farm->keyring);
    free(farm);
}

ws_database_t *ws_farm_database(const ws_farm_t *farm) {
    return farm->database;
}

ws_server_t *ws_farm_server(const ws_farm_t *farm) {
    return farm->server;
}

ws_gate_t *ws_farm_gate(const ws_farm_t *farm) {
    return farm->gate;
}

const ws_key_t *ws_farm_key(const ws_farm_t *farm) {
    return farm->keyring ? ws_keyring_key(farm->keyring) : NULL;
}

bool ws_farm_has_worker_for(const ws_farm_t *farm, const ws_job_t *job, ws_error_t *error) {
    size_t count = 0;
    const ws_exclusion_t *exclusions =
        ws_queue_exclusions(ws_server_queue(farm->server), job, &count);
    return farm->keyring || count == 0 || count < farm->worker_count ||
           ws_fail(error, "no worker can run the sweep: %s", exclusions[0].why);
}

// Replaces the workers that have died, unless they keep dying without finishing a block.
static bool keep_workers(ws_farm_t *farm, ws_error_t *error) {
    ws_death_t death;
    while (!ws_stop_signal && ws_local_workers_reap(farm->workers, &death)) {
        ws_server_remove_dead_worker(farm->server, death.pid, death.has_crashed);
        if (death.was_refused && --farm->worker_count == 0 && !farm->keyring)
            return ws_fail(error, "no worker is left that computes correctly");
        if (death.was_refused)
            continue;
        const uint64_t advances = ws_queue_advances(ws_server_queue(farm->server));
        farm->deaths_without_progress =
            advances == farm->advances_at_last_death ? farm->deaths_without_progress + 1 : 1;
        farm->advances_at_last_death = advances;
        if (farm->deaths_without_progress > DEATHS_PER_WORKER * farm->worker_count)
            return ws_fail(error, "%s; workers keep dying before they finish a block",
                           death.how.text);
        ws_notice(&farm->notices, "%s; starting another", death.how.text);
    }
    return ws_local_workers_start(farm->workers, error);
}

bool ws_farm_step(ws_farm_t *farm, int wait_ms, ws_error_t *error) {
    if (!keep_workers(farm, error))
        return false;
    ws_server_step(farm->server, WS_MIN(wait_ms, STEP_MS));
    ws_code_tend_guests();
    if (ws_clock_ms() - farm->committed_ms < COMMIT_PERIOD_MS)
        return true;
    ws_queue_save_progress(ws_server_queue(farm->server));
    const bool ok = ws_database_commit(farm->database, error);
    farm->committed_ms = ws_clock_ms();
    return ok;
}
