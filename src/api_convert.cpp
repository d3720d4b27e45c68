#include "api_convert.h"

#include <chrono>

#include "kernels/kernel_table.h"

namespace hooi::api {
namespace {

using Clock = std::chrono::steady_clock;
constexpr std::chrono::milliseconds kPollInterval{50};
// From this length on, catching a failed allocation costs nothing beside the allocation.
constexpr size_t kLargeVector = size_t{1} << 22;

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

SEXP optional_field(const Rcpp::List& list, const char* name) {
  return list.containsElementNamed(name) ? SEXP(list[name]) : R_NilValue;
}

Runtime as_runtime(const Rcpp::List& settings) {
  Runtime runtime;
  runtime.threads = Rcpp::as<size_t>(settings["threads"]);
  runtime.kernels = available_kernels().at(Rcpp::as<size_t>(settings["kernel"]) - 1);
  const Rcpp::RObject tick = optional_field(settings, "tick");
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

CellList as_cells(SEXP index) { return {INTEGER_RO(index), static_cast<size_t>(Rf_nrows(index))}; }

Factors as_factors(const Rcpp::List& factors) {
  return convert_each(factors,
                      [](SEXP u) { return Rf_isNull(u) ? Factor() : Factor(as_matrix(u)); });
}

ModeGroups as_mode_groups(const Rcpp::List& modes) {
  return convert_each(modes, [](const Rcpp::IntegerVector& members) {
    return as_shape(Rcpp::IntegerVector(members - 1));
  });
}

Groups as_groups(const Rcpp::List& modes, const Rcpp::IntegerVector& ranks) {
  return convert_each(modes, [&](const Rcpp::IntegerVector& members) {
    return Group{as_shape(Rcpp::IntegerVector(members - 1)),
                 static_cast<size_t>(ranks[members[0] - 1])};
  });
}

bool is_fixed(const Rcpp::List& fields, size_t mode) {
  SEXP fixed = optional_field(fields, "fixed");
  if (Rf_isNull(fixed)) return false;
  const Shape modes = as_shape(fixed);
  return std::find(modes.begin(), modes.end(), mode + 1) != modes.end();
}

Model as_model(const Rcpp::List& fit, double scale) {
  DenseView core = as_view(fit["core"]);
  core.scale = scale;
  Factors factors = as_factors(fit["factors"]);
  for (size_t mode = 0; mode < factors.size(); ++mode) {
    if (factors[mode] && is_fixed(fit, mode)) factors[mode] = Factor::held(*factors[mode]);
  }
  return {factors, DenseTensor::copy_of(core)};
}

ItemScales as_scales(SEXP scales) {
  if (Rf_isNull(scales)) return {};
  return convert_each(scales, [](SEXP own) {
    return Rf_isNull(own) ? arma::vec() : arma::vec(REAL_RO(own), XLENGTH(own));
  });
}

const double* as_weights(SEXP weights) { return Rf_isNull(weights) ? nullptr : REAL_RO(weights); }

ModeLabels as_labels(const Rcpp::List& clusters) {
  return convert_each(clusters, [](SEXP given) {
    auto labels = Rf_isNull(given) ? std::vector<int>() : Rcpp::as<std::vector<int>>(given);
    std::transform(labels.begin(), labels.end(), labels.begin(),
                   [](int label) { return label == NA_INTEGER ? kNoCluster : label - 1; });
    return labels;
  });
}

SlabRequest as_request(const Rcpp::List& request) {
  const Factors factors = convert_each(request["factors"], [](const Rcpp::List& factor) {
    if (factor.size() == 0) return Factor();
    return Factor(as_matrix(factor[0]), static_cast<std::uint64_t>(Rcpp::as<double>(factor[1])));
  });
  return {static_cast<SlabRequest::Kind>(Rcpp::as<int>(request["kind"])), factors,
          Rcpp::as<size_t>(request["mode"]), as_matrix(request["operand"])};
}

Rcpp::NumericVector new_doubles(size_t count) {
  if (count > static_cast<size_t>(R_XLEN_T_MAX)) throw std::bad_alloc();
  auto length = static_cast<R_xlen_t>(count);
  const auto allocate = [](void* wanted) {
    return Rf_allocVector(REALSXP, *static_cast<R_xlen_t*>(wanted));
  };
  const auto give_up = [](SEXP, void*) { return R_NilValue; };
  const Rcpp::RObject made = Rcpp::unwindProtect([&] {
    return count < kLargeVector ? allocate(&length)
                                : R_tryCatchError(allocate, &length, give_up, nullptr);
  });
  if (made.isNULL()) throw std::bad_alloc();
  return static_cast<SEXP>(made);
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

Rcpp::List to_r(const std::vector<arma::vec>& values, double scale) {
  return list_of(values, [=](const arma::vec& own) { return to_r(own, scale); });
}

Rcpp::List to_r(const Factors& factors) {
  return list_of(factors,
                 [](const Factor& u) { return u ? Rcpp::RObject(to_r(*u)) : Rcpp::RObject(); });
}

Rcpp::IntegerVector to_r(const std::vector<int>& labels) {
  Rcpp::IntegerVector result(labels.size());
  std::transform(labels.begin(), labels.end(), result.begin(),
                 [](int label) { return label == kNoCluster ? NA_INTEGER : label + 1; });
  return result;
}

// A factor travels with its serial number, by which a worker knows its partial products.
Rcpp::List to_r(const SlabRequest& request) {
  const Rcpp::List factors = list_of(request.factors, [](const Factor& u) {
    return u ? Rcpp::List::create(to_r(*u), static_cast<double>(u.serial())) : Rcpp::List();
  });
  return Rcpp::List::create(Rcpp::Named("kind") = static_cast<int>(request.kind),
                            Rcpp::Named("mode") = request.mode, Rcpp::Named("factors") = factors,
                            Rcpp::Named("operand") = to_r(request.operand));
}

}  // namespace hooi::api
