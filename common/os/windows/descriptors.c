// Sockets take no descriptors on Windows, and its limit on handles is in the millions.
#include "common/os/descriptors.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>

void ws_descriptor_close(int *descriptor) {
    const int cause = errno;
    if (*descriptor >= 0)
        _close(*descriptor);
    *descriptor = -1;
    errno = cause;
}

int ws_descriptor_open_empty(void) {
    return _open("NUL", _O_RDONLY | _O_BINARY | _O_NOINHERIT);
}

// A program without a console, such as a service, is started without any of the three. So output is
// dropped too. Wine cannot reopen a stream that has no descriptor, which then just fails to write.
bool ws_descriptors_fill_standard(ws_error_t *error) {
    FILE *const streams[] = {stdin, stdout, stderr};
    for (int i = WS_STDIN; i <= WS_STDERR; i++) {
        if ((_fileno(streams[i]) < 0 || _get_osfhandle(_fileno(streams[i])) < 0) &&
            !freopen("NUL", i == WS_STDIN ? "r" : "w", streams[i]) && _fileno(streams[i]) >= 0)
            return ws_fail(error, "descriptor %d is closed, and NUL cannot stand in: %s", i,
                           strerror(errno));
        if (_fileno(streams[i]) >= 0)
            _setmode(_fileno(streams[i]), _O_BINARY);
    }
    setvbuf(stderr, NULL, _IONBF, 0); // Windows would buffer it on its way to a file
    return true;
}

bool ws_descriptors_lack_output(void) {
    return false;
}

void ws_descriptors_raise_limit(void) {}

int ws_descriptors_limit(void) {
    return INT_MAX;
}

bool ws_descriptors_require(size_t count, ws_error_t *error) {
    (void)count, (void)error;
    return true;
}

// NOLINTNEXTLINE(readability-non-const-parameter): Linux changes the count
bool ws_descriptors_fit(size_t *count, ws_descriptor_need_t need, ws_error_t *error) {
    (void)count, (void)need, (void)error;
    return true;
}
