#include "methods/graded_sizes.h"

#include "hp/refinement.h"
#include "methods/galerkin_cost.h"
#include "methods/galerkin_sizes.h"

/* What the first panels are modelled for. Trials only refine, so they must start coarse; but every
 * wall should be fit for a picture, and for a trial to judge. */
#define FIRST_ERROR 1e-3
#define FINEST_UNTRIED 1e-6

#define AIM 0.3 /* of the target, since new panels add their own errors */

/* A trial that does not halve the least error so far is a stall. */
enum { MOST_TRIALS = 40, MOST_STALLS = 4 };
#define PROGRESS 0.5
#define NARROW_MISS 3.0 /* trials overstate the error by more */

/* Fewer functions than this cost too little for the lowest order to be worth trying. */
#define MANY_FUNCTIONS 1000
#define FEW_PER_PANEL 3

typedef struct pursuit {
    const cq_size_search *search;
    cq_refiner refiner;
    double most; /* functions */
    cq_graded_panels panels;
    double error;
    cq_panel_blame *blames;
} pursuit;

static cq_space_sizes sizes_of(cq_graded_panels panels) {
    return (cq_space_sizes){.panels = panels.count, .high_order = panels};
}

static cq_status try_out(cq_pool *pool, pursuit *self, cq_error *error) {
    CQ_ALLOCATE(pool, self->blames, self->panels.count, error);
    return self->search->panel_trial(self->search->context, sizes_of(self->panels), &self->error,
                                     self->blames, error);
}

/* As far towards the target as is affordable. `*moved` is false if nothing is. */
static cq_status refine(cq_pool *pool, pursuit *self, bool *moved, cq_error *error) {
    const size_t functions = cq_function_count(self->panels);
    cq_graded_panels finer = self->panels;
    *moved = false;
    double share = AIM * self->search->target / self->error;
    while (share < PROGRESS && !*moved) {
        CQ_TRY(cq_refine_panels(pool, &self->refiner, self->panels, self->blames, share, &finer,
                                error));
        *moved = (double)cq_function_count(finer) <= self->most;
        share = sqrt(share);
    }
    *moved &= cq_function_count(finer) > functions;
    self->panels = *moved ? finer : self->panels;
    return CQWAVE_OK;
}

static cq_status pursue(cq_pool *pool, pursuit *self, cq_size_choice *choice, cq_error *error) {
    const cq_size_search *search = self->search;
    const double good = fmax(search->target, search->rounding);
    choice->expected = INFINITY;
    bool moved = true;
    for (int trials = 0, stalls = 0; moved && trials < MOST_TRIALS; trials++) {
        CQ_TRY(try_out(pool, self, error));
        const bool gains = self->error < PROGRESS * choice->expected || self->error <= good;
        stalls = gains ? 0 : stalls + 1;
        if (gains) {
            choice->sizes = sizes_of(self->panels);
            choice->expected = self->error;
        }
        if (self->error <= good || stalls == (search->aliased ? 1 : MOST_STALLS)) {
            break;
        }
        CQ_TRY(refine(pool, self, &moved, error));
    }
    choice->missed = choice->expected > NARROW_MISS * search->target;
    return CQWAVE_OK;
}

/* Constants on an outline's own sides may do, where panels of degree 1 would be twice as many. */
static cq_status try_lowest_order(const pursuit *self, cq_size_choice *choice, bool *serves,
                                  cq_error *error) {
    const size_t functions = cq_function_count(self->panels);
    *serves = false;
    if (self->search->problem->sizes.order_given || functions < MANY_FUNCTIONS ||
        functions > FEW_PER_PANEL * self->refiner.sides.count) {
        return CQWAVE_OK;
    }
    *choice = (cq_size_choice){{.panels = self->panels.count}, .target = self->search->target};
    CQ_TRY(self->search->trial
               ? self->search->trial(self->search->context, choice->sizes, &choice->expected, error)
               : CQWAVE_OK);
    choice->missed = choice->expected > NARROW_MISS * self->search->target;
    *serves = choice->expected <= self->search->target || (double)functions > self->most;
    return CQWAVE_OK;
}

static cq_status search_panels(cq_pool *pool, const cq_size_search *search, cq_size_choice *choice,
                               cq_error *error) {
    const cq_problem *problem = search->problem;
    pursuit self = {search, .most = cq_galerkin_most_functions(search)};
    self.refiner = (cq_refiner){
        problem, .frequency = search->typical_frequency,
        .tail_frequency = search->trial ? search->tail_wavenumber * problem->scene.wave_speed : 0,
        .target = search->target > 0 ? search->target : problem->time.tolerance};
    CQ_TRY(cq_refiner_complete(pool, &self.refiner, error));
    if (problem->sizes.panels > 0) {
        CQ_TRY(cq_counted_panels(pool, &self.refiner, &self.panels, error));
        *choice = (cq_size_choice){.sizes = sizes_of(self.panels)};
        return CQWAVE_OK;
    }
    const double radians = cq_scene_measure(&problem->scene) *
                           fmax(search->typical_frequency, self.refiner.tail_frequency / 2) /
                           cq_scene_slowest_speed(&problem->scene);
    CQ_TRY(cq_check_resolvable(problem, "panels", radians, self.most, error));
    const double first =
        search->trial ? FIRST_ERROR : cq_clamp(search->target, FINEST_UNTRIED, FIRST_ERROR);
    CQ_TRY(cq_first_panels(pool, &self.refiner, first, &self.panels, error));
    bool lowest_serves;
    CQ_TRY(try_lowest_order(&self, choice, &lowest_serves, error));
    if (!lowest_serves) {
        *choice = (cq_size_choice){sizes_of(self.panels), .target = search->target};
        CQ_TRY(search->trial ? pursue(pool, &self, choice, error) : CQWAVE_OK);
    }
    cq_galerkin_accept_if_unasked(problem, choice);
    return CQWAVE_OK;
}

/* A caller's data may jump anywhere, and then many short panels do better. */
static cq_status fall_back(const cq_size_search *search, cq_size_choice *choice, cq_error *error) {
    cq_size_choice lowest;
    CQ_TRY(cq_galerkin_choose_sizes(search, &lowest, error));
    *choice = lowest.expected < choice->expected ? lowest : *choice;
    return CQWAVE_OK;
}

cq_status cq_choose_graded_panels(const cq_size_search *search, cq_size_choice *choice,
                                  cq_error *error) {
    CQ_SCRATCH(scratch);
    CQ_TRY(search_panels(&scratch, search, choice, error));
    if (choice->missed && search->problem->own_data.function &&
        !search->problem->sizes.order_given) {
        CQ_TRY(fall_back(search, choice, error));
    }
    if (choice->sizes.high_order.count > 0) {
        CQ_KEEP(search->pool, choice->sizes.high_order.items, choice->sizes.high_order.count,
                error);
    }
    return CQWAVE_OK;
}
