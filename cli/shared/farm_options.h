// The options of the commands that run a coordinator: `run`, `calibrate` and `serve`.
#pragma once

#include "cli/shared/command.h"
#include "coordinator/service/farm.h"

enum { WS_FARM_DB, WS_FARM_WORKERS, WS_FARM_LISTEN, WS_FARM_KEY, WS_FARM_OPTION_COUNT };

// The first options of such a command.
// clang-format off
#define WS_FARM_OPTIONS \
    [WS_FARM_DB] = {.name = "db", \
                    .type = WS_PARAM_TEXT, \
                    .default_text = "results.db", \
                    .help = "the database to resume from and to write to"}, \
    [WS_FARM_WORKERS] = {.name = "workers", \
                         .type = WS_PARAM_INTEGER, \
                         .max = 512, \
                         .default_help = "one for each core", \
                         .help = "local worker processes; 0 needs --listen"}, \
    [WS_FARM_LISTEN] = {.name = "listen", \
                        .type = WS_PARAM_TEXT, \
                        .help = "HOST:PORT for other machines; 0.0.0.0:7450 is every interface"}, \
    [WS_FARM_KEY] = {.name = "key", \
                     .type = WS_PARAM_TEXT, \
                     .help = "the coordinator.key of 'wavesweep keygen'; needed with --listen"}
// clang-format on

// Starts the farm that the options describe. `max_workers` limits the local workers, unless it is
// 0. Returns NULL on failure.
ws_farm_t *ws_farm_of_options(const ws_params_t *options, uint64_t max_workers,
                              ws_notices_t notices, ws_error_t *error);
