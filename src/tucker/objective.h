#ifndef HOOI_TUCKER_OBJECTIVE_H
#define HOOI_TUCKER_OBJECTIVE_H

#include "tucker/slice_design.h"
#include "tucker/starts.h"

namespace hooi {

// What an objective makes of a sweep.
enum class Verdict {
  kAccepted,
  // Accepted, but so damped that a small change says little of convergence.
  kDamped,
  // To be done again, from the model before it.
  kRejected,
};

// How a cell counts. A sweep is always plain least squares, on a working tensor that the objective
// chooses so that the sweep lowers its own loss. Everything is in the units of that tensor.
class Objective {
 public:
  virtual ~Objective() = default;

  // Its norm is that of the data, as the loss measures it.
  virtual TensorSource& working() = 0;
  // Whether it stays the same from sweep to sweep, so that their gains compare.
  virtual bool is_steady() const = 0;

  // The core that a sweep leaves with these factors, and the loss.
  virtual Model evaluate(const Factors& factors) = 0;
  // The same at the start of a run, which owes nothing to earlier runs.
  virtual Model begin(const Factors& factors) { return evaluate(factors); }
  // Sets the working tensor for a sweep from this model, and the model's loss if the loss adapts.
  virtual void prepare(Model& /*model*/) {}
  virtual Verdict judge(const Model& /*before*/, const Model& /*after*/) {
    return Verdict::kAccepted;
  }

  // The start of init = "auto". Groups of rank 0 share `budget`, as in st_hosvd().
  virtual Start automatic_start(const Groups& groups, double budget) = 0;
  // Whether a fit from there may be a poor optimum, and a slower start to try if so.
  virtual bool may_be_poor(const Fit& /*fit*/) { return false; }
  virtual Start careful_start(const Groups& groups) { return automatic_start(groups, 0); }

  // How much each cell of a slice counts, from 0 to 1.
  virtual arma::vec slice_weights(const SliceDesign& design, size_t slice) const = 0;
  // The best core for fixed factors, and the best rows of one factor with the rest of a model
  // fixed. They are NaN where the data does not determine them.
  virtual DenseTensor core_scores(const Factors& factors) = 0;
  virtual arma::mat row_scores(const RowBasis& basis) = 0;
};

}  // namespace hooi

#endif
