#include "bem/3d/panels.h"

#include "bem/3d/layered_mesh.h"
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
        const cq_shape *shape = cq_panelled_shape(&scene->obstacles[i]);
        const cq_grading grading = grading_of(shape, foci, shares[i]);
        size_t added;
        CQ_TRY(cq_surface_count_graded(shape, shares[i], &grading, &added, error));
        *count += added;
    }
    return CQWAVE_OK;
}

cq_status cq_panels3d_create(cq_pool *pool, const cq_scene *scene, cq_foci foci, size_t panels,
                             cq_mesh **meshes, cq_error *error) {
    CQ_SCRATCH(scratch);
    size_t *shares;
    CQ_ALLOCATE(&scratch, shares, scene->obstacle_count, error);
    CQ_ALLOCATE(pool, *meshes, scene->obstacle_count, error);
    CQ_TRY(share_panels(scene, panels, shares, error));
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        const cq_shape *shape = cq_panelled_shape(&scene->obstacles[i]);
        const cq_grading grading = grading_of(shape, foci, shares[i]);
        CQ_TRY(cq_layered_mesh_create(pool, scene, &scene->obstacles[i], shares[i], &grading,
                                      &(*meshes)[i], error));
    }
    return CQWAVE_OK;
}

/* A node stands for a disk, whose mean of 1 / r is at most that at half its radius. Nearer to a
 * focus it would make too much of the data, without bound, so it steps towards its farthest corner.
 */
cq_vec cq_node_clear_of(cq_foci foci, const cq_triangle *triangle, const cq_triangle_rule *rule,
                        size_t index) {
    const double step = 0.25; /* of the way, which clears that radius twice */
    const double u = rule->nodes[index].u;
    const double v = rule->nodes[index].v;
    const cq_vec node = cq_triangle_point(triangle, u, v);
    const double least = sqrt(rule->nodes[index].weight * cq_triangle_area(triangle) / M_PI) / 2;
    for (size_t i = 0; i < foci.count; i++) {
        if (cq_distance(node, foci.points[i]) < least) {
            const int corner = 1 - u - v < fmin(u, v) ? 0 : (u < v ? 1 : 2);
            return cq_add(node, cq_scale(step, cq_subtract(triangle->corners[corner], node)));
        }
    }
    return node;
}

double cq_panels3d_offset(const cq_scene *scene, cq_foci foci, size_t count,
                          const cq_triangle *triangles) {
    const size_t enough = 1000; /* nodes for two digits */
    const cq_triangle_rule *rule = &cq_triangle_degree2;
    const size_t nodes = count * rule->count;
    double volume = 0;
    double area = 0;
    for (size_t q = 0; q < nodes; q += nodes / enough + 1) {
        const cq_triangle *triangle = &triangles[q / rule->count];
        const cq_vec node = cq_node_clear_of(foci, triangle, rule, q % rule->count);
        const double weight = cq_triangle_area(triangle) * rule->nodes[q % rule->count].weight;
        volume += weight * fabs(cq_scene_clearance(scene, node, NULL));
        area += weight;
    }
    return volume / area;
}
