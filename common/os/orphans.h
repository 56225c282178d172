// Waits for the processes that our children leave behind. The children themselves are left alone:
// some are a shell's, inherited through exec, such as the `tee` of `2> >(tee log)`.
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef struct ws_orphans ws_orphans_t;

// Makes this process adopt orphans from now on. Only the main thread may create and use the result.
ws_orphans_t *ws_orphans_new(void);

// Stops adopting orphans. Does nothing for NULL.
void ws_orphans_destroy(ws_orphans_t *orphans);

// Reaps the orphans that have ended, and returns whether there were any orphans at all. One that
// has ended counts, since it may have left others.
bool ws_orphans_reap(const ws_orphans_t *orphans);

// Reaps them until none is left, or until `end_ms` of ws_clock_ms. On a kernel that lists no
// children in /proc, it returns at once.
void ws_orphans_await(const ws_orphans_t *orphans, int64_t end_ms);
