// Opening each kind of tensor, and the checks that read its cells.
#include "api_convert.h"
#include "kernels/symmetry.h"
#include "tensor/dense_source.h"
#include "tensor/incomplete_source.h"
#include "tensor/sparse_source.h"

using namespace hooi;

std::unique_ptr<TensorSource> api::as_source(const Runtime& runtime, const Rcpp::List& source) {
  const Shape shape = as_shape(source["dim"]);
  const double norm = source["norm"];
  const std::string kind = source["kind"];
  if (kind == "file") return file_source(runtime, source);
  if (kind == "distributed") return distributed_source(runtime, source);
  if (kind == "sparse") {
    const SEXP values = source["values"];
    const CellList cells{INTEGER_RO(source["index"]), static_cast<size_t>(XLENGTH(values))};
    return std::make_unique<SparseSource>(runtime, SparseEntries{cells, REAL_RO(values)}, shape,
                                          norm);
  }
  if (Rcpp::as<double>(source["n_missing"]) > 0) {
    return std::make_unique<IncompleteSource>(runtime, REAL_RO(source["cells"]), shape, norm);
  }
  const ModeGroups groups = as_mode_groups(source["symmetric"]);
  const bool last_two_mirror = std::any_of(groups.begin(), groups.end(), [&](const Shape& modes) {
    return modes[modes.size() - 2] == shape.size() - 2;
  });
  return std::make_unique<DenseSource>(runtime, REAL_RO(source["cells"]), shape, norm,
                                       last_two_mirror);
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

// [[Rcpp::export(rng = false)]]
double cpp_norm(const Rcpp::List& source, const Rcpp::List& settings) {
  return api::guarded([&] {
    const Runtime runtime = api::as_runtime(settings);
    return api::as_source(runtime, source)->norm();
  });
}
