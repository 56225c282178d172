// The other end of python/wavesweep/gym.py: replicas of one point of `cell`, whose controller is
// the process that started this one.
#include "bridge/code.h"
#include "cli/shared/command.h"
#include "common/memory.h"
#include "common/os/descriptors.h"
#include "common/os/lifeline.h"
#include "coordinator/job/figures.h"
#include "seedtable/table.h"
#include "sweep/grid.h"
#include "sweep/input/input.h"
#include "sweep/input/named_files.h"
#include "waveform/registry.h"
#include "waveform/runtime/runner.h"

#include <stdlib.h>
#include <strings.h>

enum { BRIDGE, LIFELINE, OPTION_COUNT };

static const ws_param_t OPTIONS[OPTION_COUNT] = {
    [BRIDGE] = {.name = "bridge", .type = WS_PARAM_INTEGER, .max = 1e9, .default_text = "3"},
    [LIFELINE] = {.name = "lifeline", .type = WS_PARAM_INTEGER, .max = 1e9, .default_text = "4"},
};

// It stands for the other process wherever a file of code is needed.
static const char CONTROLLER[] = "controller=environment.py";
static const char STAND_IN[] = "raise RuntimeError('the environment has gone')\n";

// WS_START_EPISODE has the point's seed and RUs, and its answer the seed and the replica to run.
// WS_END_EPISODE has a list of any error and of the figures' names, and their values.
typedef struct {
    const ws_point_t *point;
    uint64_t seed, replica;
    const char *failure;
    const ws_cell_t *tally; // NULL after a failure
} episode_t;

static void put_point(void *context, ws_bridge_t *bridge) {
    const ws_point_t *point = ((const episode_t *)context)->point;
    const int rus = ws_param_find(point->model->params, point->model->param_count, "rus");
    const uint64_t numbers[] = {point->seed,
                                (uint64_t)ws_params_integer(point->params, (size_t)rus)};
    ws_bridge_put(bridge, WS_NUMBERS_BLOCK, WS_UINT64, numbers, WS_COUNT_OF(numbers));
}

static bool take_start(void *context, ws_bridge_t *bridge, ws_error_t *error) {
    episode_t *episode = context;
    const uint64_t *numbers = ws_bridge_read_exactly(bridge, WS_NUMBERS_BLOCK, WS_UINT64, 2);
    if (!numbers || numbers[0] > INT64_MAX || numbers[1] >= WS_BLOCKS_PER_SEED)
        return ws_fail(error, "there is no such seed or replica");
    episode->seed = numbers[0];
    episode->replica = numbers[1];
    return true;
}

static void put_outcome(void *context, ws_bridge_t *bridge) {
    const episode_t *episode = context;
    size_t count = 0;
    ws_figure_t *figures =
        episode->tally ? ws_figures_new(episode->point, episode->tally, &count) : NULL;
    double *values = ws_bridge_write(bridge, WS_DATA_BLOCK, WS_FLOAT64, count);
    ws_buffer_t list = {0};
    ws_buffer_append_text(&list, episode->failure);
    for (size_t i = 0; i < count; i++) {
        ws_buffer_append_text(&list, figures[i].name);
        values[i] = figures[i].value;
    }
    ws_bridge_put(bridge, WS_TEXT_BLOCK, WS_UINT8, list.bytes, list.length);
    ws_buffer_clear(&list);
    free(figures);
}

static bool end_episode(const ws_attachment_t *controller, episode_t *episode) {
    ws_error_t ignored;
    return ws_code_call(
        controller, &(ws_call_t){.word = WS_END_EPISODE, .context = episode, .put = put_outcome},
        &ignored);
}

