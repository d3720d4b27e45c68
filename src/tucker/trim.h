#ifndef HOOI_TUCKER_TRIM_H
#define HOOI_TUCKER_TRIM_H

#include "tucker/objective.h"

namespace hooi {

// Drops last columns of the factors while the residual sum of squares stays within `budget`,
// first those that lose least for the numbers they save. Returns whether any was dropped.
bool trim_ranks(Objective& objective, const Groups& groups, double budget, Model& model);

}  // namespace hooi

#endif
