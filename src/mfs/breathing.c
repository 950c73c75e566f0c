#include "mfs/breathing.h"

static bool is_flux_of(const cq_obstacle *body, const cq_wall_row *row) {
    return row->node->obstacle == body && row->outer.value == 0;
}

/* The outer fluid's share of a flux that is fed in evenly along the wall, as for a ball or a disk
 * with the same volume for each unit of its wall. */
static cq_complex outer_share(const cq_scene *scene, const cq_wall *wall, double thickness,
                              cq_complex s) {
    const double radius = scene->dimension * thickness;
    const cq_complex k = s / scene->wave_speed;
    const cq_complex logarithm = scene->dimension == 2 ? 1 + clog(1 + 1 / (k * radius)) : 1;
    const cq_complex outer = k + 1 / (radius * logarithm);
    const cq_complex inner_k = s / wall->wave_speed;
    return outer / (outer + inner_k * ctanh(inner_k * thickness) / wall->density);
}

void cq_weigh_breathing(const cq_scene *scene, const cq_obstacle *body, cq_wall_rows rows,
                        cq_complex s, cq_complex *misfits) {
    const double area = body->shape->measure;
    double volume = 0;
    cq_complex flux = 0;
    cq_complex counted = 0; /* as the likenesses take it */
    for (size_t i = 0; i < rows.count; i++) {
        const cq_wall_row *row = &rows.at[i];
        if (is_flux_of(body, row) && row->node->field_scale > 0) {
            const cq_mfs_node *node = row->node;
            const cq_vec arm = cq_subtract(node->point, body->shape->bounds.low);
            volume += node->weight * cq_dot(arm, node->into_fluid) / scene->dimension;
            flux += node->weight * misfits[i] / cq_norm(row->outer.gradient);
            counted += node->weight * misfits[i] / cq_norm(row->likeness.gradient);
        }
    }
    /* Too few nodes may miss the volume altogether. */
    const double thickness =
        fmax(volume / area, DBL_EPSILON * cq_box_diagonal(body->shape->bounds));
    const cq_complex mean = (flux * outer_share(scene, &body->wall, thickness, s) - counted) / area;
    for (size_t i = 0; i < rows.count; i++) {
        if (is_flux_of(body, &rows.at[i])) {
            misfits[i] += mean * cq_norm(rows.at[i].likeness.gradient);
        }
    }
}
