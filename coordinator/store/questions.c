#include "coordinator/store/questions.h"

#include "common/text.h"
#include "waveform/runtime/estimates.h"

#include <math.h>
#include <stdlib.h>

void ws_question_bind(ws_binder_t *row, const ws_sweep_point_t *entry) {
    const ws_question_t *question = entry->question;
    const ws_model_t *model = entry->point->model;
    const bool has_targets = question && question->target_count > 0;
    char targets[WS_MAX_TARGETS * sizeof(ws_number_text_t)] = "";
    for (size_t i = 0; has_targets && i < question->target_count; i++)
        ws_text_append(targets, sizeof targets, "%s%s", i ? " " : "",
                       ws_format_real(question->targets[i]).text);
    ws_bind_text(row, "_axis", question ? model->params[question->axis].name : NULL);
    const size_t figure = has_targets ? question->figure : entry->rule.precise_figures[0];
    ws_bind_text(row, "_figure",
                 has_targets || entry->rule.precise_count > 0 ? ws_estimate_name(model, figure).text
                                                              : NULL);
    ws_bind_text(row, "_targets", has_targets ? targets : NULL);
    ws_bind_real(row, "_tolerance",
                 has_targets && question->is_automatic ? question->tolerance : NAN);
    ws_bind_text(row, "_axis_scale", question && question->is_logarithmic ? "log" : NULL);
}

ws_stored_question_t ws_question_read(ws_database_t *database, sqlite3_int64 sweep_id,
                                      sqlite3_int64 position) {
    enum { AXIS, FIGURE, TARGETS, TOLERANCE, AXIS_SCALE };
    ws_stored_question_t question = {.tolerance = NAN};
    if (ws_database_format(database) < WS_FORMAT_WITH_QUESTIONS)
        return question;
    sqlite3_stmt *read = ws_database_prepare(
        database,
        "SELECT " WS_QUESTION_COLUMNS " FROM outcomes WHERE sweep_id = %lld AND position = %lld",
        sweep_id, position);
    if (ws_database_step(database, read)) {
        snprintf(question.axis, sizeof question.axis, "%s", ws_database_text(read, AXIS));
        snprintf(question.figure, sizeof question.figure, "%s", ws_database_text(read, FIGURE));
        if (sqlite3_column_type(read, TOLERANCE) != SQLITE_NULL)
            question.tolerance = sqlite3_column_double(read, TOLERANCE);
        question.is_logarithmic = *ws_database_text(read, AXIS_SCALE) != 0;
        char *end = NULL;
        for (const char *rest = ws_database_text(read, TARGETS);
             question.target_count < WS_MAX_TARGETS; rest = end) {
            question.targets[question.target_count] = strtod(rest, &end);
            if (end == rest)
                break;
            question.target_count++;
        }
    }
    sqlite3_finalize(read);
    return question;
}
