// The law of a tensor's missing cells, given the others, under the covariance model.
#ifndef HOOI_COMPLETE_COVARIANCE_LAW_H
#define HOOI_COMPLETE_COVARIANCE_LAW_H

#include "complete/covariance_mode.h"

namespace hooi {

using Covariances = std::vector<ModeCovariance>;

// Multiplies a mode by a map, in place. `scratch` has the shape of `cells`.
void map_mode(const Runtime& runtime, const ModeMap& map, size_t mode, DenseTensor& cells,
              DenseTensor& scratch);

// The variance of the signal, over that of the noise, in each cell of the joint basis.
void signal_ratios(const Runtime& runtime, const Covariances& modes, DenseTensor& result);

// Vectors here have one entry per missing cell.
class ConditionalLaw {
 public:
  // `cells` outlives the law, and is NaN where missing.
  ConditionalLaw(const Runtime& runtime, const DenseView& cells);

  void set_model(const Covariances& modes);

  // The conditional mean, solved for from a guess.
  arma::vec mean(const arma::vec& guess) { return solve(guess, nullptr); }
  // A draw, from white noise of the tensor's shape.
  arma::vec draw(const arma::vec& guess, const double* noise) { return solve(guess, noise); }
  // Each cell's variance if it alone were missing.
  arma::vec lone_variances();
  // The tensor with these imputed values, in the joint basis. It lasts until the next call of any
  // method.
  DenseTensor& joint_cells(const arma::vec& imputed);
  // The tensor with these imputed values. It lasts as long.
  DenseTensor& filled(const arma::vec& imputed);

 private:
  using Maps = std::vector<ModeMap>;

  arma::vec solve(const arma::vec& guess, const double* noise);
  void map_all(const Maps& maps);
  arma::vec gather() const;
  void scatter(const arma::vec& values);
  // The missing cells' block of the Kronecker product of `back`, `weights` and `forth`.
  arma::vec block_times(const Maps& forth, const DenseTensor& weights, const Maps& back,
                        const arma::vec& values);

  const Runtime& runtime_;
  DenseView cells_;
  Shape missing_;
  arma::vec persistence_;
  Maps to_joint_, to_joint_transposed_, from_joint_, from_joint_transposed_;
  DenseTensor precisions_, preconditioner_, work_, scratch_;
};

}  // namespace hooi

#endif
