#include "api_plan.h"

#include <chrono>
#include <map>

namespace hooi::api {
namespace {

Groups planned_groups(const Rcpp::List& plan, const char* field) {
  Groups groups = as_groups(plan[field], plan["ranks"]);
  SEXP limits = optional_field(plan, "limits");
  for (Group& group : groups) {
    const size_t mode = group.modes.front();
    if (!Rf_isNull(limits)) group.most_rank = INTEGER_RO(limits)[mode];
    if (is_fixed(plan, mode)) {
      group.held = Factor::held(*as_factors(plan["factors"])[mode]);
    }
  }
  return groups;
}

}  // namespace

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
  plan.groups = planned_groups(given, "groups");
  plan.truncation_order = planned_groups(given, "truncation_order");
  plan.start = starts.at(Rcpp::as<std::string>(given["start"]));
  if (plan.start == StartKind::kGiven) plan.given = as_factors(given["factors"]);
  if (!Rf_isNull(given["max_error"])) plan.max_error = Rcpp::as<double>(given["max_error"]);
  plan.is_thorough = !Rcpp::as<bool>(given["quiet"]);
  plan.random_starts = Rcpp::as<size_t>(given["n_starts"]) - 1;
  plan.draw = [](size_t rows, size_t columns) {
    const Rcpp::RObject drawn = package_function("normal_matrix")(rows, columns);
    return as_matrix(drawn);
  };
  plan.sweeps.max_iter = Rcpp::as<size_t>(given["max_iter"]);
  plan.sweeps.tol = given["tol"];
  plan.sweeps.safeguard = given["safeguard"];
  return plan;
}

SweepObserver sweep_reporter(const Rcpp::List& plan, const std::function<bool()>& is_costly) {
  Rcpp::Environment progress = plan["progress"];
  const Rcpp::Function keep_sweep = plan["keep_sweep"];
  const auto worth_keeping = std::chrono::steady_clock::now() + std::chrono::seconds(1);
  return [=](const Factors& factors) mutable {
    progress["sweeps"] = Rcpp::as<int>(progress["sweeps"]) + 1;
    if (is_costly() || std::chrono::steady_clock::now() > worth_keeping) {
      keep_sweep(to_r(factors));
    }
  };
}

Rcpp::NumericVector residual_trace(const History& history, double scale) {
  return to_r(arma::sqrt(arma::vec(history.rss)), scale);
}

}  // namespace hooi::api
