#include "deck/bands.h"

#include "deck/notes.h"
#include "text/cells.h"

/* A sample's edges lift measured coefficients over 1, but not this far. */
#define LARGEST_MEASURED 1.5

#define POOR_FIT 0.03 /* about what two measurements of one material differ by */

static cq_status check_band(cq_band band, cq_error *error) {
    if (band.frequency < CQ_SMALLEST_NUMBER) {
        return CQ_BAD_INPUT(error, "a band's frequency must be positive (at least %g), not %g",
                            CQ_SMALLEST_NUMBER, band.frequency);
    }
    if (band.absorption < 0) {
        return CQ_BAD_INPUT(error,
                            "the negative coefficient %g at frequency %g makes an active wall, "
                            "which gives out energy; a passive one absorbs from 0 to 1",
                            band.absorption, band.frequency);
    }
    if (band.absorption > LARGEST_MEASURED) {
        return CQ_BAD_INPUT(
            error,
            "the coefficient %g at frequency %g is far above 1; write each "
            "frequency and then its coefficient, as a fraction and not a percentage",
            band.absorption, band.frequency);
    }
    return CQWAVE_OK;
}

static cq_status add_band(cq_band_table *table, cq_band band, cq_error *error) {
    CQ_TRY(check_band(band, error));
    if (table->count == CQ_MOST_BANDS) {
        return CQ_BAD_INPUT(error, "the table is beyond the limit of %d bands; give third octaves",
                            CQ_MOST_BANDS);
    }
    size_t at = table->count++;
    for (; at > 0 && table->bands[at - 1].frequency > band.frequency; at--) {
        table->bands[at] = table->bands[at - 1];
    }
    table->bands[at] = band;
    if (at > 0 && table->bands[at - 1].frequency == band.frequency) {
        return CQ_BAD_INPUT(error, "the frequency %g is given twice; keep one of them",
                            band.frequency);
    }
    const double span = table->bands[table->count - 1].frequency / table->bands[0].frequency;
    if (span > exp2(CQ_MOST_OCTAVES)) {
        return CQ_BAD_INPUT(error, "the bands span %.3g octaves, beyond the limit of %d",
                            log2(span), CQ_MOST_OCTAVES);
    }
    return CQWAVE_OK;
}

static cq_status add_line(cq_band_table *table, const cq_list *list, cq_error *error) {
    if (list->count % 2) {
        return CQ_BAD_INPUT(error,
                            "%zu numbers do not make pairs; write each frequency and then its "
                            "coefficient, as in 125, 0.1, 250, 0.3",
                            list->count);
    }
    for (size_t i = 0; i < list->count; i += 2) {
        CQ_TRY(add_band(table, (cq_band){list->values[i], list->values[i + 1]}, error));
    }
    return CQWAVE_OK;
}

static double fitted_at(const cq_band_table *table, cq_band band) {
    return cq_random_absorption(
        cq_wall_admittance(&table->wall, cq_complex_of(0, 2 * M_PI * band.frequency)));
}

static cq_status describe_band(cq_reader *in, const cq_band_table *table, cq_band band,
                               const char **text, cq_error *error) {
    return cq_format(in->scratch, text, error, "at %g: given %g, fitted %.3f", band.frequency,
                     band.absorption, fitted_at(table, band));
}

static cq_status write_fit(cq_reader *in, const cq_band_table *table, cq_error *error) {
    for (size_t i = 0; i < table->count; i++) {
        const char *band;
        const char *line;
        CQ_TRY(describe_band(in, table, table->bands[i], &band, error));
        CQ_TRY(cq_format(in->scratch, &line, error, "# absorption %s\n", band));
        CQ_TRY(cq_write_plain(in->pool, cq_resolved_part(in), line, error));
    }
    return CQWAVE_OK;
}

/* Any number of bands is a valid list, so nothing else would show that some were lost. */
static cq_status check_comment(const cq_entry *entry, cq_error *error) {
    const cq_span comment = cq_span_trim(cq_span_of(entry->uncut + strlen(entry->value)));
    if (*comment.start == ';' && cq_starts_as_number(cq_span_trim(cq_span_of(comment.start + 1)))) {
        return CQ_BAD_INPUT(error, "a ; after a blank starts a comment, but numbers follow it; "
                                   "delete the blank, or start the comment with #");
    }
    return CQWAVE_OK;
}

cq_status cq_read_bands(cq_reader *in, cq_band_table *table, cq_error *error) {
    const cq_list_form form = {"pairs of frequency and coefficient", 2, SIZE_MAX};
    *table = (cq_band_table){0};
    CQ_ALLOCATE(in->scratch, table->bands, CQ_MOST_BANDS, error);
    for (cq_key_place place = {0}; cq_next_entry(in, "absorption", &place);) {
        cq_list list;
        CQ_TRY(cq_blame(in, place, check_comment(place.entry, error), error));
        CQ_TRY(cq_take_list(in, place, form, &list, error));
        CQ_TRY(cq_blame(in, place, add_line(table, &list, error), error));
    }
    CQ_TRY(cq_absorption_fit(in->pool, table->count, table->bands, &table->wall, error));
    return write_fit(in, table, error);
}

uint64_t cq_hash_bands(const cq_band_table *table) {
    uint64_t hash = cq_hash_key("absorption");
    for (size_t i = 0; i < table->count; i++) {
        const cq_band band = table->bands[i];
        hash = cq_hash_numbers(hash, 2, (const double[]){band.frequency, band.absorption});
    }
    return hash;
}

static double misfit_at(const cq_band_table *table, cq_band band) {
    return fabs(fitted_at(table, band) - fmin(band.absorption, CQ_MOST_ABSORPTION));
}

static cq_status warn_of_band(cq_reader *in, const cq_band_table *table, const char *subject,
                              cq_band band, const char *reason, cq_error *error) {
    const char *values;
    const char *text;
    CQ_TRY(describe_band(in, table, band, &values, error));
    CQ_TRY(cq_format(in->scratch, &text, error, "%s (%s)", reason, values));
    return cq_remark(in, subject, text, error);
}

cq_status cq_report_bands(cq_reader *in, const cq_band_table *table, const char *subject,
                          cq_error *error) {
    cq_band highest = table->bands[0];
    cq_band worst = table->bands[0];
    for (size_t i = 0; i < table->count; i++) {
        const cq_band band = table->bands[i];
        const char *text;
        CQ_TRY(describe_band(in, table, band, &text, error));
        CQ_TRY(cq_note(in->pool, in->notes, error, "fit", "%s %s", subject, text));
        highest = band.absorption > highest.absorption ? band : highest;
        worst = misfit_at(table, band) > misfit_at(table, worst) ? band : worst;
    }
    if (highest.absorption > CQ_MOST_ABSORPTION) {
        CQ_TRY(warn_of_band(in, table, subject, highest,
                            "a locally reacting wall absorbs at most 0.951 at random incidence, "
                            "so higher coefficients are taken as that",
                            error));
    }
    return misfit_at(table, worst) <= POOR_FIT
               ? CQWAVE_OK
               : warn_of_band(in, table, subject, worst,
                              "the fit is poor, for the table changes too fast from band to band; "
                              "smooth it, or leave out the bands that the signal lacks",
                              error);
}
