#include "api_convert.h"

#include <chrono>

#include "kernels/kernel_table.h"

namespace hooi::api {
namespace {

using Clock = std::chrono::steady_clock;
constexpr std::chrono::milliseconds kPollInterval{50};

void check_interrupt() {
  Rcpp::unwindProtect([] {
    R_CheckUserInterrupt();
    return R_NilValue;
  });
}

Rcpp::NumericVector scaled_copy(Rcpp::NumericVector to, const double* from, double scale) {
  std::transform(from, from + to.size(), to.begin(), [=](double value) { return value / scale; });
  return to;
}

}  // namespace

Rcpp::Function package_function(const char* name) {
  return Rcpp::Environment::namespace_env("hooi").get(name);
}

void raise_in_r(const char* kind, const char* message) {
  package_function("abort_from_core")(kind, message);
  Rcpp::stop("%s", message);
}

Runtime as_runtime(const Rcpp::List& settings) {
  Runtime runtime;
  runtime.threads = Rcpp::as<size_t>(settings["threads"]);
  runtime.kernels = available_kernels().at(Rcpp::as<size_t>(settings["kernel"]) - 1);
  const Rcpp::RObject tick =
      settings.containsElementNamed("tick") ? SEXP(settings["tick"]) : R_NilValue;
  runtime.poll = [tick, last = Clock::now()]() mutable {
    if (Clock::now() - last < kPollInterval) return;
    check_interrupt();
    if (!tick.isNULL()) Rcpp::Function{tick}();
    last = Clock::now();
  };
  runtime.warn = [warned = false](const char* message) mutable {
    if (!std::exchange(warned, true)) package_function("warn_from_core")(message);
  };
  return runtime;
}

Shape as_shape(SEXP dim) {
  const Rcpp::IntegerVector sizes(dim);
  return {sizes.begin(), sizes.end()};
}

DenseView as_view(SEXP array) {
  return {REAL_RO(array), as_shape(Rf_getAttrib(array, R_DimSymbol))};
}

arma::mat as_matrix(SEXP matrix) {
  const DenseView view = as_view(matrix);
  return {view.data, view.shape[0], view.shape[1]};
}

Factors as_factors(const Rcpp::List& factors) {
  Factors result;
  for (SEXP factor : factors) {
    result.push_back(Rf_isNull(factor) ? Factor() : Factor(as_matrix(factor)));
  }
  return result;
}

ModeGroups as_mode_groups(const Rcpp::List& modes) {
  ModeGroups groups;
  for (SEXP members : modes) {
    groups.push_back(as_shape(members));
    for (size_t& mode : groups.back()) --mode;
  }
  return groups;
}

Groups as_groups(const Rcpp::List& modes, const Rcpp::IntegerVector& ranks) {
  Groups groups;
  for (const Shape& members : as_mode_groups(modes)) {
    groups.push_back({members, static_cast<size_t>(ranks[static_cast<R_xlen_t>(members.front())])});
  }
  return groups;
}

Rcpp::NumericVector new_doubles(size_t count) {
  if (count > static_cast<size_t>(R_XLEN_T_MAX)) throw std::bad_alloc();
  return Rcpp::unwindProtect(
      [count] { return Rf_allocVector(REALSXP, static_cast<R_xlen_t>(count)); });
}

Rcpp::NumericVector new_array(const Shape& shape) {
  Rcpp::NumericVector array = new_doubles(cell_count(shape));
  array.attr("dim") = Rcpp::IntegerVector(shape.begin(), shape.end());
  return array;
}

Rcpp::NumericVector to_r(const DenseTensor& x, double scale) {
  return scaled_copy(new_array(x.shape()), x.data(), scale);
}

Rcpp::NumericVector to_r(const arma::vec& values, double scale) {
  return scaled_copy(new_doubles(values.n_elem), values.memptr(), scale);
}

Rcpp::NumericVector to_r(const arma::mat& m) {
  return scaled_copy(new_array({m.n_rows, m.n_cols}), m.memptr(), 1);
}

Rcpp::List to_r(const Factors& factors) {
  Rcpp::List result(factors.size());
  for (size_t mode = 0; mode < factors.size(); ++mode) {
    if (factors[mode]) result[static_cast<R_xlen_t>(mode)] = to_r(*factors[mode]);
  }
  return result;
}

}  // namespace hooi::api
