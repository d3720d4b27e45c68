#ifndef HOOI_TUCKER_HOOI_H
#define HOOI_TUCKER_HOOI_H

#include <functional>

#include "tucker/objective.h"

namespace hooi {

struct SweepOptions {
  size_t max_iter = 100;
  double tol = 1e-8;
  bool safeguard = true;
  std::function<void(const Model&)> after_sweep = [](const Model&) {};

  bool wants_more(size_t done, bool converged) const {
    return done < max_iter && !(converged && tol > 0);
  }
};

// Algorithm 1 of the paper; with uncompressed modes, Algorithm 3. The ranks are those of `start`.
Fit hooi(Objective& objective, const Groups& groups, const Factors& start,
         const SweepOptions& options);

}  // namespace hooi

#endif
