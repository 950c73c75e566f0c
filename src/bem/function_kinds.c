#include "bem/function_kinds.h"

size_t cq_kind_of_part(const cq_regions *regions, size_t region, const cq_function_part *part,
                       bool prescribed) {
    const cq_functions *functions = regions->functions;
    const bool yields = cq_panel_wall(functions, part->panel)->kind == CQ_IMPEDANCE;
    const cq_panel_traces at = cq_traces_of_part(regions->items, part, yields);
    size_t kind = region * CQ_IN_BODY + (prescribed ? CQ_PRESCRIBED : 0);
    for (int a = 0; a < 3; a++) {
        kind |= (at.jump[a] != 0 ? CQ_HAS_JUMP : 0) | (at.flux[a] != 0 ? CQ_HAS_FLUX : 0) |
                (yields && at.value_sum[a] != 0 ? CQ_ON_IMPEDANCE : 0);
    }
    return kind;
}

cq_status cq_function_kinds(cq_pool *pool, const cq_regions *regions, const size_t **kinds,
                            const bool **symmetric, cq_error *error) {
    const cq_functions *functions = regions->functions;
    size_t *found;
    bool *pure;
    CQ_ALLOCATE(pool, found, functions->count, error);
    CQ_ALLOCATE(pool, pure, functions->count, error);
    for (size_t r = 0; r < regions->count; r++) {
        const size_t *firsts = functions->first_parts + regions->items[r].first_panel;
        for (size_t i = firsts[0]; i < firsts[regions->items[r].panel_count]; i++) {
            const cq_function_part *part = &functions->parts[i];
            found[part->function] |=
                cq_kind_of_part(regions, r, part, functions->items[part->function].prescribed);
        }
    }
    for (size_t f = 0; f < functions->count; f++) {
        pure[f] = cq_kind_is_symmetric(found[f]);
    }
    *kinds = found;
    *symmetric = pure;
    return CQWAVE_OK;
}
