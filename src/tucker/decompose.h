#ifndef HOOI_TUCKER_DECOMPOSE_H
#define HOOI_TUCKER_DECOMPOSE_H

#include <optional>

#include "tucker/hooi.h"

namespace hooi {

enum class StartKind {
  kAuto,
  kCareful,
  kSequentialHosvd,
  kHosvd,
  kDiagonalDeletion,
  kRandom,
  kGiven
};

// Any of the four methods: a start, then some sweeps, perhaps none.
struct Plan {
  Groups groups;
  // The groups again, in the order in which ST-HOSVD truncates them.
  Groups truncation_order;
  StartKind start = StartKind::kAuto;
  Factors given;
  // In place of the groups' ranks.
  std::optional<double> max_error;
  // Whether to look for ties, and to start again with care when the fit may be a poor optimum.
  bool is_thorough = false;
  size_t random_starts = 0;
  Draw draw;
  SweepOptions sweeps;
};

struct Decomposition {
  Fit fit;
  // The first modes of the groups whose rank falls between equal singular values.
  Shape tied_modes;
};

// The best fit from the plan's start and any that follow it.
Decomposition decompose(Objective& objective, const Plan& plan);

}  // namespace hooi

#endif
