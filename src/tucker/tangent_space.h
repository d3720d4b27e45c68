#ifndef HOOI_TUCKER_TANGENT_SPACE_H
#define HOOI_TUCKER_TANGENT_SPACE_H

#include "tensor/product_chain.h"
#include "tucker/model.h"

namespace hooi {

// The first-order changes of a Tucker model: of its core, and of each factor outside its span. A
// vector holds their coordinates in an orthonormal basis, the core's first.
class TangentSpace {
 public:
  // Without `with_factors`, only the core may change. A held factor never does.
  TangentSpace(const Runtime& runtime, const Model& model, bool with_factors);

  // The coordinates of the nearest tangent tensor.
  arma::vec project(const DenseTensor& y);
  // Writes the tensor with these coordinates, plus `models` times the model itself.
  void expand(const arma::vec& coordinates, double models, DenseTensor& y);
  // Multiplies the core's coordinates by one weight, and each factor's by one weight per row.
  arma::vec rescale(const arma::vec& coordinates, double core_weight,
                    const std::vector<arma::vec>& row_weights) const;

 private:
  struct Direction {
    size_t mode;
    size_t offset;
    arma::mat whitener;  // Makes the rows of the core's unfolding orthonormal.
  };
  arma::mat part(const arma::vec& coordinates, const Direction& direction) const;

  const Runtime& runtime_;
  const Model& model_;
  std::vector<Direction> directions_;
  size_t size_;
  ProductChain chain_;
  DenseTensor term_;
};

}  // namespace hooi

#endif
