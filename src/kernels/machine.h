// What the operating system offers, before any limit that a container or a job sets.
#ifndef HOOI_KERNELS_MACHINE_H
#define HOOI_KERNELS_MACHINE_H

namespace hooi {

// The cores on which this process may run.
int available_cores();

// In bytes, or infinity where the system does not say.
double physical_memory();

}  // namespace hooi

#endif
