#include "report/plot/gnuplot.h"

#include "common/memory.h"
#include "common/os/clock.h"
#include "common/os/descriptors.h"
#include "common/os/open_file.h"
#include "common/os/process.h"
#include "report/plot/print_size.h"

#include <errno.h>
#include <stdlib.h>

enum { LONGEST_RUN_MS = 60000, STANDARD_FILES = 3 };

// Its standard files are files in memory and not pipes, so that neither side can block the other.
static bool run(const int files[STANDARD_FILES], ws_process_end_t *end, ws_error_t *error) {
    ws_process_watch_children();
    const ws_pid_t pid = ws_process_start(
        &(ws_launch_t){.program = "gnuplot",
                       .arguments = (const char *[]){"gnuplot", "--default-settings", NULL},
                       .descriptors = files,
                       .descriptor_count = STANDARD_FILES});
    if (pid == 0)
        return ws_fail(error, "cannot start gnuplot: %s; on Debian, install gnuplot-nox",
                       strerror(errno));
    bool is_late = false;
    for (const int64_t end_ms = ws_clock_ms() + LONGEST_RUN_MS; !ws_process_try_reap(pid, end);
         ws_clock_sleep_ms(1)) {
        is_late = ws_clock_ms() > end_ms;
        if (is_late)
            ws_process_signal(pid, WS_PROCESS_KILL);
    }
    return !is_late || ws_fail(error, "gnuplot took over %d s; choose fewer points with --where",
                               LONGEST_RUN_MS / 1000);
}

static void read_all(int file, ws_buffer_t *bytes) {
    char chunk[BUFSIZ];
    ptrdiff_t count = 0;
    for (uint64_t offset = 0; (count = ws_file_read_at(file, offset, chunk, sizeof chunk)) > 0;
         offset += (uint64_t)count)
        ws_buffer_append(bytes, chunk, (size_t)count);
}

static bool fail_with_its_messages(int file, ws_error_t *error) {
    enum { SHOWN_BYTES = 300 };
    ws_buffer_t messages = {0};
    read_all(file, &messages);
    ws_buffer_append_text(&messages, "");
    ws_error_set(error, NULL, "gnuplot failed; it must be version 5.2 or later, with cairo: %s",
                 (char *)messages.bytes + messages.length -
                     WS_MIN(messages.length, (size_t)SHOWN_BYTES));
    ws_buffer_clear(&messages);
    return false;
}

bool ws_gnuplot_draw(const ws_chart_t *chart, ws_canvas_t canvas, ws_buffer_t *picture,
                     ws_error_t *error) {
    char *script = NULL;
    size_t length = 0;
    FILE *memory = ws_text_stream_open(&script, &length);
    ws_script_write(memory, chart, canvas);
    ws_text_stream_close(memory);
    const ws_reader_t contents[STANDARD_FILES] = {[WS_STDIN] = {(uint8_t *)script, length}};
    int files[STANDARD_FILES];
    bool ok = true;
    for (size_t i = 0; i < STANDARD_FILES; i++)
        ok &= (files[i] = ws_file_open_in_memory("wavesweep-plot", contents[i])) >= 0;
    ws_process_end_t end;
    ok = (ok || ws_fail(error, "cannot hold the plot in memory: %s", strerror(errno))) &&
         run(files, &end, error) &&
         (ws_process_has_succeeded(&end) || fail_with_its_messages(files[WS_STDERR], error));
    if (ok) {
        read_all(files[WS_STDOUT], picture);
        ws_state_print_size(picture, &canvas);
    }
    for (size_t i = 0; i < STANDARD_FILES; i++)
        ws_descriptor_close(&files[i]);
    free(script);
    return ok;
}
