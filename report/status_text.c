#include "report/status_text.h"

#include "common/memory.h"
#include "common/text.h"

#include <inttypes.h>
#include <math.h>

// The longest time is worth a mention once it is so many times the likely one.
static const double NOTABLE_SPREAD = 2;

ws_phrase_t ws_describe_duration(double seconds) {
    ws_phrase_t phrase;
    if (seconds < 120)
        snprintf(phrase.text, sizeof phrase.text, "%.0f s", seconds);
    else if (seconds < 7200)
        snprintf(phrase.text, sizeof phrase.text, "%.0f min", seconds / 60);
    else if (seconds < 4 * 86400)
        snprintf(phrase.text, sizeof phrase.text, "%.1f h", seconds / 3600);
    else
        snprintf(phrase.text, sizeof phrase.text, "%.0f days", seconds / 86400);
    return phrase;
}

ws_phrase_t ws_describe_time_left(ws_time_left_t left) {
    const ws_phrase_t likely = ws_describe_duration(ceil(left.likely_s));
    const ws_phrase_t longest = ws_describe_duration(ceil(left.longest_s));
    ws_phrase_t phrase = {""};
    if (left.likely_s > 0)
        ws_text_append(phrase.text, sizeof phrase.text, "about %s left", likely.text);
    if (left.likely_s > 0 && left.longest_s > NOTABLE_SPREAD * ceil(left.likely_s))
        ws_text_append(phrase.text, sizeof phrase.text, ", at most %s", longest.text);
    if (left.likely_s == 0 && left.longest_s > 0)
        ws_text_append(phrase.text, sizeof phrase.text, "at most %s left", longest.text);
    return phrase;
}

void ws_print_workers(FILE *to, const ws_farm_status_t *status, bool with_absent) {
    static const char *const STATES[] = {[WS_WORKING] = "ready",
                                         [WS_RESTING] = "resting",
                                         [WS_SILENT] = "silent",
                                         [WS_ABSENT] = "gone",
                                         [WS_SHUT_OUT] = "shut out"};
    int width = (int)strlen("worker");
    for (size_t i = 0; i < status->worker_count; i++)
        width = WS_MAX(width, (int)strlen(status->workers[i].name));
    fprintf(to, "%-*s  threads  speed  present_s     blocks    share  state\n", width, "worker");
    for (size_t i = 0; i < status->worker_count; i++) {
        const ws_worker_status_t *worker = &status->workers[i];
        if (worker->state != WS_ABSENT || with_absent)
            fprintf(to, "%-*s  %7" PRIu64 "  %5.2f  %9.1f  %9" PRIu64 "  %5.1f %%  %s\n", width,
                    worker->name, worker->threads, worker->speed, worker->present_s, worker->blocks,
                    100 * worker->share, STATES[worker->state]);
    }
}

static void print_remark(FILE *to, bool *is_first, const char *label, const char *text) {
    if (!*text)
        return;
    fprintf(to, "%s%s%s", *is_first ? "  " : "; ", label, text);
    *is_first = false;
}

static const char *or_dash(const char *text) {
    return *text ? text : "-";
}

static void print_desk(FILE *to, const ws_desk_status_t *desk, const int widths[3]) {
    const bool has_remark = desk->is_absent || *desk->rest_reason || *desk->sits_out || *desk->note;
    fprintf(to, "%-*s  %-*s  %-*s", widths[0], desk->name, widths[1], or_dash(desk->version),
            has_remark ? widths[2] : 0, or_dash(desk->system));
    bool is_first = true;
    if (desk->is_absent && desk->absent_s > 0)
        print_remark(to, &is_first, "absent for ", ws_describe_duration(desk->absent_s).text);
    else if (desk->is_absent)
        print_remark(to, &is_first, "absent ", "since the coordinator started");
    print_remark(to, &is_first, "rests: ", desk->rest_reason);
    print_remark(to, &is_first, "sits out: ", desk->sits_out);
    print_remark(to, &is_first, "", desk->note);
    fputs("\n", to);
}

