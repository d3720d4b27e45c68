// Fits of a list of observed cells.
#include "api_plan.h"
#include "complete/core_update.h"
#include "complete/observed_fit.h"
#include "complete/row_update.h"

using namespace hooi;

namespace {

ObservedCells as_observed(const Runtime& runtime, const Rcpp::List& source, Groups groups,
                          double scale) {
  const SparseEntries entries{api::as_cells(source["index"]), REAL_RO(source["values"])};
  return {runtime, entries, api::as_shape(source["dim"]), std::move(groups), scale};
}

}  // namespace

// The factors are posterior means, and so not orthonormal.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_fit_observed(const Rcpp::List& source, const Rcpp::List& plan,
                            const Rcpp::List& settings) {
  return api::guarded([&] {
    const Runtime runtime = api::as_runtime(settings);
    ObservedPlan steps{api::as_plan(plan), plan["shrinks"],
                       !Rcpp::as<bool>(source["has_equal_noise"]), plan["chooses_ranks"],
                       plan["warms_up"]};
    steps.plan.sweeps.after_sweep = api::sweep_reporter(plan, [] { return false; });
    const double scale = unit_scale(source["typical"]);
    ObservedCells data = as_observed(runtime, source, steps.plan.groups, scale);
    const auto [fit, at_limit] = fit_observed(data, steps);
    const Posterior& found = fit.posterior;
    Rcpp::NumericVector core = api::to_r(found.core, scale);
    core.attr("dim") = found.ranks();
    const auto describe = [](const ModePosterior& mode) {
      return Rcpp::List::create(Rcpp::Named("covariance") = api::to_r(mode.prior_covariance),
                                Rcpp::Named("weights") = api::to_r(mode.noise.weights, 1),
                                Rcpp::Named("undetermined") = mode.undetermined);
    };
    return Rcpp::List::create(
        Rcpp::Named("core") = core, Rcpp::Named("factors") = api::to_r(found.factors()),
        Rcpp::Named("modes") = api::list_of(found.modes, describe),
        Rcpp::Named("sigma") = std::sqrt(found.variance) / scale,
        Rcpp::Named("residual_norm") = std::sqrt(found.rss) / scale,
        Rcpp::Named("trace") = api::residual_trace(fit.history, scale),
        Rcpp::Named("at_limit") = at_limit, Rcpp::Named("converged") = fit.history.converged);
  });
}

// The rows of the items of `mode`, with the rest of a model fixed. The factor of that mode holds
// the prior's mean in every row. Without a `covariance`, they are least squares.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_observed_rows(const Rcpp::List& source, const Rcpp::List& model, int mode,
                             const Rcpp::List& settings) {
  return api::guarded([&] {
    const Runtime runtime = api::as_runtime(settings);
    const double scale = unit_scale(model["typical"]);
    const Group own{{static_cast<size_t>(mode - 1)}, 0};
    ObservedCells data = as_observed(runtime, source, {own}, scale);
    const ItemScales weights = api::as_scales(model["weights"]);
    Posterior posterior;
    for (const Factor& u : api::as_factors(model["factors"])) {
      ModePosterior& added = posterior.modes.emplace_back(exact_rows(*u));
      added.noise.weights = weights[posterior.modes.size() - 1];
    }
    const DenseView core = api::as_view(model["core"]);
    posterior.core = scale * arma::vec(core.data, cell_count(core.shape));
    posterior.core_moments = exact_core_moments(core.shape, posterior.core);
    ModePosterior& scored = posterior.modes[own.modes.front()];
    const bool shrinks = !Rf_isNull(model["covariance"]);
    if (shrinks) {
      scored.prior_covariance = api::as_matrix(model["covariance"]);
      posterior.variance = std::pow(scale * Rcpp::as<double>(model["sigma"]), 2);
    }
    scored = regress_rows(data, posterior, own, shrinks ? Rule::kShrink : Rule::kLeastSquares);
    return Rcpp::List::create(Rcpp::Named("rows") = api::to_r(scored.rows->means.to_matrix()),
                              Rcpp::Named("undetermined") = scored.undetermined);
  });
}
