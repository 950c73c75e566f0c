#include "solver/warnings.h"

/* Shares of the incident peak. A run that is wrong by 0.1 must warn, and one that is right to 1e-3
 * must not; the first figure leaves the estimate room on both sides. */
#define WARNING_LEVEL 0.05
#define EARLY_LEVEL 1e-3

static cq_status warn_here(cq_run *run, cq_error *error) {
    const cq_problem *problem = run->problem;
    const cq_profile *profile = &run->profile;
    cq_error note;
    for (size_t i = 0; i < cq_min(problem->warning_count, CQ_MOST_WARNINGS / 2); i++) {
        CQ_TRY(cq_run_warn(run, problem->warnings[i], error));
    }
    if (profile->early_peak > EARLY_LEVEL) {
        cq_error_set(&note,
                     "the incident wave is already on the obstacle at t = 0 (%.2g of its peak), so "
                     "the field does not start from rest; increase the wave's delay, or move its "
                     "center away",
                     profile->early_peak);
        CQ_TRY(cq_run_warn(run, note.message, error));
    }
    const double wavelength = 2 * M_PI * problem->scene.wave_speed / profile->typical_frequency;
    if (!profile->silent && run->system.space->panel_size > 0.6 * wavelength) {
        cq_error_set(
            &note,
            "the mesh is too coarse for the signal: panels are up to %.3g long and the "
            "wavelength is %.3g; increase space.panels, or if the units differ (millimetres "
            "taken for metres?) set the obstacle's scale",
            run->system.space->panel_size, wavelength);
        CQ_TRY(cq_run_warn(run, note.message, error));
    }
    return CQWAVE_OK;
}

cq_status cq_warn_early(cq_run *run, cq_error *error) {
    return cq_agree(run->comm, warn_here(run, error), error);
}

/* They are far apart for the wavelength, or for their distance from the boundary. */
static bool sources_are_sparse(const cq_run *run) {
    const cq_scene *scene = &run->problem->scene;
    const cq_space *space = run->system.space;
    const double share = cq_scene_measure(scene) / (double)space->unknown_count;
    const double spacing = scene->dimension == 2 ? share : sqrt(share);
    return spacing * run->profile.typical_frequency > scene->wave_speed ||
           spacing > 1.5 * space->source_gap;
}

static const char *misfit_cause(const cq_run *run, double field_size) {
    const cq_time_settings *time = &run->problem->time;
    const bool mfs = run->problem->method == CQ_MFS;
    const bool grown = field_size > 4 * run->profile.peak;
    if (time->marching && grown) {
        return "marching is unstable here; set time.algorithm = decoupled";
    }
    if (isinf(run->survey.base.band) && run->profile.roughness > 1e-3) {
        return "the signal starts abruptly, or has a kink, and the boundary condition is missed at "
               "its high frequencies; make the signal smooth, or increase time.steps and the sizes "
               "in [space]";
    }
    if (cq_is_shifted(time) && (mfs ? !sources_are_sparse(run) : grown)) {
        return time->all_frequencies
                   ? "the modified scheme's blow-up has set in; increase time.steps, or set "
                     "time.frequencies = needed or time.modified = false"
                   : "the modified scheme's blow-up has set in; increase time.steps, or set "
                     "time.modified = false, or with MFS move space.source_radius towards 1";
    }
    if (!mfs) {
        return "there are too few panels for the signal; increase space.panels";
    }
    return sources_are_sparse(run)
               ? "there are too few sources to meet the boundary condition; increase "
                 "space.sources and space.points"
               : "the sources miss the boundary condition: too few, or too deep; increase "
                 "space.sources and space.points, or move space.source_radius towards 1";
}

static const char *dispersion_cause(const cq_time_settings *time) {
    return time->modified ? "dispersion in the time scheme distorts the wave; increase time.steps, "
                            "or set time.scheme = spectral"
                          : "dispersion in the time scheme distorts the wave; increase time.steps, "
                            "or set time.modified = true";
}

static const char *sampling_cause(const cq_run *run) {
    if (run->problem->time.all_frequencies && run->profile.unresolved < WARNING_LEVEL / 10) {
        return "the data are cut off at the ends of the time window; set time.frequencies = needed";
    }
    return "the time grid is too coarse for the signal, or the signal starts abruptly; increase "
           "time.steps, or make the signal smooth";
}

static cq_status warn_of_sizes(cq_run *run, cq_error_parts parts, cq_error *error) {
    const double peak = run->profile.peak;
    const double reached = cq_error_sum(parts) / peak;
    const bool spectral = run->problem->time.scheme == CQ_SPECTRAL;
    /* The estimate is a few times the error. Beside any other scheme's misfit, that of the sizes
     * cannot be told in the result. */
    const bool missed = spectral ? reached > 5 * run->size_target : run->size_target_missed;
    if (run->size_target == 0 || !missed) {
        return CQWAVE_OK;
    }
    cq_error note;
    cq_error_set(&note,
                 "the chosen sizes reached about %.1e of the incident peak, not the %.1e aimed at; "
                 "loosen time.tolerance, or set %s",
                 reached, run->size_target,
                 run->problem->method == CQ_MFS ? "space.sources and space.source_radius"
                                                : "space.panels");
    return cq_run_warn(run, note.message, error);
}

/* Near a source the incident peak differs from place to place. Users see the one at their probes,
 * so within bounds that is the one that counts. */
static double judged_peak(const cq_run *run) {
    const size_t count = run->result.probes.count * (run->problem->time.steps + 1);
    double seen = 0;
    for (size_t i = 0; i < count; i++) {
        seen = fmax(seen, fabs(run->result.incident[i]));
    }
    MPI_Allreduce(MPI_IN_PLACE, &seen, 1, MPI_DOUBLE, MPI_MAX, run->comm);
    const double on_boundary = run->profile.peak;
    return seen > 0 ? cq_clamp(seen, on_boundary / 5, 2 * on_boundary) : on_boundary;
}

cq_status cq_warn_of_errors(cq_run *run, cq_error_parts parts, double field_size, cq_error *error) {
    const double peak = judged_peak(run);
    if (run->profile.silent) {
        return CQWAVE_OK;
    }
    const double total = cq_error_sum(parts);
    if (total <= WARNING_LEVEL * peak) {
        return warn_of_sizes(run, parts, error);
    }
    const struct {
        double size;
        const char *cause;
    } causes[] = {
        {parts.sampling, sampling_cause(run)},
        {parts.dispersion, dispersion_cause(&run->problem->time)},
        {parts.space, misfit_cause(run, field_size)},
    };
    for (size_t i = 0; i < CQ_COUNT_OF(causes); i++) {
        if (causes[i].size > total / 4 || causes[i].size > fmax(WARNING_LEVEL * peak, total / 20)) {
            cq_error note;
            cq_error_set(&note, "the result may be wrong by %.2g of the incident peak: %s",
                         total / peak, causes[i].cause);
            CQ_TRY(cq_run_warn(run, note.message, error));
        }
    }
    return CQWAVE_OK;
}
