#include "hp/potential.h"

#include <string.h>

#include "hp/panel_field.h"
#include "hp/placing.h"

/* The points of a call mostly come again at the next frequency, and the estimate has two sets. */
enum { KEPT_SETS = 2 };

typedef struct point_set {
    cq_pool *pool;
    size_t count;
    cq_vec *asked;
    cq_placed_point *placed;
    cq_listener *listeners; /* fluid by fluid, without those on soft walls */
    size_t *ends;           /* of each fluid's */
} point_set;

typedef struct hp_potential {
    cq_potential base;
    const cq_hp_space *space;
    cq_panel_field *panel_field;
    point_set sets[KEPT_SETS]; /* the latest first */
} hp_potential;

static bool holds(const point_set *set, size_t count, const cq_vec *points) {
    return count == set->count && memcmp(points, set->asked, count * sizeof *points) == 0;
}

static cq_status place(const cq_hp_space *space, size_t count, const cq_vec *points, point_set *set,
                       cq_error *error) {
    set->count = 0;
    cq_pool_release(set->pool);
    CQ_ALLOCATE(set->pool, set->asked, count, error);
    CQ_ALLOCATE(set->pool, set->placed, count, error);
    CQ_ALLOCATE(set->pool, set->listeners, count, error);
    CQ_ALLOCATE(set->pool, set->ends, space->regions.count, error);
    for (size_t i = 0; i < count; i++) {
        set->asked[i] = points[i];
        set->placed[i] = cq_place_in_fluid(space, points[i]);
    }
    for (size_t r = 0, next = 0; r < space->regions.count; set->ends[r++] = next) {
        for (size_t i = 0; i < count; i++) {
            if (set->placed[i].region == r && !set->placed[i].on_soft_wall) {
                set->listeners[next++] = (cq_listener){set->placed[i].spot, i};
            }
        }
    }
    set->count = count;
    return CQWAVE_OK;
}

static void mirror_traces(const cq_scene *scene, cq_hp_traces *traces) {
    for (size_t a = 0; a < CQ_MOST_SHAPES; a++) {
        traces->jump[a] *= cq_copy_jump_sign(scene, 1);
        traces->flux[a] *= cq_copy_flux_sign(scene, 1);
    }
}

static void add_region(const hp_potential *self, size_t r, cq_frequency frequency,
                       const cq_complex *density, cq_complex *values) {
    const cq_hp_space *space = self->space;
    const cq_region *region = &space->regions.items[r];
    const size_t first = r > 0 ? self->sets->ends[r - 1] : 0;
    const size_t count = self->sets->ends[r] - first;
    cq_kernel_tune(region->kernel, frequency, 0);
    for (size_t i = 0; count > 0 && i < region->copies * region->panel_count; i++) {
        cq_hp_traces traces;
        cq_hp_traces_of(space, region, region->first_panel + i % region->panel_count, frequency.s,
                        density, &traces);
        if (i >= region->panel_count) {
            mirror_traces(&space->problem->scene, &traces);
        }
        cq_add_panel_field(self->panel_field, region->kernel, &space->panels[r][i], &traces, count,
                           self->sets->listeners + first, values);
    }
}

static cq_complex prescribed_value(const cq_hp_space *space, const cq_placed_point *at,
                                   cq_complex s, const cq_complex *density) {
    const cq_wall_panel *wall = &space->lowest.panelling.panels[at->panel];
    cq_hp_traces traces;
    cq_hp_traces_of(space, space->regions.items, at->panel, s, density, &traces);
    return cq_legendre_sum(traces.value_sum, at->foot) /
           (cq_is_wet(wall, CQ_FRONT) + cq_is_wet(wall, CQ_BACK));
}

static cq_status field(cq_potential *base, cq_frequency frequency, const cq_complex *density,
                       size_t count, const cq_vec *points, cq_complex *values, cq_error *error) {
    hp_potential *self = (hp_potential *)base;
    if (count == 0) {
        return CQWAVE_OK;
    }
    if (!holds(&self->sets[0], count, points)) {
        const point_set other = self->sets[1];
        self->sets[1] = self->sets[0];
        self->sets[0] = other;
    }
    CQ_TRY(holds(self->sets, count, points) ? CQWAVE_OK
                                            : place(self->space, count, points, self->sets, error));
    for (size_t i = 0; i < count; i++) {
        const cq_placed_point *at = &self->sets->placed[i];
        values[i] = at->on_soft_wall ? prescribed_value(self->space, at, frequency.s, density) : 0;
    }
    for (size_t r = 0; r < self->space->regions.count; r++) {
        add_region(self, r, frequency, density, values);
    }
    return CQWAVE_OK;
}

