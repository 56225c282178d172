#include "common/os/signals.h"

volatile sig_atomic_t ws_stop_signal;

static void on_signal(int signal_number) {
    ws_stop_signal = signal_number;
}

void ws_catch_stop_signals(void) {
    const struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
}

void ws_survive_file_size_limit(void) {
    signal(SIGXFSZ, SIG_IGN);
}
