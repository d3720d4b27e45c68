#include "api_plan.h"
#include "api_source.h"
#include "tucker/heavy_weights.h"

using namespace hooi;

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_decompose(const Rcpp::List& source, const Rcpp::List& plan,
                         const Rcpp::List& settings) {
  return api::guarded([&] {
    const Runtime runtime = api::as_runtime(settings);
    const auto x = api::as_source(runtime, source);
    Plan steps = api::as_plan(plan);
    steps.sweeps.after_sweep = api::sweep_reporter(plan, [&] { return x->passes() > 0; });
    const auto make_objective = [&](TensorSource& data, const double* weights) {
      return api::as_objective(data, source, weights);
    };
    Decomposition found = decompose_weighted(
        *x, api::as_weights(api::optional_field(source, "weights")), make_objective, steps);
    Fit& fit = found.fit;
    const Rcpp::List singular_values =
        api::to_r(make_canonical(runtime, steps.groups, fit.model), x->scale());
    return Rcpp::List::create(
        Rcpp::Named("core") = api::to_r(fit.model.core, x->scale()),
        Rcpp::Named("factors") = api::to_r(fit.model.factors),
        Rcpp::Named("singular_values") = singular_values,
        Rcpp::Named("residual_norm") = std::sqrt(fit.model.rss) / x->scale(),
        Rcpp::Named("trace") = api::residual_trace(fit.history, x->scale()),
        Rcpp::Named("norm") = x->norm(), Rcpp::Named("passes") = x->passes(),
        Rcpp::Named("converged") = fit.history.converged,
        Rcpp::Named("sizes") = api::to_r(arma::sqrt(arma::vec(fit.size_by_sweep)), x->scale()),
        Rcpp::Named("tied") =
            api::to_r(std::vector<int>(found.tied_modes.begin(), found.tied_modes.end())));
  });
}

// The canonical form of a model with orthonormal factors.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_canonical(const Rcpp::List& fit, const Rcpp::List& groups, double norm,
                         const Rcpp::List& settings) {
  return api::guarded([&] {
    const double scale = unit_scale(norm);
    Model model = api::as_model(fit, scale);
    const Rcpp::List singular_values = api::to_r(
        make_canonical(api::as_runtime(settings), api::as_groups(groups, fit["ranks"]), model),
        scale);
    return Rcpp::List::create(Rcpp::Named("core") = api::to_r(model.core, scale),
                              Rcpp::Named("factors") = api::to_r(model.factors),
                              Rcpp::Named("singular_values") = singular_values);
  });
}
