ws_module(USES common PRIVATELY_USES common/simd)
