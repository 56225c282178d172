#include "cli/shared/manual.h"

#include "sweep/keys.h"
#include "waveform/registry.h"

#include <string.h>

static const char OPENING[] =
    ".TH WAVESWEEP 1 \"\" \"wavesweep " WS_VERSION "\"\n.nh\n.ad l\n"
    ".SH NAME\nwavesweep \\- Monte Carlo sweeps of radio links and networks on a farm of workers\n"
    ".SH SYNOPSIS\n.B wavesweep\n.I COMMAND\n.RI [ ARGUMENTS ]\n"
    ".SH DESCRIPTION\nwavesweep runs BER, FER and throughput sweeps on all cores of a machine, or "
    "on the\n"
    "idle machines of an office. The same sweep gives the same numbers, to the last bit, on any "
    "workers.\n"
    ".PP\n.EX\nwavesweep run modulation=bpsk,16qam ebn0_db=0:2:10\nwavesweep plot "
    "results.db\n.EE\n";

static const char CLOSING[] =
    ".SH ENVIRONMENT\n"
    ".TP\n.B WAVESWEEP_ISA\nportable, avx2 or avx512: caps the instruction set.\n"
    ".TP\n.B WAVESWEEP_PYTHON\nThe Python for users' models and agents; by default python3.\n"
    ".SH EXIT STATUS\n0 done, 1 failed, 2 bad input, 130 interrupted.\n"
    ".SH SEE ALSO\nThe manual is in\n.IR share/doc/wavesweep ,\nand the examples in\n"
    ".IR share/wavesweep/examples ,\nbelow the prefix of the installation, such as\n.IR /usr .\n";

// A line that is indented is a command, and stays as it is.
static void put_lines(const char *text) {
    for (const char *line = text; *line;) {
        const size_t length = strcspn(line, "\n");
        fputs(length == 0 ? ".PP" : "\\&", stdout);
        for (size_t i = 0; i < length; i++)
            if (strchr("-'\\", line[i]))
                fputs(line[i] == '-' ? "\\-" : line[i] == '\'' ? "\\(aq" : "\\e", stdout);
            else
                putchar(line[i]);
        putchar('\n');
        line += length + (line[length] == '\n');
    }
}

static void put_param(const char *prefix, const ws_param_t *params, size_t index) {
    char name[80], values[512];
    snprintf(name, sizeof name, "%s%s", prefix, params[index].name);
    fputs(".TP\n.B ", stdout);
    put_lines(name);
    put_lines(params[index].help);
    if (!ws_describe_param(prefix, params, index, values, sizeof values))
        return;
    puts(".br");
    put_lines(values);
}

static void put_command(const ws_command_t *command) {
    char usage[512];
    snprintf(usage, sizeof usage, "wavesweep %s %s", command->name, command->usage);
    printf(".SS %s\n", command->name);
    for (char *rest = usage; rest;) {
        const char *line = strsep(&rest, "\n");
        fputs(".br\n.B ", stdout);
        put_lines(line + strspn(line, " "));
    }
    puts(".PP");
    put_lines(command->details);
    for (size_t i = 0; i < command->option_count; i++)
        if (command->options[i].help)
            put_param("--", command->options, i);
}

void ws_manual_print(const ws_command_t *const *commands, size_t count) {
    printf("%s.SH COMMANDS\n", OPENING);
    for (size_t i = 0; i < count; i++)
        if (commands[i]->summary && commands[i]->run)
            put_command(commands[i]);
    puts(".SH KEYS OF EVERY SWEEP");
    for (size_t i = 0; i < WS_SWEEP_KEY_COUNT; i++)
        put_param("", ws_sweep_keys, i);
    puts(".SH MODELS\n.B wavesweep models NAME\nlists the keys of one.");
    for (const ws_model_t *const *model = ws_models; *model; model++) {
        printf(".TP\n.B %s\n", (*model)->name);
        put_lines((*model)->help);
    }
    fputs(CLOSING, stdout);
}
