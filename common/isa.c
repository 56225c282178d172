#include "common/isa.h"

#include <stdlib.h>
#include <strings.h>

static ws_isa_t cap = WS_ISA_AVX512;

const char *ws_isa_name(ws_isa_t isa) {
    static const char *const names[WS_ISA_COUNT] = {"portable", "avx2", "avx512"};
    return names[isa];
}

ws_isa_t ws_isa_supported(void) {
#if defined(WS_EMULATE_AVX512)
    if (__builtin_cpu_supports("avx2"))
        return WS_ISA_AVX512;
#elif defined(__x86_64__)
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
        __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl"))
        return WS_ISA_AVX512;
    if (__builtin_cpu_supports("avx2"))
        return WS_ISA_AVX2;
#endif
    return WS_ISA_PORTABLE;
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
