// Learns the covariance model from a tensor with missing cells, by stochastic EM.
#ifndef HOOI_COMPLETE_COVARIANCE_FILL_H
#define HOOI_COMPLETE_COVARIANCE_FILL_H

#include "complete/covariance_law.h"

namespace hooi {

struct CovariancePlan {
  // Empty, to start from the Gram matrices of the tensor with its first imputed values.
  Covariances start;
  std::vector<bool> is_diagonal;
  // The variance of the noise in that start.
  double noise;
  // The imputed values are averaged over the rounds after the burn-in.
  size_t burn_in, rounds;
};

struct CovarianceFill {
  Covariances modes;
  arma::vec imputed, lone_variances;
};

// `cells` is NaN where missing, and of about unit size elsewhere. `imputed` is a first guess.
CovarianceFill covariance_fill(const Runtime& runtime, const DenseView& cells, arma::vec imputed,
                               const CovariancePlan& plan);

}  // namespace hooi

#endif
