#include "api_convert.h"
#include "complete/covariance_fill.h"

using namespace hooi;

namespace {

Covariances as_covariances(const Rcpp::List& modes) {
  return api::convert_each(modes, [](const Rcpp::List& mode) {
    return ModeCovariance{api::as_matrix(mode["to_joint"]), api::as_matrix(mode["from_joint"]),
                          Rcpp::as<arma::vec>(mode["ratios"])};
  });
}

Rcpp::List covariances_to_r(const Covariances& modes) {
  return api::list_of(modes, [](const ModeCovariance& mode) {
    return Rcpp::List::create(Rcpp::Named("to_joint") = api::to_r(mode.to_joint),
                              Rcpp::Named("from_joint") = api::to_r(mode.from_joint),
                              Rcpp::Named("ratios") = api::to_r(mode.ratios, 1));
  });
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_covariance_fill(SEXP cells, SEXP fills, const Rcpp::List& plan,
                               const Rcpp::List& settings) {
  return api::guarded([&] {
    const CovarianceFill found =
        covariance_fill(api::as_runtime(settings), api::as_view(cells), Rcpp::as<arma::vec>(fills),
                        {as_covariances(plan["start"]), plan["is_diagonal"], plan["noise"],
                         plan["burn_in"], plan["rounds"]});
    return Rcpp::List::create(Rcpp::Named("modes") = covariances_to_r(found.modes),
                              Rcpp::Named("fills") = api::to_r(found.imputed, 1),
                              Rcpp::Named("variances") = api::to_r(found.lone_variances, 1));
  });
}

// The missing cells of a draw, from white noise with one number per cell.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_covariance_draw(SEXP cells, const Rcpp::List& modes, SEXP guess, SEXP noise,
                                        const Rcpp::List& settings) {
  return api::guarded([&] {
    const Runtime runtime = api::as_runtime(settings);
    ConditionalLaw law(runtime, api::as_view(cells));
    law.set_model(as_covariances(modes));
    return api::to_r(law.draw(Rcpp::as<arma::vec>(guess), REAL_RO(noise)), 1);
  });
}
