/* An ellipsoid as a shape: its nodes, its sources and its area. */
#include "base/gauss.h"
#include "geometry/surfaces/ellipsoid.h"
#include "geometry/surfaces/ellipsoid_lattice.h"
#include "geometry/surfaces/surfaces.h"

static cq_lattice lattice_of(const cq_shape *shape) {
    return shape->graded == shape ? cq_lattice_graded(((const cq_ellipsoid *)shape)->axes)
                                  : (cq_lattice){0};
}

/* Its measure is the magnification of areas. */
static cq_boundary_node node_at(const cq_ellipsoid *ellipsoid, cq_vec unit) {
    const cq_vec normal = cq_ellipsoid_normal(ellipsoid->axes, unit);
    const double area = cq_norm(normal);
    return (cq_boundary_node){cq_ellipsoid_point(ellipsoid, unit), cq_scale(1 / area, normal),
                              area};
}

static void sample(const cq_shape *shape, size_t count, bool staggered, cq_boundary_node *nodes) {
    const cq_lattice lattice = lattice_of(shape);
    double total = 0;
    for (size_t i = 0; i < count; i++) {
        nodes[i] =
            node_at((const cq_ellipsoid *)shape, cq_lattice_point(&lattice, i, count, staggered));
        nodes[i].measure *= lattice.axes ? nodes[i].measure : 1;
        total += nodes[i].measure;
    }
    for (size_t i = 0; i < count; i++) {
        nodes[i].measure *= shape->measure / total;
    }
}

static void place_sources(const cq_shape *shape, size_t count, double radius, cq_vec *sources) {
    const cq_lattice lattice = lattice_of(shape);
    cq_ellipsoid confocal = *(const cq_ellipsoid *)shape;
    const double shortest = cq_ellipsoid_shortest(confocal.axes);
    for (int i = 0; i < 3; i++) {
        const double ratio = shortest / cq_norm(confocal.axes[i]);
        const double factor = sqrt(1 - ratio * ratio + radius * radius * ratio * ratio);
        confocal.axes[i] = cq_scale(factor, confocal.axes[i]);
    }
    for (size_t i = 0; i < count; i++) {
        sources[i] = cq_ellipsoid_point(&confocal, cq_lattice_point(&lattice, i, count, false));
    }
}

/* The projection from the centre. */
static void chart(const cq_shape *shape, cq_vec point, size_t count, const cq_vec *offsets,
                  cq_boundary_node *nodes) {
    const cq_ellipsoid *ellipsoid = (const cq_ellipsoid *)shape;
    const cq_vec foot =
        cq_ellipsoid_extreme(ellipsoid->axes, cq_subtract(point, ellipsoid->center), false);
    const double area = node_at(ellipsoid, foot).measure;
    for (size_t i = 0; i < count; i++) {
        const cq_vec beside = cq_add(foot, cq_ellipsoid_preimage(ellipsoid, offsets[i]));
        nodes[i] = node_at(ellipsoid, cq_unit(beside));
        nodes[i].measure /= area * pow(cq_norm(beside), 3);
    }
}

static double surface_area(const cq_vec axes[3]) {
    enum { ORDER = 48 };
    double nodes[ORDER];
    double weights[ORDER];
    cq_gauss_legendre(ORDER, nodes, weights);
    double octant = 0;
    for (int i = 0; i < ORDER; i++) {
        const double latitude = M_PI_2 * nodes[i];
        for (int j = 0; j < ORDER; j++) {
            const cq_vec unit = cq_sphere_point(sin(latitude), M_PI_2 * nodes[j]);
            octant +=
                weights[i] * weights[j] * cos(latitude) * cq_norm(cq_ellipsoid_normal(axes, unit));
        }
    }
    return 8 * M_PI_2 * M_PI_2 * octant;
}

static bool meets(const cq_shape *shape, const cq_shape *other, cq_vec *where) {
    if (other->operations != shape->operations) {
        return other->operations->meets(other, shape, where);
    }
    double slack;
    return cq_surfaces_may_meet(shape, other, &slack) &&
           cq_ellipsoids_meet((const cq_ellipsoid *)shape, (const cq_ellipsoid *)other, slack,
                              where);
}

static const cq_shape_operations OPERATIONS = {
    cq_ellipsoid_signed_distance, meets, sample, place_sources, chart, cq_ellipsoid_triangulate,
    cq_ellipsoid_meets_triangle};

cq_status cq_ellipsoid_create(cq_pool *pool, cq_vec center, cq_vec semi_axes,
                              const cq_placement *placement, const cq_shape **shape,
                              cq_error *error) {
    if (!(semi_axes.x > 0 && semi_axes.y > 0 && semi_axes.z > 0)) {
        return CQ_BAD_INPUT(error, "a radius or semi-axis must be positive");
    }
    const cq_vec given[3] = {{semi_axes.x, 0, 0}, {0, semi_axes.y, 0}, {0, 0, semi_axes.z}};
    /* The lattice's pole goes along the axis that is least like the other two. */
    const cq_vec logs = {log(fabs(placement->scale.x) * semi_axes.x),
                         log(fabs(placement->scale.y) * semi_axes.y),
                         log(fabs(placement->scale.z) * semi_axes.z)};
    const double unlike[3] = {fabs(logs.y - logs.z), fabs(logs.z - logs.x), fabs(logs.x - logs.y)};
    int pole = 2;
    for (int i = 0; i < 2; i++) {
        pole = unlike[i] < unlike[pole] - CQ_SAME_AXIS ? i : pole;
    }
    cq_ellipsoid *ellipsoid;
    CQ_ALLOCATE(pool, ellipsoid, 2, error); /* and its graded twin */
    ellipsoid->center = cq_place_point(placement, center);
    cq_vec reach = {0, 0, 0};
    for (int i = 0; i < 3; i++) {
        const cq_vec axis = cq_place_vector(placement, given[(pole + 1 + i) % 3]);
        ellipsoid->axes[i] = axis;
        reach = (cq_vec){hypot(reach.x, axis.x), hypot(reach.y, axis.y), hypot(reach.z, axis.z)};
    }
    ellipsoid->shape = (cq_shape){
        .operations = &OPERATIONS,
        .dimension = 3,
        .closed = true,
        .measure = surface_area(ellipsoid->axes),
        .bounds = {cq_subtract(ellipsoid->center, reach), cq_add(ellipsoid->center, reach)},
        .outer_radius_limit = INFINITY,
        .least_panels = CQ_ICOSAHEDRON_FACES};
    if (cq_ellipsoid_shortest(ellipsoid->axes) <
        (1 - CQ_SAME_AXIS) * cq_ellipsoid_longest(ellipsoid->axes)) {
        ellipsoid->shape.graded = &ellipsoid[1].shape;
        ellipsoid[1] = *ellipsoid;
    }
    *shape = &ellipsoid->shape;
    return cq_surface_check_size(*shape, error);
}
