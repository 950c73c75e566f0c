/* What stands behind the public cqwave_problem. */
#pragma once

#include "cqwave.h"
#include "deck/settings.h"
#include "problem/problem.h"
#include "run/job.h"

struct cqwave_problem {
    cq_pool pool;
    cq_settings *settings;
    cq_own_data own_data;
    cq_trial_watcher trial_watcher;
};
