// Waits for the processes that our children leave behind. The children themselves are left alone:
// some are a shell's, inherited through exec, such as the `tee` of `2> >(tee log)`.
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef struct ws_orphans ws_orphans_t;

// From now on, orphans become children of this process. Only its main thread may call these.
ws_orphans_t *ws_orphans_new(void);
void ws_orphans_destroy(ws_orphans_t *orphans);

// Reaps those that have ended, and returns whether there were any at all. One that has ended
// counts, since it may have left others.
bool ws_orphans_reap(const ws_orphans_t *orphans);

// Reaps them until none is left, or until `end_ms` of ws_clock_ms. On a kernel that lists no
// children in /proc, it returns at once.
void ws_orphans_await(const ws_orphans_t *orphans, int64_t end_ms);
