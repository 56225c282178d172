#include "common/os/file_steps.h"

#include "common/os/descriptors.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

bool ws_file_write_new(const char *path, ws_reader_t bytes, bool is_program) {
    unlink(path);
    FILE *file = fopen(path, "wxe");
    if (!file)
        return false;
    // Root may be writing for a service's user, so the mode is not left to the umask. A file system
    // without modes refuses this, which does no harm.
    fchmod(fileno(file), is_program ? 0755 : 0644);
    const bool is_written = fwrite(bytes.bytes, 1, bytes.left, file) == bytes.left;
    const int cause = errno;
    if (fclose(file) != 0)
        return false;
    errno = cause;
    return is_written;
}

bool ws_file_sync(const char *path) {
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    // EINVAL comes from a file system that has nothing to write out.
    const bool ok = descriptor >= 0 && (fsync(descriptor) == 0 || errno == EINVAL);
    ws_descriptor_close(&descriptor);
    return ok;
}

bool ws_file_rename(const char *from, const char *to) {
    return rename(from, to) == 0;
}

bool ws_file_sync_name(const char *path) {
    char copy[PATH_MAX];
    snprintf(copy, sizeof copy, "%s", path);
    return ws_file_sync(dirname(copy));
}
