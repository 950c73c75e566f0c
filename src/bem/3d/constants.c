#include "bem/3d/constants.h"

#include "bem/3d/rules.h"
#include "bem/3d/sharp_edges.h"
#include "geometry/mesh_edges.h"
#include "geometry/surfaces/surfaces.h"

/* Of the grading, on a surface with REFERENCE_PANELS. It falls with the fourth root of the count,
 * so that the error beside a focus falls too, while the grading takes an ever smaller share. */
static const double SLOPE = 1.03;
static const double REFERENCE_PANELS = 320;

/* The core, in cubes of the panels' spacing over the square of the shape's size. On a ball
 * this makes the error of the finest triangles about that of the others. */
static const double CORE = 10;

/* Of the coordinates: the finest triangles keep half of the digits. */
static const double LEAST_CORE = 1e-8;

/* Shares the panels by area. What a mesh holds beyond its share comes off the others, though an
 * ellipsoid keeps half of its own. Counts are rounded off centre, so that no tie is left to chance.
 */
static cq_status share_panels(const cq_scene *scene, size_t panels, size_t *shares,
                              cq_error *error) {
    const size_t count = scene->obstacle_count;
    CQ_SCRATCH(scratch);
    size_t *floors;
    CQ_ALLOCATE(&scratch, floors, count, error);
    double area = 0;
    for (size_t i = 0; i < count; i++) {
        area += scene->obstacles[i].shape->measure;
    }
    for (size_t i = 0; i < count; i++) {
        const cq_shape *shape = scene->obstacles[i].shape;
        const double half_share = shape->meshed ? 0 : (double)panels * shape->measure / area / 2;
        floors[i] = cq_max(shape->least_panels, (size_t)(half_share + 0.25));
    }
    /* The greatest number of panels per area at which they all still fit. */
    double low = 0;
    double high = 2 * (double)panels / area;
    for (int halving = 0; halving < 60; halving++) {
        const double density = (low + high) / 2;
        double total = 0;
        for (size_t i = 0; i < count; i++) {
            total += fmax((double)floors[i], density * scene->obstacles[i].shape->measure);
        }
        *(total < (double)panels ? &low : &high) = density;
    }
    for (size_t i = 0; i < count; i++) {
        shares[i] = cq_max(floors[i], (size_t)(low * scene->obstacles[i].shape->measure + 0.499));
    }
    return CQWAVE_OK;
}

/* The quadrature misses a footprint narrower than the finest triangle, at an error in proportion to
 * that triangle's diameter. So the diameter goes with the cube of the spacing, as the other errors
 * do. */
static cq_grading grading_of(const cq_shape *shape, cq_foci foci, size_t share) {
    const double count = fmax((double)share, REFERENCE_PANELS);
    const double size = cq_box_diagonal(shape->bounds);
    const double part = sqrt(shape->measure / count) / size;
    return (cq_grading){
        foci, SLOPE * sqrt(sqrt(REFERENCE_PANELS / count)),
        fmax(CORE * size * part * part * part, LEAST_CORE * cq_box_reach(shape->bounds))};
}

cq_status cq_panels3d_for_foci(const cq_scene *scene, cq_foci foci, size_t panels, size_t *count,
                               cq_error *error) {
    CQ_SCRATCH(scratch);
    size_t *shares;
    CQ_ALLOCATE(&scratch, shares, scene->obstacle_count, error);
    CQ_TRY(share_panels(scene, panels, shares, error));
    *count = 0;
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        const cq_shape *shape = scene->obstacles[i].shape;
        const cq_grading grading = grading_of(shape, foci, shares[i]);
        size_t added;
        CQ_TRY(cq_surface_count_graded(shape, shares[i], &grading, &added, error));
        *count += added;
    }
    return CQWAVE_OK;
}

