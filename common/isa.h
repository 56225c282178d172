// The choice of instruction set. A kernel source is compiled once for each, and ends with a table
// of its functions. Every variant gives the same bits; only the speed differs.
#pragma once

#include "common/error.h"

// Portable is the compiler's baseline: SSE2 on x86-64, NEON on aarch64.
typedef enum { WS_ISA_PORTABLE, WS_ISA_AVX2, WS_ISA_AVX512, WS_ISA_COUNT } ws_isa_t;

// Returns the instruction set's name, as WAVESWEEP_ISA takes it.
const char *ws_isa_name(ws_isa_t isa);

// Returns the widest instruction set that this processor runs.
ws_isa_t ws_isa_supported(void);

// Returns the instruction set whose kernels are used: the widest supported, unless that is capped.
ws_isa_t ws_isa_active(void);

// Keeps wider instruction sets from being used. Call it before any thread starts.
void ws_isa_cap(ws_isa_t widest);

// Sets that cap from the variable WAVESWEEP_ISA, if it is set. Fails on an unknown name. Call it
// before any thread starts.
bool ws_isa_cap_from_environment(ws_error_t *error);

// Declares the tables NAME_portable, NAME_avx2 and NAME_avx512 of type NAME_t, and the function
// NAME() that returns the active one.
#if defined(__x86_64__)
#define WS_DECLARE_KERNELS(name)                                                                   \
    extern const name##_t name##_portable, name##_avx2, name##_avx512;                             \
    static inline const name##_t *name(void) {                                                     \
        const name##_t *const tables[] = {&name##_portable, &name##_avx2, &name##_avx512};         \
        return tables[ws_isa_active()];                                                            \
    }
#else
#define WS_DECLARE_KERNELS(name)                                                                   \
    extern const name##_t name##_portable;                                                         \
    static inline const name##_t *name(void) {                                                     \
        return &name##_portable;                                                                   \
    }
#endif
