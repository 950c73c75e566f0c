/* What a deck tells whoever chooses its steps. */
#pragma once

enum { CQ_MOST_STEPS = 1000000000 };

/* What the waves' signals say of themselves: the largest over the waves, or 0. */
typedef struct cq_pace {
    double frequency;   /* a typical angular one */
    double sample_rate; /* of an even recording */
} cq_pace;
