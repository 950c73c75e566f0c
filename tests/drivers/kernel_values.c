/* The kernel as a filter, for tests that judge it with arbitrary precision.
 *
 * Reads doubles: dimension, wave speed, s, exact s, shift step, then distances up to the end.
 * Writes the values and then the slopes, and names the instruction set on standard error.
 */
#include <stdio.h>

#include "kernel/kernel.h"

enum { SETTING_COUNT = 7, MOST_DISTANCES = 1 << 16 };

static cq_status filter(cq_error *error) {
    CQ_SCRATCH(pool);
    double *input;
    CQ_ALLOCATE(&pool, input, SETTING_COUNT + MOST_DISTANCES, error);
    const size_t read = fread(input, sizeof *input, SETTING_COUNT + MOST_DISTANCES, stdin);
    if (read <= SETTING_COUNT) {
        return CQ_BAD_INPUT(error, "expected %d settings and some distances", SETTING_COUNT);
    }
    const size_t count = read - SETTING_COUNT;

    cq_kernel *kernel;
    CQ_TRY(cq_kernel_create(&pool, (int)input[0], input[1], &kernel, error));
    const cq_frequency frequency = {input[2] + I * input[3], input[4] + I * input[5], input[6]};
    cq_kernel_tune(kernel, frequency, 0);

    cq_complex *output;
    CQ_ALLOCATE(&pool, output, 2 * count, error);
    cq_kernel_values(kernel, count, input + SETTING_COUNT, NULL, output);
    cq_kernel_slopes(kernel, count, input + SETTING_COUNT, NULL, output + count);
    if (fwrite(output, sizeof *output, 2 * count, stdout) != 2 * count) {
        return CQ_FAILURE(error, "cannot write the values");
    }
    fputs(cq_kernel_instruction_set(kernel), stderr);
    return CQWAVE_OK;
}

int main(void) {
    cq_error error;
    const cq_status status = filter(&error);
    if (status != CQWAVE_OK) {
        fprintf(stderr, "error: %s\n", error.message);
    }
    return (int)status;
}
