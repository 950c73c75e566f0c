#include "methods/far_planes.h"

#include "geometry/box_tree.h"

enum { RUN = 32 }; /* traces in a leaf; those in a row lie close together */

/* A search for the trace that lies farthest against `way`. */
typedef struct hull {
    cq_box_search search;
    cq_box_tree tree;
    cq_functionals all;
    cq_vec way;
    double least; /* along it, of the whole box; scores count from there */
    size_t found;
} hull;

static double score(const cq_box_search *search, size_t node) {
    const hull *self = (const hull *)search;
    return cq_box_least_along(self->tree.nodes[node].box, self->way) - self->least;
}

static void visit(cq_box_search *search, size_t run) {
    hull *self = (hull *)search;
    for (size_t i = run * RUN; i < cq_min((run + 1) * RUN, cq_trace_count(self->all)); i++) {
        const double along = cq_dot(self->way, self->all.traces[i].point) - self->least;
        self->found = along < search->limit ? i : self->found;
        search->limit = fmin(search->limit, along);
    }
}

static cq_status wrap(cq_pool *pool, cq_functionals all, hull *made, cq_error *error) {
    const size_t count = cq_trace_count(all);
    cq_box *boxes;
    *made = (hull){{visit, .score = score}, .all = all};
    CQ_ALLOCATE(pool, boxes, cq_divide_up(count, RUN), error);
    for (size_t i = 0; i < count; i++) {
        boxes[i / RUN] =
            cq_box_include(i % RUN ? boxes[i / RUN] : cq_box_empty(), all.traces[i].point);
    }
    return cq_box_tree_create(pool, cq_divide_up(count, RUN), boxes, NULL, &made->tree, error);
}

/* The only traces that bear on the direction's plane: the farthest along it and along its image. */
static cq_functionals outermost(hull *self, const cq_scene *scene, cq_vec direction,
                                cq_trace traces[2]) {
    const size_t count = self->tree.node_count == 0 ? 0 : scene->ground == CQ_NO_GROUND ? 1 : 2;
    for (size_t i = 0; i < count; i++) {
        self->way = cq_scale(-1, i == 0 ? direction : cq_image_of(scene, direction));
        self->least = cq_box_least_along(self->tree.nodes->box, self->way);
        self->search.limit = INFINITY;
        cq_box_tree_search(&self->tree, &self->search);
        traces[i] = self->all.traces[self->found];
    }
    return (cq_functionals){count, 1, .traces = traces};
}

cq_status cq_far_planes_for(const cq_discretisation *discrete, size_t count,
                            const cq_vec *directions, cq_far_plane *planes, int64_t *advances,
                            cq_error *error) {
    if (count == 0) {
        return CQWAVE_OK;
    }
    CQ_SCRATCH(scratch);
    cq_basis basis = *discrete->equation->basis;
    cq_equation equation = *discrete->equation;
    cq_discretisation pared = *discrete;
    hull of_data, of_means;
    CQ_TRY(wrap(&scratch, equation.data, &of_data, error));
    CQ_TRY(wrap(&scratch, basis.means, &of_means, error));
    equation.basis = &basis;
    pared.equation = &equation;
    for (size_t i = 0; i < count; i++) {
        cq_trace traces[2][2];
        equation.data = outermost(&of_data, &discrete->problem->scene, directions[i], traces[0]);
        basis.means = outermost(&of_means, &discrete->problem->scene, directions[i], traces[1]);
        planes[i] = cq_far_plane_for(&pared, directions[i], &advances[i]);
    }
    return CQWAVE_OK;
}
