// The non-negative core that fits best with given factors. The matrix of its normal equations is
// the Kronecker product of the factors' Gram matrices, and is never formed.
#ifndef HOOI_TUCKER_NONNEGATIVE_CORE_H
#define HOOI_TUCKER_NONNEGATIVE_CORE_H

#include "tucker/model.h"

namespace hooi {

Factors factor_grams(const Runtime& runtime, const Factors& factors);

// A core's cells, contracted with a square matrix in each mode that has one.
arma::vec kronecker_times(const Runtime& runtime, const DenseView& core, const Factors& matrices);

// The inner products of the parts of a model that the columns of one factor multiply.
arma::mat component_gram(const Runtime& runtime, const DenseView& core, const Factors& factors,
                         size_t mode);

// Takes some steps from the model's core, none of which raises the loss. `projected` is the data
// projected on the factors. Returns the loss less the data's sum of squares.
double improve_core(const Runtime& runtime, const DenseTensor& projected, size_t steps,
                    Model& model);

// Takes as many steps from zero as the core needs to converge.
DenseTensor solve_core(const Runtime& runtime, const DenseTensor& projected,
                       const Factors& factors);

}  // namespace hooi

#endif
