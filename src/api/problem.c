#include "api/problem.h"

#include <stdlib.h>
#include <string.h>

#include "deck/syntax.h"
#include "text/text.h"

const char *cqwave_version(void) {
    return CQ_VERSION;
}

cqwave_status cqwave_problem_create(cqwave_problem **problem, cqwave_error *error) {
    *problem = calloc(1, sizeof **problem);
    if (!*problem) {
        return CQ_FAILURE(error, "out of memory");
    }
    const cq_status status = cq_settings_create(&(*problem)->pool, &(*problem)->settings, error);
    if (status != CQWAVE_OK) {
        cqwave_problem_destroy(*problem);
        *problem = NULL;
    }
    return status;
}

void cqwave_problem_destroy(cqwave_problem *problem) {
    if (problem) {
        cq_pool_release(&problem->pool);
        free(problem);
    }
}

cqwave_status cqwave_problem_read(cqwave_problem *problem, const char *path, cqwave_error *error) {
    return cq_settings_read(problem->settings, path, error);
}

cqwave_status cqwave_problem_parse(cqwave_problem *problem, const char *text, cqwave_error *error) {
    char *decoded;
    CQ_TRY(cq_text_decode(&problem->pool, text, strlen(text), &decoded, error));
    return cq_settings_parse(problem->settings, "deck text", decoded, error);
}

cqwave_status cqwave_problem_set(cqwave_problem *problem, const char *assignment,
                                 cqwave_error *error) {
    return cq_settings_override(problem->settings, assignment, error);
}

void cqwave_problem_set_boundary_data(cqwave_problem *problem, cqwave_boundary_data *data,
                                      void *context) {
    problem->own_data = (cq_own_data){data, context};
}

void cqwave_problem_set_trial_progress(cqwave_problem *problem, cqwave_trial_progress *progress,
                                       void *context) {
    problem->trial_watcher = (cq_trial_watcher){progress, context};
}

bool cqwave_problem_gives_steps(const cqwave_problem *problem) {
    return cq_settings_give(problem->settings, CQ_SECTION_TIME, "steps");
}
