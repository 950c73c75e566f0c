/* The key `absorption`: a table of bands, the wall that is fitted to it, and the fit's report. */
#pragma once

#include "deck/reader.h"
#include "problem/absorption.h"

typedef struct cq_band_table {
    size_t count;
    cq_band *bands; /* by frequency; in the reader's scratch pool */
    cq_wall wall;
} cq_band_table;

/* That of the current section, which gives the key. The hash is left to the caller. */
cq_status cq_read_bands(cq_reader *in, cq_band_table *table, cq_error *error);

uint64_t cq_hash_bands(const cq_band_table *table);

/* Notes the given and the fitted coefficients, and warns where they part. */
cq_status cq_report_bands(cq_reader *in, const cq_band_table *table, const char *subject,
                          cq_error *error);
