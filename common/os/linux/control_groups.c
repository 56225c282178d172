#include "common/os/linux/control_groups.h"

#include "common/memory.h"
#include "common/os/linux/system_file.h"

#include <limits.h>
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const char *controller;
    double (*read_quota)(const char *folder, bool is_version_2); // INFINITY for none
} resource_t;

typedef struct {
    resource_t resource;
    bool is_version_2;
    const char *path; // within its hierarchy
} group_t;

static FILE *open_own(const char *root, const char *name) {
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/proc/self/%s", root, name);
    return fopen(path, "re");
}

static bool lists(char *controllers, const char *wanted) {
    while (controllers)
        if (strcmp(strsep(&controllers, ",\n"), wanted) == 0)
            return true;
    return false;
}

// The kernel writes a space in a mount's path as \040.
static char *unescape(char *path) {
    char *to = path;
    for (const char *from = path; *from; from++)
        if (*from == '\\' && strspn(from + 1, "01234567") >= 3) {
            *to++ = (char)(64 * (from[1] - '0') + 8 * (from[2] - '0') + (from[3] - '0'));
            from += 3;
        } else {
            *to++ = *from;
        }
    *to = '\0';
    return path;
}

// No limit is written as "max" in version 2, and as -1 in version 1.
static double read_cpu_quota(const char *folder, bool is_version_2) {
    ws_system_line_t line = ws_system_line(folder, is_version_2 ? "cpu.max" : "cpu.cfs_quota_us");
    char *rest = NULL;
    const int64_t quota_us = strtoll(line.text, &rest, 10);
    const int64_t period_us =
        is_version_2 ? strtoll(rest, NULL, 10)
                     : strtoll(ws_system_line(folder, "cpu.cfs_period_us").text, NULL, 10);
    return quota_us > 0 && period_us > 0 ? (double)quota_us / (double)period_us : INFINITY;
}

// Version 1 writes no limit as a huge number.
static double read_memory_quota(const char *folder, bool is_version_2) {
    const int64_t bytes =
        strtoll(ws_system_line(folder, is_version_2 ? "memory.max" : "memory.limit_in_bytes").text,
                NULL, 10);
    return bytes > 0 ? (double)bytes : INFINITY;
}

// `line` is of mountinfo; see proc(5). A container mounts only its own part of the hierarchy.
static double quota_in_mount(const char *root, group_t group, char *line) {
    enum { TOP_GROUP = 3, MOUNT_POINT, MOUNT_FIELDS };
    char *file_system = strstr(line, " - "), *fields[MOUNT_FIELDS];
    if (!file_system)
        return INFINITY;
    *file_system = '\0';
    file_system += strlen(" - ");
    for (size_t i = 0; i < MOUNT_FIELDS; i++)
        fields[i] = strsep(&line, " ");
    const char *type = strsep(&file_system, " ");
    strsep(&file_system, " "); // its source, before its options
    if (!fields[MOUNT_POINT] || strcmp(type, group.is_version_2 ? "cgroup2" : "cgroup") != 0 ||
        (!group.is_version_2 && !lists(file_system, group.resource.controller)))
        return INFINITY;

    const char *top = unescape(fields[TOP_GROUP]), *mount_point = unescape(fields[MOUNT_POINT]);
    const size_t top_length = strcmp(top, "/") == 0 ? 0 : strlen(top);
    if (strncmp(group.path, top, top_length) != 0)
        return INFINITY;
    const char *below = group.path + top_length;
    if ((*below && *below != '/') || strncmp(below, "/..", strlen("/..")) == 0)
        return INFINITY;
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%s%s%s/", root, mount_point, below);
    double quota = INFINITY;
    for (char *end = NULL; (end = strrchr(folder, '/')) != NULL &&
                           (size_t)(end - folder) >= strlen(root) + strlen(mount_point);) {
        *end = '\0';
        quota = fmin(quota, group.resource.read_quota(folder, group.is_version_2));
    }
    return quota;
}

static double quota_of_group(const char *root, group_t group) {
    FILE *mounts = open_own(root, "mountinfo");
    if (!mounts)
        return INFINITY;
    double quota = INFINITY;
    char *line = NULL;
    for (size_t capacity = 0; getline(&line, &capacity, mounts) > 0;)
        quota = fmin(quota, quota_in_mount(root, group, line));
    free(line);
    fclose(mounts);
    return quota;
}

static double quota_of(const char *root, resource_t resource) {
    FILE *groups = open_own(root, "cgroup");
    if (!groups)
        return INFINITY;
    double quota = INFINITY;
    char *line = NULL;
    // Each line is ID:CONTROLLERS:PATH, and version 2 names no controllers.
    for (size_t capacity = 0; getline(&line, &capacity, groups) > 0;) {
        char *rest = line;
        strsep(&rest, ":");
        char *controllers = strsep(&rest, ":");
        if (!rest)
            continue;
        const group_t group = {
            .resource = resource, .is_version_2 = !*controllers, .path = strsep(&rest, "\n")};
        if (group.is_version_2 || lists(controllers, resource.controller))
            quota = fmin(quota, quota_of_group(root, group));
    }
    free(line);
    fclose(groups);
    return quota;
}

double ws_cpu_quota_cores(const char *root) {
    return quota_of(root, (resource_t){"cpu", read_cpu_quota});
}

double ws_memory_quota_bytes(const char *root) {
    return quota_of(root, (resource_t){"memory", read_memory_quota});
}
