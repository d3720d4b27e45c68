#ifndef HOOI_COMPLETE_CORE_UPDATE_H
#define HOOI_COMPLETE_CORE_UPDATE_H

#include "complete/slice_pass.h"

namespace hooi {

// The best core with all else fixed, and under Rule::kShrink its prior. The terms of a symmetric
// group go the share `step` of their way.
void update_core(const ObservedCells& data, const CoreEquations& equations, Rule rule, double step,
                 Posterior& posterior);

// The second moments of a core that is known exactly.
arma::vec exact_core_moments(const Shape& ranks, const arma::vec& core);

}  // namespace hooi

#endif
