// Which program this is.
#pragma once

// Returns this program's version, such as "0.2.0".
const char *ws_version(void);

// Returns the kind of machine that this program runs on, such as "linux-x86_64".
const char *ws_platform(void);
