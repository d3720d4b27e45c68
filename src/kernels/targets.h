// Which instruction sets this build has kernels for.
#ifndef HOOI_KERNELS_TARGETS_H
#define HOOI_KERNELS_TARGETS_H

// MinGW does not keep the stack aligned for AVX.
#if defined(__x86_64__) && !defined(_WIN32) && !defined(HOOI_PORTABLE_ONLY)
#define HOOI_X86_KERNELS
#endif

#endif
