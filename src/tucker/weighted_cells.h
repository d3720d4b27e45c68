#ifndef HOOI_TUCKER_WEIGHTED_CELLS_H
#define HOOI_TUCKER_WEIGHTED_CELLS_H

#include "linalg/conjugate_gradients.h"
#include "tensor/dense_source.h"
#include "tucker/cell_weights.h"
#include "tucker/objective.h"
#include "tucker/tangent_space.h"

namespace hooi {

// How well the observed cells determine a model's values in the missing ones, to first order.
struct ImputationReview {
  // The root mean square of those values, over that of the observed cells.
  double size;
  // Their variances, summed, for noise of variance 1. It is estimated from one draw.
  double variance;
  // Whether the model can change without changing any observed cell.
  bool is_free;
  // False if the search for such a change ran out of steps.
  bool converged;
};

// Least squares with a weight from 0 to 1 for each cell, which is 0 for a cell that is NaN. A cell
// of the working tensor is the data's times its weight, and an imputed value for the rest.
//
// Plain EM imputes the current fit, and crawls when few cells are observed. This imputes
// the Gauss-Newton forecast of the next fit: the first-order change that best fits the
// observed cells, less a damping times its squared size in the missing ones. At a damping of 1 the
// forecast is the current fit, and a sweep cannot raise the residual.
class WeightedCells : public Objective {
 public:
  explicit WeightedCells(TensorSource& data, const double* weights = nullptr);

  TensorSource& working() override { return working_; }
  bool is_steady() const override { return false; }

  Model evaluate(const Factors& factors) override;
  Model begin(const Factors& factors) override;
  void prepare(Model& model) override;
  Verdict judge(const Model& before, const Model& after) override;

  Start automatic_start(const Groups& groups, double budget) override;
  bool may_be_poor(const Fit& fit) override;
  Start careful_start(const Groups& groups) override;

  arma::vec slice_weights(const SliceDesign& design, size_t slice) const override;
  DenseTensor core_scores(const Factors& factors) override;
  arma::mat row_scores(const RowBasis& basis) override;

  ImputationReview review(const Model& model, const Groups& groups);

 protected:
  struct Effort {
    double damping;
    double tolerance;
    size_t most_steps;
  };

  // Leaves the data less the model in scratch_, where loss() reads it.
  void store_residual(const Model& model);
  virtual double loss();
  // Imputes from the core that nearly best fits the data, going on from this model's.
  Model fit_core(const Model& model);
  Start clipped_start(const DenseTensor& cells, double limit, const Groups& groups);

  DenseTensor data_;
  CellWeights weights_;
  DenseTensor scratch_;

 private:
  LinearSystem normal_equations(TangentSpace& tangents, Effort effort);
  void forecast(const Model& model, bool with_factors, Effort effort);
  double imputed_size(const Model& model);
  arma::mat regress_slices(const SliceDesign& design) const;

  DenseTensor filled_;
  DenseSource working_;
  double damping_ = 1;
};

}  // namespace hooi

#endif
