#include "kernels/tridiagonal.h"

#include <algorithm>
#include <cmath>

#include "kernels/kernel_table.h"
#include "kernels/scan.h"

namespace hooi {

using std::size_t;

TridiagonalForm::TridiagonalForm(const Runtime& runtime, const double* a, size_t n)
    : runtime_(runtime),
      n_(n),
      padded_(round_up(n, kWidestVector)),
      columns_(padded_ * (padded_ + 4)),
      diagonal_(n),
      off_diagonal_(n) {
  copy_scaled(a);
  const KernelTable& kernels = *runtime.kernels;
  double* v = columns_.data() + padded_ * padded_;
  double* w = v + padded_;
  double* next = w + padded_;
  double* product = next + padded_;
  // The update by (v, w) is held back one step, to share a pass with the next product.
  for (size_t j = 0; j < n; ++j) {
    if (j % 32 == 31) runtime.poll();
    double* column = columns_.data() + j * padded_;
    const size_t begin = j / kWidestVector * kWidestVector;
    const size_t length = padded_ - begin;
    kernels.add_scaled(-w[j], v + begin, column + begin, length);
    kernels.add_scaled(-v[j], w + begin, column + begin, length);
    v[j] = w[j] = 0;
    make_reflector(j);
    std::copy_n(column, padded_, next);
    kernels.reflect({columns_.data(), padded_, begin, padded_, v, w, next, product});
    std::fill(product, product + j + 1, 0.0);
    kernels.add_scaled(-kernels.dot(product + begin, next + begin, length) / 2, next + begin,
                       product + begin, length);
    std::swap(v, next);
    std::swap(w, product);
  }
}

void TridiagonalForm::copy_scaled(const double* a) {
  norm_ = summarize_cells(runtime_, a, n_ * n_).norm;
  scale_ = unit_scale(norm_) / 2;
  std::fill_n(columns_.data(), padded_ * (padded_ + 4), 0.0);
  for (size_t j = 0; j < n_; ++j) {
    runtime_.kernels->add_scaled(scale_, a + j * n_, columns_.data() + j * padded_, n_);
  }
}

void TridiagonalForm::make_reflector(size_t step) {
  double* column = columns_.data() + step * padded_;
  diagonal_[step] = column[step];
  std::fill(column, column + step + 1, 0.0);
  if (step + 1 == n_) return;
  double* below = column + step + 1;
  const size_t length = n_ - step - 1;
  const double norm = std::sqrt(runtime_.kernels->dot(below, below, length));
  if (norm < 1e-30) {  // Far below the rounding of a matrix of norm about 1.
    std::fill_n(below, length, 0.0);
    return;
  }
  off_diagonal_[step] = -std::copysign(norm, below[0]);
  const double to_unit = 1 / std::sqrt(norm * (norm + std::abs(below[0])));
  below[0] -= off_diagonal_[step];
  for (size_t i = 0; i < length; ++i) below[i] *= to_unit;
}

void TridiagonalForm::apply_basis(double* vectors, size_t count) const {
  const KernelTable& kernels = *runtime_.kernels;
  const Pieces groups{count, 16};
  const Workload load{groups.count(), static_cast<double>(n_ * n_ * count)};
  parallel_for(runtime_, load, [&](size_t group, size_t) {
    for (size_t step = n_ - 1; step-- > 0;) {
      // Whole vectors up to the end; the reflector is zero before its step.
      const size_t length = std::min(n_, round_up(n_ - step - 1, kWidestVector));
      const double* reflector = columns_.data() + step * padded_ + n_ - length;
      for (size_t j = groups.begin(group); j < groups.end(group); ++j) {
        double* tail = vectors + (j + 1) * n_ - length;
        kernels.add_scaled(-kernels.dot(reflector, tail, length), reflector, tail, length);
      }
    }
  });
}

}  // namespace hooi
