// Windows cannot replace the program of a running process. So in ws_restart_on_crash the process
// becomes a supervisor: it runs its own command line as a child, again after each crash, and ends
// with the child's status. It passes ws_stop_signal on, and the child dies with it.
#pragma once

// Tells ws_restart_on_crash that this process is a service, which needs no supervisor. A crash then
// ends it as a failure, and the service manager starts it again.
void ws_supervisor_leave_to_service_manager(void);

// Ends this process so that its supervisor, or the service manager, starts the file that is now at
// the program's path with the same arguments.
_Noreturn void ws_supervisor_start_again(void);
