#include "adapt/causes.h"

#include "adapt/compression.h"
#include "adapt/dispersion.h"

/* Found by trial, on runs whose true errors were known. */
#define GROWN 4.0          /* the scattered peak over the incident one; focusing gives less */
#define OVER_EXPECTED 2.0  /* the most by which sizes do worse than their trials said */
#define MISFIT_OF_TIME 3.0 /* the misfit that a time error brings with it, over that error */
#define ROUNDED_DATA 1e-12 /* of their peak */
#define ROUNDED_SIZES 1e-9 /* a search that stalls under this has met rounding */
#define LEAST_CUT 1e-6     /* of the peak, for a cut at t = 0 to count, */
#define CUT_GROWTH 1e6     /* and the most that its noise then grows */
#define NOISE_GROWTH 30.0  /* the most by which a plan magnifies the misfit of aliased data */
#define SLIGHT 0.1         /* of a part, for another to be left out of account */

/* Compression may have loosened that of the deck. */
static double working_tolerance(const cq_discretisation *discrete) {
    return discrete->plan.layout.accuracies ? cq_compressed_tolerance(discrete)
                                            : discrete->problem->time.tolerance;
}

static cq_cause cause_of_tolerance(const cq_discretisation *discrete) {
    return working_tolerance(discrete) > discrete->problem->time.tolerance ? CQ_BY_COMPRESSION
                                                                           : CQ_BY_TOLERANCE;
}

static cq_cause cause_of_transform(const cq_discretisation *discrete) {
    const cq_profile *profile = &discrete->excitation->profile;
    const cq_time_settings *time = &discrete->problem->time;
    const double share = discrete->data_error / fmax(profile->peak, DBL_MIN);
    if (time->all_frequencies) {
        return NOISE_GROWTH * MISFIT_OF_TIME * profile->unresolved < share ? CQ_BY_WINDOW
                                                                           : CQ_BY_TIME_GRID;
    }
    if (share <= working_tolerance(discrete) / pow(10, discrete->demands.spare_digits)) {
        return cause_of_tolerance(discrete);
    }
    return share < ROUNDED_DATA ? CQ_BY_ROUNDING : CQ_BY_TIME_GRID;
}

static cq_cause cause_of_wrap(const cq_discretisation *discrete) {
    const cq_time_settings *time = &discrete->problem->time;
    if (time->all_frequencies || time->marching) {
        return time->marching ? CQ_BY_ROUNDING : CQ_BY_WINDOW;
    }
    if (discrete->demands.acausal_error > time->tolerance) {
        return CQ_BY_SCHEME;
    }
    return discrete->excitation->profile.unresolved > working_tolerance(discrete)
               ? CQ_BY_TIME_GRID
               : cause_of_tolerance(discrete);
}

/* Sizes that met their target are as good as they were asked to be, unless a promise is broken. */
static cq_cause cause_of_sizes(const cq_discretisation *discrete, double error, double total) {
    const cq_size_choice *choice = &discrete->choice;
    const double reached = error / fmax(discrete->level, DBL_MIN);
    if (choice->target == 0) {
        return CQ_BY_SIZES;
    }
    if (choice->held_by_data && reached < NOISE_GROWTH * choice->target && !choice->missed) {
        return CQ_BY_TIME_GRID;
    }
    const bool broken = cq_is_promised(discrete->problem) &&
                        total > discrete->problem->time.tolerance * discrete->level;
    if (broken || choice->expected > choice->target || reached > OVER_EXPECTED * choice->target) {
        const bool stalled =
            discrete->equation->error_solves
                ? reached < OVER_EXPECTED * cq_offset_error(discrete)
                : discrete->problem->method->least_squares && reached < ROUNDED_SIZES;
        return stalled ? CQ_BY_ROUNDING : CQ_BY_SIZES;
    }
    return choice->target == discrete->problem->time.tolerance ? CQ_BY_TOLERANCE : CQ_BY_SIZES;
}

