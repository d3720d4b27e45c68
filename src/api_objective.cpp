// What an objective says of a finished model.
#include "api_source.h"
#include "tucker/slice_regression.h"
#include "tucker/weighted_cells.h"

using namespace hooi;

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_core_scores(const Rcpp::List& source, const Rcpp::List& factors,
                                    const Rcpp::List& settings) {
  return api::guarded([&] {
    const Runtime runtime = api::as_runtime(settings);
    const auto x = api::as_source(runtime, source);
    const DenseTensor core = api::as_objective(*x, source)->core_scores(api::as_factors(factors));
    return api::to_r(core, x->scale());
  });
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_row_scores(const Rcpp::List& source, const Rcpp::List& fit, int mode,
                                   const Rcpp::List& settings) {
  return api::guarded([&] {
    const Runtime runtime = api::as_runtime(settings);
    const auto x = api::as_source(runtime, source);
    const double fit_scale = unit_scale(fit["norm"]);
    const RowBasis basis(runtime, api::as_model(fit, fit_scale), mode - 1);
    const arma::mat rows = api::as_objective(*x, source)->row_scores(basis);
    return api::to_r(arma::mat(rows * (fit_scale / x->scale())));
  });
}

// Of the rows of a mode's factor, or for mode 0 of the slices of the core.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_slice_variances(const Rcpp::List& source, const Rcpp::List& fit,
                               const Rcpp::List& groups, int mode, SEXP cells,
                               const Rcpp::List& settings) {
  return api::guarded([&] {
    const Runtime runtime = api::as_runtime(settings);
    const auto x = api::as_source(runtime, source);
    const auto objective = api::as_objective(*x, source);
    const Model model = api::as_model(fit, x->scale());
    const SliceVariances found =
        mode > 0 ? row_variances(*objective, model, mode - 1, api::as_cells(cells))
                 : core_variances(*objective, model, api::as_groups(groups, fit["ranks"]),
                                  api::as_cells(cells));
    return Rcpp::List::create(Rcpp::Named("undetermined") = api::to_r(found.undetermined, 1),
                              Rcpp::Named("trace") = api::to_r(found.trace, 1),
                              Rcpp::Named("squared_trace") = api::to_r(found.squared_trace, 1),
                              Rcpp::Named("at_cells") = api::to_r(found.at_cells, 1));
  });
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_review_fills(const Rcpp::List& source, const Rcpp::List& fit,
                            const Rcpp::List& groups, const Rcpp::List& settings) {
  return api::guarded([&] {
    const Runtime runtime = api::as_runtime(settings);
    const auto x = api::as_source(runtime, source);
    const ImputationReview found = WeightedCells(*x).review(api::as_model(fit, x->scale()),
                                                            api::as_groups(groups, fit["ranks"]));
    return Rcpp::List::create(
        Rcpp::Named("size") = found.size, Rcpp::Named("variance") = found.variance,
        Rcpp::Named("is_free") = found.is_free, Rcpp::Named("converged") = found.converged);
  });
}
