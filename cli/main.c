#include "bridge/code.h"
#include "cli/manual.h"
#include "common/isa.h"
#include "common/memory.h"
#include "common/text.h"
#include "common/wire.h"
#include "coordinator/database.h"

static const ws_command_t *const COMMANDS[] = {
    &ws_run_command,       &ws_plot_command,      &ws_report_command, &ws_export_command,
    &ws_sweeps_command,    &ws_models_command,    &ws_keygen_command, &ws_worker_command,
    &ws_pause_command,     &ws_resume_command,    &ws_serve_command,  &ws_submit_command,
    &ws_status_command,    &ws_cancel_command,    &ws_verify_command, &ws_replay_command,
    &ws_calibrate_command, &ws_seedtable_command, &ws_guest_command,  &ws_episodes_command};

static void print_help(FILE *to) {
    fprintf(to,
            "wavesweep: Monte Carlo error-rate sweeps, the same to the last bit on any workers\n"
            "\nusage: wavesweep COMMAND [ARGUMENTS]\n\n");
    for (size_t i = 0; i < WS_COUNT_OF(COMMANDS); i++)
        if (COMMANDS[i]->summary)
            fprintf(to, "  %-10s %s\n", COMMANDS[i]->name, COMMANDS[i]->summary);
    fprintf(to, "\nexample: wavesweep run modulation=bpsk,16qam ebn0_db=0:2:10\n"
                "\n'wavesweep COMMAND --help' says more; 'wavesweep --version' gives the version.\n"
                "WAVESWEEP_ISA=portable|avx2|avx512 caps the instruction set.\n"
                "Exit status: 0 done, 1 failed, 2 bad input, 130 interrupted.\n");
}

static ws_exit_t dispatch(int argc, char **argv, ws_error_t *error) {
    if (!ws_isa_cap_from_environment(error))
        return WS_EXIT_BAD_INPUT;
    if (argc < 2) {
        print_help(stderr);
        return WS_EXIT_BAD_INPUT;
    }
    const char *name = argv[1];
    if (streq(name, "--help") || streq(name, "-h") || streq(name, "help")) {
        print_help(stdout);
        return WS_EXIT_DONE;
    }
    if (streq(name, "--manual")) {
        ws_manual_print(COMMANDS, WS_COUNT_OF(COMMANDS));
        return WS_EXIT_DONE;
    }
    if (streq(name, "--version")) {
        printf("wavesweep %s (protocol %d, database format %d, %s kernels)\n", WS_VERSION,
               WS_PROTOCOL_VERSION, WS_DATABASE_FORMAT, ws_isa_name(ws_isa_active()));
        return WS_EXIT_DONE;
    }
    const ws_command_t *nearest = COMMANDS[0];
    for (size_t i = 0; i < WS_COUNT_OF(COMMANDS); i++)
        if (COMMANDS[i]->summary
                ? ws_text_distance(name, COMMANDS[i]->name) < ws_text_distance(name, nearest->name)
                : streq(name, COMMANDS[i]->name))
            nearest = COMMANDS[i];
    ws_code_set_command(nearest->name);
    if (streq(name, nearest->name))
        return ws_command_main(nearest, argc - 1, argv + 1, error);
    ws_error_set(error, NULL,
                 "unknown command '%.60s'; the nearest is '%s'. See 'wavesweep --help'", name,
                 nearest->name);
    return WS_EXIT_BAD_INPUT;
}

int main(int argc, char **argv) {
    ws_error_t error = {.text = ""};
    ws_wire_init();
    ws_exit_t status = dispatch(argc, argv, &error);
    ws_code_stop_guests();
    if (status == WS_EXIT_DONE && (fflush(stdout) != 0 || ferror(stdout))) {
        ws_error_set(&error, NULL, "cannot write the output: %s", strerror(errno));
        status = WS_EXIT_FAILED;
    }
    if (status != WS_EXIT_DONE && *error.text) {
        fflush(stdout);
        ws_text_blank_controls_in_lines(error.text);
        fprintf(stderr, "wavesweep: %s\n", error.text);
    }
    return (int)status;
}
