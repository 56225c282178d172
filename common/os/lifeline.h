// How a process learns that the one which started it has gone. It holds the reading end of a pipe,
// the lifeline, which then hangs up. A byte in the pipe says that the end was intended, and is not
// worth a report.
#pragma once

// Opens a reading end of this process's lifeline, to pass to a guest. Returns -1 on failure.
int ws_lifeline_open(void);

// Makes a request to terminate (SIGTERM) end this process at once, after telling its guests that
// the end is intended.
void ws_lifeline_end_quietly_when_terminated(void);

// Makes this process end as soon as the lifeline `descriptor` hangs up, whatever it is doing.
// Unless that end was intended, it first writes `report`, which must stay valid, to
// `report_descriptor`.
void ws_lifeline_hold(int descriptor, int report_descriptor, const char *report);
