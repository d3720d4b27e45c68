#include "api_source.h"
#include "noise/residuals.h"

using namespace hooi;

namespace {

DenseView scaled_cells(const Rcpp::List& source) {
  DenseView x = api::as_view(source["cells"]);
  x.scale = unit_scale(source["norm"]);
  return x;
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_standardize(const Rcpp::List& source, const Rcpp::List& fit, SEXP scales,
                           SEXP weights, double clip, bool is_lenient, const Rcpp::List& settings) {
  return api::guarded([&] {
    const DenseView x = scaled_cells(source);
    Rcpp::NumericVector cells = api::new_array(x.shape);
    const ResidualSummary found = standardize_residuals(
        api::as_runtime(settings), x, api::as_model(fit, x.scale),
        {api::as_scales(scales), api::as_weights(weights), clip, is_lenient}, cells.begin());
    return Rcpp::List::create(
        Rcpp::Named("cells") = cells, Rcpp::Named("size") = found.size,
        Rcpp::Named("kurtosis") = found.kurtosis, Rcpp::Named("share_within") = found.share_within,
        Rcpp::Named("raw_kurtosis") = found.raw_kurtosis, Rcpp::Named("largest") = found.largest);
  });
}

// [[Rcpp::export(rng = false)]]
double cpp_variance_trend(const Rcpp::List& source, const Rcpp::List& fit, SEXP residuals,
                          const Rcpp::List& settings) {
  return api::guarded([&] {
    const DenseView x = scaled_cells(source);
    return variance_trend(api::as_runtime(settings), x, api::as_model(fit, x.scale),
                          REAL_RO(residuals));
  });
}

// `missing` holds positions, counted from 0.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_conditional_noise(SEXP noise, const Rcpp::NumericVector& missing,
                                          const Rcpp::List& precisions,
                                          const Rcpp::List& settings) {
  return api::guarded([&] {
    return api::to_r(
        conditional_noise(api::as_runtime(settings), api::as_view(noise),
                          Shape(missing.begin(), missing.end()), api::as_factors(precisions)),
        1);
  });
}

// In single precision, so the cells must be of about unit size.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_gram(SEXP x, int mode, const Rcpp::List& settings) {
  return api::guarded([&] {
    return api::to_r(
        gram(api::as_runtime(settings), api::as_view(x).unfolding(mode - 1), Precision::kSingle));
  });
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_slice_squares(SEXP x, const Rcpp::List& settings) {
  return api::guarded(
      [&] { return api::to_r(slice_sums(api::as_runtime(settings), api::as_view(x), 2), 1); });
}

// Each slice's share of the sum of squares, for any kind of storage.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_slice_shares(const Rcpp::List& source, int mode,
                                     const Rcpp::List& settings) {
  return api::guarded([&] {
    const Runtime runtime = api::as_runtime(settings);
    const auto x = api::as_source(runtime, source);
    const double total = x->squared_norm();
    return api::to_r(x->unfolding(mode - 1, Factors(x->shape().size()))->gram_diagonal(), total);
  });
}
