#include "lowrank/cross.h"

#include <string.h>

enum { LANES = CQ_VECTOR_LANES };

/* Small crosses do not prove that the rest is small: a double layer vanishes between the parts of
 * two clusters that lie in one plane. So the end is confirmed on other rows and columns, in turn:
 * those that the crosses have touched least, and then arbitrary ones. */
enum { LEAST_TOUCHED_CHECKS = 2, CHECKS = 3 };

typedef struct side_work {
    double *factors;
    double
        *touched; /* by place: the sum of the crosses' squares there; INFINITY once it is taken */
    size_t factor_room, touched_room;
} side_work;

struct cq_cross_work {
    cq_pool *pool;
    side_work sides[2];
    cq_complex *weights;
    size_t weight_room;
};

typedef struct search {
    cq_cross_work *work;
    const cq_cross_block *block;
    size_t rank;
    double square; /* of the norm, as if the crosses were orthogonal */
} search;

/* Of a line: its squared norm, and its largest entry among the places that are not yet taken. */
typedef struct summary {
    double square, peak;
    size_t place;
} summary;

cq_status cq_cross_work_create(cq_pool *pool, cq_cross_work **work, cq_error *error) {
    CQ_ALLOCATE(pool, *work, 1, error);
    (*work)->pool = pool;
    return CQWAVE_OK;
}

static size_t length_of(const search *state, int side) {
    return state->block->clusters[side]->count;
}

static double *factor_of(const search *state, int side, size_t k) {
    return state->work->sides[side].factors + 2 * k * length_of(state, side);
}

static cq_lines factors_of(const search *state, int side) {
    return (cq_lines){state->rank, length_of(state, side), false, factor_of(state, side, 0)};
}

CQ_VECTORISED static summary summarise(size_t length, const double *restrict line,
                                       const double *restrict touched) {
    double squares[LANES] = {0};
    double peaks[LANES] = {0};
    size_t firsts[LANES] = {0};
    for (size_t first = 0; first < length; first += LANES) {
        CQ_EACH_LANE(l) {
            const double re = line[2 * first + l];
            const double im = line[2 * first + LANES + l];
            const double square = re * re + im * im;
            const double open = touched[first + l] < INFINITY ? square : 0;
            squares[l] += square;
            firsts[l] = open > peaks[l] ? first : firsts[l];
            peaks[l] = open > peaks[l] ? open : peaks[l];
        }
    }
    summary found = {0};
    for (size_t l = 0; l < LANES; l++) {
        found.square += squares[l];
        found.place = peaks[l] > found.peak ? firsts[l] + l : found.place;
        found.peak = peaks[l] > found.peak ? peaks[l] : found.peak;
    }
    return found;
}

/* Multiplies a line by `factor`, and adds its squares times `weight` to `touched`. */
CQ_VECTORISED static void book(size_t length, cq_complex factor, double weight,
                               double *restrict line, double *restrict touched) {
    for (size_t first = 0; first < length; first += LANES) {
        CQ_EACH_LANE(l) {
            const double re = line[2 * first + l];
            const double im = line[2 * first + LANES + l];
            touched[first + l] += weight * (re * re + im * im);
            line[2 * first + l] = creal(factor) * re - cimag(factor) * im;
            line[2 * first + LANES + l] = creal(factor) * im + cimag(factor) * re;
        }
    }
}

/* What the crosses leave of a row or a column. It stands as the next factor of the other side. */
static cq_status take(const search *state, int side, size_t index, summary *found,
                      cq_error *error) {
    cq_cross_work *work = state->work;
    double *line = factor_of(state, !side, state->rank);
    CQ_TRY(state->block->line(state->block->context, side, index, line, error));
    for (size_t k = 0; k < state->rank; k++) {
        work->weights[k] = -cq_line_get(factor_of(state, side, k), index);
    }
    cq_lines_add(factors_of(state, !side), work->weights, line);
    work->sides[side].touched[index] = INFINITY;
    *found = summarise(length_of(state, !side), line, work->sides[!side].touched);
    return CQWAVE_OK;
}

