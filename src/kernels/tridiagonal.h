#ifndef HOOI_KERNELS_TRIDIAGONAL_H
#define HOOI_KERNELS_TRIDIAGONAL_H

#include <cstddef>
#include <vector>

#include "kernels/buffer.h"
#include "kernels/runtime.h"

namespace hooi {

// Householder reduction of a symmetric matrix: scale * a = Q T Q'. This is LAPACK's dsytrd and
// dormtr, which on the reference BLAS would take longer than all the rest of a fit.
class TridiagonalForm {
 public:
  TridiagonalForm(const Runtime& runtime, const double* a, std::size_t n);

  // Chosen so that the norm of T is at most 1.
  double scale() const { return scale_; }
  bool is_zero() const { return norm_ == 0; }
  const std::vector<double>& diagonal() const { return diagonal_; }
  // Of length n; the last entry is 0.
  const std::vector<double>& off_diagonal() const { return off_diagonal_; }

  // Replaces the n x count matrix `vectors` by Q times it.
  void apply_basis(double* vectors, std::size_t count) const;

 private:
  void copy_scaled(const double* a);
  void make_reflector(std::size_t step);

  const Runtime& runtime_;
  std::size_t n_;
  std::size_t padded_;
  double norm_ = 0;
  double scale_ = 1;
  Buffer<double> columns_;  // Column j ends up as the reflector v of step j, for I - v v'.
  std::vector<double> diagonal_;
  std::vector<double> off_diagonal_;
};

}  // namespace hooi

#endif
