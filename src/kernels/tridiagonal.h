#ifndef HOOI_KERNELS_TRIDIAGONAL_H
#define HOOI_KERNELS_TRIDIAGONAL_H

#include <cstddef>
#include <vector>

#include "kernels/buffer.h"
#include "kernels/kernel_table.h"
#include "kernels/runtime.h"

namespace hooi {

// No entry of T z - value z is larger for a unit eigenvector z.
constexpr double kEigenResidual = 1e-14;

// Householder reduction of a symmetric matrix: scale * a = Q T Q'. LAPACK's routines for it and for
// the eigenpairs of T would take longer than all the rest of a fit.
class TridiagonalForm {
 public:
  TridiagonalForm(const Runtime& runtime, const double* a, std::size_t n);

  // Chosen so that the norm of T is at most 1.
  double scale() const { return scale_; }
  bool is_zero() const { return norm_ == 0; }
  const std::vector<double>& diagonal() const { return diagonal_; }
  // Of length n; the last entry is 0.
  const std::vector<double>& off_diagonal() const { return off_diagonal_; }

  // The `count` largest eigenvalues of T, in decreasing order.
  void eigenvalues(std::size_t count, double* values) const;
  // Unit eigenvectors of T for those. Two of them are only as orthogonal as their eigenvalues are
  // apart. Returns false if some residual is more than rounding.
  bool eigenvectors(const double* values, std::size_t count, double* vectors) const;
  // Replaces the n x count matrix `vectors` by Q times it.
  void apply_basis(double* vectors, std::size_t count) const;

 private:
  void copy_scaled(const double* a);
  void make_reflector(std::size_t step);
  Tridiagonal view() const { return {diagonal_.data(), off_diagonal_.data(), squares_.data(), n_}; }
  bool normalize_eigenvector(double value, double* z) const;

  const Runtime& runtime_;
  std::size_t n_;
  std::size_t padded_;
  double norm_ = 0;
  double scale_ = 1;
  Buffer<double> columns_;  // Column j ends up as the reflector v of step j, for I - v v'.
  std::vector<double> diagonal_;
  std::vector<double> off_diagonal_;
  std::vector<double> squares_;
};

}  // namespace hooi

#endif
