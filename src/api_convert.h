// Between R's objects and the core's. R has checked every argument by now.
#ifndef HOOI_API_CONVERT_H
#define HOOI_API_CONVERT_H

#include <memory>

#include "cocluster/lloyd.h"
#include "kernels/symmetry.h"
#include "linalg/cellwise.h"
#include "linalg/error.h"
#include "tensor/model_cells.h"
#include "tensor/slab_request.h"
#include "tucker/model.h"

namespace hooi::api {

// Calls a function of the package's namespace.
Rcpp::Function package_function(const char* name);

[[noreturn]] void raise_in_r(const char* kind, const char* message);

// Runs `body`, and turns what the core throws into classed R errors.
template <class Body>
auto guarded(const Body& body) -> decltype(body()) {
  std::string kind = "memory";
  std::string message = "There is not enough memory for this computation.";
  try {
    return body();
  } catch (const Error& error) {
    kind = error.kind();
    message = error.what();
  } catch (const std::bad_alloc&) {
  } catch (const std::length_error&) {
  }
  raise_in_r(kind.c_str(), message.c_str());
}

// NULL if the list has no such field.
SEXP optional_field(const Rcpp::List& list, const char* name);

// From the list that runtime_settings() makes.
Runtime as_runtime(const Rcpp::List& settings);

// The entries of a list, each converted.
template <class Convert>
auto convert_each(const Rcpp::List& list, const Convert& convert) {
  std::vector<decltype(convert(R_NilValue))> converted;
  converted.reserve(list.size());
  for (SEXP entry : list) converted.push_back(convert(entry));
  return converted;
}

// A list of values, each converted.
template <class Values, class Convert>
Rcpp::List list_of(const Values& values, const Convert& convert) {
  Rcpp::List list(values.size());
  R_xlen_t next = 0;
  for (const auto& value : values) list[next++] = convert(value);
  return list;
}

Shape as_shape(SEXP dim);
// Of a double array, in place.
DenseView as_view(SEXP array);
arma::mat as_matrix(SEXP matrix);
// Of an integer matrix, in place.
CellList as_cells(SEXP index);
// NULL stands for an uncompressed mode.
Factors as_factors(const Rcpp::List& factors);
// `modes` is a list of groups, counted from 1; `ranks` has one entry per mode.
ModeGroups as_mode_groups(const Rcpp::List& modes);
Groups as_groups(const Rcpp::List& modes, const Rcpp::IntegerVector& ranks);
// Whether a plan or a fit lists this mode, counted from 0, in its field `fixed`.
bool is_fixed(const Rcpp::List& fields, size_t mode);
// From a list with `core` and `factors`. The core is multiplied by `scale`.
Model as_model(const Rcpp::List& fit, double scale);
// NULL stands for ones, for one mode or for all.
ItemScales as_scales(SEXP scales);
// Null for NULL.
const double* as_weights(SEXP weights);
// Labels count from 1 in R, with NA for no cluster and NULL for a mode that is not clustered.
ModeLabels as_labels(const Rcpp::List& clusters);
SlabRequest as_request(const Rcpp::List& request);

// Uninitialised. A large allocation that fails throws std::bad_alloc.
Rcpp::NumericVector new_doubles(size_t count);
Rcpp::NumericVector new_array(const Shape& shape);
// Each divides by `scale`, to return to the user's units.
Rcpp::NumericVector to_r(const DenseTensor& x, double scale);
Rcpp::NumericVector to_r(const arma::vec& values, double scale);
Rcpp::NumericVector to_r(const arma::mat& m);
Rcpp::List to_r(const std::vector<arma::vec>& values, double scale);
Rcpp::List to_r(const Factors& factors);
// Labels or modes, to count from 1.
Rcpp::IntegerVector to_r(const std::vector<int>& labels);
Rcpp::List to_r(const SlabRequest& request);

}  // namespace hooi::api

#endif
