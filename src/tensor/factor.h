#ifndef HOOI_TENSOR_FACTOR_H
#define HOOI_TENSOR_FACTOR_H

#include <atomic>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "linalg/matrix.h"

namespace hooi {

// A factor matrix that never changes and is cheap to copy. Its serial number lets a source tell
// which partial products are still good. An empty factor leaves its mode as it is.
class Factor {
 public:
  Factor() = default;
  explicit Factor(arma::mat matrix) : matrix_(std::make_shared<arma::mat>(std::move(matrix))) {
    static std::atomic<std::uint64_t> made{0};
    serial_ = ++made;
  }

  // Stands for the factor with that serial number: its copy on a worker, or its rows in a slab.
  Factor(arma::mat matrix, std::uint64_t serial)
      : matrix_(std::make_shared<arma::mat>(std::move(matrix))), serial_(serial) {}

  // One that a fit must leave as it is.
  static Factor held(arma::mat matrix) {
    Factor factor(std::move(matrix));
    factor.is_held_ = true;
    return factor;
  }
  bool is_held() const { return is_held_; }

  // One that comes with the singular vectors after its own, from which to find them all again.
  static Factor with_extra(arma::mat matrix, arma::mat extra) {
    Factor factor(std::move(matrix));
    if (!extra.is_empty()) factor.extra_ = std::make_shared<arma::mat>(std::move(extra));
    return factor;
  }
  const arma::mat* extra() const { return extra_.get(); }

  explicit operator bool() const { return matrix_ != nullptr; }
  const arma::mat& operator*() const { return *matrix_; }
  const arma::mat* operator->() const { return matrix_.get(); }
  // Larger for a later factor; 0 for an empty one.
  std::uint64_t serial() const { return serial_; }
  // The share of a tensor's cells left after projecting on this factor.
  double compression() const {
    return static_cast<double>(matrix_->n_cols) / static_cast<double>(matrix_->n_rows);
  }

 private:
  std::shared_ptr<const arma::mat> matrix_, extra_;
  std::uint64_t serial_ = 0;
  bool is_held_ = false;
};

// One per mode.
using Factors = std::vector<Factor>;

inline Factors without(Factors factors, size_t mode) {
  factors[mode] = Factor();
  return factors;
}

// The modes that have no factor, and those that have one.
inline Shape kept_modes(const Factors& factors) {
  Shape kept;
  for (size_t mode = 0; mode < factors.size(); ++mode) {
    if (!factors[mode]) kept.push_back(mode);
  }
  return kept;
}

inline Shape projected_modes(const Factors& factors) {
  Shape modes;
  for (size_t mode = 0; mode < factors.size(); ++mode) {
    if (factors[mode]) modes.push_back(mode);
  }
  return modes;
}

inline Shape projected_shape(Shape shape, const Factors& factors) {
  for (size_t mode = 0; mode < shape.size(); ++mode) {
    if (factors[mode]) shape[mode] = factors[mode]->n_cols;
  }
  return shape;
}

inline Shape expanded_shape(Shape shape, const Factors& factors) {
  for (size_t mode = 0; mode < shape.size(); ++mode) {
    if (factors[mode]) shape[mode] = factors[mode]->n_rows;
  }
  return shape;
}

}  // namespace hooi

#endif
