#include "common/os/own_load.h"

#include "common/memory.h"
#include "common/os/linux/children.h"
#include "common/os/linux/system_file.h"
#include "common/os/orphans.h"
#include "common/os/process.h"

#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

typedef struct {
    pid_t pid;
    int64_t start_ticks; // tells it from a later process with the same id
    int64_t cpu_ms;
    int64_t reaped_cpu_ms; // of the children that it has waited for, and of theirs
} process_t;

typedef struct {
    process_t *processes;
    size_t count;
} family_t;

struct ws_own_load {
    ws_orphans_t *orphans;
    ws_children_t inherited;
    family_t family; // at the last call
    int64_t cpu_ms;
};

ws_own_load_t *ws_own_load_new(void) {
    ws_own_load_t *load = ws_alloc(1, sizeof *load);
    ws_process_watch_children(); // or the time of guests would be lost
    ws_children_add_of_process(&load->inherited, getpid());
    load->orphans = ws_orphans_new();
    return load;
}

void ws_own_load_destroy(ws_own_load_t *load) {
    if (!load)
        return;
    ws_orphans_destroy(load->orphans);
    free(load->inherited.pids);
    free(load->family.processes);
    free(load);
}

static int64_t used_ms(int who) {
    struct rusage usage = {0};
    getrusage(who, &usage);
    return 1000 * (usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
           (usage.ru_utime.tv_usec + usage.ru_stime.tv_usec) / 1000;
}

static bool read_process(pid_t pid, process_t *process) {
    // The fields of /proc/PID/stat, as proc(5) numbers them.
    enum { PARENT = 4, USER = 14, SYSTEM, REAPED_USER, REAPED_SYSTEM, START = 22 };
    char name[32];
    snprintf(name, sizeof name, "%d/stat", pid);
    ws_system_line_t line = ws_system_line("/proc", name);
    char *rest = strrchr(line.text, ')'); // the program's name may hold spaces and brackets
    if (!rest || strlen(rest) < strlen(") R"))
        return false;
    rest += strlen(") R");
    int64_t fields[START + 1];
    for (size_t i = PARENT; i <= START; i++)
        fields[i] = strtoll(rest, &rest, 10);
    const int64_t ticks_per_s = sysconf(_SC_CLK_TCK);
    *process = (process_t){pid, fields[START], (fields[USER] + fields[SYSTEM]) * 1000 / ticks_per_s,
                           (fields[REAPED_USER] + fields[REAPED_SYSTEM]) * 1000 / ticks_per_s};
    return true;
}

static const process_t *find(const family_t *family, const process_t *process) {
    for (size_t i = 0; i < family->count; i++)
        if (family->processes[i].pid == process->pid &&
            family->processes[i].start_ticks == process->start_ticks)
            return &family->processes[i];
    return NULL;
}

static void add(family_t *family, process_t process) {
    family->processes = ws_grow(family->processes, family->count, sizeof process);
    family->processes[family->count++] = process;
}

static family_t read_family(const ws_children_t *inherited) {
    family_t family = {0};
    add(&family, (process_t){getpid(), 0, used_ms(RUSAGE_SELF), used_ms(RUSAGE_CHILDREN)});
    ws_children_t found = {0};
    ws_children_add_of_process(&found, getpid());
    for (size_t i = 0; i < found.count; i++) {
        process_t process;
        if (ws_children_contain(inherited, found.pids[i]) ||
            !read_process(found.pids[i], &process) || find(&family, &process))
            continue;
        add(&family, process);
        ws_children_add_of_process(&found, process.pid);
    }
    free(found.pids);
    return family;
}

// A plain sum over the family would fall by the whole life of a process that ends unrecorded, or
// while the family is being read, and that would look like a burst of others' load. So only each
// process's growth is added.
static int64_t growth_ms(const family_t *before, const family_t *after) {
    int64_t living_ms = 0, reaped_ms = 0;
    for (size_t i = 0; i < after->count; i++) {
        const process_t *process = &after->processes[i], *earlier = find(before, process);
        living_ms += process->cpu_ms - (earlier ? earlier->cpu_ms : 0);
        reaped_ms += process->reaped_cpu_ms - (earlier ? earlier->reaped_cpu_ms : 0);
    }
    for (size_t i = 0; i < before->count; i++)
        if (!find(after, &before->processes[i])) // this much was counted while it lived
            reaped_ms -= before->processes[i].cpu_ms + before->processes[i].reaped_cpu_ms;
    return WS_MAX(living_ms, 0) + WS_MAX(reaped_ms, 0);
}

int64_t ws_own_load_cpu_ms(ws_own_load_t *load) {
    ws_orphans_reap(load->orphans);
    const family_t family = read_family(&load->inherited);
    load->cpu_ms += growth_ms(&load->family, &family);
    free(load->family.processes);
    load->family = family;
    return load->cpu_ms;
}
