#include "hp/basis.h"

#include "hp/traces.h"

static cq_status describe_functions(cq_pool *pool, const cq_hp_space *space, cq_basis *basis,
                                    cq_error *error) {
    cq_box *supports;
    cq_trace *anchors;
    CQ_ALLOCATE(pool, supports, basis->count, error);
    CQ_ALLOCATE(pool, anchors, basis->count, error);
    for (size_t f = 0; f < space->count; f++) {
        supports[f] = cq_box_empty();
    }
    for (size_t i = 0; i < space->first_parts[space->graded.count]; i++) {
        cq_box *support = &supports[space->parts[i].function];
        *support =
            cq_box_union(*support, cq_form_box(&space->lowest.forms[space->parts[i].traces.panel]));
    }
    for (size_t f = 0; f < basis->count; f++) {
        supports[f] = supports[f % space->count];
        anchors[f] = cq_value_at(space->functions[f % space->count].anchor);
    }
    basis->supports = supports;
    basis->means = (cq_functionals){basis->count, 1, .traces = anchors};
    return CQWAVE_OK;
}

static cq_status draw_panels(cq_pool *pool, const cq_hp_space *space, cq_basis *basis,
                             cq_error *error) {
    for (size_t p = 0; p < space->graded.count; p++) {
        basis->panel_count += cq_drawn_piece_count(space->graded.items[p]);
    }
    cq_panel *drawn;
    cq_site *sites;
    CQ_ALLOCATE(pool, drawn, basis->panel_count, error);
    CQ_ALLOCATE(pool, sites, basis->panel_count, error);
    basis->panels = drawn;
    basis->sites = sites;
    for (size_t p = 0; p < space->graded.count; p++) {
        const size_t count = cq_drawn_piece_count(space->graded.items[p]);
        for (size_t i = 0; i < count; i++) {
            const cq_piece piece =
                cq_piece_part(&space->panels[0][p].piece, (double)i / (double)count,
                              (double)(i + 1) / (double)count);
            *drawn++ = (cq_panel){{cq_plane_vec(piece.start), cq_plane_vec(piece.end)}};
            *sites++ = space->lowest.panelling.panels[p].site;
            basis->panel_size = fmax(basis->panel_size, piece.length);
        }
    }
    return CQWAVE_OK;
}

cq_status cq_hp_basis_create(cq_pool *pool, const cq_hp_space *space, size_t solutions,
                             const cq_basis **basis, cq_error *error) {
    cq_basis *made;
    CQ_ALLOCATE(pool, made, 1, error);
    *made = (cq_basis){solutions * space->count, .wall_offset = space->offset};
    *basis = made;
    CQ_TRY(describe_functions(pool, space, made, error));
    return draw_panels(pool, space, made, error);
}

void cq_hp_show(const cq_hp_space *space, cq_complex s, const cq_complex *density,
                cq_complex *values) {
    for (size_t p = 0; p < space->graded.count; p++) {
        const size_t count = cq_drawn_piece_count(space->graded.items[p]);
        const bool soft = cq_panel_wall(&space->lowest, p)->kind == CQ_SOFT;
        const double factor = soft ? -1 / space->lowest.forms[p].measure
                                   : cq_facing(&space->lowest.panelling.panels[p]);
        cq_hp_traces traces;
        cq_hp_traces_of(space, space->regions.items, p, s, density, &traces);
        for (size_t i = 0; i < count; i++) {
            *values++ = factor * cq_legendre_sum(soft ? traces.flux : traces.jump,
                                                 ((double)i + 0.5) / (double)count);
        }
    }
}
