#include "mfs/cluster.h"

/* All were found by trial, on disks, ellipses, balls and ellipsoids. */
static const struct tuning {
    double for_each_scale, for_any; /* the most sources, for each factor e from core to reach */
    double scales_per_root;         /* the factors e that a count can afford, over its root */
    double finest_core;             /* of the obstacle's size */
    size_t residual_per_source;
} tunings[] = {[2] = {6, 8, 2.5, 1e-10, 5}, [3] = {30, 30, 0.8, 1e-7, 5}};

#define CONE_ANGLE 1.3   /* radians from the wall; the imaginary part of t */
#define LEAST_SPAN 1.7   /* the reach over the image's depth; a shorter cone only hinders */
#define RIM 1.5          /* of the reach: where the collocation points end */
#define RESIDUAL_RIM 2.0 /* and the residual points */
#define SHARE_WIDTH 0.55 /* likewise; the share is slight at that rim, even on a curved wall */

/* A gap that the core cannot follow is ignored. On a hard wall in 2D the rest of the data is then
 * smooth, and a core of this share of the obstacle's size is enough. */
#define SMOOTH_CORE 1e-5

#define FARTHEST 0.2 /* of the obstacle's size; beyond it spread sources soon do as well */

/* The reach shrinks until the wall turns by less than this within it, and the cone is inside. */
#define LEAST_COSINE 0.4
#define LEAST_CLEARANCE 0.4 /* of a source's depth */
#define SHRINKING 0.83
enum { RIM_CHECKS = 6 };

/* A node that seems further off the wall than this is too far from the foot to tell. */
#define ROUNDINGS 4.0

static int dimension_of(const cq_source_cluster *cluster) {
    return cluster->obstacle->shape->dimension;
}

static double gap_of(const cq_source_cluster *cluster) {
    return cq_distance(cluster->focus, cluster->foot);
}

/* A unit vector along the wall. In 2D whole turns go one way and half turns the other. */
static cq_vec tangent(const cq_source_cluster *cluster, double turns) {
    const cq_vec oblique = {0.5377, 0.3188, 0.7804}; /* no deck has this normal */
    const cq_vec normal = cluster->into_fluid;
    if (dimension_of(cluster) == 2) {
        return cq_scale(copysign(1, cos(2 * M_PI * turns)), (cq_vec){-normal.y, normal.x, 0});
    }
    const cq_vec first = cq_unit(cq_cross(normal, oblique));
    return cq_add(cq_scale(cos(2 * M_PI * turns), first),
                  cq_scale(sin(2 * M_PI * turns), cq_cross(normal, first)));
}

static cq_vec cone_point(const cq_source_cluster *cluster, double depth, double aside,
                         cq_vec direction) {
    return cq_add(cluster->foot, cq_add(cq_scale(aside * cos(CONE_ANGLE), direction),
                                        cq_scale(-depth * sin(CONE_ANGLE), cluster->into_fluid)));
}

static bool has_room(const cq_scene *scene, const cq_source_cluster *cluster) {
    const cq_shape *shape = cluster->obstacle->shape;
    const double length = cluster->reach;
    cq_vec offsets[RIM_CHECKS + 1] = {{0}};
    cq_boundary_node nodes[RIM_CHECKS + 1];
    bool room = true;
    for (int i = 0; i < RIM_CHECKS; i++) {
        const cq_vec direction = tangent(cluster, (double)i / RIM_CHECKS);
        offsets[i + 1] = cq_scale(RIM * cluster->reach, direction);
        room &= -cq_scene_clearance(scene, cone_point(cluster, length, length, direction), NULL) >
                LEAST_CLEARANCE * length;
        const cq_vec outside = cone_point(cluster, -length, length, direction);
        room &= cluster->obstacle->wall.kind != CQ_FLUID ||
                shape->operations->signed_distance(shape, outside) > LEAST_CLEARANCE * length;
    }
    shape->operations->chart(shape, cluster->focus, RIM_CHECKS + 1, offsets, nodes);
    for (int i = 1; i <= RIM_CHECKS; i++) {
        room &= cq_dot(nodes[0].normal, nodes[i].normal) > LEAST_COSINE;
    }
    return room;
}

/* In a wall that bulges into the fluid with curvature k, the image lies at gap / (1 + k gap). The
 * cone must start above it for the largest k. */
