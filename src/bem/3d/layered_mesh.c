#include "bem/3d/layered_mesh.h"

#include "bem/3d/sharp_edges.h"
#include "geometry/surfaces/surfaces.h"

/* A bend of 37 degrees. Gentler ones are mostly the facets of a smooth body, and cost little. */
static const double LEAST_SINGULARITY = 0.171;

/* Of the triangles. The rest must still follow the wave. */
static const double MOST_SHARE = 0.5;

/* The search for the plain count ends this near above the whole count, or after so many tries. */
static const double NEAR_ENOUGH = 0.01;
enum { MOST_TRIES = 8 };

typedef struct surface {
    const cq_scene *scene;
    const cq_obstacle *obstacle;
    const cq_shape *shape;
    const cq_grading *grading;
} surface;

/* A mesh before its layers are cut. */
typedef struct plain_mesh {
    cq_mesh mesh;
    cq_sharp_edges sharp;
} plain_mesh;

static cq_status make_plain(cq_pool *pool, const surface *self, size_t count, plain_mesh *plain,
                            cq_error *error) {
    CQ_TRY(cq_surface_triangulate_graded(pool, self->shape, count, self->grading, &plain->mesh,
                                         error));
    return cq_sharp_edges_find(pool, self->scene, self->obstacle, &plain->mesh, LEAST_SINGULARITY,
                               &plain->sharp, error);
}

static cq_status count_layered(const plain_mesh *plain, size_t layers, size_t *count,
                               cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_mesh layered;
    CQ_TRY(cq_layers_cut(&scratch, &plain->mesh, plain->sharp, layers, &layered, error));
    *count = layered.element_count;
    return CQWAVE_OK;
}

/* Refinement makes no edge sharp, so the fewest triangles tell. */
static cq_status has_sharp_edges(surface self, bool *has, cq_error *error) {
    CQ_SCRATCH(scratch);
    plain_mesh plain;
    self.grading = &(cq_grading){0};
    CQ_TRY(make_plain(&scratch, &self, 0, &plain, error));
    *has = plain.sharp.count > 0;
    return CQWAVE_OK;
}

/* How many triangles there are without the layers, and with them. */
typedef struct counts {
    size_t plain, whole;
} counts;

/* The most layers that `count` has room for on a mesh of `least->plain`; they make `least->whole`.
 */
static cq_status choose_layers(const surface *self, size_t count, counts *least, size_t *layers,
                               cq_error *error) {
    CQ_SCRATCH(scratch);
    plain_mesh plain;
    CQ_TRY(make_plain(&scratch, self, least->plain, &plain, error));
    for (*layers = CQ_MOST_LAYERS; *layers > 0; --*layers) {
        CQ_TRY(count_layered(&plain, *layers, &least->whole, error));
        if (least->whole <= count) {
            break;
        }
    }
    return CQWAVE_OK;
}

/* By false position, for the plain count that the layers bring to `count` or a little more. */
static cq_status choose_plain(const surface *self, size_t count, size_t layers, counts low,
                              size_t *chosen, cq_error *error) {
    const size_t slack = (size_t)(NEAR_ENOUGH * (double)count);
    counts high = {count, count + low.whole - low.plain};
    for (int try = 0; try < MOST_TRIES && low.whole < count && low.plain + 1 < high.plain &&
                      high.whole > count + slack;
         try++) {
        CQ_SCRATCH(scratch);
        plain_mesh plain;
        const size_t step =
            (high.plain - low.plain) * (count + slack / 2 - low.whole) / (high.whole - low.whole);
        counts next = {.plain = low.plain + cq_max(step, 1)};
        CQ_TRY(make_plain(&scratch, self, next.plain, &plain, error));
        CQ_TRY(count_layered(&plain, layers, &next.whole, error));
        *(next.whole < count ? &low : &high) = next;
    }
    *chosen = low.whole == count ? low.plain : high.plain;
    return CQWAVE_OK;
}

cq_status cq_layered_mesh_create(cq_pool *pool, const cq_scene *scene, const cq_obstacle *obstacle,
                                 size_t count, const cq_grading *grading, cq_mesh *mesh,
                                 cq_error *error) {
    CQ_SCRATCH(scratch);
    const surface self = {scene, obstacle, cq_panelled_shape(obstacle), grading};
    counts least = {
        .plain = cq_max(self.shape->least_panels, count - (size_t)(MOST_SHARE * (double)count))};
    bool sharp = grading->foci.sharp_edges && count > least.plain;
    size_t layers = 0;
    CQ_TRY(sharp ? has_sharp_edges(self, &sharp, error) : CQWAVE_OK);
    CQ_TRY(sharp ? choose_layers(&self, count, &least, &layers, error) : CQWAVE_OK);
    if (layers == 0) {
        return cq_surface_triangulate_graded(pool, self.shape, count, grading, mesh, error);
    }
    plain_mesh plain;
    size_t plain_count;
    CQ_TRY(choose_plain(&self, count, layers, least, &plain_count, error));
    CQ_TRY(make_plain(&scratch, &self, plain_count, &plain, error));
    return cq_layers_cut(pool, &plain.mesh, plain.sharp, layers, mesh, error);
}
