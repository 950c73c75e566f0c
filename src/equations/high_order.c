#include "equations/high_order.h"

#include "hp/basis.h"
#include "hp/data.h"
#include "hp/defect.h"
#include "hp/functions.h"
#include "hp/matrix.h"
#include "hp/potential.h"

typedef struct high_order_equation {
    cq_equation base;
    const cq_hp_space *space;
    cq_hp_data data;
    cq_defect defect;
    cq_error_solves error_solves;
} high_order_equation;

static void right_side(const cq_equation *base, cq_frequency frequency, const cq_complex *data,
                       cq_complex *rows) {
    cq_hp_right_side(&((const high_order_equation *)base)->data, frequency.s, data, rows);
}

static void on_panels(const cq_equation *base, cq_frequency frequency, const cq_complex *density,
                      cq_complex *values) {
    cq_hp_show(((const high_order_equation *)base)->space, frequency.s, density, values);
}

static void error_right_side(const cq_equation *base, cq_frequency frequency, size_t index,
                             const cq_complex *solution, cq_complex *rows) {
    const cq_defect *defect = &((const high_order_equation *)base)->defect;
    if (index == 0) {
        cq_defect_right_side(defect, frequency.s, solution, rows);
    } else {
        cq_adjoint_right_side(defect, frequency, rows);
    }
}

static cq_panel_blame blame(const cq_equation *base, cq_frequency frequency,
                            const cq_complex *density, size_t panel) {
    const high_order_equation *self = (const high_order_equation *)base;
    return cq_blame_panel(&self->defect, panel, frequency.s, density,
                          density + 2 * self->space->count);
}

static cq_status misfit(const cq_equation *base, cq_frequency frequency, const cq_complex *density,
                        const cq_complex *data, cq_complex *misfits, cq_error *error) {
    (void)data;
    const high_order_equation *self = (const high_order_equation *)base;
    const cq_defect *defect = &self->defect;
    for (size_t p = 0; p < self->space->graded.count; p++) {
        misfits[defect->watched_count + p] = cq_defect_on_panel(defect, p, density);
    }
    return base->potential->field(base->potential, frequency, cq_error_density(base, density),
                                  defect->watched_count, defect->points, misfits, error);
}

static cq_status list_residual_points(cq_pool *pool, high_order_equation *self, cq_error *error) {
    const size_t watched = self->defect.watched_count;
    const size_t count = watched + self->space->graded.count;
    cq_trace *traces;
    CQ_ALLOCATE(pool, traces, count, error);
    for (size_t i = 0; i < count; i++) {
        traces[i] =
            cq_value_at(i < watched ? self->defect.points[i]
                                    : cq_form_center(&self->space->lowest.forms[i - watched]));
    }
    self->base.residual_points = (cq_functionals){count, 1, .traces = traces};
    self->error_solves.watched_count = watched;
    self->error_solves.top_frequency = self->defect.top_frequency;
    self->error_solves.unseen_error = self->defect.end_error;
    return CQWAVE_OK;
}

static double no_data(const double point[3], double time, void *context) {
    (void)point, (void)time, (void)context;
    return 0;
}

/* Stored densities hold a caller's data, and need only the functions that those had. */
static cq_status stand_in_for_data(cq_pool *pool, const cq_problem **problem, cq_error *error) {
    cq_problem *copy;
    CQ_ALLOCATE(pool, copy, 1, error);
    *copy = **problem;
    copy->own_data = (cq_own_data){.function = no_data};
    *problem = copy;
    return CQWAVE_OK;
}

cq_status cq_high_order_equation_create(cq_pool *pool, const cq_problem *problem,
                                        double typical_frequency, cq_space_sizes sizes,
                                        cq_kernel *kernel, const cq_equation **equation,
                                        cq_error *error) {
    high_order_equation *made;
    CQ_ALLOCATE(pool, made, 1, error);
    cq_equation *base = &made->base;
    made->error_solves =
        (cq_error_solves){sizes.on_trial ? 2 : 1, error_right_side, .blame = blame};
    *base = (cq_equation){.right_side = right_side,
                          .on_panels = on_panels,
                          .residual_data.width = 1,
                          .misfit = misfit,
                          .error_solves = &made->error_solves};
    *equation = base;
    CQ_TRY(sizes.had_own_data && !problem->own_data.function
               ? stand_in_for_data(pool, &problem, error)
               : CQWAVE_OK);
    CQ_TRY(cq_hp_space_create(pool, problem, sizes.high_order, kernel, &made->space, error));
    const cq_hp_space *space = made->space;
    CQ_TRY(cq_hp_basis_create(pool, space, 1 + made->error_solves.count, &base->basis, error));
    CQ_TRY(cq_hp_matrix_create(pool, space, base->basis->supports, &base->matrix, error));
    CQ_TRY(cq_hp_potential_create(pool, space, base->basis, &base->potential, error));
    CQ_TRY(cq_hp_data_create(pool, space, &made->data, error));
    base->data = made->data.rows;
    CQ_TRY(cq_defect_create(pool, space, typical_frequency, sizes, &made->defect, error));
    return list_residual_points(pool, made, error);
}
