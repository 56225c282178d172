#include "common/os/setup/installation.h"

#include "common/os/descriptors.h"
#include "common/os/file_info.h"
#include "common/os/setup/linux/home.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <stdlib.h>
#include <sys/auxv.h>
#include <sys/stat.h>
#include <unistd.h>

enum { FOLDER_MODE = 0755, PROGRAM_MODE = 0755, OPEN_FOLDERS = 4, CHUNK_BYTES = 1 << 16 };

bool ws_installation_begin(const ws_places_t *places, ws_error_t *error) {
    if (!places->is_system)
        return true;
    umask(S_IWGRP | S_IWOTH);
    return ws_user_is_administrator() || *ws_places_root() ||
           ws_fail(error, "the system service needs root; use sudo");
}

bool ws_installation_make_folder(const char *path, ws_error_t *error) {
    ws_path_t part = ws_path_format("%s/", path);
    for (char *slash = part.text; (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        if (ws_file_info(part.text).kind != WS_FOLDER && mkdir(part.text, FOLDER_MODE) != 0 &&
            (errno != EEXIST || ws_file_info(part.text).kind != WS_FOLDER))
            return ws_fail(error, "cannot make the folder %s: %s", part.text, strerror(errno));
        *slash = '/';
    }
    return true;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

bool ws_installation_remove_folder(const char *path, ws_error_t *error) {
    return !ws_file_name_is_taken(path) ||
           nftw(path, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS) == 0 ||
           ws_fail(error, "cannot remove %s: %s", path, strerror(errno));
}

void ws_installation_remove_empty_folder(const char *path) {
    rmdir(path);
}

// A chroot may lack /proc.
static int open_own_program(void) {
    const int program = ws_file_open_to_read("/proc/self/exe");
    // NOLINTNEXTLINE(performance-no-int-to-ptr): the kernel passes the address as a number
    return program >= 0 ? program : ws_file_open_to_read((const char *)getauxval(AT_EXECFN));
}

static bool copy_contents(int from, int to) {
    char chunk[CHUNK_BYTES];
    for (ssize_t count = 0; (count = read(from, chunk, sizeof chunk)) != 0;)
        for (ssize_t done = 0, written = 0; done != count; done += written)
            if (count < 0 || (written = write(to, chunk + done, (size_t)(count - done))) < 0)
                return false;
    return true;
}

static bool copy_to(int program, const char *path, ws_error_t *error) {
    const ws_path_t draft = ws_path_format("%s.copy", path);
    unlink(draft.text);
    int copy = open(draft.text, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, PROGRAM_MODE);
    bool ok = copy >= 0 && copy_contents(program, copy) && fsync(copy) == 0;
    ws_descriptor_close(&copy);
    ok = (ok && access(draft.text, X_OK) == 0 && rename(draft.text, path) == 0) ||
         ws_fail(error, "cannot put a program that runs at %s: %s", path, strerror(errno));
    unlink(draft.text);
    return ok;
}

bool ws_installation_copy_program(const char *path, ws_error_t *error) {
    int program = open_own_program();
    if (program < 0)
        return ws_fail(error, "cannot read this program's file: %s", strerror(errno));
    const bool ok = ws_file_is_same(ws_file_info_of_descriptor(program), ws_file_info(path)) ||
                    copy_to(program, path, error);
    ws_descriptor_close(&program);
    return ok;
}

static ws_path_t link_folder(const ws_places_t *places) {
    return places->is_system ? ws_path_format("%s/usr/local/bin", ws_places_root())
                             : ws_home_path(".local/bin");
}

static bool leads_to_command(const char *link, const ws_places_t *places) {
    ws_path_t target = {""};
    return readlink(link, target.text, sizeof target.text - 1) > 0 &&
           strcmp(target.text, places->command.text) == 0;
}

static bool is_on_path(const char *folder) {
    const char *path = getenv("PATH");
    return path && strstr(ws_path_format(":%s:", path).text, ws_path_format(":%s:", folder).text);
}

// A link would hide the package's program, which is kept up to date, behind a copy.
static bool has_package(void) {
    return ws_file_name_is_taken(ws_path_format("%s/usr/bin/wavesweep", ws_places_root()).text);
}

void ws_installation_add_command(const ws_places_t *places, FILE *report) {
    const ws_path_t folder = link_folder(places);
    const ws_path_t link = ws_path_format("%s/wavesweep", folder.text);
    ws_error_t ignored;
    const bool is_linked =
        leads_to_command(link.text, places) ||
        (*folder.text && !has_package() && ws_installation_make_folder(folder.text, &ignored) &&
         symlink(places->command.text, link.text) == 0);
    fprintf(report, "  command    %s\n", is_linked ? link.text : places->command.text);
    if (!is_linked)
        fputs(
            "             Type that whole path, since 'wavesweep' alone may be another program.\n",
            report);
    else if (!is_on_path(folder.text))
        fputs(
            "             Type that whole path for 'wavesweep' until its folder is on your PATH.\n"
            "             Most systems put it there at the next login.\n",
            report);
}

void ws_installation_remove_command(const ws_places_t *places) {
    const ws_path_t link = ws_path_format("%s/wavesweep", link_folder(places).text);
    if (leads_to_command(link.text, places))
        unlink(link.text);
}
