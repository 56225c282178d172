#include "worker/update/installer.h"

#include "common/memory.h"
#include "common/os/descriptors.h"
#include "common/os/file.h"
#include "common/os/file_steps.h"

#include <errno.h>
#include <stdlib.h>

const ws_disk_t ws_real_disk = {ws_file_read_whole, ws_file_write_new, ws_file_sync,
                                ws_file_rename,     ws_file_sync_name, ws_file_remove};

struct ws_installer {
    const ws_disk_t *disk;
    ws_program_path_t installed, staged, record_path, record_draft, lock_path;
    int lock; // a descriptor, or -1
    // Of the staged program.
    ws_release_t release;
    ws_trial_record_t record;
};

ws_installer_t *ws_installer_new(const char *installed, const ws_disk_t *disk) {
    ws_installer_t *installer = ws_alloc(1, sizeof *installer);
    installer->disk = disk;
    installer->lock = -1;
    snprintf(installer->installed.text, sizeof installer->installed.text, "%s", installed);
    installer->staged = ws_program_companion(installed, "trial", true);
    installer->record_path = ws_program_companion(installed, "trials", false);
    installer->record_draft = ws_program_companion(installed, "trials.tmp", false);
    installer->lock_path = ws_program_companion(installed, "lock", false);
    return installer;
}

static void unlock(ws_installer_t *installer) {
    ws_descriptor_close(&installer->lock);
}

void ws_installer_destroy(ws_installer_t *installer) {
    if (installer)
        unlock(installer);
    free(installer);
}

static bool fail_to_write(const ws_installer_t *installer, ws_error_t *error) {
    return ws_fail(error, "cannot update: %s, in the folder of %s", strerror(errno),
                   installer->installed.text);
}

typedef enum { LOCKED, BUSY, UNWRITABLE } lock_outcome_t;

static lock_outcome_t lock(ws_installer_t *installer, ws_error_t *error) {
    installer->lock = ws_file_open_to_write(installer->lock_path.text);
    if (installer->lock < 0) {
        fail_to_write(installer, error);
        return UNWRITABLE;
    }
    if (ws_file_lock_byte(installer->lock, 0) != WS_LOCK_BUSY)
        return LOCKED;
    unlock(installer);
    ws_error_set(error, NULL, "waiting for another worker that updates %s",
                 installer->installed.text);
    return BUSY;
}

static void remove_drafts(const ws_installer_t *installer) {
    installer->disk->remove(installer->staged.text);
    installer->disk->remove(installer->record_draft.text);
}

bool ws_installer_tidy(ws_installer_t *installer, ws_error_t *error) {
    const lock_outcome_t outcome = lock(installer, error);
    if (outcome == LOCKED) {
        remove_drafts(installer);
        ws_program_remove_superseded(installer->installed.text);
    }
    unlock(installer);
    return outcome != UNWRITABLE;
}

static void describe_record(const ws_installer_t *installer, ws_error_t *note) {
    ws_error_set(note, NULL, "went back from %s%s: %s", installer->release.version,
                 installer->record.retry_s < 0 ? "" : " for now", installer->record.reason);
}

// Holds the lock if it succeeds.
static bool begin(ws_installer_t *installer, const ws_release_t *release, int64_t now_s,
                  ws_error_t *error) {
    if (lock(installer, error) != LOCKED)
        return false;
    ws_buffer_t text = {0};
    installer->disk->read_whole(installer->record_path.text, WS_MAX_TRIAL_RECORD_BYTES, &text);
    installer->release = *release;
    installer->record = ws_trial_record_parse(ws_reader_of(&text), release);
    ws_buffer_clear(&text);
    if (ws_trial_record_allows(&installer->record, now_s))
        return true;
    describe_record(installer, error);
    unlock(installer);
    return false;
}

bool ws_installer_is_ready_for(ws_installer_t *installer, const ws_release_t *release,
                               int64_t now_s, ws_error_t *error) {
    const bool ok = begin(installer, release, now_s, error);
    unlock(installer);
    return ok;
}

static bool write_record(const ws_installer_t *installer) {
    const ws_disk_t *disk = installer->disk;
    const ws_trial_record_text_t lines = ws_trial_record_format(&installer->record);
    const char *draft = installer->record_draft.text, *path = installer->record_path.text;
    return disk->write_new(draft, (ws_reader_t){(const uint8_t *)lines.text, strlen(lines.text)},
                           false) &&
           disk->sync(draft) && disk->rename(draft, path) && disk->sync_name(path);
}

// Another worker, or a person, may have replaced the file since this process started.
static bool check_installed_version(const ws_installer_t *installer, ws_error_t *error) {
    ws_buffer_t program = {0};
    ws_stamp_t stamp;
    const bool is_newer =
        installer->disk->read_whole(installer->installed.text, WS_MAX_PROGRAM_BYTES, &program) &&
        ws_stamp_find(ws_reader_of(&program), &stamp, error) &&
        ws_version_compare(stamp.version, installer->release.version) > 0;
    ws_buffer_clear(&program);
    return !is_newer ||
           ws_fail(error, "refused an update: its file has the newer version %s by now",
                   stamp.version);
}

bool ws_installer_stage(ws_installer_t *installer, const ws_release_t *release, ws_reader_t program,
                        int64_t now_s, ws_error_t *error) {
    if (!begin(installer, release, now_s, error))
        return false;
    installer->record.trials++;
    ws_trial_record_fail(&installer->record, WS_BLAME_CIRCUMSTANCES, "its trial was cut short",
                         now_s);
    const char *staged = installer->staged.text;
    if (check_installed_version(installer, error) &&
        ((installer->disk->write_new(staged, program, true) && installer->disk->sync(staged) &&
          write_record(installer)) ||
         fail_to_write(installer, error)))
        return true;
    remove_drafts(installer);
    unlock(installer);
    return false;
}

const char *ws_installer_staged_path(const ws_installer_t *installer) {
    return installer->staged.text;
}

static bool holds_release(const ws_installer_t *installer, const char *path) {
    ws_buffer_t program = {0};
    ws_error_t ignored;
    const bool ok = installer->disk->read_whole(path, WS_MAX_PROGRAM_BYTES, &program) &&
                    ws_release_check_program(&installer->release, ws_reader_of(&program), &ignored);
    ws_buffer_clear(&program);
    return ok;
}

bool ws_installer_commit(ws_installer_t *installer, ws_error_t *error) {
    const ws_disk_t *disk = installer->disk;
    const ws_program_path_t successor =
        ws_program_successor(installer->installed.text, installer->release.version);
    // Another worker may have put it there already, and on Windows it then cannot be replaced.
    if (!holds_release(installer, successor.text)) {
        if (!check_installed_version(installer, error))
            return false;
        if (!holds_release(installer, installer->staged.text))
            return ws_fail(error, "its file was changed or removed during the trial");
        if (!disk->rename(installer->staged.text, successor.text))
            return ws_fail(error, "it cannot be put in place: %s", strerror(errno));
    }
    // If this fails, a power cut may bring the old program back, and that updates itself again.
    if (disk->sync_name(successor.text))
        disk->remove(installer->record_path.text);
    remove_drafts(installer);
    unlock(installer);
    return true;
}

void ws_installer_abandon(ws_installer_t *installer, ws_blame_t blame, int64_t now_s,
                          ws_error_t *reason) {
    ws_trial_record_fail(&installer->record, blame, reason->text, now_s);
    installer->disk->remove(installer->staged.text); // first, to make room on a full disk
    if (!write_record(installer))                    // the one of ws_installer_stage then stays
        remove_drafts(installer);
    describe_record(installer, reason);
    unlock(installer);
}
