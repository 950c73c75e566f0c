/* The admittance is a sum of fixed passive branches with weights that are not negative, so it is
 * passive however the fit ends. Places on the frequency axis are in octaves above the first band.
 */
#include "problem/absorption.h"

#include "problem/nonnegative.h"

#define BEST_CONDUCTANCE (1 / 1.567)

/* Places are rounded to this part of an octave, which makes the fit the same in all units. */
#define PLACE_STEP 0x1p-16

/* The bands' spacing sets that of the branches, down to a third of an octave: narrower resonances
 * would ring for more than a few periods. Each spacing has two resonances of this relative width,
 * which overlap enough to make a level sum and still follow the steep tables of porous layers. */
#define FINEST_SPACING (1.0 / 3)
#define RESONANCE_WIDTH 0.35
enum { RESONANCES_PER_SPACING = 2, AIMS_PER_SPACING = 4 };

/* Octaves beyond the table that have branches, and that have aims. */
enum { BRANCH_MARGIN = 1, AIM_MARGIN = 3 };

/* Weights beside a band's 1. Weak aims between and beyond the bands keep the fit from swinging. */
#define BETWEEN_WEIGHT 0.1
#define BEYOND_WEIGHT 0.05

/* A coefficient leaves the phase open, and a hard and a soft wall share it. A weak pull on the
 * conductance picks the hard one, as building materials are. */
#define HARD_PULL 0.05

#define ABSOLUTE_BELOW 0.1 /* misfits of larger coefficients count relative to them */
#define RIDGE 1e-3         /* picks one of the sums of branches that are all but equal */

/* ---- Paris's formula ---- */

double cq_random_absorption(cq_complex admittance) {
    const double g = creal(admittance);
    const double b = cimag(admittance);
    const double square = g * g + b * b;
    if (!(g > 0 && square > DBL_MIN)) {
        return 0;
    }
    const double angle_over_b = b == 0 ? 1 / (square + g) : atan(b / (square + g)) / b;
    return 8 * g * (1 - g * log1p((2 * g + 1) / square) + (g * g - b * b) * angle_over_b);
}

/* The real admittance on the hard side that absorbs so much. */
static double conductance_for(double absorption) {
    double low = absorption / 8;
    double high = fmin(absorption, BEST_CONDUCTANCE);
    for (int i = 0; i < DBL_MANT_DIG; i++) {
        const double middle = (low + high) / 2;
        *(cq_random_absorption(middle) < absorption ? &low : &high) = middle;
    }
    return high;
}

/* ---- What is fitted, and to what ---- */

typedef struct aim {
    double place, absorption, conductance, weight;
} aim;

typedef struct design {
    size_t band_count, aim_count, branch_count;
    aim *aims;               /* the bands come first */
    cq_oscillator *branches; /* for s in units of the first band's; the first is a constant */
    cq_complex *admittances; /* of each branch at each aim */
    double span, spacing;
} design;

static aim aim_at(double place, double absorption, double weight) {
    return (aim){place, absorption, conductance_for(absorption),
                 weight / (absorption + ABSOLUTE_BELOW)};
}

/* Linear between the bands, and level beyond them. */
static double table_at(const design *fit, double place) {
    size_t above = 0;
    while (above + 1 < fit->band_count && fit->aims[above].place < place) {
        above++;
    }
    const aim *high = &fit->aims[above];
    if (above == 0 || high->place <= place) {
        return high->absorption;
    }
    const aim *low = high - 1;
    return low->absorption +
           (high->absorption - low->absorption) * (place - low->place) / (high->place - low->place);
}

static cq_status set_aims(cq_pool *pool, const cq_band *bands, design *fit, cq_error *error) {
    const size_t most_weak =
        (size_t)((CQ_MOST_OCTAVES + 2 * AIM_MARGIN + 1) * AIMS_PER_SPACING / FINEST_SPACING);
    CQ_ALLOCATE(pool, fit->aims, fit->band_count + most_weak, error);
    fit->spacing = 1;
    for (size_t i = 0; i < fit->band_count; i++) {
        const double place =
            PLACE_STEP * round(log2(bands[i].frequency / bands[0].frequency) / PLACE_STEP);
        fit->aims[fit->aim_count++] =
            aim_at(place, fmin(bands[i].absorption, CQ_MOST_ABSORPTION), 1);
        fit->spacing = i == 0 ? 1 : cq_clamp(place - fit->span, FINEST_SPACING, fit->spacing);
        fit->span = place;
    }
    const double step = fit->spacing / AIMS_PER_SPACING;
    for (size_t i = 0; (double)i * step <= fit->span + 2 * AIM_MARGIN; i++) {
        const double place = (double)i * step - AIM_MARGIN;
        const double weight = place < 0 || place > fit->span ? BEYOND_WEIGHT : BETWEEN_WEIGHT;
        fit->aims[fit->aim_count++] = aim_at(place, table_at(fit, place), weight);
    }
    return CQWAVE_OK;
}

