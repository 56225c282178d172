// Stands in for <immintrin.h>, so that a machine without AVX-512 can test those kernels' logic.
#pragma once

#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512.h>
