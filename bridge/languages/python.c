// Python files. Their guest is the user's interpreter, which runs python/wavesweep/_guest.py.
#include "bridge/language.h"
#include "common/text.h"

#include <errno.h>
#include <stdlib.h>

// Python puts the working folder on its path. This takes it off again, since the modules that lie
// there would not travel with the code.
static const char START[] =
    "import sys\n"
    "sys.path[:] = [folder for folder in sys.path if folder]\n"
    "try:\n"
    "    from wavesweep._guest import main\n"
    "except ImportError as error:\n"
    "    sys.exit(f'{sys.executable}: {error}; install the wavesweep package from python/ with '\n"
    "             'pip, or name another Python in WAVESWEEP_PYTHON')\n"
    "main()\n";

static void unpack(const char *text, ws_bridge_t *bridge) {
    ws_bridge_put(bridge, WS_DATA_BLOCK, WS_UINT8, text, strlen(text));
}

static ws_guest_t *start_guest(const char *name, bool is_attended, ws_error_t *error) {
    const char *python = getenv("WAVESWEEP_PYTHON");
    python = python && *python ? python : "python3";
    ws_guest_t *guest = ws_guest_start(name, python, (const char *[]){python, "-c", START, NULL},
                                       is_attended, error);
    if (!guest)
        ws_text_append(error->text, sizeof error->text, "; %s",
                       strstr(error->text, strerror(EMFILE))
                           ? "'ulimit -n' raises that limit"
                           : "WAVESWEEP_PYTHON can name a Python");
    return guest;
}

const ws_language_t ws_python_language = {
    .file_ending = ".py",
    .default_name = "code.py",
    .heading = "",
    .unpack = unpack,
    .start_guest = start_guest,
};
