#include "space/equivalents.h"

#include <string.h>

#include "lowrank/lines.h"

enum {
    LANES = CQ_VECTOR_LANES,
    LINE = CQ_CANDIDATES,
    DRAWN = 3 * LINE, /* targets, of which the samples are those that lie furthest apart */
    WITNESSES = 6     /* the last picks; fewer may all be small by chance */
};

/* Digits come no faster than in proportion to the picks, but for a slow start. A search is given up
 * once it lags by this share. */
#define HEAD_START 0.25

/* In the accuracy: what may be left of the kernel at a target. At the samples it is a fifth of
 * this at most. The candidates make weak dipoles, so it must be that near. */
#define KERNEL_SLACK 0.4

enum { TARGETS, SOURCES };

typedef struct batch {
    _Alignas(64) double x[LINE], y[LINE], z[LINE], reaches[LINE];
    size_t count;
} batch;

/* Over the samples or the candidates: what is left of the kernel at each pick of the other side. */
typedef struct side {
    batch places;
    _Alignas(64) double factors[CQ_MOST_EQUIVALENTS][2 * LINE];
    size_t picks[CQ_MOST_EQUIVALENTS + 1];
    double open[LINE]; /* 1 until a place is picked */
} side;

struct cq_equivalents {
    side sides[2];
    cq_kernel *kernel;
    bool far;
    size_t rank, known;
    double pivots[CQ_MOST_EQUIVALENTS];    /* their moduli */
    cq_complex steps[CQ_MOST_EQUIVALENTS]; /* on the targets' factors, in Newton's form */
    double misses[CQ_MOST_EQUIVALENTS];    /* of the field at each pick, by those before it */
    double square;                         /* the sum of the known field's squares */
    double size;
    bool spent; /* nothing is left of the kernel */
};

cq_status cq_equivalents_create(cq_pool *pool, cq_kernel *kernel, bool far,
                                cq_equivalents **equivalents, cq_error *error) {
    CQ_ALLOCATE(pool, *equivalents, 1, error);
    (*equivalents)->kernel = kernel;
    (*equivalents)->far = far;
    return CQWAVE_OK;
}

static void append(batch *places, cq_target target) {
    places->x[places->count] = target.at.x;
    places->y[places->count] = target.at.y;
    places->z[places->count] = target.at.z;
    places->reaches[places->count++] = target.reach;
}

static cq_target picked(const side *own, size_t k) {
    const size_t i = own->picks[k];
    return (cq_target){{own->places.x[i], own->places.y[i], own->places.z[i]},
                       .reach = own->places.reaches[i]};
}

/* Of `count` sizes, a multiple of the lanes. */
static inline size_t place_of_largest(size_t count, const double *sizes) {
    double peaks[LANES] = {0};
    size_t firsts[LANES] = {0};
    for (size_t first = 0; first < count; first += LANES) {
        CQ_EACH_LANE(l) {
            firsts[l] = sizes[first + l] > peaks[l] ? first : firsts[l];
            peaks[l] = sizes[first + l] > peaks[l] ? sizes[first + l] : peaks[l];
        }
    }
    size_t best = 0;
    for (size_t l = 1; l < LANES; l++) {
        best = peaks[l] > peaks[best] ? l : best;
    }
    return firsts[best] + best;
}

/* Draws by the golden ratio, which no grid's rows can keep step with. */
CQ_VECTORISED static void sample(size_t count, const cq_target *targets, batch *samples) {
    const size_t drawn = cq_min(count / LANES * LANES, DRAWN);
    _Alignas(64) double x[DRAWN], y[DRAWN], z[DRAWN], gaps[DRAWN] = {0};
    const cq_target *from[DRAWN] = {targets};
    for (size_t i = 0; i < drawn; i++) {
        const double turns = (double)i * CQ_GOLDEN;
        from[i] = &targets[count <= DRAWN ? i : (size_t)((turns - floor(turns)) * (double)count)];
        x[i] = from[i]->at.x;
        y[i] = from[i]->at.y;
        z[i] = from[i]->at.z;
        gaps[i] = INFINITY;
    }
    while (samples->count < LINE) {
        const cq_target *next = from[place_of_largest(drawn, gaps)];
        const cq_vec at = next->at;
        append(samples, *next);
        for (size_t i = 0; i < drawn; i++) {
            const cq_vec between = cq_subtract((cq_vec){x[i], y[i], z[i]}, at);
            const double square = cq_dot(between, between);
            gaps[i] = square < gaps[i] ? square : gaps[i];
        }
    }
}

