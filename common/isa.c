#include "common/isa.h"

#include <stdlib.h>
#include <strings.h>

#if defined(__x86_64__)
#include <cpuid.h>
#endif

static ws_isa_t cap = WS_ISA_AVX512;

const char *ws_isa_name(ws_isa_t isa) {
    static const char *const names[WS_ISA_COUNT] = {"portable", "avx2", "avx512"};
    return names[isa];
}

#if defined(__x86_64__)
// Not every toolchain's run-time library sets up __builtin_cpu_supports, so the processor is asked.
// An instruction set also needs a system that saves its registers.
static ws_isa_t detect(void) {
    enum { YMM_STATE = 0x06, ZMM_STATE = 0xE6 };
    const unsigned avx512 = bit_AVX512F | bit_AVX512BW | bit_AVX512DQ | bit_AVX512VL;
    unsigned eax = 0, ebx = 0, ecx = 0, edx = 0, saved = 0;
    if (!__get_cpuid(1, &eax, &ebx, &ecx, &edx) || !(ecx & bit_OSXSAVE) || !(ecx & bit_AVX))
        return WS_ISA_PORTABLE;
    __asm__ volatile("xgetbv" : "=a"(saved), "=d"(edx) : "c"(0));
    if (!__get_cpuid_count(7, 0, &eax, &ebx, &ecx, &edx) || !(ebx & bit_AVX2) ||
        (saved & YMM_STATE) != YMM_STATE)
        return WS_ISA_PORTABLE;
#if defined(WS_EMULATE_AVX512)
    return WS_ISA_AVX512;
#endif
    return (ebx & avx512) == avx512 && (saved & ZMM_STATE) == ZMM_STATE ? WS_ISA_AVX512
                                                                        : WS_ISA_AVX2;
}
#else
static ws_isa_t detect(void) {
    return WS_ISA_PORTABLE;
}
#endif

// Asking takes microseconds in a virtual machine, so the answer is kept.
ws_isa_t ws_isa_supported(void) {
    static _Atomic ws_isa_t supported = WS_ISA_COUNT;
    if (supported == WS_ISA_COUNT)
        supported = detect();
    return supported;
}

ws_isa_t ws_isa_active(void) {
    const ws_isa_t supported = ws_isa_supported();
    return supported < cap ? supported : cap;
}

void ws_isa_cap(ws_isa_t widest) {
    cap = widest;
}

bool ws_isa_cap_from_environment(ws_error_t *error) {
    const char *name = getenv("WAVESWEEP_ISA");
    if (!name || !*name)
        return true;
    for (ws_isa_t isa = WS_ISA_PORTABLE; isa < WS_ISA_COUNT; isa++)
        if (strcasecmp(name, ws_isa_name(isa)) == 0) {
            ws_isa_cap(isa);
            return true;
        }
    return ws_fail(error, "WAVESWEEP_ISA is '%.40s'; it takes portable, avx2 or avx512", name);
}
