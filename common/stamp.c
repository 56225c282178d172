// This file is compiled twice. The copy in the library has the build number 0. The program has its
// own copy, which the linker prefers, so a new number recompiles and relinks nothing else.
#include "common/stamp.h"

#ifdef WS_HAS_BUILD_NUMBER
#include "build_number.h"
#else
#define WS_BUILD_NUMBER "0"
#endif

const ws_raw_stamp_t ws_raw_stamp = {WS_STAMP_MARK, WS_VERSION "+" WS_BUILD_NUMBER, WS_PLATFORM,
                                     WS_BUILD_KIND};
