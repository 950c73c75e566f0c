#include "deck/walls.h"

#include "deck/words.h"

/* Changes what the section speaks of. It is hashed with each obstacle, as it holds there. */
static cq_status read_wall(cq_reader *in, bool with_default, cq_wall *wall, cq_key_place *place,
                           cq_error *error) {
    in->unhashed = true;
    if (with_default || cq_is_given(in, "boundary")) {
        int boundary;
        CQ_TRY(cq_read_word(in, "boundary", CQ_WALL_NAMES, CQ_SOFT, &boundary, error));
        wall->kind = (cq_wall_kind)boundary;
        *place = cq_find_key(in, "boundary");
    }
    if (cq_is_given(in, "impedance")) {
        CQ_TRY(cq_read_positive(in, "impedance", CQ_NO_NUMBER, &wall->impedance, error));
    }
    in->unhashed = false;
    return CQWAVE_OK;
}

cq_status cq_read_common_wall(cq_reader *in, cq_error *error) {
    return read_wall(in, true, &in->wall, &in->wall_place, error);
}

cq_status cq_read_wall(cq_reader *in, const cq_section *enclosing, cq_wall *wall, cq_error *error) {
    (void)enclosing;
    *wall = in->wall;
    cq_key_place place = in->wall_place;
    CQ_TRY(read_wall(in, false, wall, &place, error));
    if (wall->kind != CQ_SOFT) {
        in->unsoft = place;
        cq_digest(
            in, cq_hash_text(cq_hash_key("boundary"), cq_word_at(CQ_WALL_NAMES, (int)wall->kind)));
    }
    if (wall->kind != CQ_IMPEDANCE) {
        wall->impedance = 0;
    } else if (wall->impedance > 0) {
        cq_digest(in, cq_hash_numbers(cq_hash_key("impedance"), 1, &wall->impedance));
    } else {
        cq_error_set(error, "the key impedance is missing; add impedance = Z, a positive number "
                            "relative to the fluid's");
        return cq_blame(in, place, CQWAVE_BAD_INPUT, error);
    }
    return CQWAVE_OK;
}
