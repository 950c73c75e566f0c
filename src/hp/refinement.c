#include "hp/refinement.h"

#include "geometry/indices.h"
#include "hp/error_model.h"
#include "hp/rules.h"

enum { MIDDLE = 2 };        /* where a panel is split, if not at the end 0 or 1 */
enum { BOTH_ENDS = 1 | 2 }; /* as the model spares them */

/* Beyond this degree a panel is halved instead, if it can be. */
enum { MOST_CHOSEN_DEGREE = 16 };

/* A layer costs at least so many unknowns, so an end may raise the degree as far first. */
enum { DEGREES_FOR_END = 2 };

/* Of the shape's size. A panel follows its side as closely as a point must to be on it; or, where
 * halving no longer helps, to the noise of a formula. */
#define FIT 1e-13
#define NOISY_FIT 1e-9
#define GAIN_OF_HALVING 8.0
#define SHORTEST_INNER 128.0 /* in roundings */

/* A shorter wave would be nearly orthogonal to a panel, and so unseen by its last degrees. */
#define RADIANS_PER_FUNCTION 2.0

#define KINK_SHARE 0.03        /* of the target, */
#define LONGEST_FOR_KINKS 1e-9 /* unless a panel of this share of the side would err more */
#define JUMP_SHARE 0.01        /* of the target: the ramp that stands for a jump of the data */
#define MOST_STEP 1e6          /* by which one trial is trusted to lower a panel's error */
#define SINGULAR_DECAY 0.45    /* a slower one at an end shows a singularity that the model lacks */
#define SLOWEST_DECAY 0.8      /* of the blame, for each degree */
#define SPREAD_OF_WORST 4.0    /* panels within this factor of the worst are split together */

/* The list so far, and what the panel in hand is to be refined for. */
typedef struct growth {
    cq_pool *pool;
    const cq_refiner *refiner;
    size_t count, capacity;
    cq_graded_panel *items;
    const cq_hp_side *side;
    cq_hearing hearing;
    double wanted; /* of the model, on each new panel */
} growth;

cq_status cq_refiner_complete(cq_pool *pool, cq_refiner *refiner, cq_error *error) {
    CQ_TRY(cq_hp_sides_create(pool, refiner->problem, &refiner->sides, error));
    return cq_hp_receivers_create(pool, refiner->problem, true, &refiner->receivers, error);
}

static cq_status append(growth *self, cq_graded_panel panel, cq_error *error) {
    CQ_RESERVE(self->pool, self->items, self->capacity, self->count + 1, error);
    self->items[self->count++] = panel;
    return CQWAVE_OK;
}

static void take_up(growth *self, cq_graded_panel panel) {
    const cq_refiner *refiner = self->refiner;
    cq_piece piece;
    self->side = &refiner->sides.items[panel.side];
    cq_fit_side(self->side, panel.from, panel.to, &piece);
    self->hearing =
        cq_hearing_of(refiner->problem, self->side, &piece,
                      cq_receivers_near(&refiner->receivers, &piece).points[0], refiner->frequency);
}

/* A receiver on a tip hears the kinks that rounding leaves between very short panels. */
static double shortest_at(const growth *self, size_t end) {
    const cq_hp_side *side = self->side;
    const double length = side->side->length;
    const cq_complex vertex = cq_outline_point(side->outline, side->side, end ? length : 0);
    const double kinks = cq_kink_error(side, end, length, self->hearing.points[1] - vertex);
    const double share = kinks > 0 ? pow(kinks / (KINK_SHARE * self->refiner->target),
                                         1 / (1 - side->ends[end].exponent))
                                   : 0;
    return fmax(side->ends[end].shortest, fmin(share, LONGEST_FOR_KINKS) * length);
}

/* Takes a layer off an end, or with MIDDLE halves it; false if rounding forbids that. */
static bool split(const growth *self, cq_graded_panel panel, size_t end, cq_graded_panel parts[2]) {
    const cq_hp_side *side = self->side;
    const double length = panel.to - panel.from;
    const double first =
        (end == 0 ? CQ_LAYER_RATIO : (end == 1 ? 1 - CQ_LAYER_RATIO : 0.5)) * length;
    parts[0] = parts[1] = panel;
    parts[0].to = parts[1].from = panel.from + first;
    bool allowed = true;
    for (size_t e = 0; e < 2; e++) {
        allowed &= parts[e].to - parts[e].from >= (cq_reaches_end(side, panel, e)
                                                       ? shortest_at(self, e)
                                                       : SHORTEST_INNER * side->outline->rounding);
    }
    return allowed;
}

static size_t degree_for(const growth *self, const cq_error_model *model, unsigned spared) {
    size_t degree = 1;
    while (degree <= CQ_MOST_DEGREE && cq_modelled_error(model, degree, spared) > self->wanted) {
        degree++;
    }
    return degree;
}

