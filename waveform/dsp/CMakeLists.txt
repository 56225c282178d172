ws_module(USES seedtable common/simd)
