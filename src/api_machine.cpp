#include "api_convert.h"
#include "kernels/kernel_table.h"
#include "kernels/machine.h"

using namespace hooi;

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_kernel_names() {
  return api::list_of(available_kernels(), [](const KernelTable* table) { return table->name; });
}

// [[Rcpp::export(rng = false)]]
int cpp_available_cores() { return available_cores(); }

// [[Rcpp::export(rng = false)]]
double cpp_physical_memory() { return physical_memory(); }
