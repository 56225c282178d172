#include "coordinator/server/keys/key_folder.h"

#include "common/memory.h"
#include "common/os/descriptors.h"
#include "common/os/file.h"
#include "common/os/file_info.h"
#include "common/os/setup/places.h"

#include <errno.h>

#define ADDRESS_HEADER "wavesweep-address 1"

typedef struct {
    char text[WS_MAX_PATH_BYTES];
} path_t;

void ws_key_folder_find(ws_key_folder_t *folder, const char *key_path) {
    int file = ws_file_open_to_read(key_path);
    if (file < 0 || !ws_file_find_path(file, folder->key_path))
        snprintf(folder->key_path, sizeof folder->key_path, "%s", key_path);
    ws_descriptor_close(&file);
    const char *slash = strrchr(folder->key_path, '/');
    snprintf(folder->path, sizeof folder->path, "%.*s",
             slash ? (int)WS_MAX(slash - folder->key_path, 1) : 1, slash ? folder->key_path : ".");
}

static path_t address_path(const ws_key_folder_t *folder) {
    path_t path;
    snprintf(path.text, sizeof path.text, "%s/coordinator.address", folder->path);
    return path;
}

bool ws_key_folder_search(ws_key_folder_t *folder, const char *given, ws_error_t *error) {
    if (given && ws_file_info(given).kind == WS_REGULAR_FILE) {
        ws_key_folder_find(folder, given);
        return true;
    }
    const ws_path_t of_service = ws_path_format("%s/var/lib/wavesweep/keys", ws_places_root());
    const char *const usual[] = {given ? given : "keys", ".", of_service.text};
    for (size_t i = 0; i < (given ? 1 : WS_COUNT_OF(usual)); i++) {
        const ws_path_t key = ws_path_format("%s/coordinator.key", usual[i]);
        if (ws_file_info(key.text).kind != WS_NO_FILE) {
            ws_key_folder_find(folder, key.text);
            return true;
        }
    }
    if (given)
        return ws_fail(error, "cannot find coordinator.key in %s: %s", given, strerror(errno));
    if (errno == EACCES)
        return ws_fail(error, "only root can open %s; use sudo, or name the keys' folder",
                       of_service.text);
    return ws_fail(error,
                   "there is no coordinator.key here, in keys/ or in %s; name its folder, or make "
                   "one with 'wavesweep keygen keys'",
                   of_service.text);
}

void ws_key_folder_note_address(const ws_key_folder_t *folder, const ws_address_t *address) {
    ws_address_t noted;
    if (ws_key_folder_read_address(folder, &noted) && noted.port == address->port &&
        strcmp(noted.host, address->host) == 0)
        return;
    char text[sizeof ADDRESS_HEADER + sizeof(ws_address_text_t) + 1];
    snprintf(text, sizeof text, ADDRESS_HEADER "\n%s\n", ws_address_text(address).text);
    ws_error_t ignored;
    ws_file_replace(address_path(folder).text, (ws_reader_t){(uint8_t *)text, strlen(text)},
                    &ignored);
}

bool ws_key_folder_read_address(const ws_key_folder_t *folder, ws_address_t *address) {
    FILE *file = fopen(address_path(folder).text, "re");
    if (!file)
        return false;
    ws_address_text_t noted;
    ws_error_t ignored;
    const bool ok = fscanf(file, ADDRESS_HEADER "%*[\r\n]%263s", noted.text) == 1 &&
                    ws_address_parse(address, noted.text, false, &ignored);
    fclose(file);
    return ok;
}