/* CQ_NO_ITEM if all are taken, and the crosses are thus exact. */
static size_t place_to_check(const search *state, int side, int check) {
    const size_t count = state->block->clusters[side]->item_count;
    const double *touched = state->work->sides[side].touched;
    const size_t start = (size_t)(fmod(CQ_GOLDEN * (double)(state->rank + 1), 1) * (double)count);
    size_t best = start;
    for (size_t i = 0; i < count; i++) {
        const bool seeks = check < LEAST_TOUCHED_CHECKS || touched[best] == INFINITY;
        best = seeks && touched[i] < touched[best] ? i : best;
    }
    return touched[best] < INFINITY ? best : CQ_NO_ITEM;
}

static cq_status make_room(const search *state, cq_error *error) {
    cq_cross_work *work = state->work;
    CQ_RESERVE(work->pool, work->weights, work->weight_room, state->rank + 1, error);
    for (int side = 0; side < 2; side++) {
        side_work *own = &work->sides[side];
        CQ_RESERVE(work->pool, own->factors, own->factor_room,
                   2 * (state->rank + 1) * length_of(state, side), error);
        CQ_RESERVE(work->pool, own->touched, own->touched_room, length_of(state, side), error);
    }
    return CQWAVE_OK;
}

/* Completes the cross through the largest entry of a line that was taken. Gives the next line. */
static cq_status add_cross(search *state, int side, summary taken, size_t *next, cq_error *error) {
    summary crossing;
    CQ_TRY(take(state, !side, taken.place, &crossing, error));
    double *line = factor_of(state, !side, state->rank);
    const cq_complex inverse = conj(cq_line_get(line, taken.place)) * (1 / taken.peak);
    book(length_of(state, !side), inverse, crossing.square / taken.peak, line,
         state->work->sides[!side].touched);
    book(length_of(state, side), 1, taken.square / taken.peak, factor_of(state, side, state->rank),
         state->work->sides[side].touched);
    state->square += taken.square / taken.peak * crossing.square;
    state->rank++;
    *next = crossing.peak > 0 ? crossing.place : CQ_NO_ITEM;
    return CQWAVE_OK;
}

/* Whether a block of such lines would do as the error. */
static bool is_small(const search *state, int side, summary taken) {
    const cq_cross_block *block = state->block;
    const double allowed =
        block->accuracy * block->accuracy * state->square + block->negligible * block->negligible;
    return taken.peak == 0 || taken.square * (double)block->clusters[side]->item_count <= allowed;
}

static cq_status pursue(search *state, bool *converged, cq_error *error) {
    size_t next = state->block->clusters[CQ_ROWS]->item_count / 2;
    int side = CQ_ROWS;
    *converged = true;
    for (int check = 0; check < CHECKS || next != CQ_NO_ITEM;) {
        if (next == CQ_NO_ITEM) {
            side = !side;
            next = place_to_check(state, side, check++);
            if (next == CQ_NO_ITEM) {
                return CQWAVE_OK;
            }
        }
        summary taken;
        CQ_TRY(make_room(state, error));
        CQ_TRY(take(state, side, next, &taken, error));
        next = CQ_NO_ITEM;
        if (!is_small(state, side, taken)) {
            if (state->rank == state->block->most_rank) {
                *converged = false;
                return CQWAVE_OK;
            }
            CQ_TRY(add_cross(state, side, taken, &next, error));
            check = 0;
        }
    }
    return CQWAVE_OK;
}

cq_status cq_cross_approximate(cq_cross_work *work, const cq_cross_block *block,
                               cq_crosses *crosses, cq_error *error) {
    search state = {work, .block = block};
    CQ_TRY(make_room(&state, error));
    for (int side = 0; side < 2; side++) {
        for (size_t i = 0; i < length_of(&state, side); i++) {
            work->sides[side].touched[i] = i < block->clusters[side]->item_count ? 0 : INFINITY;
        }
    }
    CQ_TRY(pursue(&state, &crosses->converged, error));
    crosses->factors[CQ_ROWS] = factors_of(&state, CQ_ROWS);
    crosses->factors[CQ_COLUMNS] = factors_of(&state, CQ_COLUMNS);
    return CQWAVE_OK;
}
