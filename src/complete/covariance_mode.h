// One mode's part of the model Cov(x) = S1 (x) S2 (x) ... + N1 (x) N2 (x) ..., which is a Tucker
// model with a Gaussian core of full size, plus separable noise.
#ifndef HOOI_COMPLETE_COVARIANCE_MODE_H
#define HOOI_COMPLETE_COVARIANCE_MODE_H

#include "linalg/matrix.h"

namespace hooi {

// Keeps the ratios of variances finite where the data is all zeros.
constexpr double kTinyVariance = 1e-100;

// A square matrix, or the one column that holds a diagonal one.
using ModeMap = arma::mat;

// S and N, by the joint basis, in which N is the identity and S is diagonal.
struct ModeCovariance {
  ModeMap to_joint;
  ModeMap from_joint;
  arma::vec ratios;  // The diagonal of S there.

  bool is_diagonal() const { return to_joint.n_cols == 1; }
};

// What a complete tensor shows of S or N, and what the model expects of that, in the basis where
// that covariance is the identity. Their difference is the gradient of the likelihood.
struct Evidence {
  ModeMap shown;
  arma::vec expected;
};

// With signal covariance `signal`, and white noise of variance `noise`.
ModeCovariance first_covariance(const Runtime& runtime, const ModeMap& signal, double noise);

// A majorisation step for S and N. Returns the map from the old joint basis to the new one.
ModeMap update_covariance(const Runtime& runtime, Evidence signal, Evidence noise,
                          ModeCovariance& mode);

}  // namespace hooi

#endif