void cq_equivalents_start(cq_equivalents *self, const cq_vec candidates[CQ_CANDIDATES],
                          size_t count, const cq_target *targets) {
    self->sides[TARGETS].places.count = self->sides[SOURCES].places.count = 0;
    if (count > LINE) {
        sample(count, targets, &self->sides[TARGETS].places);
    }
    for (size_t i = 0; i < LINE; i++) {
        if (count <= LINE && i < count) {
            append(&self->sides[TARGETS].places, targets[i]);
        }
        append(&self->sides[SOURCES].places, (cq_target){.at = candidates[i]});
        self->sides[TARGETS].open[i] = i < count;
        self->sides[SOURCES].open[i] = 1;
    }
    self->sides[SOURCES].picks[0] = 0;
    self->rank = self->known = 0;
    self->square = 0;
    self->spent = false;
}

/* The kernel between sources and a target, or between targets and a source. */
static inline void kernel_line(const cq_equivalents *self, const batch *places, cq_target other,
                               double *restrict line) {
    static const double no_shifts[LINE] = {0};
    _Alignas(64) double lengths[LINE];
    _Alignas(64) cq_complex waves[LINE];
    if (self->far) {
        for (size_t i = 0; i < places->count; i++) {
            const cq_vec at = {places->x[i], places->y[i], places->z[i]};
            lengths[i] = places->reaches[i] + other.reach - cq_dot(at, other.at);
        }
        cq_kernel_far_values(self->kernel, places->count, lengths, waves);
    } else {
        cq_kernel_distances(self->kernel, places->count,
                            (cq_points){places->x, places->y, places->z}, other.at, lengths);
        cq_kernel_values(self->kernel, places->count, lengths, no_shifts, waves);
    }
    memset(waves + places->count, 0, (LINE - places->count) * sizeof *waves);
    const double *parts = (const double *)waves;
    for (size_t first = 0; first < 2 * (size_t)LINE; first += 2 * (size_t)LANES) {
        CQ_EACH_LANE(l) {
            line[first + l] = parts[first + 2 * l];
            line[first + LANES + l] = parts[first + 2 * l + 1];
        }
    }
}

/* Makes this side's next factor, from the other's latest pick. Returns its largest open place. */
CQ_VECTORISED static size_t extend(cq_equivalents *self, int which) {
    side *own = &self->sides[which];
    const side *other = &self->sides[!which];
    double *line = own->factors[self->rank];
    cq_complex weights[CQ_MOST_EQUIVALENTS];
    double sizes[LINE];
    kernel_line(self, &own->places, picked(other, self->rank), line);
    for (size_t k = 0; k < self->rank; k++) {
        weights[k] = -cq_line_get(other->factors[k], other->picks[self->rank]);
    }
    cq_lines_add((cq_lines){self->rank, LINE, false, own->factors}, weights, line);
    for (size_t first = 0; first < LINE; first += LANES) {
        CQ_EACH_LANE(l) {
            const double re = line[2 * first + l];
            const double im = line[2 * first + LANES + l];
            sizes[first + l] = own->open[first + l] * (re * re + im * im);
        }
    }
    return place_of_largest(LINE, sizes);
}

/* The sources' factor is scaled to be 1 at its own pick. */
static void add_cross(cq_equivalents *self) {
    side *targets = &self->sides[TARGETS];
    side *sources = &self->sides[SOURCES];
    const size_t k = self->rank;
    const size_t row = targets->picks[k] = extend(self, TARGETS);
    const cq_complex pivot = cq_line_get(targets->factors[k], row);
    self->pivots[k] = cabs(pivot);
    self->spent = !(self->pivots[k] * targets->open[row] > 0);
    if (self->spent) {
        return;
    }
    targets->open[row] = sources->open[sources->picks[k]] = 0;
    sources->picks[k + 1] = extend(self, SOURCES);
    double scaled[2 * LINE] = {0};
    cq_lines_add((cq_lines){1, LINE, false, sources->factors[k]}, &(cq_complex){1 / pivot}, scaled);
    memcpy(sources->factors[k], scaled, sizeof scaled);
    self->rank++;
}

static double largest_of(const double *sizes, size_t first, size_t end) {
    double largest = 0;
    for (size_t k = first; k < end; k++) {
        largest = sizes[k] <= largest ? largest : sizes[k];
    }
    return largest;
}

bool cq_equivalents_pick(cq_equivalents *self, double accuracy, size_t most) {
    while (self->rank < most && !self->spent) {
        add_cross(self);
        if (self->rank >= self->known + WITNESSES) {
            const double left = largest_of(self->pivots, self->rank - WITNESSES, self->rank) /
                                largest_of(self->pivots, 0, WITNESSES);
            const double done = (double)self->rank / (double)most;
            if (left <= accuracy || left > pow(accuracy, done - HEAD_START)) {
                return left <= accuracy;
            }
        }
    }
    return false;
}