/* Shifts and aliased data leave a misfit too, which no size mends. This is the rest. */
static double misfit_of_sizes(const cq_discretisation *discrete, cq_estimate estimate,
                              const cq_blame_sheet *sheet) {
    const cq_problem *problem = discrete->problem;
    const bool shifted = cq_is_shifted(&discrete->plan.settings);
    const double of_time =
        MISFIT_OF_TIME * (sheet->of[CQ_BY_TIME_GRID] + (shifted ? estimate.dispersion : 0));
    if (discrete->choice.expected > 0 && (shifted || of_time > SLIGHT * estimate.space)) {
        return fmin(estimate.space, OVER_EXPECTED * discrete->choice.expected * discrete->level);
    }
    const bool suffice = sheet->diagnosis.sizes_suffice;
    if (suffice && (shifted || (problem->time.marching && sheet->grown))) {
        return 0;
    }
    return suffice || !problem->method->least_squares ? fmax(estimate.space - of_time, 0)
                                                      : estimate.space;
}

/* Of the misfit that is not the sizes'. The paper's window magnifies that from a cut at t = 0. */
static cq_cause cause_of_noise(const cq_discretisation *discrete, cq_estimate estimate,
                               const cq_blame_sheet *sheet, double noise) {
    const cq_time_settings *time = &discrete->plan.settings;
    if (time->all_frequencies && discrete->excitation->profile.early_peak > LEAST_CUT &&
        CUT_GROWTH * estimate.early > noise) {
        return CQ_BY_WINDOW;
    }
    const double grid = sheet->of[CQ_BY_TIME_GRID];
    const bool by_shifts =
        sheet->grown || MISFIT_OF_TIME * grid < noise || grid < estimate.dispersion;
    return cq_is_shifted(time) && by_shifts ? CQ_BY_SCHEME : CQ_BY_TIME_GRID;
}

cq_blame_sheet cq_find_causes(const cq_discretisation *discrete, cq_estimate estimate) {
    const cq_problem *problem = discrete->problem;
    const cq_profile *profile = &discrete->excitation->profile;
    const double natural = GROWN * cq_wrap_growth(&problem->time, discrete->demands.room, profile);
    cq_blame_sheet sheet = {.grown =
                                estimate.field > natural * fmax(profile->peak, discrete->level)};
    sheet.diagnosis = problem->method->diagnose(problem, discrete->equation->basis,
                                                profile->typical_frequency, sheet.grown);
    sheet.of[CQ_BY_TIME_GRID] = estimate.unresolved;
    sheet.of[CQ_BY_EARLY_WAVE] = estimate.early;
    sheet.of[CQ_BY_SCHEME] = estimate.dispersion;
    sheet.of[CQ_BY_ROUNDING] = estimate.rounding;
    sheet.of[CQ_BY_COMPRESSION] = estimate.compression;
    sheet.of[cause_of_transform(discrete)] += estimate.transform;
    sheet.of[cause_of_wrap(discrete)] += estimate.wrapped;

    const double own = misfit_of_sizes(discrete, estimate, &sheet);
    const double rest = estimate.space - own;
    sheet.of[cause_of_sizes(discrete, own, cq_estimate_total(estimate))] += own;
    sheet.of[cause_of_noise(discrete, estimate, &sheet, rest)] += rest;
    if (problem->time.marching && sheet.grown) {
        memset(sheet.of, 0, sizeof sheet.of);
        sheet.of[CQ_BY_MARCHING] = cq_estimate_total(estimate);
    }
    /* Finer steps would only admit more of it. */
    if (profile->noise > profile->unresolved) {
        sheet.of[CQ_BY_NOISE] += sheet.of[CQ_BY_TIME_GRID];
        sheet.of[CQ_BY_TIME_GRID] = 0;
    }
    /* The jump that an early wave leaves at t = 0 is what the grid then misses. */
    if (estimate.early > SLIGHT * sheet.of[CQ_BY_TIME_GRID]) {
        sheet.of[CQ_BY_EARLY_WAVE] += sheet.of[CQ_BY_TIME_GRID];
        sheet.of[CQ_BY_TIME_GRID] = 0;
    }
    for (cq_cause cause = 0; cause < CQ_CAUSE_COUNT; cause++) {
        sheet.chief = sheet.of[cause] > sheet.of[sheet.chief] ? cause : sheet.chief;
    }
    return sheet;
}
