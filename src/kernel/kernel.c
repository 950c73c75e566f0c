#include "kernel/kernel.h"

#include <stdlib.h>

#include "base/lanes.h"
#include "kernel/instruction_set.h"

enum { BATCH = 256 };

struct cq_kernel {
    const cq_instruction_set *instructions;
    int dimension;
    double wave_speed;
    double shift_length;
    cq_entry_formula formulas[2]; /* the kernel and its slope */
};

static cq_status choose_instructions(const cq_instruction_set **chosen, cq_error *error) {
    const cq_instruction_set *usable[3] = {&cq_portable};
    size_t count = 1;
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
        usable[count++] = &cq_avx2;
    }
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq")) {
        usable[count++] = &cq_avx512;
    }
#endif
    *chosen = usable[count - 1];
    const char *wanted = getenv("CQWAVE_ISA");
    if (!wanted || !*wanted) {
        return CQWAVE_OK;
    }
    for (size_t i = 0; i < count; i++) {
        if (strcmp(wanted, usable[i]->name) == 0) {
            *chosen = usable[i];
            return CQWAVE_OK;
        }
    }
    return CQ_BAD_INPUT(error,
                        "CQWAVE_ISA is '%s'; of portable, avx2 and avx512, this processor runs "
                        "those up to %s",
                        wanted, (*chosen)->name);
}

cq_status cq_kernel_create(cq_pool *pool, int dimension, double wave_speed, cq_kernel **kernel,
                           cq_error *error) {
    cq_kernel *made;
    CQ_ALLOCATE(pool, made, 1, error);
    CQ_TRY(choose_instructions(&made->instructions, error));
    made->dimension = dimension;
    made->wave_speed = wave_speed;
    for (int order = 0; order < 2; order++) {
        made->formulas[order].order = order;
        if (dimension == 2) {
            CQ_ALLOCATE(pool, made->formulas[order].table, 1, error);
            cq_kernel_table_prepare(made->formulas[order].table, order);
        }
    }
    *kernel = made;
    return CQWAVE_OK;
}

const char *cq_kernel_instruction_set(const cq_kernel *kernel) {
    return kernel->instructions->name;
}

void cq_kernel_tune(cq_kernel *kernel, cq_frequency frequency, double log_gain) {
    const cq_complex wavenumber = frequency.s / kernel->wave_speed;
    kernel->shift_length = frequency.shift_step * kernel->wave_speed;
    for (int order = 0; order < 2; order++) {
        cq_entry_formula *formula = &kernel->formulas[order];
        if (formula->table && formula->wavenumber != wavenumber) {
            cq_kernel_table_tune(formula->table, wavenumber);
        }
        formula->wavenumber = wavenumber;
        formula->exact_wavenumber = frequency.exact_s / kernel->wave_speed;
        formula->log_gain = log_gain;
    }
}

cq_complex cq_kernel_wavenumber(const cq_kernel *kernel) {
    return kernel->formulas[0].wavenumber;
}

double cq_kernel_shift_length(const cq_kernel *kernel) {
    return kernel->shift_length;
}

void cq_kernel_distances(const cq_kernel *kernel, size_t count, cq_points points, cq_vec from,
                         double *distances) {
    kernel->instructions->distances(kernel->dimension, count, points.x, points.y, points.z, from,
                                    distances);
}

void cq_kernel_shifts(const cq_kernel *kernel, size_t count, const double *lower_bounds,
                      double *shifts) {
    if (kernel->shift_length > 0) {
        kernel->instructions->shifts(kernel->shift_length, count, lower_bounds, shifts);
    } else {
        memset(shifts, 0, count * sizeof *shifts);
    }
}

static void evaluate(cq_kernel *kernel, const cq_entry_formula *formula, size_t count,
                     const double *distances, const double *shifts, cq_complex *entries) {
    if (shifts) {
        kernel->instructions->entries(formula, count, distances, shifts, entries);
        return;
    }
    for (size_t first = 0; first < count; first += BATCH) {
        const size_t size = cq_min(BATCH, count - first);
        double own_shifts[BATCH];
        cq_kernel_shifts(kernel, size, distances + first, own_shifts);
        kernel->instructions->entries(formula, size, distances + first, own_shifts,
                                      entries + first);
    }
}

void cq_kernel_values(cq_kernel *kernel, size_t count, const double *distances,
                      const double *shifts, cq_complex *values) {
    evaluate(kernel, &kernel->formulas[0], count, distances, shifts, values);
}

void cq_kernel_slopes(cq_kernel *kernel, size_t count, const double *distances,
                      const double *shifts, cq_complex *slopes) {
    evaluate(kernel, &kernel->formulas[1], count, distances, shifts, slopes);
}

/* In a form that vectorises, which complex products do not. */
CQ_VECTORISED static void scale_by_paths(size_t count, cq_complex factor,
                                         const double *restrict paths, double *restrict parts) {
    for (size_t i = 0; i < count; i++) {
        const double by[2] = {creal(factor) * paths[i], cimag(factor) * paths[i]};
        const double re = parts[2 * i];
        const double im = parts[2 * i + 1];
        parts[2 * i] = re * by[0] + im * -by[1];
        parts[2 * i + 1] = re * by[1] + im * by[0];
    }
}

void cq_kernel_far_values(cq_kernel *kernel, size_t count, const double *paths,
                          cq_complex *values) {
    /* The 3D kernel has the same wave in it, and its 1 / (4 pi r) is easily taken out again. */
    cq_entry_formula wave = kernel->formulas[0];
    wave.table = NULL;
    const cq_complex factor = kernel->dimension == 3 ? 1 : csqrt(2 * M_PI / wave.wavenumber);
    evaluate(kernel, &wave, count, paths, NULL, values);
    scale_by_paths(count, factor, paths, (double *)values);
}