/* The end whose singularity the panel errs most by, if it errs more by them than by all else. */
static size_t chief_end(const cq_error_model *model, size_t degree) {
    const double errors[2] = {cq_modelled_error(model, degree, 1U << 1),
                              cq_modelled_error(model, degree, 1U << 0)};
    const size_t end = errors[1] > errors[0];
    return errors[end] > 2 * cq_modelled_error(model, degree, BOTH_ENDS) ? end : MIDDLE;
}

/* As the model asks. `panel.degree` is the least that it, or its outer part, may have. */
static cq_status settle(growth *self, cq_graded_panel panel, cq_error *error) {
    const cq_space_sizes *given = &self->refiner->problem->sizes;
    const cq_error_model model = cq_error_model_of(self->side, panel, &self->hearing);
    const double radians = self->refiner->tail_frequency * (panel.to - panel.from) /
                           cq_slowest_beside(&self->refiner->problem->scene, self->side);
    const size_t resolving = (size_t)fmin(radians / RADIANS_PER_FUNCTION, CQ_MOST_DEGREE + 1);
    const size_t needed = cq_max(degree_for(self, &model, 0), resolving);
    const size_t most = given->order_given ? given->order : MOST_CHOSEN_DEGREE;
    const size_t end = chief_end(&model, cq_min(cq_max(needed, 2) - 1, most));
    const bool wants_layer =
        !given->order_given && end != MIDDLE &&
        needed > cq_max(degree_for(self, &model, BOTH_ENDS), resolving) + DEGREES_FOR_END;
    cq_graded_panel parts[2];
    if ((needed > most || wants_layer) && split(self, panel, end, parts)) {
        if (end != MIDDLE) {
            parts[end].degree = 1;
        }
        CQ_TRY(settle(self, parts[0], error));
        return settle(self, parts[1], error);
    }
    panel.degree = given->order_given ? most : cq_min(cq_max(needed, panel.degree), CQ_MOST_DEGREE);
    return append(self, panel, error);
}

/* A jump of the data is a ramp on one panel. No trial sees that it errs by its length over the
 * distance of the receiver. */
static double longest_ramp(const growth *self, const cq_piece *piece, size_t end) {
    const cq_vec receiver = cq_receivers_near(&self->refiner->receivers, piece).points[0];
    const double distance = cabs(cq_plane_point(receiver) - (end ? piece->end : piece->start));
    return JUMP_SHARE * self->refiner->target * fmin(distance, self->side->side->length);
}

/* What the geometry asks for, whatever the field. */
static cq_status follow_side(growth *self, cq_graded_panel panel, double coarser_misfit,
                             cq_error *error) {
    const cq_outline *outline = self->side->outline;
    const double size = cq_box_diagonal(outline->shape.bounds);
    cq_piece piece;
    const double misfit = cq_fit_side(self->side, panel.from, panel.to, &piece);
    const bool fits = misfit <= FIT * size + 64 * outline->rounding ||
                      (misfit <= NOISY_FIT * size && GAIN_OF_HALVING * misfit > coarser_misfit);
    size_t end = MIDDLE;
    for (size_t e = 0; fits && e < 2; e++) {
        const bool ramp = self->side->ends[e].data_jump && cq_reaches_end(self->side, panel, e) &&
                          piece.length > longest_ramp(self, &piece, e);
        end = ramp ? e : end;
    }
    cq_graded_panel parts[2];
    if ((fits && end == MIDDLE) || !split(self, panel, end, parts)) {
        return append(self, panel, error);
    }
    CQ_TRY(follow_side(self, parts[0], misfit, error));
    return follow_side(self, parts[1], misfit, error);
}

static cq_status follow_sides(cq_pool *pool, const cq_refiner *refiner, cq_graded_panels *panels,
                              cq_error *error) {
    const cq_space_sizes *given = &refiner->problem->sizes;
    growth self = {pool, refiner, .hearing.points = {INFINITY, INFINITY}};
    for (size_t i = 0; i < refiner->sides.count; i++) {
        self.side = &refiner->sides.items[i];
        const cq_graded_panel whole = {i, given->order_given ? given->order : 1, 0,
                                       self.side->side->length};
        CQ_TRY(self.side->wet ? follow_side(&self, whole, INFINITY, error) : CQWAVE_OK);
    }
    *panels = (cq_graded_panels){self.count, self.items};
    return CQWAVE_OK;
}

cq_status cq_first_panels(cq_pool *pool, const cq_refiner *refiner, double wanted,
                          cq_graded_panels *panels, cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_graded_panels coarse;
    CQ_TRY(follow_sides(&scratch, refiner, &coarse, error));
    growth self = {pool, refiner, .wanted = wanted / sqrt((double)coarse.count)};
    for (size_t p = 0; p < coarse.count; p++) {
        take_up(&self, coarse.items[p]);
        CQ_TRY(settle(&self, coarse.items[p], error));
    }
    *panels = (cq_graded_panels){self.count, self.items};
    return CQWAVE_OK;
}

