#include <chrono>
#include <map>

#include "api_source.h"
#include "tucker/decompose.h"

using namespace hooi;

namespace {

Plan as_plan(const Rcpp::List& given) {
  static const std::map<std::string, StartKind> starts{
      {"auto", StartKind::kAuto},
      {"careful", StartKind::kCareful},
      {"st_hosvd", StartKind::kSequentialHosvd},
      {"hosvd", StartKind::kHosvd},
      {"diagonal_deletion", StartKind::kDiagonalDeletion},
      {"random", StartKind::kRandom},
      {"given", StartKind::kGiven}};
  Plan plan;
  plan.groups = api::as_groups(given["groups"], given["ranks"]);
  plan.truncation_order = api::as_groups(given["truncation_order"], given["ranks"]);
  plan.start = starts.at(Rcpp::as<std::string>(given["start"]));
  if (plan.start == StartKind::kGiven) plan.given = api::as_factors(given["factors"]);
  if (!Rf_isNull(given["max_error"])) plan.max_error = Rcpp::as<double>(given["max_error"]);
  plan.is_thorough = !Rcpp::as<bool>(given["quiet"]);
  plan.random_starts = Rcpp::as<size_t>(given["n_starts"]) - 1;
  plan.draw = [](size_t rows, size_t columns) {
    const Rcpp::RObject drawn = api::package_function("normal_matrix")(rows, columns);
    return api::as_matrix(drawn);
  };
  plan.sweeps.max_iter = Rcpp::as<size_t>(given["max_iter"]);
  plan.sweeps.tol = given["tol"];
  plan.sweeps.safeguard = given["safeguard"];
  return plan;
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_decompose(const Rcpp::List& source, const Rcpp::List& plan,
                         const Rcpp::List& settings) {
  return api::guarded([&] {
    const Runtime runtime = api::as_runtime(settings);
    const auto x = api::as_source(runtime, source);
    Plan steps = as_plan(plan);
    Rcpp::Environment progress = plan["progress"];
    const auto worth_keeping = std::chrono::steady_clock::now() + std::chrono::seconds(1);
    steps.sweeps.after_sweep = [&, sweeps = 0](const Model& model) mutable {
      progress["sweeps"] = ++sweeps;
      if (x->passes() > 0 || std::chrono::steady_clock::now() > worth_keeping) {
        Rcpp::Function{plan["keep_sweep"]}(api::to_r(model.factors));
      }
    };
    Decomposition found = decompose(*api::as_objective(*x, source), steps);
    Fit& fit = found.fit;
    const Rcpp::List singular_values =
        api::to_r(make_canonical(runtime, steps.groups, fit.model), x->scale());
    return Rcpp::List::create(
        Rcpp::Named("core") = api::to_r(fit.model.core, x->scale()),
        Rcpp::Named("factors") = api::to_r(fit.model.factors),
        Rcpp::Named("singular_values") = singular_values,
        Rcpp::Named("residual_norm") = std::sqrt(fit.model.rss) / x->scale(),
        Rcpp::Named("trace") = api::to_r(arma::sqrt(arma::vec(fit.rss_by_sweep)), x->scale()),
        Rcpp::Named("norm") = x->norm(), Rcpp::Named("passes") = x->passes(),
        Rcpp::Named("converged") = fit.converged,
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