/* A constant, a falling and a rising shelf at each octave, and resonances. Each peaks at 1. */
static cq_status set_branches(cq_pool *pool, design *fit, cq_error *error) {
    const double range = fit->span + 2 * BRANCH_MARGIN;
    const double step = fit->spacing / RESONANCES_PER_SPACING;
    const size_t shelves = (size_t)round(range) + 1;
    const size_t resonances = (size_t)round(range / step) + 1;
    CQ_ALLOCATE(pool, fit->branches, 1 + 2 * shelves + resonances, error);
    fit->branches[fit->branch_count++] = (cq_oscillator){1, 0, 0};
    for (size_t i = 0; i < shelves; i++) {
        const double corner = exp2((double)i - BRANCH_MARGIN);
        fit->branches[fit->branch_count++] = (cq_oscillator){1, 1 / corner, 0};
        fit->branches[fit->branch_count++] = (cq_oscillator){1, 0, corner};
    }
    const double quality = 1 / (M_LN2 * RESONANCE_WIDTH * fit->spacing);
    for (size_t i = 0; i < resonances; i++) {
        const double center = exp2((double)i * step - BRANCH_MARGIN);
        fit->branches[fit->branch_count++] = (cq_oscillator){1, quality / center, quality * center};
    }
    CQ_ALLOCATE(pool, fit->admittances, fit->aim_count * fit->branch_count, error);
    for (size_t i = 0; i < fit->aim_count; i++) {
        const cq_complex s = cq_complex_of(0, exp2(fit->aims[i].place));
        for (size_t j = 0; j < fit->branch_count; j++) {
            fit->admittances[i * fit->branch_count + j] =
                cq_oscillator_admittance(fit->branches[j], s);
        }
    }
    return CQWAVE_OK;
}

/* ---- The fit ---- */

/* The derivatives by the real and the imaginary part, as one number. They only steer the search, so
 * differences will do. */
static cq_complex slope_at(cq_complex admittance, double absorption) {
    const double step = 1e-7;
    return cq_complex_of(cq_random_absorption(admittance + step) - absorption,
                         cq_random_absorption(admittance + cq_complex_of(0, step)) - absorption) /
           step;
}

/* Two rows for each aim: its absorption and its conductance. */
static void evaluate(const void *context, const double *weights, double *residuals,
                     double *derivatives) {
    const design *fit = context;
    const size_t count = fit->branch_count;
    for (size_t i = 0; i < fit->aim_count; i++) {
        const aim *wanted = &fit->aims[i];
        const cq_complex *parts = fit->admittances + i * count;
        cq_complex sum = 0;
        for (size_t j = 0; j < count; j++) {
            sum += weights[j] * parts[j];
        }
        const double absorption = cq_random_absorption(sum);
        const cq_complex slope = slope_at(sum, absorption);
        residuals[2 * i] = wanted->weight * (absorption - wanted->absorption);
        residuals[2 * i + 1] = wanted->weight * HARD_PULL * (creal(sum) - wanted->conductance);
        for (size_t j = 0; j < count; j++) {
            derivatives[2 * i * count + j] = wanted->weight * creal(conj(slope) * parts[j]);
            derivatives[(2 * i + 1) * count + j] = wanted->weight * HARD_PULL * creal(parts[j]);
        }
    }
}

/* `unit` is the first band's angular frequency. */
static cq_status make_wall(cq_pool *pool, const design *fit, const double *weights, double unit,
                           cq_wall *wall, cq_error *error) {
    cq_oscillator *branches;
    CQ_ALLOCATE(pool, branches, fit->branch_count, error);
    *wall = (cq_wall){CQ_IMPEDANCE, .branches = branches};
    for (size_t j = 0; j < fit->branch_count; j++) {
        const cq_oscillator branch = fit->branches[j];
        if (weights[j] > DBL_EPSILON) {
            branches[wall->branch_count++] =
                (cq_oscillator){branch.resistance / weights[j], branch.mass / weights[j] / unit,
                                branch.stiffness / weights[j] * unit};
        }
    }
    wall->kind = wall->branch_count > 0 ? CQ_IMPEDANCE : CQ_HARD;
    return CQWAVE_OK;
}

cq_status cq_absorption_fit(cq_pool *pool, size_t count, const cq_band *bands, cq_wall *wall,
                            cq_error *error) {
    CQ_SCRATCH(scratch);
    design fit = {.band_count = count};
    CQ_TRY(set_aims(&scratch, bands, &fit, error));
    double least = INFINITY;
    double most = 0;
    for (size_t i = 0; i < count; i++) {
        least = fmin(least, fit.aims[i].conductance);
        most = fmax(most, fit.aims[i].conductance);
    }
    if (most - least <= DBL_EPSILON) {
        *wall = most > DBL_EPSILON ? (cq_wall){CQ_IMPEDANCE, .impedance = 1 / most}
                                   : (cq_wall){.kind = CQ_HARD};
        return CQWAVE_OK;
    }
    CQ_TRY(set_branches(&scratch, &fit, error));
    double *weights;
    CQ_ALLOCATE(&scratch, weights, fit.branch_count, error);
    weights[0] = least;
    const cq_misfit misfit = {2 * fit.aim_count, fit.branch_count, evaluate, &fit};
    CQ_TRY(cq_fit_nonnegative(misfit, RIDGE, weights, error));
    return make_wall(pool, &fit, weights, 2 * M_PI * bands[0].frequency, wall, error);
}