/* Splits the worst of them, but adds no more than `room`. */
static cq_status split_worst(cq_pool *pool, const cq_refiner *refiner, size_t room,
                             cq_graded_panels *panels, cq_error *error) {
    CQ_SCRATCH(scratch);
    growth self = {pool, .refiner = refiner};
    cq_ranked *ranked;
    struct {
        cq_graded_panel parts[2];
        bool chosen;
    } * splits;
    CQ_ALLOCATE(&scratch, ranked, panels->count, error);
    CQ_ALLOCATE(&scratch, splits, panels->count, error);
    for (size_t p = 0; p < panels->count; p++) {
        const cq_graded_panel panel = panels->items[p];
        take_up(&self, panel);
        const cq_error_model model = cq_error_model_of(self.side, panel, &self.hearing);
        const bool able = split(&self, panel, chief_end(&model, panel.degree), splits[p].parts);
        const float worth = (float)-log(cq_modelled_error(&model, panel.degree, 0) + DBL_MIN);
        ranked[p] = (cq_ranked){able ? worth : INFINITY, p};
    }
    cq_ranked_sort(ranked, panels->count);
    for (size_t i = 0; i < cq_min(room, panels->count); i++) {
        splits[ranked[i].index].chosen = ranked[i].rank < ranked->rank + log(SPREAD_OF_WORST);
    }
    for (size_t p = 0; p < panels->count; p++) {
        CQ_TRY(append(&self, splits[p].chosen ? splits[p].parts[0] : panels->items[p], error));
        CQ_TRY(splits[p].chosen ? append(&self, splits[p].parts[1], error) : CQWAVE_OK);
    }
    *panels = (cq_graded_panels){self.count, self.items};
    return CQWAVE_OK;
}

cq_status cq_counted_panels(cq_pool *pool, const cq_refiner *refiner, cq_graded_panels *panels,
                            cq_error *error) {
    CQ_SCRATCH(scratch);
    const size_t wanted = refiner->problem->sizes.panels;
    CQ_TRY(follow_sides(&scratch, refiner, panels, error));
    for (size_t before = 0; before < panels->count && panels->count < wanted;) {
        before = panels->count;
        CQ_TRY(split_worst(&scratch, refiner, wanted - before, panels, error));
    }
    CQ_KEEP(pool, panels->items, panels->count, error);
    return CQWAVE_OK;
}

/* The model knows nothing of gaps or of other sides' corners, but the panel's own degrees show how
 * fast its error falls. */
static cq_status improve(growth *self, cq_graded_panel panel, cq_panel_blame blame, double factor,
                         cq_error *error) {
    take_up(self, panel);
    const cq_error_model model = cq_error_model_of(self->side, panel, &self->hearing);
    self->wanted = cq_modelled_error(&model, panel.degree, 0) / factor;
    if (panel.degree < 4 || self->refiner->problem->sizes.order_given ||
        chief_end(&model, panel.degree) != MIDDLE) {
        return settle(self, panel, error);
    }
    const double decay = cq_clamp(sqrt(blame.last / blame.before), DBL_EPSILON, SLOWEST_DECAY);
    const size_t seen = panel.degree + (size_t)ceil(log(factor) / -log(decay));
    cq_graded_panel parts[2];
    const size_t end = model.ends[1].touches;
    if (decay > SINGULAR_DECAY && model.ends[0].touches != model.ends[1].touches &&
        split(self, panel, end, parts)) {
        CQ_TRY(append(self, parts[0], error));
        return append(self, parts[1], error);
    }
    if (seen <= MOST_CHOSEN_DEGREE || !split(self, panel, MIDDLE, parts)) {
        panel.degree = cq_min(seen, CQ_MOST_DEGREE);
        return settle(self, panel, error);
    }
    CQ_TRY(settle(self, parts[0], error));
    return settle(self, parts[1], error);
}

/* The level to which the greatest shares must be cut for their sum to be `wanted`. */
static double level_for(size_t count, const cq_panel_blame *blames, double wanted) {
    double level = wanted / (double)count;
    for (size_t round = 0; round < 32; round++) {
        double below = 0;
        size_t above = 0;
        for (size_t p = 0; p < count; p++) {
            below += blames[p].share <= level ? blames[p].share : 0;
            above += blames[p].share > level;
        }
        level = above > 0 ? (wanted - below) / (double)above : level;
    }
    return level;
}

cq_status cq_refine_panels(cq_pool *pool, const cq_refiner *refiner, cq_graded_panels coarse,
                           const cq_panel_blame *blames, double share, cq_graded_panels *panels,
                           cq_error *error) {
    growth self = {pool, .refiner = refiner};
    double total = 0;
    for (size_t p = 0; p < coarse.count; p++) {
        total += blames[p].share;
    }
    const double level = level_for(coarse.count, blames, fmax(share, 1 / MOST_STEP) * total);
    for (size_t p = 0; p < coarse.count; p++) {
        CQ_TRY(blames[p].share > level
                   ? improve(&self, coarse.items[p], blames[p], blames[p].share / level, error)
                   : append(&self, coarse.items[p], error));
    }
    *panels = (cq_graded_panels){self.count, self.items};
    return CQWAVE_OK;
}
