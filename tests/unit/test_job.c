/* Which of a caller's callbacks hears of what. */
#include "check.h"

#include "run/job.h"

static void count_solves(cqwave_phase phase, size_t done, size_t total, void *context) {
    *(size_t *)context += done;
}

static void count_trials(size_t done, size_t total, void *context) {
    *(size_t *)context += done;
}

static void trials_reach_their_own_callback_alone(void **state) {
    size_t solves = 0;
    size_t trials = 0;
    cq_job job = {.options = {.progress = count_solves, .context = &solves}};
    job.trying = true;
    cq_job_progress(&job, CQWAVE_PHASE_SOLVE, 1, 9);
    job.trial_watcher = (cq_trial_watcher){count_trials, &trials};
    cq_job_progress(&job, CQWAVE_PHASE_SOLVE, 2, 9);
    job.trying = false;
    cq_job_progress(&job, CQWAVE_PHASE_SOLVE, 4, 9);
    job.rank = 1;
    cq_job_progress(&job, CQWAVE_PHASE_SOLVE, 8, 9);
    assert_true(trials == 2 && solves == 4);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(trials_reach_their_own_callback_alone)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
