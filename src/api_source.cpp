// Opening each kind of tensor, and the checks that read its cells.
#include <thread>

#ifdef __linux__
#include <sched.h>
#endif

#include "api_convert.h"
#include "kernels/kernel_table.h"
#include "kernels/symmetry.h"
#include "tensor/dense_source.h"

using namespace hooi;

std::unique_ptr<TensorSource> api::as_source(const Runtime& runtime, const Rcpp::List& source) {
  const Shape shape = as_shape(source["dim"]);
  const double norm = source["norm"];
  return std::make_unique<DenseSource>(runtime, REAL_RO(source["cells"]), shape, norm);
}

// [[Rcpp::export(rng = false)]]
Rcpp::CharacterVector cpp_kernel_names() {
  Rcpp::CharacterVector names;
  for (const KernelTable* table : available_kernels()) names.push_back(table->name);
  return names;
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

// The norm, the number of missing cells, and the position of an infinite one or 0.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_summarize_cells(SEXP x, const Rcpp::List& settings) {
  const CellSummary summary = summarize_cells(api::as_runtime(settings), REAL_RO(x), XLENGTH(x));
  return {summary.norm, static_cast<double>(summary.missing),
          summary.first_infinite ? static_cast<double>(*summary.first_infinite + 1) : 0.0};
}

// The position of a cell that changes when two modes are swapped, or 0.
// [[Rcpp::export(rng = false)]]
double cpp_find_asymmetry(SEXP x, int first, int second, double tolerance, double floor,
                          const Rcpp::List& settings) {
  const DenseView view = api::as_view(x);
  const ModeSplit low = split_at(view.shape, first - 1);
  const ModeSplit high = split_at(view.shape, second - 1);
  const ModePair pair{low.left, low.size, high.left / (low.left * low.size), high.right};
  const auto found = find_asymmetry(api::as_runtime(settings), view.data, pair, tolerance, floor);
  return found ? static_cast<double>(*found + 1) : 0;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_symmetrize(SEXP x, const Rcpp::List& groups, bool average,
                                   const Rcpp::List& settings) {
  return api::guarded([&] {
    const DenseView view = api::as_view(x);
    Rcpp::NumericVector result = api::new_array(view.shape);
    symmetrize(api::as_runtime(settings), view.data, view.shape, api::as_mode_groups(groups),
               average, result.begin());
    return result;
  });
}
