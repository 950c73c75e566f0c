#include "adapt/causes.h"

#include "adapt/dispersion.h"

/* Found by trial, on runs whose true errors were known. */
#define GROWN 4.0          /* the scattered peak over the incident one; focusing gives less */
#define OVER_EXPECTED 2.0  /* the most by which sizes do worse than their trials said */
#define MISFIT_OF_TIME 3.0 /* the misfit that a time error brings with it, over that error */
#define ROUNDED_DATA 1e-12 /* of their peak */
#define ROUNDED_SIZES 1e-9 /* a search that stalls under this has met rounding */
#define JUMP_RATIO 0.55    /* between octaves two apart: 1 for a jump, and at most 1/4 for a kink */
#define LEAST_CUT 1e-6     /* of the peak, for a cut at t = 0 to count, */
#define CUT_GROWTH 1e6     /* and the most that its noise then grows */
#define NOISE_GROWTH 30.0  /* the most by which a plan magnifies the misfit of aliased data */
#define SLIGHT 0.1

static double share_between(const cq_profile *profile, double low, double high) {
    double share = 0;
    for (size_t band = 0; band < CQ_PROFILE_BANDS; band++) {
        const double frequency = profile->frequencies[band];
        share += frequency > low && frequency <= high ? profile->shares[band] : 0;
    }
    return share;
}

/* After a jump, finer steps leave the error beside the wavefront as it is. */
static bool has_jump(const cq_discretisation *discrete) {
    const cq_profile *profile = &discrete->excitation->profile;
    const double top = M_PI / discrete->plan.step;
    const double octaves[] = {share_between(profile, top / 2, top), profile->octaves_above[0],
                              profile->octaves_above[1]};
    return fmin(octaves[0], fmin(octaves[1], octaves[2])) >
           JUMP_RATIO * fmax(octaves[0], fmax(octaves[1], octaves[2]));
}

