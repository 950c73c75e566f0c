#include "geometry/curves/junctions.h"

#include <stdint.h>

#include "geometry/curves/curve_sectors.h"
#include "geometry/curves/splice.h"

/* The integral of n . (z - apex). A piece is taken for a parabola, since only the greatest of the
 * areas is wanted. */
static double cone_of(const cq_piece *piece, cq_complex apex) {
    const cq_complex chord = piece->end - piece->start;
    return cq_plane_cross(piece->start - apex, chord) +
           4.0 / 3 * cq_plane_cross(cq_piece_offset(piece, 0.5), chord);
}

cq_status cq_sketch_enclose(cq_sketch *sketch, cq_error *error) {
    const size_t count = sketch->side_count;
    CQ_SCRATCH(scratch);
    cq_curve_end *ends;
    double *cones;
    CQ_ALLOCATE(&scratch, ends, 2 * count, error);
    CQ_ALLOCATE(&scratch, cones, count, error);
    for (size_t i = 0; i < count; i++) {
        const cq_side *side = &sketch->sides[i];
        const cq_piece *pieces = &sketch->pieces[side->first];
        ends[2 * i] = (cq_curve_end){side->nodes[0], pieces};
        ends[2 * i + 1] = (cq_curve_end){side->nodes[1], &pieces[side->count - 1]};
        for (size_t j = 0; j < side->count; j++) {
            cones[i] += cone_of(&pieces[j], sketch->pieces[0].start);
        }
    }
    const cq_sector *sectors;
    cq_enclosure cells;
    CQ_TRY(cq_sectors_of_curves(&scratch, count, ends, &sectors, error));
    CQ_TRY(cq_enclosure_find(&scratch, 2, count, sectors, cones, &cells, error));
    for (size_t i = 0; i < count; i++) {
        sketch->sides[i].marks.encloses = cq_encloses(&cells, i);
    }
    return CQWAVE_OK;
}

/* Leaves `*joined` null if nothing joins. */
static cq_status join(cq_pool *pool, const cq_outline *outline, const char *noun,
                      cq_outline **joined, size_t *culprit, cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_sketch sketch = cq_sketch_begin(&scratch, &CQ_UNPLACED);
    *joined = NULL;
    CQ_TRY(cq_outline_splice(pool, outline, (cq_splicing){.joins = true}, &sketch, error));
    if (sketch.side_count == 0) {
        return CQWAVE_OK;
    }
    CQ_TRY(cq_sketch_enclose(&sketch, error));
    return cq_sketch_finish(pool, &sketch, noun, joined, culprit, error);
}

/* A crack leaves a soft wall as good as closed, so the outline stays as it was given. */
static cq_status offer_sealed(cq_pool *pool, cq_outline *outline, const char *noun,
                              cq_error *error) {
    if (outline->shape.closed) {
        return CQWAVE_OK;
    }
    cq_outline *joined;
    const cq_status status = join(pool, outline, noun, &joined, NULL, error);
    if (status == CQWAVE_OK && joined && joined->shape.closed) {
        outline->shape.sealed = &joined->shape;
    }
    return status == CQWAVE_BAD_INPUT ? CQWAVE_OK : status;
}

cq_status cq_sketch_join(cq_pool *pool, const cq_sketch *sketch, const char *noun,
                         const cq_shape **shape, size_t *culprit, cq_error *error) {
    cq_outline *outline;
    size_t touching = SIZE_MAX;
    const cq_status status = cq_sketch_finish(pool, sketch, noun, &outline, &touching, error);
    if (touching == SIZE_MAX) {
        CQ_TRY(status);
        *shape = &outline->shape;
        return offer_sealed(pool, outline, noun, error);
    }
    *culprit = touching;
    cq_outline *joined;
    CQ_TRY(join(pool, outline, noun, &joined, culprit, error));
    if (!joined) {
        return status;
    }
    *shape = &joined->shape;
    return CQWAVE_OK;
}
