// What the sweeps of a non-negative fit approach. An Objective cannot serve, since it takes
// orthonormal factors and leaves the core free.
#ifndef HOOI_TUCKER_NONNEGATIVE_TARGETS_H
#define HOOI_TUCKER_NONNEGATIVE_TARGETS_H

#include "tensor/dense_source.h"
#include "tucker/cell_weights.h"
#include "tucker/model.h"

namespace hooi {

// A loss from Gram matrices is the sum of three terms, each about as large as the data's squares.
constexpr double kGramLossRounding = 4 * kRounding;

// A complete tensor, on which a step of least squares lowers the loss.
class Target {
 public:
  explicit Target(TensorSource& data) : data_(data) {}
  virtual ~Target() = default;

  const Runtime& runtime() const { return data_.runtime(); }
  double total() const { return data_.squared_norm(); }

  virtual TensorSource& cells() { return data_; }
  // As those of a TensorSource.
  virtual DenseTensor project(const Factors& factors) { return cells().project(factors); }
  virtual arma::mat times_core(size_t mode, const Factors& factors, const DenseView& core) {
    return cells().times_core(mode, factors, core);
  }

  // Call before a sweep from this model.
  virtual void prepare(const Model& /*model*/) {}
  // The residual sum of squares, given what improve_core() returned for this model.
  virtual double loss(const Model& model, double less_total);

 protected:
  TensorSource& data_;
};

// An array with missing cells, which hold the model's values, as in EM.
class FilledTarget final : public Target {
 public:
  // They start at the mean of the observed cells.
  explicit FilledTarget(TensorSource& data);

  TensorSource& cells() override { return working_; }
  void prepare(const Model& model) override;
  double loss(const Model& model, double less_total) override;

  // Imputes from a model of any sign, kept within the range of the observed cells.
  void impute_within_range(const Model& model);

 private:
  // Puts the observed cells back among the imputed values.
  void restore_observed(double largest_imputed);

  DenseTensor observed_;
  CellWeights weights_;
  DenseTensor filled_;
  DenseSource working_;
};

// The part of a tensor that lies in the span of some orthonormal bases. A sweep of it reads no
// data.
class CompressedTarget final : public Target {
 public:
  CompressedTarget(TensorSource& data, Factors bases);

  DenseTensor project(const Factors& factors) override;
  arma::mat times_core(size_t mode, const Factors& factors, const DenseView& core) override;
  double loss(const Model& model, double less_total) override;

 private:
  // The factors' coordinates in the bases.
  const Factors& coordinates(const Factors& factors);

  Factors bases_;
  DenseTensor compressed_;
  ProductChain chain_;
  // No less than the compressed cells' sum of squares, which imputed values can raise above the
  // data's.
  double squares_;
  Factors last_factors_;
  Factors last_coordinates_;
};

}  // namespace hooi

#endif
