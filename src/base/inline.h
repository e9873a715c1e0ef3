// For a kernel's small parts, which are fast only once their constant arguments are folded in.
#pragma once

// Forced inlining would double the time of a build with the sanitizers, which has no need of speed.
#ifdef SANITIZED
#define INLINE static inline
#else
#define INLINE static inline __attribute__((always_inline))
#endif
