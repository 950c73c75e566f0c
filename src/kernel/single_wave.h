/* The exponential in single precision, for loops that the compiler vectorises. */
#pragma once

#include <stdint.h>
#include <string.h>

/* Adding this rounds to a whole number, and leaves it in the low bits. */
#define CQ_SINGLE_ROUNDER 0x1.8p23F

typedef struct cq_single_wave {
    float re, im;
} cq_single_wave;

static inline uint32_t cq_bits_of(float value) {
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static inline float cq_float_of(uint32_t bits) {
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* The result must be a normal number. The polynomials are least-squares fits at Chebyshev points of
 * [-1/2, 1/2], good to 8e-8. */
static inline float cq_single_power_of_two(float octaves) {
    const float whole = octaves + CQ_SINGLE_ROUNDER;
    const float x = octaves - (whole - CQ_SINGLE_ROUNDER);
    const float high = 0.0555074262F + x * (0.00967545975F + x * 0.00132669704F);
    const float growth = 1.00000007F + x * (0.693146949F + x * (0.240221218F + x * high));
    return cq_float_of(cq_bits_of(growth) + (cq_bits_of(whole) << 23));
}

/* size e^(i pi half_turns). */
static inline cq_single_wave cq_single_polar(float size, float half_turns) {
    const float whole = half_turns + CQ_SINGLE_ROUNDER;
    const float x = half_turns - (whole - CQ_SINGLE_ROUNDER);
    const float y = x * x;
    const float signed_size = cq_float_of(cq_bits_of(size) ^ (cq_bits_of(whole) << 31));
    const float cosine = 4.05841135F + y * (-1.33187657F + y * 0.219689611F);
    const float sine = 2.55003119F + y * (-0.598044194F + y * 0.0772183862F);
    return (cq_single_wave){signed_size * (0.999999953F + y * (-4.93479283F + y * cosine)),
                            signed_size * x * (3.14159258F + y * (-5.16770687F + y * sine))};
}
