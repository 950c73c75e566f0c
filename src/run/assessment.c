#include "run/assessment.h"

#include "adapt/level.h"
#include "run/residuals.h"
#include "signals/samples.h"

enum { SCATTERED, INCIDENT, FIELD_COUNT };

static void find_peaks(const cq_job *job, const cq_result *result, double peaks[FIELD_COUNT]) {
    const cq_problem *problem = result->discrete->problem;
    const cq_snapshot_grid *grid = &problem->snapshots;
    const size_t length = problem->time.steps + 1;
    const size_t at_probes = result->probes.share.count * length;
    const size_t pixels = grid->time_count * result->snapshots.rows.count * grid->column_count;
    peaks[SCATTERED] =
        fmax(fmax(cq_samples_peak(at_probes, result->probes.scattered),
                  cq_samples_peak(pixels, result->snapshots.scattered)),
             cq_samples_peak(result->farfield.share.count * length, result->farfield.scattered));
    peaks[INCIDENT] = fmax(cq_samples_peak(at_probes, result->probes.incident),
                           cq_samples_peak(pixels, result->snapshots.incident));
    MPI_Allreduce(MPI_IN_PLACE, peaks, FIELD_COUNT, MPI_DOUBLE, MPI_MAX, job->comm);
}

static cq_status judge(cq_pool *pool, cq_job *job, cq_estimate estimate,
                       const double peaks[FIELD_COUNT], cq_result *result, cq_error *error) {
    const cq_discretisation *discrete = result->discrete;
    const cq_excitation *excitation = discrete->excitation;
    /* Where nothing listens, the observers off the boundary stand in. */
    const double received = fmax(peaks[SCATTERED], peaks[INCIDENT]);
    const double loudest = received > 0 ? received : fmax(excitation->levels.heard, estimate.field);
    const cq_blame_sheet sheet = cq_find_causes(discrete, estimate);
    result->verdict.reference_level = cq_reference_level(excitation->levels, loudest);
    CQ_TRY(cq_format(pool, &result->verdict.limit, error, "%s",
                     cq_estimate_total(estimate) > 0 && !excitation->profile.silent
                         ? cq_describe_cause(discrete, &sheet, sheet.chief).message
                         : "nothing, since the scattered field is zero"));
    if (excitation->arrival.silence == CQ_CLOSE_CALL) {
        CQ_TRY(cq_warn_of_no_echo(discrete, peaks[SCATTERED], &job->warnings, error));
    }
    return cq_warn_of_errors(discrete, estimate, cq_judged_level(excitation->levels, loudest),
                             &job->warnings, error);
}

cq_status cq_assess(cq_pool *pool, cq_job *job, cq_result *result, cqwave_report *report,
                    cq_error *error) {
    const cq_densities *densities = result->densities;
    const cq_excitation *excitation = result->discrete->excitation;
    cq_estimate estimate;
    double peaks[FIELD_COUNT];
    cq_job_lap(job, CQWAVE_PHASE_RECEIVERS);
    CQ_TRY(cq_estimate_error(job, densities, &estimate, error));
    report->solves_resumed = densities->deal.solve_count - densities->deal.pending_count;
    report->solves_regularised = densities->regularised_count;
    report->incident_peak = fmax(excitation->profile.peak, excitation->levels.on_wall);
    report->error_estimate = cq_estimate_total(estimate);
    report->boundary_residual = estimate.misfit;
    report->instruction_set = cq_kernel_instruction_set(result->discrete->kernel);
    find_peaks(job, result, peaks);
    return cq_agree(job->comm, judge(pool, job, estimate, peaks, result, error), error);
}