size_t cq_equivalents_wanted(const cq_equivalents *self, cq_target *targets) {
    for (size_t k = self->known; k < self->rank; k++) {
        targets[k - self->known] = picked(&self->sides[TARGETS], k);
    }
    return self->rank - self->known;
}

double cq_equivalents_match(cq_equivalents *self, const cq_complex *field, double least_size) {
    const side *targets = &self->sides[TARGETS];
    for (; self->known < self->rank; self->known++, field++) {
        const size_t k = self->known;
        cq_complex miss = *field;
        for (size_t j = 0; j < k; j++) {
            miss -= self->steps[j] * cq_line_get(targets->factors[j], targets->picks[k]);
        }
        self->steps[k] = miss / cq_line_get(targets->factors[k], targets->picks[k]);
        self->misses[k] = cabs(miss);
        self->square += creal(*field * conj(*field));
    }
    self->size = fmax(sqrt(self->square / (double)self->rank), least_size) + DBL_MIN;
    return largest_of(self->misses, self->rank - WITNESSES, self->rank) / self->size;
}

/* Sums of the monopoles' fields that are found at every target. A field may vanish at all the
 * samples, as a double layer does in its plane, so its last steps do not tell of the targets that
 * lie elsewhere. What is left of the kernel there does. */
enum { FIELD, LAST_STEPS, KERNEL_LEFT, SUM_COUNT };

/* Turns steps into the monopoles' strengths. */
static void find_strengths(const cq_equivalents *self, cq_complex *strengths) {
    const side *sources = &self->sides[SOURCES];
    for (size_t k = self->rank; k-- > 0;) {
        for (size_t j = k + 1; j < self->rank; j++) {
            strengths[k] -= strengths[j] * cq_line_get(sources->factors[k], sources->picks[j]);
        }
    }
}

/* The last two sums are scaled so that 1 is allowed. */
static void weigh_sums(const cq_equivalents *self, double accuracy,
                       cq_complex strengths[SUM_COUNT][CQ_MOST_EQUIVALENTS]) {
    const double left = KERNEL_SLACK * accuracy * largest_of(self->pivots, 0, WITNESSES);
    for (size_t k = 0; k < self->rank; k++) {
        const bool last = k + WITNESSES >= self->rank;
        strengths[FIELD][k] = self->steps[k];
        strengths[LAST_STEPS][k] = last ? self->steps[k] / self->size / accuracy : 0;
        strengths[KERNEL_LEFT][k] = last ? cexp(I * (double)(k * k)) / left : 0;
    }
    for (int sum = 0; sum < SUM_COUNT; sum++) {
        find_strengths(self, strengths[sum]);
    }
}

CQ_VECTORISED static void radiate(const cq_equivalents *self, const batch *places,
                                  cq_complex strengths[SUM_COUNT][CQ_MOST_EQUIVALENTS],
                                  double sums[SUM_COUNT][2 * LINE]) {
    _Alignas(64) double line[2 * LINE];
    for (size_t k = 0; k < self->rank; k++) {
        kernel_line(self, places, picked(&self->sides[SOURCES], k), line);
        for (int sum = 0; sum < SUM_COUNT; sum++) {
            cq_lines_add((cq_lines){1, LINE, false, line}, &strengths[sum][k], sums[sum]);
        }
    }
}

static bool is_within_one(cq_complex value) {
    return creal(value) * creal(value) + cimag(value) * cimag(value) <= 1;
}

size_t cq_equivalents_add(cq_equivalents *self, double accuracy, size_t count, cq_target *targets,
                          cq_complex *values) {
    cq_complex strengths[SUM_COUNT][CQ_MOST_EQUIVALENTS];
    weigh_sums(self, accuracy, strengths);
    size_t left = 0;
    for (size_t first = 0; first < count; first += LINE) {
        _Alignas(64) double sums[SUM_COUNT][2 * LINE] = {{0}};
        batch places;
        for (places.count = 0; places.count < cq_min(LINE, count - first);) {
            append(&places, targets[first + places.count]);
        }
        radiate(self, &places, strengths, sums);
        for (size_t i = 0; i < places.count; i++) {
            const cq_target target = targets[first + i];
            if (is_within_one(cq_line_get(sums[LAST_STEPS], i)) &&
                is_within_one(cq_line_get(sums[KERNEL_LEFT], i))) {
                values[target.index] += cq_line_get(sums[FIELD], i);
            } else {
                targets[first + i] = targets[left];
                targets[left++] = target;
            }
        }
    }
    return left;
}
