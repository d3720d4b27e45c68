#ifndef HOOI_TUCKER_MISSING_CELLS_H
#define HOOI_TUCKER_MISSING_CELLS_H

#include "linalg/conjugate_gradients.h"
#include "tensor/dense_source.h"
#include "tucker/cell_mask.h"
#include "tucker/objective.h"
#include "tucker/tangent_space.h"

namespace hooi {

// How well the observed cells determine a model's values in the missing ones, to first order.
struct FillReview {
  // The root mean square of those values, over that of the observed cells.
  double size;
  // Their variances, summed, for noise of variance 1. It is estimated from one draw.
  double variance;
  // Whether the model can change without changing any observed cell.
  bool is_free;
  // False if the search for such a change ran out of steps.
  bool is_settled;
};

// Least squares on the cells that are not NaN. The working tensor has the others filled in.
//
// Plain EM fills them with the current fit, and crawls when few cells are observed. This fills them
// with the Gauss-Newton forecast of the next fit: the first-order change that best fits the
// observed cells, less a damping times its squared size in the missing ones. At a damping of 1 the
// fill is the current fit, and a sweep cannot raise the residual.
class MissingCells final : public Objective {
 public:
  explicit MissingCells(TensorSource& data);

  TensorSource& working() override { return working_; }
  bool is_steady() const override { return false; }

  Model evaluate(const Factors& factors) override;
  Model begin(const Factors& factors) override;
  void prepare(const Model& model) override;
  Verdict judge(const Model& before, const Model& after) override;

  Start automatic_start(const Groups& groups, double budget) override;
  bool doubts(const Fit& fit) override;
  Start careful_start(const Groups& groups) override;

  arma::vec slice_weights(const SliceDesign& design, size_t slice) const override;
  DenseTensor core_scores(const Factors& factors) override;
  arma::mat row_scores(const RowBasis& basis) override;

  FillReview review(const Model& model, const Groups& groups);

 private:
  struct Effort {
    double damping;
    double tolerance;
    size_t most_steps;
  };

  // These two use scratch_.
  LinearSystem normal_equations(TangentSpace& tangents, Effort effort);
  void store_residual(const Model& model);

  void forecast(const Model& model, bool with_factors, Effort effort);
  Start clipped_start(const DenseTensor& cells, double sum_of_squares, const Groups& groups);
  double fill_size(const Model& model);
  arma::mat regress_slices(const SliceDesign& design) const;

  DenseTensor filled_;
  CellMask mask_;
  DenseSource working_;
  DenseTensor scratch_;
  double damping_ = 1;
};

}  // namespace hooi

#endif
