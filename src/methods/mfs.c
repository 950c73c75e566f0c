/* The method of fundamental solutions, section 4.2 of the paper. */
#include "equations/collocation.h"
#include "methods/mfs_sizes.h"
#include "text/span.h"
#include "text/text.h"

/* Sources further apart than this many times their gap leave a misfit between them. */
#define WIDEST_SPACING 1.5

/* Smooth sources cannot follow a field that is singular where two walls meet. */
static cq_status admit_obstacle(const cq_scene *scene, const cq_obstacle *obstacle,
                                cq_error *error) {
    if (obstacle->patch_count > 0) {
        return CQ_BAD_INPUT(error,
                            "MFS needs one wall on each obstacle, and '%s' has the patch '%s'; use "
                            "Galerkin: method = galerkin",
                            cq_excerpt_of_text(obstacle->name).text,
                            cq_excerpt_of_text(obstacle->patches->name).text);
    }
    if (cq_is_dry(scene, obstacle, obstacle->shape->bounds.low)) {
        return CQ_BAD_INPUT(error,
                            "MFS needs obstacles that are clear of the ground, and '%s' touches "
                            "it; use Galerkin: method = galerkin",
                            cq_excerpt_of_text(obstacle->name).text);
    }
    return CQWAVE_OK;
}

static cq_status admit(const cq_scene *scene, cq_space_sizes *sizes, const char **key,
                       cq_error *error) {
    const cq_obstacle *cornered = cq_scene_cornered(scene);
    sizes->panels = sizes->order = 0;
    *key = "solver";
    if (sizes->solver == CQ_COMPRESSED) {
        return CQ_BAD_INPUT(error, "the least squares of MFS cannot be compressed; use solver = "
                                   "dense, or Galerkin: method = galerkin");
    }
    *key = "method";
    if (cornered) {
        return CQ_BAD_INPUT(error,
                            "MFS needs smooth closed shapes, and cannot place its sources in '%s', "
                            "which may have corners or edges; use Galerkin: method = galerkin",
                            cq_excerpt_of_text(cornered->name).text);
    }
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        CQ_TRY(admit_obstacle(scene, &scene->obstacles[i], error));
    }
    *key = sizes->sources ? "sources" : "points";
    if (sizes->points > 0 && sizes->sources > sizes->points) {
        return CQ_BAD_INPUT(error,
                            "%zu sources (K) are more than the %zu points (M); give at most as "
                            "many sources as points, and best about half",
                            sizes->sources, sizes->points);
    }
    const size_t sources = cq_mfs_given_sources(*sizes);
    if (sources > 0 && sources < scene->obstacle_count) {
        return CQ_BAD_INPUT(error, "%zu obstacles need a source each at least, and two points",
                            scene->obstacle_count);
    }
    *key = "source_radius";
    const double radius = sizes->source_radius;
    if (radius > 0 && (scene->interior ? radius <= 1 : radius >= 1)) {
        return CQ_BAD_INPUT(
            error, "%s puts the sources on the wrong side of the boundary, or on it; an %s",
            cq_number_format(radius).text,
            scene->interior ? "interior problem needs a value greater than 1, such as 1.1"
                            : "exterior problem needs a value less than 1, such as 0.9");
    }
    return CQWAVE_OK;
}

static cq_size_count count(const cq_scene *scene, cq_space_sizes sizes) {
    (void)scene;
    const size_t sources = cq_mfs_given_sources(sizes);
    return (cq_size_count){cq_max(sizes.points, sources), sources,
                           .complete = sizes.points && sizes.sources && sizes.source_radius > 0};
}

/* Least squares make errors that are not causal, and undoing the damping magnifies those; hence
 * the margins. In 2D digits are so cheap that it can be wide, and the aim well below the scheme. */
static cq_size_aim aim(const cq_problem *problem) {
    return problem->scene.dimension == 2
               ? (cq_size_aim){true, .scheme_share = 0.03, .loosest = 1e-4, .margin = 100}
               : (cq_size_aim){true, .scheme_share = 0.5, .loosest = 1e-3, .margin = 10};
}

static cq_status create(cq_pool *pool, const cq_problem *problem, double typical_frequency,
                        cq_space_sizes sizes, cq_kernel *kernel, const cq_equation **equation,
                        cq_error *error) {
    cq_mfs_layout layout;
    cq_status status = cq_mfs_layout_create(pool, problem, sizes, &layout, error);
    if (status == CQWAVE_OK) {
        status = cq_collocation_equation_create(pool, &layout, typical_frequency, kernel, equation,
                                                error);
    }
    return cq_problem_blame(problem, "space", "source_radius", status, error);
}

static cq_diagnosis diagnose(const cq_problem *problem, const cq_basis *basis,
                             double typical_frequency, bool grown) {
    (void)grown;
    const cq_scene *scene = &problem->scene;
    double measure = 0;
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        const cq_obstacle *obstacle = &scene->obstacles[i];
        measure += (double)cq_mfs_side_count(obstacle) * obstacle->shape->measure;
    }
    const double spacing = cq_scene_spacing(scene, measure / (double)basis->count);
    /* The first source is one of those that are spread. */
    const double depth = basis->depths[0];
    const bool shallow = spacing > WIDEST_SPACING * depth;
    if (spacing * typical_frequency > cq_scene_slowest_speed(scene) ||
        (shallow && problem->sizes.source_radius == 0)) {
        return (cq_diagnosis){false, "too few sources; increase space.sources and space.points"};
    }
    if (shallow) {
        return (cq_diagnosis){
            false, "sources that are too near the wall for their number; move space.source_radius "
                   "away from 1, or increase space.sources and space.points"};
    }
    return (cq_diagnosis){
        true, "sources that are too few or too deep; leave out the sizes in [space], or increase "
              "space.sources and space.points and move space.source_radius towards 1"};
}

const cq_method cq_mfs = {.name = "mfs",
                          .least_squares = true,
                          .memory_key = "points",
                          .size_advice = "space.sources",
                          .admit = admit,
                          .count = count,
                          .aim = aim,
                          .choose_sizes = cq_mfs_choose_sizes,
                          .create = create,
                          .diagnose = diagnose};
