#include "cli/output_file.h"

#include "common/params.h"
#include "common/text.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

bool ws_file_replace(const char *path, ws_reader_t bytes, ws_error_t *error) {
    char target[PATH_MAX];
    struct stat status;
    if (lstat(path, &status) == 0 && S_ISLNK(status.st_mode) && stat(path, &status) == 0 &&
        S_ISREG(status.st_mode) && realpath(path, target))
        path = target;
    char temporary[WS_MAX_VALUE_BYTES + 32];
    snprintf(temporary, sizeof temporary, "%s.%d.tmp", path, getpid());
    FILE *to = fopen(temporary, "we");
    if (!to) {
        ws_error_set(error, NULL, "cannot write %.300s: %s", path, strerror(errno));
        error->is_bad_input = true;
        return false;
    }
    bool ok = !bytes.bytes || (fwrite(bytes.bytes, 1, bytes.left, to) == bytes.left &&
                               fflush(to) == 0 && fsync(fileno(to)) == 0);
    ok = fclose(to) == 0 && ok && (!bytes.bytes || rename(temporary, path) == 0);
    if (!ok)
        ws_error_set(error, NULL, "cannot write %.300s: %s", path, strerror(errno));
    unlink(temporary);
    return ok;
}

bool ws_check_report_path(const char *path, ws_error_t *error) {
    return (ws_text_ends_with(path, ".html") || ws_text_ends_with(path, ".htm") ||
            ws_fail(error, "%.300s: a report's name ends in .html", path)) &&
           ws_file_replace(path, (ws_reader_t){0}, error);
}