static cq_status make_facets(cq_pool *pool, const cq_scene *scene, cq_foci foci, size_t panels,
                             cq_constants3d *self, cq_error *error) {
    CQ_SCRATCH(scratch);
    size_t *shares;
    cq_mesh *meshes;
    CQ_ALLOCATE(&scratch, shares, scene->obstacle_count, error);
    CQ_ALLOCATE(&scratch, meshes, scene->obstacle_count, error);
    CQ_TRY(share_panels(scene, panels, shares, error));
    size_t total = 0;
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        const cq_shape *shape = scene->obstacles[i].shape;
        const cq_grading grading = grading_of(shape, foci, shares[i]);
        CQ_TRY(
            cq_surface_triangulate_graded(&scratch, shape, shares[i], &grading, &meshes[i], error));
        total += meshes[i].element_count;
    }
    cq_facet *facets;
    double *singularities;
    CQ_ALLOCATE(pool, facets, total, error);
    CQ_ALLOCATE(pool, singularities, total, error);
    self->facets = facets;
    self->singularities = singularities;
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        CQ_TRY(cq_singularities_find(&scene->obstacles[i], &meshes[i],
                                     singularities + self->basis.count, error));
        for (size_t t = 0; t < meshes[i].element_count; t++) {
            const cq_triangle triangle = cq_mesh_triangle(&meshes[i], t);
            facets[self->basis.count++] = cq_facet_of(&triangle);
        }
    }
    return CQWAVE_OK;
}

/* A node stands for a disk, whose mean of 1 / r is at most that at half its radius. Nearer to a
 * focus it would make too much of the data, without bound, so it steps towards its farthest corner.
 */
static cq_vec node_clear_of(cq_foci foci, const cq_facet *facet, double u, double v,
                            double weight) {
    const double step = 0.25; /* of the way, which clears that radius twice */
    const cq_vec node = cq_triangle_point(&facet->triangle, u, v);
    const double least = sqrt(weight * facet->area / M_PI) / 2;
    for (size_t i = 0; i < foci.count; i++) {
        if (cq_distance(node, foci.points[i]) < least) {
            const int corner = 1 - u - v < fmin(u, v) ? 0 : (u < v ? 1 : 2);
            return cq_add(node, cq_scale(step, cq_subtract(facet->triangle.corners[corner], node)));
        }
    }
    return node;
}

static cq_status place_rule(cq_pool *pool, const cq_constants3d *self, cq_foci foci,
                            const cq_triangle_rule *rule, cq_functionals *means, cq_error *error) {
    cq_trace *traces;
    CQ_ALLOCATE(pool, traces, self->basis.count * rule->count, error);
    *means = (cq_functionals){self->basis.count, rule->count, .traces = traces};
    for (size_t i = 0; i < self->basis.count; i++) {
        for (size_t q = 0; q < rule->count; q++) {
            const cq_vec point = node_clear_of(foci, &self->facets[i], rule->nodes[q].u,
                                               rule->nodes[q].v, rule->nodes[q].weight);
            *traces++ = (cq_trace){point, .value = rule->nodes[q].weight};
        }
    }
    return CQWAVE_OK;
}

static double mean_offset(const cq_scene *scene, const cq_basis *basis) {
    const size_t enough = 1000; /* nodes for two digits */
    const cq_functionals rule = basis->coarse_means;
    double volume = 0;
    double area = 0;
    for (size_t q = 0; q < rule.count * rule.width; q += rule.count * rule.width / enough + 1) {
        const double weight = basis->measures[q / rule.width] * rule.traces[q].value;
        volume += weight * fabs(cq_scene_clearance(scene, rule.traces[q].point, NULL));
        area += weight;
    }
    return volume / area;
}

cq_status cq_constants3d_create(cq_pool *pool, const cq_scene *scene, cq_foci foci, size_t panels,
                                const cq_constants3d **constants, cq_error *error) {
    cq_constants3d *made;
    CQ_ALLOCATE(pool, made, 1, error);
    CQ_TRY(make_facets(pool, scene, foci, panels, made, error));
    cq_basis *basis = &made->basis;
    cq_box *supports;
    double *areas;
    cq_panel *triangles;
    CQ_ALLOCATE(pool, supports, basis->count, error);
    CQ_ALLOCATE(pool, areas, basis->count, error);
    CQ_ALLOCATE(pool, triangles, basis->count, error);
    *basis = (cq_basis){basis->count, supports, areas, .panels = triangles};
    for (size_t i = 0; i < basis->count; i++) {
        const cq_triangle *triangle = &made->facets[i].triangle;
        supports[i] = cq_box_around(3, triangle->corners);
        for (int k = 0; k < 3; k++) {
            triangles[i].corners[k] = triangle->corners[k];
        }
        areas[i] = made->facets[i].area;
        basis->panel_size = fmax(basis->panel_size, cq_triangle_diameter(triangle));
    }
    CQ_TRY(place_rule(pool, made, foci, &cq_triangle_degree5, &basis->means, error));
    CQ_TRY(place_rule(pool, made, foci, &cq_triangle_degree2, &basis->coarse_means, error));
    basis->wall_offset = mean_offset(scene, basis);
    *constants = made;
    return CQWAVE_OK;
}
