#include "solver/residual.h"

#include "kernel/points.h"
#include "parallel/scatter.h"

enum { NEAREST_WITNESSES = 12 };

static void add_witness(cq_witnesses *witnesses, cq_vec point, double clearance) {
    witnesses->points[witnesses->count] = point;
    witnesses->clearances[witnesses->count++] = clearance;
}

static void choose_among_probes(const cq_problem *problem, cq_witnesses *witnesses) {
    const size_t count = problem->probe_count;
    const bool all = count <= CQ_MOST_WITNESSES;
    const size_t spread = all ? count : CQ_MOST_WITNESSES - NEAREST_WITNESSES;
    for (size_t i = 0; i < spread; i++) {
        const cq_vec probe = problem->probes[i * count / spread];
        add_witness(witnesses, probe, cq_scene_clearance(&problem->scene, probe, NULL));
    }
    /* Each of the rest is the nearest to a boundary of one run of probes. */
    for (size_t part = 0; !all && part < NEAREST_WITNESSES; part++) {
        add_witness(witnesses, problem->probes[0], INFINITY);
        const size_t end = (part + 1) * count / NEAREST_WITNESSES;
        for (size_t i = part * count / NEAREST_WITNESSES; i < end; i++) {
            const double clearance = cq_scene_clearance(&problem->scene, problem->probes[i], NULL);
            if (clearance < witnesses->clearances[witnesses->count - 1]) {
                witnesses->count--;
                add_witness(witnesses, problem->probes[i], clearance);
            }
        }
    }
}

static void choose_off_boundary(const cq_run *run, cq_witnesses *witnesses) {
    const cq_scene *scene = &run->problem->scene;
    const double offset = 0.05 * cq_box_diagonal(scene->bounds);
    for (size_t i = 0; i < NEAREST_WITNESSES; i++) {
        const cq_boundary_node node =
            run->survey.nodes[i * run->survey.node_count / NEAREST_WITNESSES];
        add_witness(witnesses, node.point, 0);
        for (int side = -1; side <= 1; side += 2) {
            const cq_vec point = cq_add(node.point, cq_scale(side * offset, node.normal));
            const double clearance = cq_scene_clearance(scene, point, NULL);
            if (clearance > witnesses->clearances[witnesses->count - 1]) {
                witnesses->count--;
                add_witness(witnesses, point, clearance);
            }
        }
    }
}

void cq_choose_witnesses(const cq_run *run, cq_witnesses *witnesses) {
    witnesses->count = 0;
    if (run->problem->probe_count > 0) {
        choose_among_probes(run->problem, witnesses);
    } else {
        choose_off_boundary(run, witnesses);
    }
}

static double spacing_at(const cq_run *run, const cq_check *check) {
    return run->problem->scene.dimension == 2 ? check->measure : sqrt(check->measure);
}

double cq_ripple_share(const cq_run *run, const cq_check *check, cq_vec point) {
    const double spacings = cq_distance(check->trace.point, point) / spacing_at(run, check);
    return fmin(1.5, 4 * exp(-M_PI * spacings));
}

double cq_radiation_margin(const cq_run *run) {
    const cq_problem *problem = run->problem;
    const double crossings = (problem->time.final - run->profile.loud_from) *
                             problem->scene.wave_speed / cq_box_diagonal(problem->scene.bounds);
    /* Modified Radau stages add noise at all frequencies, of which the misfit shows only part. */
    const bool noisy =
        cq_is_shifted(&problem->time) && cq_scheme_stage_count(problem->time.scheme) > 1;
    return (noisy ? 5 : 2) * (problem->scene.interior ? sqrt(1 + fmax(crossings, 0)) : 1);
}

double cq_flattening_error(const cq_run *run, const cq_space *space) {
    const cq_scene *scene = &run->problem->scene;
    if (!space->panels || scene->dimension == 2) {
        return 0;
    }
    double volume = 0;
    double area = 0;
    for (size_t i = 0; i < space->check_count; i += space->check_count / 1000 + 1) {
        const cq_check *check = &space->checks[i];
        volume += check->measure * fabs(cq_scene_clearance(scene, check->trace.point, NULL));
        area += check->measure;
    }
    const double wavenumber = run->profile.typical_frequency / scene->wave_speed;
    return volume / area * (wavenumber + 2 / cq_box_diagonal(scene->bounds));
}

typedef struct radiator {
    cq_points checks;
    cq_complex *values, *strengths;
    double spacings[CQ_MOST_WITNESSES]; /* of the checks nearest to each witness */
} radiator;