static void mirror(cq_source_cluster *cluster) {
    const cq_shape *shape = cluster->obstacle->shape;
    const double step = 1e-4 * cq_box_diagonal(shape->bounds);
    const double gap = gap_of(cluster);
    cq_vec offsets[RIM_CHECKS];
    cq_boundary_node nodes[RIM_CHECKS];
    for (int i = 0; i < RIM_CHECKS; i++) {
        offsets[i] = cq_scale(step, tangent(cluster, (double)i / RIM_CHECKS));
    }
    shape->operations->chart(shape, cluster->focus, RIM_CHECKS, offsets, nodes);
    double mean = 0;
    double largest = -INFINITY;
    for (int i = 0; i < RIM_CHECKS; i++) {
        const double curvature = (cluster->obstacle->holds_fluid ? -1 : 1) *
                                 cq_dot(nodes[i].normal, offsets[i]) / (step * step);
        mean += curvature / RIM_CHECKS;
        largest = fmax(largest, curvature);
    }
    const double least = 0.1; /* a source near a concave wall's centre has its image far off */
    cluster->core = gap / fmax(1 + largest * gap, least);
    cluster->image =
        cq_subtract(cluster->foot, cq_scale(1 / fmax(1 + mean * gap, least),
                                            cq_subtract(cluster->focus, cluster->foot)));
}

static bool follows_gap(const cq_source_cluster *cluster) {
    return cluster->core <= 2 * cq_distance(cluster->image, cluster->foot);
}

static void widen_core(cq_source_cluster *cluster, double least) {
    const cq_obstacle *obstacle = cluster->obstacle;
    cluster->core = fmax(cluster->core, least);
    const bool mirrors = obstacle->wall.kind == CQ_SOFT || obstacle->wall.kind == CQ_HARD;
    if (dimension_of(cluster) == 2 && mirrors && !follows_gap(cluster)) {
        const double smooth = SMOOTH_CORE * cq_box_diagonal(obstacle->shape->bounds);
        cluster->core = fmax(cluster->core, fmin(smooth, cluster->reach / 10));
    }
}

bool cq_cluster_fit(const cq_scene *scene, const cq_obstacle *obstacle, cq_vec focus, double depth,
                    cq_source_cluster *cluster) {
    const cq_shape *shape = obstacle->shape;
    const double size = cq_box_diagonal(shape->bounds);
    if (fabs(shape->operations->signed_distance(shape, focus)) >= FARTHEST * size) {
        return false;
    }
    cq_boundary_node foot;
    shape->operations->chart(shape, focus, 1, &(cq_vec){0, 0, 0}, &foot);
    *cluster = (cq_source_cluster){obstacle, focus, foot.point,
                                   cq_scale(obstacle->holds_fluid ? -1 : 1, foot.normal),
                                   .reach = fmin(depth, size / M_PI)};
    mirror(cluster);
    widen_core(cluster, tunings[shape->dimension].finest_core * size);
    const double image = fmax(cq_distance(cluster->image, cluster->foot), cluster->core);
    if (image >= cluster->reach) {
        return false;
    }
    const double least = LEAST_SPAN * image;
    cluster->reach = fmax(cluster->reach, least / SHRINKING);
    while (cluster->reach > least && !has_room(scene, cluster)) {
        cluster->reach *= SHRINKING;
    }
    return cluster->reach > least;
}

double cq_cluster_most_sources(const cq_source_cluster *cluster) {
    const struct tuning *tuning = &tunings[dimension_of(cluster)];
    return tuning->for_any + tuning->for_each_scale * log(cluster->reach / cluster->core);
}

void cq_cluster_size(cq_source_cluster *cluster, size_t sources, size_t points) {
    const double scales = tunings[dimension_of(cluster)].scales_per_root * sqrt((double)sources);
    cluster->sources = sources;
    cluster->points = points;
    widen_core(cluster, cluster->reach * exp(-scales));
}

typedef struct spiral_node {
    double t;
    cq_vec direction;
    double measure; /* of the plane, for a core of 1 */
} spiral_node;

/* Spreads nodes up to |t| = top, each as far from its neighbours around as along the radius. */
static spiral_node spiral(const cq_source_cluster *cluster, size_t index, size_t count,
                          double top) {
    const double part = ((double)index + 0.5) / (double)count;
    if (dimension_of(cluster) == 2) {
        const double t = top * (2 * part - 1);
        return (spiral_node){t, tangent(cluster, 0), 2 * top * cosh(t) / (double)count};
    }
    const double span = log(cosh(top));
    return (spiral_node){acosh(exp(part * span)),
                         tangent(cluster, fmod((double)index * (sqrt(5) - 1) / 2, 1)),
                         2 * M_PI * span * exp(2 * part * span) / (double)count};
}

