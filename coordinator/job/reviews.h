// Runs the reviews of a job's groups (sweep/groups/member.h): it waits until all members of a group
// are at their goals, reads their results, and passes the decisions on to their folds. A review may
// call the model, so that of a plug-in runs on a thread of its own.
#pragma once

#include "coordinator/job/job.h"

typedef struct ws_reviews ws_reviews_t;

// Creates the reviews of a job that starts to load, with the first of each group due.
ws_reviews_t *ws_reviews_new(ws_job_t *job);

// Destroys them. It waits for a plug-in that has not answered, for a second at the most.
void ws_reviews_destroy(ws_reviews_t *reviews);

// Notes that a member has reached its goal.
void ws_reviews_note_goal(ws_reviews_t *reviews, size_t position);

// Notes that any point has ended.
void ws_reviews_note_end(ws_reviews_t *reviews, size_t position);

// Returns whether a group waits to be looked at.
bool ws_reviews_are_due(const ws_reviews_t *reviews);

// Looks at the group that has waited longest, and reviews it if it is ready. Returns false if that
// must wait for the storage or for a plug-in.
bool ws_reviews_advance(ws_reviews_t *reviews);