static cq_status prepare(cq_pool *pool, const cq_run *run, const cq_system *system,
                         const cq_witnesses *witnesses, cq_residuals *residuals, radiator *wall,
                         cq_error *error) {
    const cq_space *space = system->space;
    CQ_TRY(cq_spectra_create(pool, &system->deal, space->check_count, &residuals->misfits, error));
    CQ_TRY(cq_spectra_create(pool, &system->deal, witnesses->count, &residuals->fields, error));
    CQ_TRY(cq_spectra_create(pool, &system->deal, witnesses->count, &residuals->radiated, error));
    CQ_TRY(cq_points_gather(pool, space->check_count, &space->checks->trace.point, sizeof(cq_check),
                            &wall->checks, error));
    CQ_ALLOCATE(pool, wall->values, space->check_count, error);
    CQ_ALLOCATE(pool, wall->strengths, space->check_count, error);
    for (size_t w = 0; w < witnesses->count; w++) {
        double nearest = INFINITY;
        for (size_t i = 0; i < space->check_count; i++) {
            const double distance = cq_distance(space->checks[i].trace.point, witnesses->points[w]);
            if (distance < nearest) {
                nearest = distance;
                wall->spacings[w] = spacing_at(run, &space->checks[i]);
            }
        }
    }
    return CQWAVE_OK;
}

static cq_complex radiate(const cq_run *run, const cq_space *space, const radiator *wall,
                          const cq_complex *misfits, const cq_witnesses *witnesses, size_t w) {
    const cq_scene *scene = &run->problem->scene;
    const cq_complex wavenumber = cq_kernel_wavenumber(run->kernel);
    const cq_complex kappa = wavenumber + 2 / cq_box_diagonal(scene->bounds) +
                             1 / fmax(witnesses->clearances[w], 2 * wall->spacings[w]);
    for (size_t i = 0; i < space->check_count; i++) {
        const cq_trace *trace = &space->checks[i].trace;
        wall->strengths[i] = space->checks[i].measure * misfits[i];
        if (trace->value != 1) { /* the misfit is in a derivative */
            wall->strengths[i] /=
                trace->rate * scene->wave_speed * wavenumber - cq_norm(trace->gradient) * kappa;
        }
    }
    return 2 * kappa *
           cq_points_field(run->kernel, space->check_count, wall->checks, wall->strengths,
                           witnesses->points[w], wall->spacings[w] / 4);
}

static cq_status evaluate(cq_run *run, const cq_system *system, const cq_witnesses *witnesses,
                          const radiator *wall, const cq_residuals *residuals, cq_error *error) {
    cq_space *space = system->space;
    for (size_t slot = 0; slot < system->deal.own_count; slot++) {
        const size_t solve = system->deal.own_solves[slot];
        const cq_complex *density = system->densities + slot * space->unknown_count;
        cq_complex *misfits = cq_spectra_slot(&residuals->misfits, slot);
        CQ_TRY(cq_run_go_on(run, error));
        cq_tune(run, system, solve);
        CQ_TRY(space->operations->field(space, run->kernel, density, witnesses->count,
                                        witnesses->points,
                                        cq_spectra_slot(&residuals->fields, slot), error));
        CQ_TRY(space->operations->check(space, run->kernel, density, wall->values, error));
        for (size_t i = 0; i < space->check_count; i++) {
            misfits[i] -= wall->values[i];
        }
        cq_kernel_tune(run->kernel, cq_plan_frequency(&system->plan, solve), 0);
        for (size_t w = 0; w < witnesses->count; w++) {
            cq_spectra_slot(&residuals->radiated, slot)[w] =
                radiate(run, space, wall, misfits, witnesses, w);
        }
    }
    return CQWAVE_OK;
}

cq_status cq_find_residuals(cq_pool *pool, cq_run *run, const cq_system *system,
                            const cq_witnesses *witnesses, cq_residuals *residuals,
                            cq_error *error) {
    radiator wall = {0};
    const bool is_trial = system != &run->system;
    CQ_TRY(
        cq_agree(run->comm, prepare(pool, run, system, witnesses, residuals, &wall, error), error));
    const cq_trace_sampler checks = cq_check_sampler(run->data, system->space);
    CQ_TRY(cq_scatter_spectra(&system->deal, run->problem->transform_ranks, &system->plan,
                              &checks.base, residuals->misfits.by_solve, error));
    cq_run_lap(run, is_trial ? CQWAVE_PHASE_PLAN : CQWAVE_PHASE_TRANSFORM);
    return cq_agree(run->comm, evaluate(run, system, witnesses, &wall, residuals, error), error);
}
