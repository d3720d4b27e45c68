// The methods that need no iteration. They are the baselines, and the starts of HOOI.
#ifndef HOOI_TUCKER_STARTS_H
#define HOOI_TUCKER_STARTS_H

#include <functional>

#include "tucker/model.h"

namespace hooi {

struct Start {
  Factors factors;
  // Empty unless the factors are singular vectors of the data.
  Spectra spectra{};
};

// Groups of rank 0 share `budget`, the sum of squares that the fit may leave out.
Start t_hosvd(TensorSource& x, const Groups& groups, double budget);

// Truncates the groups in the order given.
Start st_hosvd(TensorSource& x, const Groups& groups, double budget, Accuracy accuracy);

// The order for an array's automatic start. Each order can lead to another optimum, so it stays as
// given unless the first Gram matrix would cost several sweeps.
Groups cheapest_order(const Shape& shape, Groups groups);

Start diagonal_deletion(TensorSource& x, const Groups& groups, Accuracy accuracy);

// Draws the matrix behind a random start.
using Draw = std::function<arma::mat(size_t rows, size_t columns)>;
// The same sequence every time, apart from R's seed.
Draw fixed_draws();

Start random_start(const Runtime& runtime, const Shape& shape, const Groups& groups,
                   const Draw& draw);

}  // namespace hooi

#endif
