#include "common/os/descriptors.h"

#include "common/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

// A hard limit may be a billion, and some programs that we start look at every number below it.
enum { HIGHEST_RAISED_LIMIT = 1 << 20 };

void ws_descriptor_close(int *descriptor) {
    const int cause = errno;
    if (*descriptor >= 0)
        close(*descriptor);
    *descriptor = -1;
    errno = cause;
}

int ws_descriptor_open_empty(void) {
    return open("/dev/null", O_RDONLY | O_CLOEXEC);
}

static bool is_closed(int descriptor) {
    return fcntl(descriptor, F_GETFD) < 0;
}

bool ws_descriptors_fill_standard(ws_error_t *error) {
    for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++) {
        // open takes the lowest free number. Children inherit it, since they need it as much.
        const int mode = descriptor == STDERR_FILENO ? O_WRONLY : O_RDONLY;
        if (is_closed(descriptor) && open("/dev/null", mode) != descriptor)
            return ws_fail(error, "descriptor %d is closed, and /dev/null cannot stand in: %s",
                           descriptor, strerror(errno));
    }
    return true;
}

bool ws_descriptors_lack_output(void) {
    return (fcntl(STDOUT_FILENO, F_GETFL) & O_ACCMODE) == O_RDONLY;
}

void ws_descriptors_raise_limit(void) {
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) != 0 || limit.rlim_cur >= HIGHEST_RAISED_LIMIT)
        return;
    limit.rlim_cur = WS_MIN(limit.rlim_max, (rlim_t)HIGHEST_RAISED_LIMIT);
    setrlimit(RLIMIT_NOFILE, &limit);
}

int ws_descriptors_limit(void) {
    struct rlimit limit = {.rlim_cur = INT_MAX};
    getrlimit(RLIMIT_NOFILE, &limit);
    return (int)WS_MIN(limit.rlim_cur, (rlim_t)INT_MAX);
}

// It stops counting at `enough`.
static size_t count_free(size_t enough) {
    const int limit = ws_descriptors_limit();
    size_t count = 0;
    for (int descriptor = 0; descriptor < limit && count < enough; descriptor++)
        count += is_closed(descriptor);
    return count;
}

bool ws_descriptors_require(size_t count, ws_error_t *error) {
    const size_t limit = (size_t)ws_descriptors_limit(), lacking = count - count_free(count);
    return lacking == 0 ||
           ws_fail(error,
                   "the limit on open files is %zu, and this needs at least %zu; raise 'ulimit -n'",
                   limit, limit + lacking);
}

bool ws_descriptors_fit(size_t *count, ws_descriptor_need_t need, ws_error_t *error) {
    if (!ws_descriptors_require(need.fixed + (*count > 0 ? need.each : 0), error))
        return false;
    const size_t wanted = need.fixed + *count * need.each, available = count_free(wanted);
    if (available == wanted)
        return true;
    const size_t limit = (size_t)ws_descriptors_limit();
    const size_t fitting = (WS_MAX(available, need.fixed + need.each) - need.fixed) / need.each;
    fprintf(stderr,
            "warning: the limit of %zu open files allows only %zu of %zu %s; all need "
            "'ulimit -n %zu'\n",
            limit, fitting, *count, need.plural, limit + wanted - available);
    *count = fitting;
    return true;
}