static cq_cause cause_of_transform(const cq_discretisation *discrete) {
    const cq_profile *profile = &discrete->excitation->profile;
    const cq_time_settings *time = &discrete->problem->time;
    const double share = discrete->data_error / fmax(profile->peak, DBL_MIN);
    if (time->all_frequencies) {
        return profile->unresolved < SLIGHT * SLIGHT * share ? CQ_BY_WINDOW : CQ_BY_TIME_GRID;
    }
    if (share <= time->tolerance / pow(10, discrete->demands.spare_digits)) {
        return CQ_BY_TOLERANCE;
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
    return discrete->excitation->profile.unresolved > time->tolerance ? CQ_BY_TIME_GRID
                                                                      : CQ_BY_TOLERANCE;
}

/* Sizes that met their target are as good as they were asked to be. */
static cq_cause cause_of_sizes(const cq_discretisation *discrete, double error) {
    const cq_size_choice *choice = &discrete->choice;
    const double reached = error / fmax(discrete->level, DBL_MIN);
    if (choice->target == 0) {
        return CQ_BY_SIZES;
    }
    if (choice->held_by_data && reached < NOISE_GROWTH * choice->target && !choice->missed) {
        return CQ_BY_TIME_GRID;
    }
    if (choice->expected > choice->target || reached > OVER_EXPECTED * choice->target) {
        const bool stalled = discrete->problem->method->least_squares && reached < ROUNDED_SIZES;
        return stalled ? CQ_BY_ROUNDING : CQ_BY_SIZES;
    }
    return choice->target == discrete->problem->time.tolerance ? CQ_BY_TOLERANCE : CQ_BY_SIZES;
}

static cq_diagnosis diagnose(const cq_discretisation *discrete, bool grown) {
    return discrete->problem->method->diagnose(discrete->problem, discrete->equation->basis,
                                               discrete->excitation->profile.typical_frequency,
                                               grown);
}

/* Shifts and aliased data leave a misfit too, which no size mends. This is the rest. */
static double misfit_of_sizes(const cq_discretisation *discrete, cq_estimate estimate,
                              const cq_blame_sheet *sheet) {
    const cq_problem *problem = discrete->problem;
    const bool shifted = cq_is_shifted(&problem->time);
    const double of_time =
        MISFIT_OF_TIME * (sheet->of[CQ_BY_TIME_GRID] + (shifted ? estimate.dispersion : 0));
    if (discrete->choice.expected > 0 && (shifted || of_time > SLIGHT * estimate.space)) {
        return fmin(estimate.space, OVER_EXPECTED * discrete->choice.expected * discrete->level);
    }
    const bool suffice = diagnose(discrete, sheet->grown).sizes_suffice;
    if (suffice && (shifted || (problem->time.marching && sheet->grown))) {
        return 0;
    }
    return suffice || !problem->method->least_squares ? fmax(estimate.space - of_time, 0)
                                                      : estimate.space;
}

/* Of the misfit that is not the sizes'. The paper's window magnifies that from a cut at t = 0. */
static cq_cause cause_of_noise(const cq_discretisation *discrete, cq_estimate estimate,
                               const cq_blame_sheet *sheet, double noise) {
    const cq_time_settings *time = &discrete->problem->time;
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
    sheet.of[CQ_BY_TIME_GRID] = estimate.unresolved;
    sheet.of[CQ_BY_EARLY_WAVE] = estimate.early;
    sheet.of[CQ_BY_SCHEME] = estimate.dispersion;
    sheet.of[CQ_BY_ROUNDING] = estimate.rounding;
    sheet.of[cause_of_transform(discrete)] += estimate.transform;
    sheet.of[cause_of_wrap(discrete)] += estimate.wrapped;

    const double own = misfit_of_sizes(discrete, estimate, &sheet);
    const double rest = estimate.space - own;
    sheet.of[cause_of_sizes(discrete, own)] += own;
    sheet.of[cause_of_noise(discrete, estimate, &sheet, rest)] += rest;
    if (problem->time.marching && sheet.grown) {
        sheet = (cq_blame_sheet){.of[CQ_BY_MARCHING] = cq_estimate_total(estimate), .grown = true};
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

static const char *time_grid_text(const cq_discretisation *discrete) {
    const cq_profile *profile = &discrete->excitation->profile;
    const bool rough = isinf(discrete->excitation->survey.band) &&
                       profile->octaves_above[1] > SLIGHT * SLIGHT * profile->octaves_above[0];
    if (rough && has_jump(discrete)) {
        return "a jump in the signal, which no time grid resolves; make the signal start and end "
               "smoothly";
    }
    return rough && profile->unresolved < SLIGHT
               ? "a kink in the signal, for which the time grid is too coarse; increase "
                 "time.steps, "
                 "or make the signal smooth"
               : "a time grid that is too coarse for the signal; increase time.steps";
}

static cq_error scheme_text(const cq_discretisation *discrete, const cq_blame_sheet *sheet) {
    const bool resolved = sheet->of[CQ_BY_TIME_GRID] < SLIGHT * SLIGHT * sheet->of[CQ_BY_SCHEME] &&
                          discrete->excitation->profile.unresolved < SLIGHT * SLIGHT * SLIGHT;
    const cq_time_settings *time = &discrete->problem->time;
    cq_error text;
    cq_error_set(&text, "%s; increase time.steps%s",
                 cq_is_shifted(time) ? "dispersion and noise in the modified time scheme"
                                     : "dispersion in the time scheme",
                 resolved && !time->marching && !time->all_frequencies
                     ? ", or set time.scheme = spectral"
                     : "");
    return text;
}

cq_error cq_describe_cause(const cq_discretisation *discrete, const cq_blame_sheet *sheet,
                           cq_cause cause) {
    const char *const texts[CQ_CAUSE_COUNT] = {
        [CQ_BY_TIME_GRID] = time_grid_text(discrete),
        [CQ_BY_NOISE] = "the recording's noise, which the sizes do not follow; filter the "
                        "signal_file, or give larger sizes in [space]",
        [CQ_BY_WINDOW] = "data that are cut off at the ends of the time window; set "
                         "time.frequencies = needed",
        [CQ_BY_EARLY_WAVE] = "a wave that is cut off at t = 0; increase its delay",
        [CQ_BY_MARCHING] = "marching, which is unstable here; set time.algorithm = decoupled",
        [CQ_BY_SIZES] = diagnose(discrete, sheet->grown).advice,
        [CQ_BY_TOLERANCE] = "the tolerance; lower time.tolerance",
        [CQ_BY_ROUNDING] = "rounding, which no key lessens; loosen time.tolerance to save time"};
    if (cause == CQ_BY_SCHEME) {
        return scheme_text(discrete, sheet);
    }
    cq_error text;
    cq_error_set(&text, "%s", texts[cause]);
    if (cause == CQ_BY_SIZES && !discrete->problem->method->count(discrete->problem->sizes).rows) {
        cq_error_set(
            &text, "the number of unknowns that was chosen; set %s above %zu",
            discrete->problem->method->size_advice,
            cq_max(discrete->problem->method->count(discrete->choice.sizes).unknowns,
                   discrete->equation->basis->panels ? discrete->equation->basis->count : 0));
    }
    return text;
}
