#include "api_plan.h"
#include "api_source.h"
#include "tucker/nonnegative.h"
#include "tucker/nonnegative_scores.h"

using namespace hooi;

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_nonnegative(const Rcpp::List& source, const Rcpp::List& plan, bool has_missing,
                           const Rcpp::List& settings) {
  return api::guarded([&] {
    const Runtime runtime = api::as_runtime(settings);
    const auto x = api::as_source(runtime, source);
    NonnegativePlan wanted{api::as_plan(plan), api::as_mode_groups(source["symmetric"]),
                           has_missing, std::nullopt};
    if (SEXP core = api::optional_field(plan, "core"); !Rf_isNull(core)) {
      wanted.core = api::as_view(core);
    }
    wanted.steps.sweeps.after_sweep = api::sweep_reporter(plan, [&] { return x->passes() > 0; });
    Fit fit = decompose_nonnegative(*x, wanted);
    const double scale = x->scale();
    const Rcpp::List norms =
        api::to_r(sort_components(runtime, wanted.steps.groups, fit.model), scale);
    return Rcpp::List::create(Rcpp::Named("core") = api::to_r(fit.model.core, scale),
                              Rcpp::Named("factors") = api::to_r(fit.model.factors),
                              Rcpp::Named("component_norms") = norms,
                              Rcpp::Named("converged") = fit.history.converged,
                              Rcpp::Named("trace") = api::residual_trace(fit.history, scale),
                              Rcpp::Named("residual_norm") = std::sqrt(fit.model.rss) / scale,
                              Rcpp::Named("norm") = x->norm(), Rcpp::Named("passes") = x->passes());
  });
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_nonnegative_core(const Rcpp::List& source, const Rcpp::List& factors,
                                         bool has_missing, const Rcpp::List& settings) {
  return api::guarded([&] {
    const Runtime runtime = api::as_runtime(settings);
    const auto x = api::as_source(runtime, source);
    const auto scores = has_missing ? observed_core_scores : nonnegative_core_scores;
    const DenseTensor core = scores(*x, api::as_factors(factors));
    return api::to_r(core, x->scale());
  });
}

// Of complete data, for a model whose core is near 1 in size.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_nonnegative_rows(const Rcpp::List& source, const Rcpp::List& model,
                                         int mode, const Rcpp::List& settings) {
  return api::guarded([&] {
    const Runtime runtime = api::as_runtime(settings);
    const auto x = api::as_source(runtime, source);
    const arma::mat rows = nonnegative_row_scores(*x, api::as_model(model, 1), mode - 1);
    return api::to_r(arma::mat(rows / x->scale()));
  });
}
