#include "common/os/file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <sodium.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

enum { SECRET_MODE = 0600, PLAIN_MODE = 0666 };

// A new file beside the one that it is to replace.
typedef struct {
    char target[PATH_MAX], path[PATH_MAX + 16];
    int fd;
} draft_t;

static bool fail_to_write(const char *path, ws_error_t *error) {
    return ws_fail(error, "cannot write %.300s: %s", path, strerror(errno));
}

static bool open_draft(draft_t *draft, const char *path, mode_t mode, ws_error_t *error) {
    struct stat status;
    if (mode == SECRET_MODE || stat(path, &status) != 0 || !S_ISREG(status.st_mode) ||
        !realpath(path, draft->target))
        snprintf(draft->target, sizeof draft->target, "%s", path);
    // mkstemp would not leave the mode to the umask.
    snprintf(draft->path, sizeof draft->path, "%s.%08x.tmp", draft->target, randombytes_random());
    draft->fd = open(draft->path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
    if (draft->fd < 0) {
        fail_to_write(path, error);
        error->is_bad_input = mode != SECRET_MODE;
    }
    return draft->fd >= 0;
}

static bool write_all(int fd, ws_reader_t bytes) {
    while (bytes.left > 0) {
        const ssize_t written = write(fd, bytes.bytes, bytes.left);
        if (written < 0 && errno != EINTR)
            return false;
        if (written > 0)
            bytes = (ws_reader_t){bytes.bytes + written, bytes.left - (size_t)written};
    }
    return true;
}

// The server's unit forbids fchown, so it is called only for another user's file.
static bool make_secret(const draft_t *draft) {
    struct stat old;
    return fchmod(draft->fd, SECRET_MODE) == 0 &&
           (stat(draft->target, &old) != 0 || old.st_uid == geteuid() ||
            fchown(draft->fd, old.st_uid, (gid_t)-1) == 0);
}

static bool replace(const char *path, ws_reader_t bytes, mode_t mode, ws_error_t *error) {
    draft_t draft;
    if (!open_draft(&draft, path, mode, error))
        return false;
    const bool ok = (write_all(draft.fd, bytes) && (mode != SECRET_MODE || make_secret(&draft)) &&
                     fsync(draft.fd) == 0 && rename(draft.path, draft.target) == 0) ||
                    fail_to_write(path, error);
    close(draft.fd);
    if (!ok)
        unlink(draft.path);
    return ok;
}

bool ws_file_replace(const char *path, ws_reader_t bytes, ws_error_t *error) {
    return replace(path, bytes, PLAIN_MODE, error);
}

bool ws_file_replace_secret(const char *path, ws_reader_t bytes, ws_error_t *error) {
    return replace(path, bytes, SECRET_MODE, error);
}

bool ws_file_can_be_replaced(const char *path, ws_error_t *error) {
    draft_t draft;
    if (!open_draft(&draft, path, PLAIN_MODE, error))
        return false;
    close(draft.fd);
    unlink(draft.path);
    return true;
}

bool ws_file_create_private(const char *path) {
    const int fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, SECRET_MODE);
    return fd >= 0 && close(fd) == 0;
}

bool ws_file_create_like(const char *path, int original, uint64_t bytes) {
    struct stat status;
    if (fstat(original, &status) != 0)
        return false;
    const int fd = open(path, O_WRONLY | O_CREAT | O_CLOEXEC | O_NOFOLLOW, SECRET_MODE);
    if (fd < 0)
        return false;
    const bool ok = fchmod(fd, status.st_mode & 0777) == 0 && ftruncate(fd, (off_t)bytes) == 0;
    close(fd);
    return ok;
}

void ws_file_remove(const char *path) {
    unlink(path);
}

const char *ws_folder_for_temporary_files(void) {
    return P_tmpdir "/";
}

bool ws_folder_create_private(const char *path) {
    return mkdir(path, S_IRWXU) == 0 || errno == EEXIST;
}

int ws_folder_lock(const char *path) {
    const int descriptor = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (descriptor >= 0)
        flock(descriptor, LOCK_EX);
    return descriptor;
}

int ws_folder_try_lock(const char *path) {
    const int descriptor = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (descriptor < 0 || flock(descriptor, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK)
        return descriptor;
    close(descriptor);
    errno = EWOULDBLOCK;
    return -1;
}

void ws_folder_unlock(int descriptor) {
    fsync(descriptor);
    close(descriptor);
}
