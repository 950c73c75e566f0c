#include "bem/midpoint_rule.h"

#include <string.h>

#include "bem/3d/point_sums.h"
#include "bem/function_kinds.h"

enum { GRAIN = CQ_CLUSTER_GRAIN };

/* Of a support's diagonal. Nodes are so near only well within any reach, and the kernel stays of
 * the size of the true entries there. */
#define SOFTENING 0.3

enum { OUTSIDE, INSIDE };

typedef struct midpoint_rule {
    cq_far_rule base;
    const cq_regions *regions;
    const cq_operator *matrix;
    const size_t *items;
    size_t grain_count;
    cq_grain_nodes *grains[2]; /* in the outer fluid, and in a grain's own body */
    double unit;               /* of length */
    cq_complex s;
} midpoint_rule;

static size_t kind_of(const midpoint_rule *self, size_t grain) {
    return self->matrix->kinds[self->items[grain * GRAIN]];
}

/* Null inside, for a grain that is on no fluid body. */
static const cq_region *region_of(const midpoint_rule *self, int fluid, size_t grain) {
    const size_t body = kind_of(self, grain) / CQ_IN_BODY;
    return fluid == OUTSIDE ? self->regions->items : body > 0 ? &self->regions->items[body] : NULL;
}

static double speed_in(const midpoint_rule *self, const cq_region *region) {
    return cq_region_speed(self->regions->functions->scene, region);
}

/* Adds to the lane's node at a point, or makes a new one. Returns their new count. */
static size_t add_node(cq_grain_nodes *grain, size_t lane, size_t count, cq_vec point,
                       cq_vec dipole, cq_complex charge) {
    const cq_vec from = cq_subtract(point, grain->origin);
    const float offset[3] = {(float)from.x, (float)from.y, (float)from.z};
    cq_node_lanes *node = grain->nodes;
    while (node < grain->nodes + count &&
           (node->offsets[0][lane] != offset[0] || node->offsets[1][lane] != offset[1] ||
            node->offsets[2][lane] != offset[2])) {
        node++;
    }
    const double parts[3] = {dipole.x, dipole.y, dipole.z};
    for (int c = 0; c < 3; c++) {
        node->offsets[c][lane] = offset[c];
        node->dipoles[c][lane] += (float)parts[c];
    }
    node->charges[0][lane] += (float)creal(charge);
    node->charges[1][lane] += (float)cimag(charge);
    return cq_max(count, (size_t)(node - grain->nodes) + 1);
}

static size_t place_nodes(const midpoint_rule *self, const cq_region *region, size_t function,
                          cq_grain_nodes *grain, size_t lane) {
    const cq_functions *functions = self->regions->functions;
    const double scale =
        1 / (self->matrix->balances[function] * sqrt(region->density * self->unit));
    const double beside = grain->kind == CQ_REAL_CHARGES ? 1.0 / 6 : 1.0 / 2;
    size_t count = 0;
    for (size_t i = functions->first_supports[function];
         i < functions->first_supports[function + 1]; i++) {
        const cq_function_part *part = &functions->parts[functions->supports[i]];
        const cq_panel_form *form = &functions->forms[part->panel];
        const cq_vec normal = cq_form_normal(form, cq_form_middle(form));
        const double weight = scale * form->measure / 3;
        const cq_panel_traces at =
            cq_traces_of_part(region, part, cq_flux_per_value(functions, part->panel, self->s));
        for (int a = 0; a < 3; a++) {
            double shares[3] = {beside, beside, beside};
            shares[a] = 1 - 2 * beside;
            cq_vec point = {0};
            double jump = 0;
            cq_complex flux = 0;
            for (int b = 0; b < 3; b++) {
                point = cq_add(point, cq_scale(shares[b], form->corners[b]));
                jump += weight * shares[b] * creal(at.jump[b]) / self->unit;
                flux += weight * shares[b] * at.flux[b];
            }
            if (jump != 0 || flux != 0) {
                count = add_node(grain, lane, count, cq_scale(1 / self->unit, point),
                                 cq_scale(jump, normal), flux);
            }
        }
    }
    return count;
}

/* The grain's nodes are zeros, and there is room for them. */
static void fill_grain(const midpoint_rule *self, const cq_region *region, size_t index,
                       cq_grain_nodes *grain) {
    const size_t *items = self->items + index * GRAIN;
    const size_t traces = kind_of(self, index) % CQ_PRESCRIBED;
    grain->kind = traces == CQ_HAS_FLUX   ? CQ_REAL_CHARGES
                  : traces == CQ_HAS_JUMP ? CQ_DIPOLES
                                          : CQ_ANY_NODES;
    grain->origin = cq_scale(1 / self->unit, self->regions->functions->items[items[0]].anchor);
    grain->count = 0;
    for (size_t lane = 0; lane < GRAIN; lane++) {
        grain->softenings[lane] = 1;
        if (items[lane] != CQ_NO_ITEM) {
            const double size = cq_box_diagonal(self->matrix->boxes[items[lane]]) / self->unit;
            grain->softenings[lane] = (float)pow(SOFTENING * size, 2);
            grain->count =
                cq_max(grain->count, place_nodes(self, region, items[lane], grain, lane));
        }
    }
}

