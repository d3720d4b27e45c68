// Between R's objects and the core's. R has checked every argument by now.
#ifndef HOOI_API_CONVERT_H
#define HOOI_API_CONVERT_H

#include <memory>

#include "kernels/symmetry.h"
#include "linalg/error.h"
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

// From the list that runtime_settings() makes.
Runtime as_runtime(const Rcpp::List& settings);

// From the list that as_source() makes.
std::unique_ptr<TensorSource> as_source(const Runtime& runtime, const Rcpp::List& source);
std::unique_ptr<TensorSource> file_source(const Runtime& runtime, const Rcpp::List& source);
std::unique_ptr<TensorSource> distributed_source(const Runtime& runtime, const Rcpp::List& source);

Shape as_shape(SEXP dim);
// Of a double array, in place.
DenseView as_view(SEXP array);
arma::mat as_matrix(SEXP matrix);
// NULL stands for an uncompressed mode.
Factors as_factors(const Rcpp::List& factors);
// `modes` is a list of groups, counted from 1; `ranks` has one entry a mode.
ModeGroups as_mode_groups(const Rcpp::List& modes);
Groups as_groups(const Rcpp::List& modes, const Rcpp::IntegerVector& ranks);

// Uninitialised. A failed allocation unwinds the C++ stack.
Rcpp::NumericVector new_doubles(size_t count);
Rcpp::NumericVector new_array(const Shape& shape);
// Each divides by `scale`, to return to the user's units.
Rcpp::NumericVector to_r(const DenseTensor& x, double scale);
Rcpp::NumericVector to_r(const arma::vec& values, double scale);
Rcpp::NumericVector to_r(const arma::mat& m);
Rcpp::List to_r(const Factors& factors);

}  // namespace hooi::api

#endif
