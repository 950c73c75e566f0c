#include "parallel/machine.h"

#include <limits.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#ifdef __x86_64__
#include <xmmintrin.h>
#endif

/* Null unless the BLAS is OpenBLAS. */
extern int openblas_get_num_threads(void) __attribute__((weak));
extern void openblas_set_num_threads(int count) __attribute__((weak));

/* Infinite unless the text starts with a positive number. */
static double limit_in(const char *text) {
    const double limit = text ? (double)strtoull(text, NULL, 10) : 0;
    return limit > 0 ? limit : INFINITY;
}

/* The tightest limit on a control group and those above it. Cuts `group` short as it goes. */
static double tightest_limit(const char *root, char *group, const char *name) {
    double limit = INFINITY;
    for (char *end = group + strlen(group); end; end = strrchr(group, '/')) {
        *end = '\0';
        char text[PATH_MAX + 64];
        snprintf(text, sizeof text, "%s%s/%s", root, group, name);
        FILE *file = fopen(text, "r");
        if (file) {
            limit = fmin(limit, limit_in(fgets(text, sizeof text, file)));
            fclose(file);
        }
    }
    return limit;
}

static double control_group_limit(void) {
    FILE *file = fopen("/proc/self/cgroup", "r");
    if (!file) {
        return INFINITY;
    }
    double limit = INFINITY;
    char line[PATH_MAX];
    while (fgets(line, sizeof line, file)) {
        line[strcspn(line, "\n")] = '\0';
        char *version_1 = strstr(line, ":memory:");
        if (version_1) {
            limit = fmin(limit, tightest_limit("/sys/fs/cgroup/memory", version_1 + 8,
                                               "memory.limit_in_bytes"));
        } else if (strncmp(line, "0::", 3) == 0) {
            limit = fmin(limit, tightest_limit("/sys/fs/cgroup", line + 3, "memory.max"));
        }
    }
    fclose(file);
    return limit;
}

double cq_machine_memory_share(int ranks_here) {
    const double mebibyte = 1024 * 1024;
    const double physical = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    const double allocated = mebibyte * fmin(limit_in(getenv("SLURM_MEM_PER_NODE")),
                                             limit_in(getenv("SLURM_MEM_PER_CPU")) *
                                                 limit_in(getenv("SLURM_CPUS_ON_NODE")));
    return fmin(fmin(physical, control_group_limit()), allocated) / ranks_here;
}

double cq_machine_memory_per_rank(MPI_Comm comm) {
    MPI_Comm node;
    int ranks_here;
    MPI_Comm_split_type(comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
    MPI_Comm_size(node, &ranks_here);
    MPI_Comm_free(&node);
    double share = cq_machine_memory_share(ranks_here);
    MPI_Allreduce(MPI_IN_PLACE, &share, 1, MPI_DOUBLE, MPI_MIN, comm);
    return share;
}

int cq_machine_core_count(void) {
    const long count = sysconf(_SC_NPROCESSORS_ONLN);
    return count > 0 ? (int)count : 1;
}

/* Not getrusage, whose figure includes the process that started this one. */
double cq_machine_peak_memory(void) {
    double kibibytes = 0;
    char line[256];
    FILE *file = fopen("/proc/self/status", "r");
    while (file && fgets(line, sizeof line, file)) {
        if (strncmp(line, "VmHWM:", 6) == 0) {
            kibibytes = limit_in(line + 6);
        }
    }
    if (file) {
        fclose(file);
    }
    return 1024 * kibibytes;
}

void cq_machine_prefer_large_pages(void *start, size_t bytes) {
#ifdef MADV_HUGEPAGE
    const size_t page = (size_t)sysconf(_SC_PAGESIZE);
    const size_t skipped = page - (uintptr_t)start % page;
    if (bytes > 1024 * page) {
        madvise((char *)start + skipped, bytes - skipped, MADV_HUGEPAGE);
    }
#else
    (void)start;
    (void)bytes;
#endif
}

static void restore_threads(void *count) {
    openblas_set_num_threads(*(int *)count);
}

cq_status cq_machine_limit_threads(cq_pool *pool, cq_error *error) {
    if (!openblas_set_num_threads || !openblas_get_num_threads || getenv("OPENBLAS_NUM_THREADS")) {
        return CQWAVE_OK;
    }
    int *count;
    CQ_ALLOCATE(pool, count, 1, error);
    *count = openblas_get_num_threads();
    openblas_set_num_threads(1);
    return cq_pool_defer(pool, restore_threads, count, error);
}

#ifdef __x86_64__
unsigned cq_machine_flush_subnormals(void) {
    const unsigned flush_results_and_operands = 0x8040;
    const unsigned state = _mm_getcsr();
    _mm_setcsr(state | flush_results_and_operands);
    return state;
}

void cq_machine_restore_subnormals(unsigned state) {
    _mm_setcsr(state);
}
#else
unsigned cq_machine_flush_subnormals(void) {
    return 0;
}

void cq_machine_restore_subnormals(unsigned state) {
    (void)state;
}
#endif
