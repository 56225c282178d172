#include "common/version.h"

const char *ws_version(void) {
    return WS_VERSION;
}

const char *ws_platform(void) {
    return WS_PLATFORM;
}
