#include <chrono>
#include <map>

#include "api_source.h"
#include "tucker/decompose.h"

using namespace hooi;

namespace {

Plan as_plan(const Rcpp::List& given) {
  static const std::map<std::string, Start> starts{{"auto", Start::kAuto},
                                                   {"st_hosvd", Start::kSequentialHosvd},
                                                   {"hosvd", Start::kHosvd},
                                                   {"diagonal_deletion", Start::kDiagonalDeletion},
                                                   {"given", Start::kGiven}};
  Plan plan;
  plan.groups = api::as_groups(given["groups"], given["ranks"]);
  plan.truncation_order = api::as_groups(given["truncation_order"], given["ranks"]);
  plan.start = starts.at(Rcpp::as<std::string>(given["start"]));
  if (plan.start == Start::kGiven) plan.given = api::as_factors(given["factors"]);
  if (!Rf_isNull(given["max_error"])) plan.max_error = Rcpp::as<double>(given["max_error"]);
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
        api::package_function("keep_sweep")(api::to_r(model.factors));
      }
    };
    Fit fit = decompose(*x, steps);
    const Rcpp::List singular_values =
        api::list_of(make_canonical(runtime, steps.groups, fit.model),
                     [&](const arma::vec& values) { return api::to_r(values, x->scale()); });
    return Rcpp::List::create(
        Rcpp::Named("core") = api::to_r(fit.model.core, x->scale()),
        Rcpp::Named("factors") = api::to_r(fit.model.factors),
        Rcpp::Named("singular_values") = singular_values,
        Rcpp::Named("residual_norm") = std::sqrt(fit.model.rss) / x->scale(),
        Rcpp::Named("trace") = api::to_r(arma::sqrt(arma::vec(fit.rss_by_sweep)), x->scale()),
        Rcpp::Named("norm") = x->norm(), Rcpp::Named("passes") = x->passes(),
        Rcpp::Named("converged") = fit.converged);
  });
}
