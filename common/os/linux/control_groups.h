// The limits that control groups put on this process, as in a container or a service.
#pragma once

// The tightest CPU quota of its groups and of those above them, in version 1 or 2; INFINITY if
// there is none. `root` is as in idle_probes.h.
double ws_cpu_quota_cores(const char *root);

// The tightest limit on memory, in the same way.
double ws_memory_quota_bytes(const char *root);
