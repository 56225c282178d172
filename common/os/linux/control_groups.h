// The limits that control groups, of version 1 or 2, put on this process, as in a container or a
// service. `root` is ws_system_root(), or a test's own folder.
#pragma once

// Returns the tightest CPU quota of this process's groups and of those above them, or INFINITY.
double ws_cpu_quota_cores(const char *root);

// Returns the tightest memory limit of this process's groups and of those above them, or INFINITY.
double ws_memory_quota_bytes(const char *root);
