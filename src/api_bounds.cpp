#include "api_source.h"
#include "bounds/blockwise.h"

using namespace hooi;

// `lower` and `upper` hold the ends of each tau_j, and last those of xi.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_blockwise_errors(const Rcpp::List& source, const Rcpp::List& groups,
                                const Rcpp::IntegerVector& ranks, const Rcpp::List& factors,
                                double q, double xi_limit, const Rcpp::List& settings) {
  return api::guarded([&] {
    const Runtime runtime = api::as_runtime(settings);
    const auto noise = api::as_source(runtime, source);
    BlockwiseErrors errors =
        blockwise_errors(*noise, api::as_groups(groups, ranks), api::as_factors(factors), q,
                         xi_limit * noise->scale());
    errors.tau.push_back(errors.xi);
    const auto ends = [&](double Interval::*end) {
      arma::vec values(errors.tau.size());
      std::transform(errors.tau.begin(), errors.tau.end(), values.begin(), std::mem_fn(end));
      return api::to_r(values, noise->scale());
    };
    return Rcpp::List::create(
        Rcpp::Named("tau1") = api::to_r(arma::vec(errors.tau1), noise->scale()),
        Rcpp::Named("lower") = ends(&Interval::lower),
        Rcpp::Named("upper") = ends(&Interval::upper));
  });
}
