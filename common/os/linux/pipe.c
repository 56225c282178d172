#include "common/os/pipe.h"

#include <fcntl.h>
#include <unistd.h>

bool ws_pipe_open(ws_pipe_t *ends, size_t capacity_bytes) {
    int descriptors[2] = {-1, -1};
    const bool ok = pipe2(descriptors, O_CLOEXEC) == 0;
    *ends = (ws_pipe_t){descriptors[0], descriptors[1]};
    if (ok)
        fcntl(ends->reading_end, F_SETFL, O_NONBLOCK);
    if (ok && capacity_bytes > 0)
        fcntl(ends->reading_end, F_SETPIPE_SZ, (int)capacity_bytes);
    return ok;
}

ptrdiff_t ws_pipe_read(int reading_end, void *bytes, size_t size) {
    return read(reading_end, bytes, size);
}
