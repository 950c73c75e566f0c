#include "bem/2d/constants.h"

#include "base/gauss.h"
#include "bem/2d/panels.h"

/* Gauss orders. The first is far beyond the third order of the method. The misfit is nearly a
 * parabola on a panel, and the second is the least that sees it. */
enum { FINE_ORDER = 4, COARSE_ORDER = 2 };

static cq_status place_rule(cq_pool *pool, size_t count, const cq_piece *pieces, size_t order,
                            cq_functionals *means, cq_error *error) {
    double nodes[FINE_ORDER];
    double weights[FINE_ORDER];
    cq_trace *traces;
    CQ_ALLOCATE(pool, traces, count * order, error);
    cq_gauss_legendre(order, nodes, weights);
    for (size_t i = 0; i < count * order; i++) {
        const cq_complex point = cq_piece_point(&pieces[i / order], nodes[i % order]);
        traces[i] = (cq_trace){cq_plane_vec(point), .value = weights[i % order]};
    }
    *means = (cq_functionals){count, order, .traces = traces};
    return CQWAVE_OK;
}

cq_status cq_constants2d_create(cq_pool *pool, const cq_scene *scene, cq_foci foci, size_t panels,
                                const cq_constants2d **constants, cq_error *error) {
    size_t count;
    cq_piece *pieces;
    cq_constants2d *made;
    cq_box *supports;
    double *lengths;
    cq_panel *chords;
    CQ_TRY(cq_panels2d_create(pool, scene, foci, panels, &count, &pieces, NULL, error));
    CQ_ALLOCATE(pool, made, 1, error);
    CQ_ALLOCATE(pool, supports, count, error);
    CQ_ALLOCATE(pool, lengths, count, error);
    CQ_ALLOCATE(pool, chords, count, error);
    *made = (cq_constants2d){{count, supports, lengths, .panel_count = count, .panels = chords},
                             pieces};
    for (size_t i = 0; i < count; i++) {
        const cq_vec start = cq_plane_vec(pieces[i].start);
        const cq_vec end = cq_plane_vec(pieces[i].end);
        const cq_vec bulge = {pieces[i].bulge, pieces[i].bulge, 0};
        const cq_box box = cq_box_include((cq_box){start, start}, end);
        supports[i] = (cq_box){cq_subtract(box.low, bulge), cq_add(box.high, bulge)};
        chords[i] = (cq_panel){{start, end}};
        lengths[i] = pieces[i].length;
        made->basis.panel_size = fmax(made->basis.panel_size, lengths[i]);
    }
    made->basis.wall_offset = cq_panels2d_offset(scene, foci);
    *constants = made;
    CQ_TRY(place_rule(pool, count, pieces, FINE_ORDER, &made->basis.means, error));
    return place_rule(pool, count, pieces, COARSE_ORDER, &made->basis.coarse_means, error);
}
