#ifndef HOOI_TUCKER_DECOMPOSE_H
#define HOOI_TUCKER_DECOMPOSE_H

#include <optional>

#include "tucker/hooi.h"

namespace hooi {

enum class Start { kAuto, kSequentialHosvd, kHosvd, kDiagonalDeletion, kGiven };

// Draws the matrix behind a random start.
using Draw = std::function<arma::mat(size_t rows, size_t columns)>;
// The same sequence every time, apart from R's seed.
Draw fixed_draws();

// Any of the four methods: a start, then some sweeps, perhaps none.
struct Plan {
  Groups groups;
  // The groups again, in the order in which ST-HOSVD truncates them.
  Groups truncation_order;
  Start start = Start::kAuto;
  Factors given;
  // In place of the groups' ranks.
  std::optional<double> max_error;
  size_t random_starts = 0;
  Draw draw;
  SweepOptions sweeps;
};

Fit decompose(TensorSource& x, const Plan& plan);

}  // namespace hooi

#endif