// Returns only on failure.
static void run_episodes(const ws_attachment_t *controller, const ws_point_t *point,
                         ws_error_t *error) {
    ws_runner_t *runner = ws_runner_new(point, error);
    ws_cell_t *tally = ws_alloc(ws_layout_bytes(&point->layout), 1);
    episode_t episode = {.point = point};
    const ws_call_t start = {
        .word = WS_START_EPISODE, .context = &episode, .put = put_point, .take = take_start};
    while (runner && ws_code_call(controller, &start, error)) {
        const ws_xoshiro_t entry = ws_seed_entry(episode.seed, episode.replica);
        const bool ok = ws_runner_run(runner, episode.replica, &entry, tally, error);
        episode.failure = ok ? NULL : error->text;
        episode.tally = ok ? tally : NULL;
        if (!end_episode(controller, &episode))
            break;
    }
    free(tally);
    ws_runner_destroy(runner);
}

// A sweep file's controller gives way to the environment, so that the file also serves for `run`.
static bool check_own_keys(const ws_settings_t *settings, ws_error_t *error) {
    const ws_setting_t *model = ws_section_find(&settings->command_line, "model");
    if (!model && settings->section_count > 0)
        model = ws_section_find(&settings->sections[0], "model");
    model = model ? model : ws_section_find(&settings->top, "model");
    if (model && strcasecmp(model->value, "cell") != 0)
        return ws_fail(error, "an environment needs model = cell, not '%.60s'", model->value);
    return !ws_section_find(&settings->command_line, "controller") ||
           ws_fail(error, "the environment's actions are the controller; leave that key out");
}

// Returns NULL on failure.
static ws_sweep_t *expand(const ws_arguments_t *arguments, ws_error_t *error) {
    const char *path = NULL;
    ws_settings_t *settings = ws_settings_of_words(ws_sweep_words(arguments), &path, error);
    if (!settings || !check_own_keys(settings, error)) {
        ws_settings_destroy(settings);
        return NULL;
    }
    ws_settings_drop(settings, "model");
    ws_settings_drop(settings, "controller");
    ws_sweep_t *sweep = ws_settings_parse_argument(settings, "model=cell", error) &&
                                ws_settings_parse_argument(settings, CONTROLLER, error) &&
                                ws_settings_add_file(settings, CONTROLLER, STAND_IN, error) &&
                                ws_named_files_read(settings, path, ws_models, error)
                            ? ws_grid_expand(settings, ws_models, error)
                            : NULL;
    ws_settings_destroy(settings);
    return sweep;
}

static ws_exit_t run(const ws_arguments_t *arguments, ws_error_t *error) {
    ws_bridge_t *bridge =
        ws_bridge_open((int)ws_params_integer(arguments->options, BRIDGE), WS_HOST, error);
    if (!bridge)
        return WS_EXIT_BAD_INPUT;
    ws_lifeline_hold((int)ws_params_integer(arguments->options, LIFELINE), WS_STDERR,
                     "wavesweep: the Python process of this environment has gone\n");
    ws_code_set_policy(WS_CODE_ACCEPTED);
    ws_attachment_t *controller = ws_attachment_of_text(STAND_IN, strlen(STAND_IN));
    ws_code_adopt(controller, ws_guest_adopt("the environment", bridge));
    ws_sweep_t *sweep = expand(arguments, error);
    if (sweep && sweep->point_count > 1) {
        ws_error_set(error, NULL, "an environment is one point, and this sweep has %zu",
                     sweep->point_count);
    } else if (sweep) {
        ws_sweep_print_cautions(stderr, sweep);
        run_episodes(controller, sweep->points[0].point, error);
    }
    end_episode(controller, &(episode_t){.failure = error->text});
    *error->text = '\0'; // the other side has it
    ws_sweep_destroy(sweep);
    ws_attachment_release(controller);
    return WS_EXIT_FAILED;
}

const ws_command_t ws_episodes_command = {
    .name = "episodes",
    .usage = "[SWEEP.ini] [key=value ...]",
    .details = "The process behind wavesweep.gym.RanEnv, which starts it by itself.",
    .options = OPTIONS,
    .option_count = OPTION_COUNT,
    .max_operands = SIZE_MAX,
    .run = run,
};
