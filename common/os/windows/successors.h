// The successors of an installed program: NAME.update-VERSION.exe beside NAME.exe. See program.h.
#pragma once

// Renames the newest successor over the installed program, in one step, if it is the newer of the
// two and that program is not running. Only a process of another file can do so.
void ws_successor_settle(const char *installed);
