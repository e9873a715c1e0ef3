// The vector instructions for which the hot loops are compiled. One is chosen as the program runs,
// since login and compute nodes often differ.
#pragma once

#include <stddef.h>

#include "base/error.h"

typedef enum { KERNEL_FASTEST, KERNEL_ON_AVX512, KERNEL_ON_AVX2, KERNEL_PORTABLE } KernelChoice;

extern const char *const kernel_names[]; // by choice; ends with NULL

bool kernel_runs_here(KernelChoice choice);

// Refuses a kernel that this processor cannot run. The caller adds the key's name to the error.
bool kernel_check(KernelChoice choice, Error *error);

// Replaces KERNEL_FASTEST by the kernel that it means on this processor.
KernelChoice kernel_for(KernelChoice choice);

// The values of four bytes in one of its vectors.
static inline size_t kernel_lanes(KernelChoice choice) {
    return kernel_for(choice) == KERNEL_ON_AVX512 ? 16
           : kernel_for(choice) == KERNEL_ON_AVX2 ? 8
                                                  : 4;
}

// Of the three builds of a kernel, whose names end in _avx512, _avx2 and _portable, the one chosen.
#ifdef HAVE_X86_KERNELS
#define CHOSEN_KERNEL(name, choice)                                                                \
    (kernel_for(choice) == KERNEL_ON_AVX512 ? &name##_avx512                                       \
     : kernel_for(choice) == KERNEL_ON_AVX2 ? &name##_avx2                                         \
                                            : &name##_portable)
#else
#define CHOSEN_KERNEL(name, choice) ((void)(choice), &name##_portable)
#endif

// In a kernel's source, adds the suffix of the instruction set that it is being compiled for.
#if defined(KERNEL_AVX512)
#define THIS_KERNEL(name) name##_avx512
#elif defined(KERNEL_AVX2)
#define THIS_KERNEL(name) name##_avx2
#else
#define THIS_KERNEL(name) name##_portable
#endif

// For a kernel's small parts, which are fast only once their constant arguments are folded in.
// Forced inlining would double the time of a build with the sanitizers, which has no need of speed.
#ifdef SANITIZED
#define INLINE static inline
#else
#define INLINE static inline __attribute__((always_inline))
#endif
