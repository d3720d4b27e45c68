#include "kernels/tridiagonal.h"

#include <algorithm>
#include <atomic>
#include <cmath>

#include "kernels/scan.h"

namespace hooi {

using std::size_t;

namespace {

// The work vectors that follow the matrix.
constexpr size_t kWorkVectors = 5;
constexpr size_t kColumnsPerPoll = 32;
// Far below the rounding of a matrix of norm about 1.
constexpr double kNegligibleNorm = 1e-30;
// In cells read, for each row of the matrix: the cost of an eigenvalue, and of an eigenvector.
constexpr size_t kBisectionCost = 16;
constexpr size_t kTwistCost = 8;

void to_columns(const double* rows, size_t n, size_t count, double* columns) {
  for (size_t j = 0; j < count; ++j) {
    for (size_t i = 0; i < n; ++i) columns[j * n + i] = rows[i * kPanelColumns + j];
  }
}

}  // namespace

TridiagonalForm::TridiagonalForm(const Runtime& runtime, const double* a, size_t n)
    : runtime_(runtime),
      n_(n),
      padded_(round_up(n, kWidestVector)),
      columns_(padded_ * (padded_ + kWorkVectors)),
      diagonal_(n),
      off_diagonal_(n),
      squares_(n, kLeastSquare) {
  copy_scaled(a);
  const KernelTable& kernels = *runtime.kernels;
  double* v = columns_.data() + padded_ * padded_;
  double* w = v + padded_;
  double* next = w + padded_;
  double* product = next + padded_;
  double* mirrored = product + padded_;
  // The update by (v, w) is held back one step, to share a pass with the next product.
  for (size_t j = 0; j < n; ++j) {
    if ((j + 1) % kColumnsPerPoll == 0) runtime.poll();
    double* column = columns_.data() + j * padded_;
    const size_t begin = j / kWidestVector * kWidestVector;
    const size_t length = padded_ - begin;
    kernels.add_scaled(-w[j], v + begin, column + begin, length);
    kernels.add_scaled(-v[j], w + begin, column + begin, length);
    v[j] = w[j] = 0;
    make_reflector(j);
    std::copy_n(column, padded_, next);
    kernels.reflect({columns_.data(), padded_, begin, padded_, v, w, next, product, mirrored});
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
  std::fill_n(columns_.data(), padded_ * (padded_ + kWorkVectors), 0.0);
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
  if (norm < kNegligibleNorm) {
    std::fill_n(below, length, 0.0);
    return;
  }
  off_diagonal_[step] = -std::copysign(norm, below[0]);
  squares_[step] = std::max(norm * norm, kLeastSquare);
  const double to_unit = 1 / std::sqrt(norm * (norm + std::abs(below[0])));
  below[0] -= off_diagonal_[step];
  for (size_t i = 0; i < length; ++i) below[i] *= to_unit;
}

void TridiagonalForm::eigenvalues(size_t count, double* values) const {
  const Pieces panels{count, kPanelColumns};
  const Workload load{panels.count(), static_cast<double>(kBisectionCost * n_ * count)};
  parallel_for(runtime_, load, [&](size_t panel, size_t) {
    const size_t first = panels.begin(panel);
    runtime_.kernels->bisect(view(), first, panels.size(panel), values + first);
  });
}

bool TridiagonalForm::normalize_eigenvector(double value, double* z) const {
  const double to_unit = 1 / std::sqrt(runtime_.kernels->dot(z, z, n_));
  double from_above = 0;
  bool is_accurate = to_unit > 0;
  for (size_t i = 0; i < n_; ++i) {
    const double from_below = i + 1 < n_ ? off_diagonal_[i] * z[i + 1] : 0;
    const double residual = from_above + (diagonal_[i] - value) * z[i] + from_below;
    is_accurate &= std::abs(residual) * to_unit < kEigenResidual;
    from_above = off_diagonal_[i] * z[i];
    z[i] *= to_unit;
  }
  return is_accurate;
}

bool TridiagonalForm::eigenvectors(const double* values, size_t count, double* vectors) const {
  const Pieces panels{count, kPanelColumns};
  const Workload load{panels.count(), static_cast<double>(kTwistCost * n_ * count)};
  std::atomic<bool> are_accurate{true};
  parallel_for(runtime_, load, [&](size_t panel, size_t) {
    const size_t first = panels.begin(panel);
    Buffer<double> rows(n_ * (kPanelColumns + 2 * kWidestVector));
    runtime_.kernels->twist(view(), values + first, panels.size(panel),
                            rows.data() + n_ * kPanelColumns, rows.data());
    to_columns(rows.data(), n_, panels.size(panel), vectors + first * n_);
    for (size_t j = first; j < panels.end(panel); ++j) {
      if (!normalize_eigenvector(values[j], vectors + j * n_)) are_accurate = false;
    }
  });
  return are_accurate;
}

void TridiagonalForm::apply_basis(double* vectors, size_t count) const {
  const Pieces panels{count, kPanelColumns};
  const Workload load{panels.count(), static_cast<double>(n_ * n_ * count) / kProductsPerRead};
  parallel_for(runtime_, load, [&](size_t panel, size_t) {
    double* columns = vectors + panels.begin(panel) * n_;
    const size_t width = panels.size(panel);
    Buffer<double> rows(n_ * kPanelColumns);
    for (size_t i = 0; i < n_; ++i) {
      for (size_t j = 0; j < kPanelColumns; ++j) {
        rows.data()[i * kPanelColumns + j] = j < width ? columns[j * n_ + i] : 0;
      }
    }
    runtime_.kernels->reflect_panel({columns_.data(), padded_, n_, width, rows.data()});
    to_columns(rows.data(), n_, width, columns);
  });
}

}  // namespace hooi
