// The variable of the environment by which a program learns that its start follows a crash.
#pragma once

#define WS_CRASH_VARIABLE "WAVESWEEP_CRASHED"
