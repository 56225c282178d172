// Windows cannot replace the program of a running process. So in ws_restart_on_crash the process
// becomes a supervisor: it runs its own command line as a child, again after each crash, and ends
// with the child's status. It passes ws_stop_signal on, and the child dies with it.
#pragma once

// Ends this process so that its supervisor starts the file that is now at the program's path, with
// the same arguments.
_Noreturn void ws_supervisor_start_again(void);
