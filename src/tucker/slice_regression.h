// Each slice's regression, where its cells do not all count the same.
#ifndef HOOI_TUCKER_SLICE_REGRESSION_H
#define HOOI_TUCKER_SLICE_REGRESSION_H

#include "tucker/objective.h"

namespace hooi {

// The weighted least-squares coefficients of a slice, NaN where its cells do not determine them.
arma::vec regress_slice(const Runtime& runtime, const SliceDesign& design, const arma::vec& weights,
                        const arma::vec& values);

// What the slices of one design know of their coefficients. Variances are for noise of variance 1,
// and infinite in a slice with any coefficient that is not determined.
struct SliceVariances {
  // For each slice: how many coefficients are not determined, and the sums of the eigenvalues of
  // their covariance and of the squares of those.
  arma::vec undetermined;
  arma::vec trace;
  arma::vec squared_trace;
  // For each cell that was asked for, that of its fitted value.
  arma::vec at_cells;
};

// Of the rows of one factor.
SliceVariances row_variances(Objective& objective, const Model& model, size_t mode,
                             const CellList& cells);
// Of the slices of the core along the uncompressed modes, which are symmetric in the groups.
SliceVariances core_variances(Objective& objective, const Model& model, const Groups& groups,
                              const CellList& cells);

}  // namespace hooi

#endif
