// What a model's residuals say of the noise.
#ifndef HOOI_NOISE_RESIDUALS_H
#define HOOI_NOISE_RESIDUALS_H

#include "linalg/cellwise.h"
#include "tucker/model.h"

namespace hooi {

struct ResidualOptions {
  // Each residual is multiplied by its items' scales, and by the root of its weight if there is
  // one.
  ItemScales scales;
  const double* weights = nullptr;
  // Then it is clipped at this many robust standard deviations. Those come from the median size
  // or, if `is_lenient` and that is larger, from the 98th percentile.
  double clip = arma::datum::inf;
  bool is_lenient = false;
};

struct ResidualSummary {
  // Of the clipped residuals: their root mean square, in the units of the data, their kurtosis,
  // and the share that were not clipped.
  double size;
  double kurtosis;
  double share_within;
  // Of the residuals before clipping, the last in units of `size`.
  double raw_kurtosis;
  double largest;
};

// Writes the scaled and clipped residuals over their root mean square, and 0 for a missing cell.
ResidualSummary standardize_residuals(const Runtime& runtime, const DenseView& x,
                                      const Model& model, const ResidualOptions& options,
                                      double* residuals);

// The correlation of the squares of such residuals with the model's values, or with the sizes of
// those if that is stronger.
double variance_trend(const Runtime& runtime, const DenseView& x, const Model& model,
                      const double* residuals);

// The most likely noise in the `missing` cells, given the others, where the noise's precision is
// the Kronecker product of `precisions`. What `noise` holds in those cells is a first guess.
arma::vec conditional_noise(const Runtime& runtime, const DenseView& noise, const Shape& missing,
                            const Factors& precisions);

}  // namespace hooi

#endif