/* At a tip the layers give half the digits that they do elsewhere, and the wall gives all. */
static bool gives_total(const cq_potential *base, cq_vec point) {
    return cq_place_in_fluid(((const hp_potential *)base)->space, point).on_soft_wall;
}

typedef struct far_sum {
    const cq_hp_space *space;
    const cq_piece *piece;
    cq_hp_traces traces;
    size_t count;
    const cq_far_plane *planes;
    cq_complex *values;
} far_sum;

/* From afar, dG/dn_y = (s/c) (direction . n) G. */
static void add_far_nodes(void *context, const cq_node_run *run) {
    const far_sum *self = context;
    cq_kernel *kernel = self->space->regions.items->kernel;
    cq_complex points[CQ_MOST_GAUSS], normals[CQ_MOST_GAUSS];
    cq_complex jumps[CQ_MOST_GAUSS], fluxes[CQ_MOST_GAUSS];
    for (size_t j = 0; j < run->count; j++) {
        const double t = run->offsets[j];
        points[j] = cq_piece_point(self->piece, t);
        normals[j] = -I * cq_piece_secant(self->piece, t, t);
        jumps[j] =
            run->weights[j] * cq_kernel_wavenumber(kernel) * cq_legendre_sum(self->traces.jump, t);
        fluxes[j] = run->weights[j] * cq_legendre_sum(self->traces.flux, t);
    }
    for (size_t i = 0; i < self->count; i++) {
        const cq_complex direction = cq_plane_point(self->planes[i].direction);
        double paths[CQ_MOST_GAUSS];
        cq_complex waves[CQ_MOST_GAUSS];
        for (size_t j = 0; j < run->count; j++) {
            const double path = self->planes[i].reach - cq_plane_dot(direction, points[j]);
            paths[j] = path != 0 ? path : DBL_EPSILON * self->piece->length;
        }
        cq_kernel_far_values(kernel, run->count, paths, waves);
        for (size_t j = 0; j < run->count; j++) {
            self->values[i] +=
                waves[j] * (cq_plane_dot(direction, normals[j]) * jumps[j] - fluxes[j]);
        }
    }
}

static cq_status far_field(cq_potential *base, cq_frequency frequency, const cq_complex *density,
                           size_t count, const cq_far_plane *planes, cq_complex *values,
                           cq_error *error) {
    (void)error;
    const cq_hp_space *space = ((const hp_potential *)base)->space;
    const cq_region *outer = space->regions.items;
    const cq_pole far_away = {0, 1 / DBL_EPSILON};
    far_sum sum = {space, .count = count, .planes = planes, .values = values};
    memset(values, 0, count * sizeof *values);
    cq_kernel_tune(outer->kernel, frequency, 0);
    for (size_t i = 0; i < outer->copies * outer->panel_count; i++) {
        const cq_hp_panel *panel = &space->panels[0][i];
        sum.piece = &panel->piece;
        cq_hp_traces_of(space, outer, i % outer->panel_count, frequency.s, density, &sum.traces);
        if (i >= outer->panel_count) {
            mirror_traces(&space->problem->scene, &sum.traces);
        }
        cq_graded_rule(
            space->rules,
            cq_integrand_on(panel, space->digits, cq_kernel_wavenumber(outer->kernel), 0), 1,
            &far_away, add_far_nodes, &sum);
    }
    return CQWAVE_OK;
}

cq_status cq_hp_potential_create(cq_pool *pool, const cq_hp_space *space, const cq_basis *basis,
                                 cq_potential **potential, cq_error *error) {
    hp_potential *made;
    CQ_ALLOCATE(pool, made, 1, error);
    made->base = (cq_potential){field, far_field, basis, space->regions.items->kernel, gives_total};
    made->space = space;
    *potential = &made->base;
    for (size_t i = 0; i < KEPT_SETS; i++) {
        CQ_TRY(cq_pool_nest(pool, &made->sets[i].pool, error));
    }
    return cq_panel_field_create(pool, space, &made->panel_field, error);
}
