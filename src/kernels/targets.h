// Which instruction sets this build has kernels for.
#ifndef HOOI_KERNELS_TARGETS_H
#define HOOI_KERNELS_TARGETS_H

// On Windows, wide vectors are safe only with the flag that Makevars.win probes for. The gcc 8 of
// Rtools40 also writes unwind tables for AVX-512 that do not assemble (gcc bug 65782).
#if defined(__x86_64__) && !defined(HOOI_PORTABLE_ONLY) && \
    (!defined(_WIN32) || (defined(HOOI_UNALIGNED_MOVES) && __GNUC__ >= 10))
#define HOOI_X86_KERNELS
#endif

#endif
