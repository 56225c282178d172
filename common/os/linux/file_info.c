#include "common/os/file_info.h"

#include "common/memory.h"

#include <linux/magic.h>
#include <sys/stat.h>
#include <sys/vfs.h>

static ws_file_info_t info_of(const struct stat *status) {
    // systemd lends a credential through an access list, which shows as read access for root's
    // group.
    const mode_t harmless = status->st_uid == 0 && status->st_gid == 0 ? S_IRGRP : 0;
    return (ws_file_info_t){.kind = S_ISREG(status->st_mode)   ? WS_REGULAR_FILE
                                    : S_ISDIR(status->st_mode) ? WS_FOLDER
                                                               : WS_SPECIAL_FILE,
                            .device = status->st_dev,
                            .number = status->st_ino,
                            .bytes = (uint64_t)status->st_size,
                            .changed_ns = (int64_t)status->st_ctim.tv_sec * 1000000000 +
                                          status->st_ctim.tv_nsec,
                            .is_private = (status->st_mode & (S_IRWXG | S_IRWXO) & ~harmless) == 0};
}

ws_file_info_t ws_file_info(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 ? info_of(&status) : (ws_file_info_t){0};
}

ws_file_info_t ws_file_info_of_descriptor(int descriptor) {
    struct stat status;
    return fstat(descriptor, &status) == 0 ? info_of(&status) : (ws_file_info_t){0};
}

ws_file_info_t ws_file_info_of_stream(FILE *stream) {
    return ws_file_info_of_descriptor(fileno(stream));
}

ws_shell_line_t ws_file_privacy_command(const char *path) {
    ws_shell_line_t line;
    snprintf(line.text, sizeof line.text, "chmod 600 %s", path);
    return line;
}

bool ws_file_name_is_taken(const char *path) {
    struct stat status;
    return lstat(path, &status) == 0;
}

// FUSE may be anything, so it counts too.
bool ws_file_is_on_network(int descriptor) {
    enum { GFS2 = 0x01161970, GPFS = 0x47504653, LUSTRE = 0x0BD00BD0, BEEGFS = 0x19830326 };
    static const uint32_t KINDS[] = {NFS_SUPER_MAGIC,
                                     SMB_SUPER_MAGIC,
                                     0xFF534D42 /* CIFS */,
                                     0xFE534D42 /* SMB2 */,
                                     0x65735546 /* FUSE */,
                                     V9FS_MAGIC,
                                     AFS_SUPER_MAGIC,
                                     AFS_FS_MAGIC,
                                     CODA_SUPER_MAGIC,
                                     0x00C36400 /* Ceph */,
                                     OCFS2_SUPER_MAGIC,
                                     GFS2,
                                     GPFS,
                                     LUSTRE,
                                     BEEGFS};
    struct statfs system;
    if (fstatfs(descriptor, &system) != 0)
        return true;
    for (size_t i = 0; i < WS_COUNT_OF(KINDS); i++)
        if ((uint32_t)system.f_type == KINDS[i])
            return true;
    return false;
}
