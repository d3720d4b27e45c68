#ifndef HOOI_TENSOR_CENTERED_SOURCE_H
#define HOOI_TENSOR_CENTERED_SOURCE_H

#include "tensor/tensor_source.h"

namespace hooi {

// Multiplies a mode by Q = I - profile weights'. Plain centring has a profile of ones and weights
// of 1 / n. Items that are scaled afterwards change both, but their inner product stays 1.
struct Centering {
  arma::vec profile;
  arma::vec weights;

  explicit operator bool() const { return !profile.is_empty(); }
  // Q m and Q' m
  arma::mat times(const arma::mat& m) const;
  arma::mat transposed_times(const arma::mat& m) const;
};

// Another source, centred across some modes. The centred cells are never formed: a mode's centring
// goes into its factor, or where it has none, out of the Gram matrix. Such a difference of squares
// loses two digits for each one by which the means exceed the rest.
class CenteredSource final : public TensorSource {
 public:
  // `centerings` has an entry for each mode, which may be empty. A `norm` of NaN is measured.
  CenteredSource(std::unique_ptr<TensorSource> raw, std::vector<Centering> centerings, double norm);

  double scale() override { return raw_->scale(); }
  double stored_cells() const override { return raw_->stored_cells(); }
  size_t passes() const override { return raw_->passes(); }
  std::unique_ptr<Unfolding> unfolding(size_t mode, const Factors& factors) override;
  DenseTensor project(const Factors& factors) override;
  double squared_distance(const DenseTensor& core, const Factors& factors) override;
  double distance_rounding() override;

 private:
  void measure() override;
  Factors raw_factors(const Factors& factors);

  std::unique_ptr<TensorSource> raw_;
  std::vector<Centering> centerings_;
  // For each mode, the last factor and what it became, so that the raw source sees it as the same.
  Factors given_;
  Factors folded_;
  DenseTensor partial_;
};

}  // namespace hooi

#endif
