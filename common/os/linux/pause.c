#include "common/os/pause.h"

#include "common/memory.h"
#include "common/os/linux/system_file.h"
#include "common/text.h"

#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
    const char *path;
    bool is_enough;       // every worker sees it, and it lasts until the reboot
    bool outlasts_reboot; // so the names in it say which boot they are of
} folder_t;

// In the order in which they are tried.
static const folder_t FOLDERS[] = {
    {"/run/lock", .is_enough = true},      // some systems let only root write here
    {"/run/wavesweep", .is_enough = true}, // deploy/ makes it
    {"/dev/shm", .is_enough = false},      // logind removes a user's files at their logout
    {"/tmp", .outlasts_reboot = true},     // the service has a /tmp of its own
};

typedef struct {
    char text[PATH_MAX];
} path_t;

static path_t path_of(const char *root, const folder_t *folder, const char *user) {
    path_t path;
    snprintf(path.text, sizeof path.text, "%s%s/wavesweep-pause.%s", root, folder->path, user);
    if (folder->outlasts_reboot)
        ws_text_append(path.text, sizeof path.text, ".%s",
                       ws_system_line(root, "proc/sys/kernel/random/boot_id").text);
    return path;
}

// Returns an errno.
static int write_pause(const char *path, time_t end) {
    const int fd = open(path, O_WRONLY | O_CREAT | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC, 0644);
    if (fd < 0)
        return errno;
    const struct timespec times[2] = {{.tv_nsec = UTIME_NOW}, {.tv_sec = end}};
    const int status = futimens(fd, times) == 0 ? 0 : errno;
    close(fd);
    return status;
}

bool ws_pause_until(const char *root, time_t end, ws_error_t *error) {
    char user[16], failures[sizeof error->text] = "";
    snprintf(user, sizeof user, "%u", (unsigned)geteuid());
    bool holds = false, is_enough = false;
    for (size_t i = 0; i < WS_COUNT_OF(FOLDERS); i++) {
        const path_t path = path_of(root, &FOLDERS[i], user);
        if (is_enough) {
            unlink(path.text); // an earlier pause, which might be longer
            continue;
        }
        const int status = write_pause(path.text, end);
        if (status != 0)
            ws_text_append(failures, sizeof failures, "\n  %s%s: %s", root, FOLDERS[i].path,
                           strerror(status));
        holds |= status == 0;
        is_enough = status == 0 && FOLDERS[i].is_enough;
    }
    return holds || ws_fail(error,
                            "no folder takes the pause; have root run 'install -d -m 1777 "
                            "/run/wavesweep'%s",
                            failures);
}

// Returns whether a pause holds. With `is_removing`, it first removes every pause that it may.
static bool find_pause(const char *root, bool is_removing, path_t *found) {
    bool holds = false;
    for (size_t i = 0; i < WS_COUNT_OF(FOLDERS); i++) {
        glob_t files = {0};
        glob(path_of(root, &FOLDERS[i], "*").text, GLOB_NOSORT, NULL, &files);
        for (size_t j = 0; j < files.gl_pathc; j++) {
            struct stat status;
            if (is_removing)
                unlink(files.gl_pathv[j]);
            if (lstat(files.gl_pathv[j], &status) == 0 && status.st_mtime > time(NULL)) {
                snprintf(found->text, sizeof found->text, "%s", files.gl_pathv[j]);
                holds = true;
            }
        }
        globfree(&files);
    }
    return holds;
}

bool ws_pause_end(const char *root, ws_error_t *error) {
    path_t other;
    return !find_pause(root, true, &other) ||
           ws_fail(error, "another user's pause still holds; see %s", other.text);
}

bool ws_pause_holds(const char *root) {
    path_t ignored;
    return find_pause(root, false, &ignored);
}
