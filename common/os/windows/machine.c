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

// Only ntdll tells the true version to a program without a manifest. Windows 11 calls itself 10.
ws_system_name_t ws_system_name(void) {
    enum { FIRST_BUILD_OF_11 = 22000 };
    typedef LONG WINAPI get_version_fn(OSVERSIONINFOEXW * version);
    HMODULE ntdll = GetModuleHandleW(L"ntdll.dll");
    get_version_fn *get_version = (get_version_fn *)(void *)GetProcAddress(ntdll, "RtlGetVersion");
    OSVERSIONINFOEXW version = {.dwOSVersionInfoSize = sizeof version};
    ws_system_name_t name = {"Windows"};
    if (GetProcAddress(ntdll, "wine_get_version"))
        name = (ws_system_name_t){"Wine"};
    else if (get_version && get_version(&version) == 0)
        snprintf(name.text, sizeof name.text, "Windows %s (build %lu)",
                 version.wProductType != VER_NT_WORKSTATION  ? "Server"
                 : version.dwBuildNumber < FIRST_BUILD_OF_11 ? "10"
                                                             : "11",
                 version.dwBuildNumber);
    return name;
}

const char *ws_system_root(void) {
    const char *simulated = getenv("WAVESWEEP_IDLE_ROOT");
    return simulated ? simulated : "";
}
