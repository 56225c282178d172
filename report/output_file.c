#include "report/output_file.h"

#include "common/text.h"

bool ws_check_report_path(const char *path, ws_error_t *error) {
    return (ws_text_ends_with(path, ".html") || ws_text_ends_with(path, ".htm") ||
            ws_fail(error, "%.300s: a report's name ends in .html", path)) &&
           ws_file_can_be_replaced(path, error);
}
