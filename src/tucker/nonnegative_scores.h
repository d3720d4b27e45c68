// The scores of new data under a non-negative fit, by non-negative least squares.
#ifndef HOOI_TUCKER_NONNEGATIVE_SCORES_H
#define HOOI_TUCKER_NONNEGATIVE_SCORES_H

#include "tucker/model.h"

namespace hooi {

// The best core of complete data for fixed factors.
DenseTensor nonnegative_core_scores(TensorSource& x, const Factors& factors);

// The same with missing cells. It is NaN where the observed cells do not determine it.
DenseTensor observed_core_scores(TensorSource& x, const Factors& factors);

// The best rows of one factor for complete data, with the rest of a model fixed.
arma::mat nonnegative_row_scores(TensorSource& x, const Model& model, size_t mode);

}  // namespace hooi

#endif
