#include "common/os/machine.h"

#include "common/os/windows/win32.h"

// A process's affinity describes only one group of cores.
size_t ws_core_count(void) {
    DWORD_PTR allowed = 0, all = 0;
    if (GetActiveProcessorGroupCount() == 1 &&
        GetProcessAffinityMask(GetCurrentProcess(), &allowed, &all) && allowed != 0)
        return (size_t)__builtin_popcountll(allowed);
    return max(GetActiveProcessorCount(ALL_PROCESSOR_GROUPS), 1);
}

ws_host_name_t ws_host_name(void) {
    ws_host_name_t name = {""};
    wchar_t wide[sizeof name.text / 3];
    if (GetComputerNameExW(ComputerNameDnsHostname, wide, &(DWORD){ARRAYSIZE(wide)}))
        WideCharToMultiByte(CP_UTF8, 0, wide, -1, name.text, sizeof name.text, NULL, NULL);
    return name;
}

const char *ws_system_root(void) {
    const char *simulated = getenv("WAVESWEEP_IDLE_ROOT");
    return simulated ? simulated : "";
}
