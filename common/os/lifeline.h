// How a process learns that the one which started it has gone: it holds the reading end of a pipe,
// which then hangs up. A byte in the pipe says that the end was meant, and is not worth a report.
#pragma once

// A new reading end for a guest, or -1.
int ws_lifeline_open(void);

// Call it before this process ends with guests that it cannot stop. Safe in a signal handler.
void ws_lifeline_say_farewell(void);

// For the other side: ends this process as soon as the pipe hangs up, whatever it is doing. It then
// writes `report`, which must stay valid, to `report_descriptor`.
void ws_lifeline_hold(int descriptor, int report_descriptor, const char *report);
