/* From a problem to its discretisation. Rank 0 decides whatever rests on rounding, and tells the
 * others. */
#pragma once

#include "run/job.h"

cq_status cq_survey_data(cq_pool *pool, const cq_job *job, const cq_problem *problem,
                         const cq_excitation **excitation, cq_error *error);

/* What an earlier run chose. Only rank 0 needs the layout's lists. */
typedef struct cq_earlier_choice {
    cq_density_layout layout;
    cq_space_sizes sizes;
    const char *path; /* of its result, for messages */
} cq_earlier_choice;

/* Designs the frequency plan and chooses the sizes and the solver that are left open, or else
 * follows `earlier`; then sets up the equation. */
cq_status cq_discretise(cq_pool *pool, cq_job *job, const cq_problem *problem,
                        const cq_excitation *excitation, const cq_earlier_choice *earlier,
                        cq_discretisation *discrete, cq_error *error);

/* Tells the job what its caller may ask. Neither this nor the next is collective. */
void cq_report_choice(cq_job *job, const cq_discretisation *discrete);

cqwave_sizes cq_public_sizes(const cq_discretisation *discrete, int ranks, int group_count);
