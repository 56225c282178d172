#include "bridge/code.h"
#include "cli/databases.h"
#include "cli/shared/manual.h"
#include "common/isa.h"
#include "common/memory.h"
#include "common/os/descriptors.h"
#include "common/os/program.h"
#include "common/os/startup.h"
#include "common/text.h"
#include "common/version.h"
#include "protocol/wire.h"

static const ws_command_t *const COMMANDS[] = {
    &ws_run_command,       &ws_plot_command,      &ws_report_command, &ws_compare_command,
    &ws_export_command,    &ws_sweeps_command,    &ws_models_command, &ws_keygen_command,
    &ws_invite_command,    &ws_join_command,      &ws_worker_command, &ws_pause_command,
    &ws_resume_command,    &ws_serve_command,     &ws_submit_command, &ws_status_command,
    &ws_cancel_command,    &ws_update_command,    &ws_verify_command, &ws_replay_command,
    &ws_calibrate_command, &ws_seedtable_command, &ws_guest_command,  &ws_episodes_command,
    &ws_render_command};

static void print_help(FILE *to) {
    fprintf(to,
            "wavesweep: Monte Carlo error-rate sweeps, the same to the last bit on any workers\n"
            "\nusage: wavesweep COMMAND [ARGUMENTS]\n\n");
    char elsewhere[256] = "";
    for (size_t i = 0; i < WS_COUNT_OF(COMMANDS); i++)
        if (COMMANDS[i]->summary && COMMANDS[i]->run)
            fprintf(to, "  %-10s %s\n", COMMANDS[i]->name, COMMANDS[i]->summary);
        else if (COMMANDS[i]->summary)
            ws_text_append(elsewhere, sizeof elsewhere, " %s", COMMANDS[i]->name);
    if (*elsewhere)
        fprintf(to, "\nonly on Linux:%s\n", elsewhere);
    fprintf(to, "\nexample: wavesweep %s modulation=bpsk,16qam ebn0_db=0:2:10\n",
            ws_run_command.run ? "run" : "submit --wait");
    fprintf(to, "\n'wavesweep COMMAND --help' says more; 'wavesweep --version' gives the version.\n"
                "WAVESWEEP_ISA=portable|avx2|avx512 caps the instruction set.\n"
                "Exit status: 0 done, 1 failed, 2 bad input, 130 interrupted.\n");
}

// Returns NULL, and suggests the nearest name, if there is no such command.
static const ws_command_t *find_command(const char *name, ws_error_t *error) {
    const ws_command_t *nearest = COMMANDS[0];
    for (size_t i = 0; i < WS_COUNT_OF(COMMANDS); i++)
        if (COMMANDS[i]->summary
                ? ws_text_distance(name, COMMANDS[i]->name) < ws_text_distance(name, nearest->name)
                : streq(name, COMMANDS[i]->name))
            nearest = COMMANDS[i];
    if (streq(name, nearest->name))
        return nearest;
    ws_error_set(error, NULL,
                 "unknown command '%.60s'; the nearest is '%s'. See 'wavesweep --help'", name,
                 nearest->name);
    return NULL;
}

// `argv` starts with the command's name.
static ws_exit_t run_command(int argc, char **argv, ws_error_t *error) {
    const ws_command_t *command = find_command(argv[0], error);
    if (!command)
        return WS_EXIT_BAD_INPUT;
    if (!command->run) {
        ws_error_set(error, NULL,
                     "'%s' runs only on Linux, such as on the coordinator's machine; 'wavesweep "
                     "--help' lists the commands that run here",
                     command->name);
        return WS_EXIT_BAD_INPUT;
    }
    ws_code_set_command(command->name);
    return ws_command_main(command, argc, argv, error);
}

static void print_version(void) {
    printf("wavesweep %s (protocol %d, ", WS_VERSION, WS_PROTOCOL_VERSION);
    if (ws_databases_format() > 0)
        printf("database format %d, ", ws_databases_format());
    printf("%s kernels, build %s, %s)\n", ws_isa_name(ws_isa_active()),
           strchr(ws_version(), '+') + 1, ws_platform());
}

static bool asks_for_help(const char *word) {
    return streq(word, "--help") || streq(word, "-h") || streq(word, "help");
}

static ws_exit_t dispatch(int argc, char **argv, ws_error_t *error) {
    if (!ws_isa_cap_from_environment(error))
        return WS_EXIT_BAD_INPUT;
    if (argc < 2) {
        print_help(stderr);
        return WS_EXIT_BAD_INPUT;
    }
    const char *name = argv[1];
    const bool is_help = asks_for_help(name);
    if (!is_help && !streq(name, "--manual") && !streq(name, "--version"))
        return run_command(argc - 1, argv + 1, error);
    const int most_words = is_help ? 3 : 2;
    if (argc > most_words) {
        ws_error_set(error, NULL, "unexpected argument '%.60s'", argv[most_words]);
        return WS_EXIT_BAD_INPUT;
    }
    if (argc == 3 && !asks_for_help(argv[2]))
        return run_command(2, (char *[]){argv[2], "--help", NULL}, error);
    if (is_help)
        print_help(stdout);
    else if (streq(name, "--manual"))
        ws_manual_print(COMMANDS, WS_COUNT_OF(COMMANDS));
    else
        print_version();
    return WS_EXIT_DONE;
}

static bool flush_output(ws_error_t *error) {
    const bool has_cause = fflush(stdout) != 0; // the cause of an earlier failure is lost
    const int cause = errno;
    if (!ferror(stdout))
        return true;
    if (ws_descriptors_lack_output())
        return ws_fail(error, "cannot write the output: standard output is closed; to discard "
                              "the output, redirect it to /dev/null");
    return ws_fail(error, "cannot write the output: %s",
                   has_cause ? strerror(cause) : "a write to standard output has failed");
}

int main(int argc, char **argv) {
    ws_error_t error = {.text = ""};
    ws_exit_t status = WS_EXIT_FAILED;
    if (ws_startup_prepare(&argc, &argv, &error)) {
        ws_program_begin(argv);
        ws_wire_init();
        status = dispatch(argc, argv, &error);
    }
    ws_code_stop_guests();
    if (status == WS_EXIT_DONE && !flush_output(&error))
        status = WS_EXIT_FAILED;
    if (status != WS_EXIT_DONE && *error.text) {
        fflush(stdout);
        ws_text_blank_controls_in_lines(error.text);
        fprintf(stderr, "wavesweep: %s\n", error.text);
    }
    return (int)status;
}
