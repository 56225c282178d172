#include "common/os/setup/linux/units.h"

#include <stdlib.h>

#define ORIGIN "# Written by 'wavesweep join', and removed by 'wavesweep join --leave'.\n"

// deploy/systemd/wavesweep-worker.service explains these. A systemd that is too old for one of
// them skips it.
static const char CONFINEMENT[] = "RemoveIPC=yes\n"
                                  "Environment=HOME=/tmp\n"
                                  "CapabilityBoundingSet=\n"
                                  "DevicePolicy=closed\n"
                                  "LockPersonality=yes\n"
                                  "NoNewPrivileges=yes\n"
                                  "PrivateMounts=yes\n"
                                  "PrivateTmp=yes\n"
                                  "PrivateUsers=yes\n"
                                  "ProtectClock=yes\n"
                                  "ProtectControlGroups=yes\n"
                                  "ProtectHome=yes\n"
                                  "ProtectHostname=yes\n"
                                  "ProtectKernelLogs=yes\n"
                                  "ProtectKernelModules=yes\n"
                                  "ProtectKernelTunables=yes\n"
                                  "ProtectProc=invisible\n"
                                  "ProtectSystem=strict\n"
                                  "RestrictAddressFamilies=AF_UNIX AF_INET AF_INET6 AF_NETLINK\n"
                                  "RestrictNamespaces=yes\n"
                                  "RestrictRealtime=yes\n"
                                  "RestrictSUIDSGID=yes\n"
                                  "SystemCallArchitectures=native\n"
                                  "SystemCallErrorNumber=EPERM\n"
                                  "SystemCallFilter=@system-service\n"
                                  "SystemCallFilter=~@privileged\n";

// How a kind of file quotes a word. All put it in double quotes.
typedef struct {
    const char *doubled, *escaped, *escape;
} quoting_t;

static const quoting_t UNIT_WORD = {"%", "\"\\", "\\"}, UNIT_ARGUMENT = {"%$", "\"\\", "\\"};
// A desktop entry takes one backslash away before it reads the quotes.
static const quoting_t DESKTOP_WORD = {"%", "\"`$", "\\\\"};

static void print_word(FILE *to, const char *before, const char *word, const quoting_t *quoting) {
    fprintf(to, "%s\"", before);
    for (const char *c = word; *c; c++) {
        if (strchr(quoting->doubled, *c))
            fputc(*c, to);
        else if (strchr(quoting->escaped, *c))
            fputs(quoting->escape, to);
        fputc(*c, to);
    }
    fputc('"', to);
}

static void print_arguments(FILE *to, const ws_places_t *places, const quoting_t *quoting) {
    print_word(to, " worker --settings ", places->desk.settings.text, quoting);
    print_word(to, " --state ", places->worker_folder.text, quoting);
}

void ws_print_unit(FILE *to, const ws_places_t *places) {
    fputs(ORIGIN "[Unit]\nDescription=wavesweep worker, while this machine is free\n\n[Service]\n",
          to);
    print_word(to, "ExecStart=", places->worker_program.text, &UNIT_WORD);
    print_arguments(to, places, &UNIT_ARGUMENT);
    const char *python = getenv("WAVESWEEP_PYTHON");
    if (python && *python && !strchr(python, '\n'))
        print_word(to, "\nEnvironment=", ws_path_format("WAVESWEEP_PYTHON=%s", python).text,
                   &UNIT_WORD);
    fputs("\n# A worker that was shut out ends with status 1, and should stay down.\n"
          "Restart=on-abnormal\nRestartSec=10\n"
          "IOSchedulingClass=idle\nOOMScoreAdjust=1000\nOOMPolicy=continue\n",
          to);
    if (!places->is_system) {
        fputs("Slice=background.slice\nCPUWeight=1\n\n[Install]\nWantedBy=default.target\n", to);
        return;
    }
    fputs("User=" WS_SERVICE_USER "\nSlice=" WS_SERVICE_SLICE "\n"
          "# For 'wavesweep pause'.\nExecStartPre=+install -d -m 1777 /run/wavesweep\n",
          to);
    print_word(to, "ReadWritePaths=", places->worker_folder.text, &UNIT_WORD);
    fprintf(to, "\n%s\n[Install]\nWantedBy=multi-user.target\n", CONFINEMENT);
}

void ws_print_slice(FILE *to, const ws_places_t *places) {
    (void)places;
    fputs(ORIGIN "[Unit]\nDescription=wavesweep, below everything else\n\n[Slice]\n"
                 "# systemd before 252 does not know \"idle\", and keeps the line before.\n"
                 "CPUWeight=1\nCPUWeight=idle\nIOWeight=1\n",
          to);
}

void ws_print_desktop_entry(FILE *to, const ws_places_t *places) {
    fputs(ORIGIN "[Desktop Entry]\nType=Application\nName=wavesweep worker\nTerminal=false\n", to);
    print_word(to, "Exec=", places->worker_program.text, &DESKTOP_WORD);
    print_arguments(to, places, &DESKTOP_WORD);
    fputs(" --log\n", to);
}
