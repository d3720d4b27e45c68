#include "tucker/iteration.h"

namespace hooi {

History iterate(const Runtime& runtime, const SweepOptions& options, const TrySweep& try_sweep) {
  History history;
  while (history.sweeps() < options.max_iter && !(history.converged && options.tol > 0)) {
    runtime.poll();
    const std::optional<SweepResult> result = try_sweep(history.sweeps());
    if (!result) continue;
    history.rss.push_back(result->rss);
    history.converged = result->converged;
    if (options.after_sweep) options.after_sweep(result->factors);
  }
  return history;
}

}  // namespace hooi
