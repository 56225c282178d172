#include "common/os/pipe.h"

#include "common/memory.h"
#include "common/os/windows/win32.h"

#include <fcntl.h>

enum { USUAL_BYTES = 1 << 16 };

bool ws_pipe_open(ws_pipe_t *ends, size_t capacity_bytes) {
    int pair[2];
    const unsigned bytes = capacity_bytes ? (unsigned)capacity_bytes : USUAL_BYTES;
    const bool ok = _pipe(pair, bytes, _O_BINARY | _O_NOINHERIT) == 0;
    *ends = ok ? (ws_pipe_t){pair[0], pair[1]} : (ws_pipe_t){-1, -1};
    return ok;
}

ptrdiff_t ws_pipe_read(int reading_end, void *bytes, size_t size) {
    DWORD waiting = 0;
    if (!PeekNamedPipe(ws_handle_of(reading_end), NULL, 0, NULL, &waiting, NULL))
        return 0;
    return waiting > 0 ? _read(reading_end, bytes, (unsigned)WS_MIN(size, (size_t)waiting)) : -1;
}