static cq_status create_grain(cq_pool *pool, const midpoint_rule *self, int fluid, size_t index,
                              cq_error *error) {
    CQ_SCRATCH(scratch);
    const size_t *firsts = self->regions->functions->first_supports;
    cq_grain_nodes *grain = &self->grains[fluid][index];
    size_t most_panels = 0;
    for (const size_t *item = self->items + index * GRAIN;
         item < self->items + (index + 1) * GRAIN && *item != CQ_NO_ITEM; item++) {
        most_panels = cq_max(most_panels, firsts[*item + 1] - firsts[*item]);
    }
    cq_node_lanes *roomy;
    CQ_ALLOCATE(&scratch, roomy, 3 * most_panels, error);
    grain->nodes = roomy;
    fill_grain(self, region_of(self, fluid, index), index, grain);
    CQ_ALLOCATE(pool, grain->nodes, grain->count, error);
    memcpy(grain->nodes, roomy, grain->count * sizeof *roomy);
    return CQWAVE_OK;
}

/* A passive wall's admittance has no zero for Re s > 0, so no node comes or goes. */
static void tune(cq_far_rule *base, cq_frequency frequency) {
    midpoint_rule *self = (midpoint_rule *)base;
    self->s = frequency.s;
    base->wavenumber = 0;
    for (size_t r = 0; r < self->regions->count; r++) {
        base->wavenumber =
            fmax(base->wavenumber, cabs(self->s) / speed_in(self, &self->regions->items[r]));
    }
    for (size_t g = 0; g < self->grain_count; g++) {
        cq_grain_nodes *grain = &self->grains[OUTSIDE][g];
        if (kind_of(self, g) & CQ_ON_IMPEDANCE) {
            memset(grain->nodes, 0, grain->count * sizeof *grain->nodes);
            fill_grain(self, self->regions->items, g, grain);
        }
    }
}

static void add_fluid(const midpoint_rule *self, int fluid, int side, size_t place, size_t first,
                      size_t end, double *line) {
    const cq_scene *scene = self->regions->functions->scene;
    const cq_region *region = region_of(self, fluid, place / GRAIN);
    for (size_t copy = 0; copy < region->copies; copy++) {
        const cq_own_nodes own = {&self->grains[fluid][place / GRAIN],
                                  place % GRAIN,
                                  side,
                                  self->s * self->unit / speed_in(self, region),
                                  (float)cq_copy_flux_sign(scene, copy),
                                  copy > 0};
        cq_point_sums_add(&own, end - first, self->grains[fluid] + first, line);
    }
}

/* A prescribed function's row is one of the identity, and so has nothing far. */
static void line_of(const cq_far_rule *base, int side, size_t place, size_t first, size_t end,
                    double *line) {
    const midpoint_rule *self = (const midpoint_rule *)base;
    const size_t own_kind = kind_of(self, place / GRAIN);
    memset(line, 0, 2 * (end - first) * sizeof *line);
    for (size_t from = first / GRAIN, to; from < end / GRAIN; from = to) {
        const size_t kind = kind_of(self, from);
        to = kind_of(self, end / GRAIN - 1) == kind ? end / GRAIN : from + 1;
        double *part = line + 2 * (from * GRAIN - first);
        if (!((side == CQ_ROWS ? own_kind : kind) & CQ_PRESCRIBED)) {
            add_fluid(self, OUTSIDE, side, place, from, to, part);
            if (kind >= CQ_IN_BODY && kind / CQ_IN_BODY == own_kind / CQ_IN_BODY) {
                add_fluid(self, INSIDE, side, place, from, to, part);
            }
        }
    }
}

cq_status cq_midpoint_rule_create(cq_pool *pool, const cq_regions *regions,
                                  const cq_operator *matrix, cq_cluster_tree tree,
                                  cq_far_rule **rule, cq_error *error) {
    const cq_scene *scene = regions->functions->scene;
    midpoint_rule *made;
    CQ_ALLOCATE(pool, made, 1, error);
    *made = (midpoint_rule){{tune, line_of, 0},
                            regions,
                            matrix,
                            tree.items,
                            tree.root->count / GRAIN,
                            .unit = cq_box_diagonal(scene->bounds),

                            1 / cq_scene_crossing_time(scene)};
    for (int fluid = OUTSIDE; fluid <= INSIDE; fluid++) {
        CQ_ALLOCATE(pool, made->grains[fluid], made->grain_count, error);
        for (size_t g = 0; g < made->grain_count; g++) {
            CQ_TRY(region_of(made, fluid, g) ? create_grain(pool, made, fluid, g, error)
                                             : CQWAVE_OK);
        }
    }
    *rule = &made->base;
    return CQWAVE_OK;
}
