// What the machine offers.
#include <thread>

#ifdef __linux__
#include <sched.h>
#endif
#ifndef _WIN32
#include <unistd.h>
#endif

#include "api_convert.h"
#include "kernels/kernel_table.h"

using namespace hooi;

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_kernel_names() {
  return api::list_of(available_kernels(), [](const KernelTable* table) { return table->name; });
}

// [[Rcpp::export(rng = false)]]
int cpp_available_cores() {
#ifdef __linux__
  // A batch scheduler may allow fewer cores than the machine has.
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
#endif
  return std::max(1, static_cast<int>(std::thread::hardware_concurrency()));
}

// In bytes. Where the system does not say, 64 GB.
// [[Rcpp::export(rng = false)]]
double cpp_physical_memory() {
#ifdef _SC_PHYS_PAGES
  const long pages = sysconf(_SC_PHYS_PAGES);
  if (pages > 0) return static_cast<double>(pages) * static_cast<double>(sysconf(_SC_PAGESIZE));
#endif
  return 64e9;
}
