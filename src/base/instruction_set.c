#include "base/instruction_set.h"

#include <stddef.h>

// A build for tests runs the kernels of AVX-512 through SIMDe, but only if they are asked for.
#ifdef EMULATED_AVX512
#define IS_EMULATED true
#else
#define IS_EMULATED false
#endif

const char *const kernel_names[] = {"fastest", "avx512", "avx2", "portable", NULL};

bool kernel_runs_here(KernelChoice choice) {
#ifdef HAVE_X86_KERNELS
    const bool has_avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    if (choice == KERNEL_ON_AVX512) {
        return has_avx2 && (IS_EMULATED || (__builtin_cpu_supports("avx512f") &&
                                            __builtin_cpu_supports("avx512dq")));
    }
    if (choice == KERNEL_ON_AVX2) {
        return has_avx2;
    }
#endif
    return choice == KERNEL_FASTEST || choice == KERNEL_PORTABLE;
}

bool kernel_check(KernelChoice choice, Error *error) {
    return kernel_runs_here(choice) ||
           FAIL_INPUT(error, "this processor lacks %s; write fastest", kernel_names[choice]);
}

KernelChoice kernel_for(KernelChoice choice) {
    if (choice != KERNEL_FASTEST) {
        return choice;
    }
    if (!IS_EMULATED && kernel_runs_here(KERNEL_ON_AVX512)) {
        return KERNEL_ON_AVX512;
    }
    return kernel_runs_here(KERNEL_ON_AVX2) ? KERNEL_ON_AVX2 : KERNEL_PORTABLE;
}
