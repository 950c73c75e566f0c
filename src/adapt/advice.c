#include "adapt/advice.h"

#include "adapt/compression.h"
#include "problem/degrees.h"

#define FAR_OUT 1000.0 /* times its size: a scene so far from the origin has lost three digits */

/* Of the spectrum's shares in octaves about the grid's highest frequency. They are equal for a jump
 * and fall by at least 4 over two for a kink; a smooth signal's fall by more than 100 over one. */
#define JUMP_RATIO 0.55
#define SMOOTH_RATIO 0.01
#define MOST_OF_KINK 0.1 /* above the grid; with more, the steps miss the signal's body too */

/* The spectral scheme is advised if the grid's error is this far under the scheme's, and it misses
 * no more than this of the spectrum. */
#define FAR_UNDER 0.01
#define RESOLVED 1e-3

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

static const char *time_grid_text(const cq_discretisation *discrete) {
    const cq_profile *profile = &discrete->excitation->profile;
    const bool rough = isinf(discrete->excitation->survey.band) &&
                       profile->octaves_above[1] > SMOOTH_RATIO * profile->octaves_above[0];
    if (rough && has_jump(discrete)) {
        return "a jump in the signal, which no time grid resolves; make the signal start and end "
               "smoothly";
    }
    return rough && profile->unresolved < MOST_OF_KINK
               ? "a kink in the signal, for which the time grid is too coarse; increase "
                 "time.steps, or make the signal smooth"
               : "a time grid that is too coarse for the signal; increase time.steps";
}

static cq_error scheme_text(const cq_discretisation *discrete, const cq_blame_sheet *sheet) {
    const bool resolved = sheet->of[CQ_BY_TIME_GRID] < FAR_UNDER * sheet->of[CQ_BY_SCHEME] &&
                          discrete->excitation->profile.unresolved < RESOLVED;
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

static const char *compression_text(const cq_discretisation *discrete) {
    const bool by_tolerance = cq_compression_target(discrete) == discrete->problem->time.tolerance;
    return by_tolerance ? "compression, which follows the tolerance; lower time.tolerance"
                        : "compression, which follows the error of the panels and the steps; "
                          "increase space.panels or time.steps, or set space.solver = dense";
}

/* A count of panels alone would give up the high order. */
static cq_error chosen_sizes_text(const cq_discretisation *discrete) {
    const cq_size_choice *choice = &discrete->choice;
    const cq_space_sizes sizes = choice->sizes;
    cq_error text;
    if (sizes.high_order.count > 0 && choice->expected <= choice->target &&
        choice->target == discrete->problem->time.tolerance) {
        cq_error_set(&text, "the panels that the trials chose; run the deck with these receivers, "
                            "or lower time.tolerance");
    } else if (sizes.high_order.count > 0) {
        cq_error_set(&text,
                     "the number of unknowns that was chosen; set space.panels above %zu, with "
                     "space.order = %d",
                     sizes.high_order.count, cq_degrees_of(sizes.high_order).highest);
    } else {
        cq_error_set(&text, "the number of unknowns that was chosen; set %s above %zu",
                     discrete->problem->method->size_advice,
                     cq_max(sizes.panels + sizes.sources, discrete->equation->basis->panel_count));
    }
    return text;
}

cq_error cq_describe_cause(const cq_discretisation *discrete, const cq_blame_sheet *sheet,
                           cq_cause cause) {
    const char *const texts[CQ_CAUSE_COUNT] = {
        [CQ_BY_TIME_GRID] = time_grid_text(discrete),
        [CQ_BY_NOISE] = "the recording's noise, which the sizes do not follow; filter the "
                        "signal_file",
        [CQ_BY_WINDOW] = "data that are cut off at the ends of the time window; set "
                         "time.frequencies = needed",
        [CQ_BY_EARLY_WAVE] = "a wave that is cut off at t = 0; increase its delay",
        [CQ_BY_MARCHING] = "marching, which is unstable here; set time.algorithm = decoupled",
        [CQ_BY_SIZES] = sheet->diagnosis.advice,
        [CQ_BY_TOLERANCE] = "the tolerance; lower time.tolerance",
        [CQ_BY_ROUNDING] = "rounding, which no key lessens; loosen time.tolerance to save time"};
    if (cause == CQ_BY_SCHEME) {
        return scheme_text(discrete, sheet);
    }
    cq_error text;
    cq_error_set(&text, "%s",
                 cause == CQ_BY_COMPRESSION ? compression_text(discrete) : texts[cause]);
    const cq_problem *problem = discrete->problem;
    const cq_box box = problem->scene.bounds;
    if (cause == CQ_BY_ROUNDING && cq_box_reach(box) > FAR_OUT * cq_box_diagonal(box)) {
        cq_error_set(&text,
                     "the rounding of coordinates so far from the origin; move the scene to it");
    }
    if (cause == CQ_BY_SIZES && !problem->method->count(&problem->scene, problem->sizes).rows) {
        return chosen_sizes_text(discrete);
    }
    return text;
}
