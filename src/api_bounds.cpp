#include "api_convert.h"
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
    arma::vec lower(errors.tau.size());
    arma::vec upper(errors.tau.size());
    for (size_t j = 0; j < errors.tau.size(); ++j) {
      lower[j] = errors.tau[j].lower;
      upper[j] = errors.tau[j].upper;
    }
    return Rcpp::List::create(
        Rcpp::Named("tau1") = api::to_r(arma::vec(errors.tau1), noise->scale()),
        Rcpp::Named("lower") = api::to_r(lower, noise->scale()),
        Rcpp::Named("upper") = api::to_r(upper, noise->scale()));
  });
}
