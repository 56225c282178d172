#include "common/os/open_file.h"

#include "common/os/descriptors.h"
#include "common/os/file_info.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

_Static_assert(PATH_MAX <= WS_MAX_PATH_BYTES, "room for what realpath writes");

int ws_file_open_to_read(const char *path) {
    return open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
}

int ws_file_open_to_write(const char *path) {
    return open(path, O_RDWR | O_CREAT | O_CLOEXEC | O_NONBLOCK, 0666);
}

int ws_file_open_in_memory(const char *label, ws_reader_t contents) {
    int descriptor = memfd_create(label, MFD_CLOEXEC);
    if (descriptor >= 0 && contents.left > 0 &&
        pwrite(descriptor, contents.bytes, contents.left, 0) != (ssize_t)contents.left)
        ws_descriptor_close(&descriptor);
    return descriptor;
}

ptrdiff_t ws_file_read_at(int descriptor, uint64_t offset, void *bytes, size_t size) {
    return pread(descriptor, bytes, size, (off_t)offset);
}

bool ws_file_find_path(int descriptor, char path[WS_MAX_PATH_BYTES]) {
    char link[64];
    snprintf(link, sizeof link, "/proc/self/fd/%d", descriptor);
    return realpath(link, path) &&
           ws_file_is_same(ws_file_info(path), ws_file_info_of_descriptor(descriptor)) &&
           strncmp(basename(path), ".nfs", strlen(".nfs")) != 0; // NFS's name for a removed file
}

static struct flock write_lock(uint64_t offset, uint64_t bytes) {
    return (struct flock){
        .l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = (off_t)offset, .l_len = (off_t)bytes};
}

// flock would not do: on NFS it locks the whole file, against SQLite too.
ws_lock_outcome_t ws_file_lock_byte(int descriptor, uint64_t offset) {
    struct flock lock = write_lock(offset, 1);
    if (fcntl(descriptor, F_OFD_SETLK, &lock) == 0)
        return WS_LOCK_TAKEN;
    return errno == EAGAIN || errno == EACCES ? WS_LOCK_BUSY : WS_LOCK_UNSUPPORTED;
}

bool ws_file_is_byte_locked(int descriptor, uint64_t offset) {
    struct flock lock = write_lock(offset, 1);
    return fcntl(descriptor, F_OFD_GETLK, &lock) == 0 && lock.l_type != F_UNLCK;
}

bool ws_file_may_be_locked_by_others(int descriptor, uint64_t offset, uint64_t bytes) {
    struct flock lock = write_lock(offset, bytes);
    return fcntl(descriptor, F_GETLK, &lock) != 0 || lock.l_type != F_UNLCK;
}