// This is a table of its own, since scripts read the columns of the workers' table.
static void print_desks(FILE *to, const ws_farm_status_t *status) {
    int widths[3] = {(int)strlen("desk"), (int)strlen("version"), (int)strlen("system")};
    for (size_t i = 0; i < status->desk_count; i++) {
        widths[0] = WS_MAX(widths[0], (int)strlen(status->desks[i].name));
        widths[1] = WS_MAX(widths[1], (int)strlen(status->desks[i].version));
        widths[2] = WS_MAX(widths[2], (int)strlen(status->desks[i].system));
    }
    if (status->desk_count > 0)
        fprintf(to, "\n%-*s  %-*s  %-*s  remarks\n", widths[0], "desk", widths[1], "version",
                widths[2], "system");
    for (size_t i = 0; i < status->desk_count; i++)
        print_desk(to, &status->desks[i], widths);
}

static void print_obstacles(FILE *to, const ws_farm_status_t *status,
                            const ws_sweep_status_t *sweep) {
    if (*sweep->wait_reason)
        fprintf(to, "sweep %" PRIu64 " waits: %s\n", sweep->id, sweep->wait_reason);
    if (*sweep->warning)
        fprintf(to, "warning: sweep %" PRIu64 ": %s\n", sweep->id, sweep->warning);
    for (size_t i = 0; i < status->exclusion_count; i++) {
        const ws_exclusion_status_t *exclusion = &status->exclusions[i];
        if (exclusion->sweep_id != sweep->id)
            continue;
        fprintf(to, "sweep %" PRIu64 " is sat out by", sweep->id);
        for (size_t j = 0; j < exclusion->workers.count; j++)
            fprintf(to, "%s %s", j > 0 ? "," : "", exclusion->workers.items[j]);
        fprintf(to, ": %s\n", exclusion->reason);
    }
}

static void print_cut(FILE *to, const ws_farm_status_t *status) {
    if (status->is_cut_short)
        fputs("(the rest is left out)\n", to);
}

void ws_print_farm_status(FILE *to, const ws_farm_status_t *status, bool with_time_left) {
    fputs("   id  state            points  submitted_utc        owner         sweep\n", to);
    for (size_t i = 0; i < status->sweep_count; i++) {
        const ws_sweep_status_t *sweep = &status->sweeps[i];
        char points[48];
        snprintf(points, sizeof points, "%" PRIu64 "/%" PRIu64, sweep->ended_points, sweep->points);
        fprintf(to, "%5" PRIu64 "  %-9s  %12s  %-19s  %-12s  %s\n", sweep->id,
                ws_sweep_state_name(sweep->state), points, sweep->submitted_utc, sweep->owner,
                sweep->title);
        const ws_phrase_t left = ws_describe_time_left(sweep->time_left);
        if (with_time_left && *left.text)
            fprintf(to, "%5s  %s\n", "", left.text);
    }
    fputs("\n", to);
    ws_print_workers(to, status, false);
    for (size_t i = 0; i < status->sweep_count; i++)
        print_obstacles(to, status, &status->sweeps[i]);
    print_desks(to, status);
    print_cut(to, status);
}

void ws_print_sweep_status(FILE *to, const ws_farm_status_t *status, bool with_time_left) {
    for (size_t i = 0; i < status->sweep_count; i++) {
        const ws_sweep_status_t *sweep = &status->sweeps[i];
        fprintf(to, "sweep %" PRIu64 ": %s, %" PRIu64 " of %" PRIu64 " points have ended",
                sweep->id, ws_sweep_state_name(sweep->state), sweep->ended_points, sweep->points);
        if (sweep->state == WS_SWEEP_RUNNING && sweep->available_workers == 0)
            fputs("; waiting for a worker", to);
        const ws_phrase_t left = ws_describe_time_left(sweep->time_left);
        if (with_time_left && *left.text)
            fprintf(to, "; %s", left.text);
        fprintf(to, "%s%s\n", *sweep->failure ? "; " : "", sweep->failure);
        print_obstacles(to, status, sweep);
    }
    print_cut(to, status);
}