void cq_cluster_sources(const cq_source_cluster *cluster, bool inner, cq_vec *sources) {
    const double top = acosh(cluster->reach / cluster->core);
    const double depth = inner ? -cluster->core : cluster->core;
    sources[0] = inner ? cluster->focus : cluster->image;
    for (size_t j = 1; j < cluster->sources; j++) {
        const spiral_node node = spiral(cluster, j - 1, cluster->sources - 1, top);
        sources[j] =
            cone_point(cluster, depth * cosh(node.t), cluster->core * sinh(node.t), node.direction);
    }
}

size_t cq_cluster_node_count(const cq_source_cluster *cluster, bool residual) {
    const size_t per_source = tunings[dimension_of(cluster)].residual_per_source;
    return residual ? per_source * (cluster->sources + RIM_CHECKS) : cluster->points;
}

/* A node is rounded off the wall, where the source and its image have a slope that outweighs the
 * true data near the foot. Tilting its normal cancels that, and hardly changes any other slope. A
 * short chord is square to the mean of its ends' normals, which tells the node's height. */
static cq_vec tilted_normal(const cq_source_cluster *cluster, cq_boundary_node node) {
    const cq_vec outward = cq_scale(cluster->obstacle->holds_fluid ? -1 : 1, cluster->into_fluid);
    const cq_vec chord = cq_subtract(node.point, cluster->foot);
    const double height = cq_dot(chord, cq_add(outward, node.normal)) / 2;
    if (fabs(height) > ROUNDINGS * DBL_EPSILON * cq_box_reach(cluster->obstacle->shape->bounds)) {
        return node.normal;
    }
    const double aside = cq_dot(chord, chord);
    const double above = pow(gap_of(cluster), 2);
    const double tilt = height * ((dimension_of(cluster) - 1) * above - aside) / (above + aside);
    return cq_add(node.normal, cq_scale(tilt / aside, chord));
}

cq_status cq_cluster_nodes(const cq_source_cluster *cluster, bool residual, cq_boundary_node *nodes,
                           cq_error *error) {
    CQ_SCRATCH(scratch);
    const cq_shape *shape = cluster->obstacle->shape;
    const size_t count = cq_cluster_node_count(cluster, residual);
    const size_t first = residual ? 0 : 1;
    /* In 2D an odd count would put a second node on the foot. */
    const size_t slots = (count - first) + (count - first) % 2;
    const double top = asinh((residual ? RESIDUAL_RIM : RIM) * cluster->reach / cluster->core);
    cq_vec *offsets;
    CQ_ALLOCATE(&scratch, offsets, count, error);
    for (size_t i = first; i < count; i++) {
        const spiral_node node = spiral(cluster, i - first, slots, top);
        offsets[i] = cq_scale(cluster->core * sinh(node.t), node.direction);
    }
    shape->operations->chart(shape, cluster->focus, count, offsets, nodes);
    for (size_t i = first; i < count; i++) {
        nodes[i].normal = tilted_normal(cluster, nodes[i]);
        nodes[i].measure *= spiral(cluster, i - first, slots, top).measure *
                            pow(cluster->core, shape->dimension - 1);
    }
    return CQWAVE_OK;
}

double cq_cluster_share(const cq_source_cluster *cluster, cq_vec point) {
    return exp(-pow(cq_distance(point, cluster->foot) / (SHARE_WIDTH * cluster->reach), 4));
}

/* The factors were found by trial. On a soft wall the image alone nearly silences the source. */
double cq_cluster_unresolved(const cq_source_cluster *cluster, double admittance) {
    const cq_obstacle *obstacle = cluster->obstacle;
    const double gap = follows_gap(cluster) ? 0 : gap_of(cluster);
    if (obstacle->wall.kind == CQ_SOFT) {
        return 0.2 * gap * cluster->core / cq_box_diagonal(obstacle->shape->bounds);
    }
    const double of_curvature = dimension_of(cluster) == 3 ? 0.1 : 0;
    const double of_impedance = 0.02 * admittance;
    return gap + (gap > 0 ? of_curvature + of_impedance : 0) * cluster->core;
}
