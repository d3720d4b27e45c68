#include "tensor/model_cells.h"

namespace hooi {
namespace {

// Enough multiplications to outweigh handing them to a thread.
constexpr size_t kTermsPerPiece = size_t{1} << 18;

class CellEvaluator {
 public:
  CellEvaluator(const DenseView& core, const Factors& factors, const CellList& cells)
      : core_(core.data), factors_(factors), cells_(cells) {
    for (size_t mode = 0; mode < factors.size(); ++mode) {
      strides_.push_back(split_at(core.shape, mode).left);
      if (factors[mode]) terms_ *= factors[mode]->n_cols;
    }
  }

  Pieces pieces() const { return {cells_.count, ceil_div(kTermsPerPiece, terms_)}; }
  Workload load() const { return {pieces().count(), static_cast<double>(cells_.count * terms_)}; }

  template <class Real>
  Real at(size_t cell) const {
    return sum_modes<Real>(core_, cell, factors_.size());
  }

 private:
  // Sums out the modes below `modes`, last first. An uncompressed mode only picks a slab.
  template <class Real>
  Real sum_modes(const double* core, size_t cell, size_t modes) const {
    if (modes == 0) return *core;
    const size_t mode = modes - 1;
    const size_t index = cells_.index(cell, mode);
    if (!factors_[mode]) return sum_modes<Real>(core + index * strides_[mode], cell, mode);
    const arma::mat& u = *factors_[mode];
    Real sum = 0;
    for (size_t j = 0; j < u.n_cols; ++j) {
      const double* slab = core + j * strides_[mode];
      sum += u.at(index, j) * (mode == 0 ? Real{*slab} : sum_modes<Real>(slab, cell, mode));
    }
    return sum;
  }

  const double* core_;
  const Factors& factors_;
  CellList cells_;
  Shape strides_;
  size_t terms_ = 1;
};

// Kahan's summation, since millions of equal terms would use up the extra digits.
class CompensatedSum {
 public:
  void add(long double term) {
    const long double corrected = term - error_;
    const long double next = sum_ + corrected;
    error_ = (next - sum_) - corrected;
    sum_ = next;
  }
  long double value() const { return sum_; }

 private:
  long double sum_ = 0;
  long double error_ = 0;
};

long double exact_dot(const double* a, const double* b, size_t n) {
  CompensatedSum sum;
  for (size_t i = 0; i < n; ++i) sum.add(static_cast<long double>(a[i]) * b[i]);
  return sum.value();
}

// Factors are orthonormal only to rounding, which at this precision matters to first order.
long double model_squared_norm(const Runtime& runtime, const DenseView& core,
                               const Factors& factors) {
  long double sum = exact_dot(core.data, core.data, cell_count(core.shape));
  for (size_t mode = 0; mode < factors.size(); ++mode) {
    if (!factors[mode]) continue;
    const arma::mat& u = *factors[mode];
    const arma::mat weights = gram(runtime, core.unfolding(mode));
    for (size_t i = 0; i < u.n_cols; ++i) {
      runtime.poll();
      for (size_t j = 0; j < u.n_cols; ++j) {
        sum +=
            weights.at(i, j) * (exact_dot(u.colptr(i), u.colptr(j), u.n_rows) - (i == j ? 1 : 0));
      }
    }
  }
  return sum;
}

}  // namespace

void model_at(const Runtime& runtime, const DenseView& core, const Factors& factors,
              const CellList& cells, double* values) {
  const CellEvaluator model(core, factors, cells);
  const Pieces pieces = model.pieces();
  parallel_for(runtime, model.load(), [&](size_t piece, size_t) {
    for (size_t cell = pieces.begin(piece); cell < pieces.end(piece); ++cell) {
      values[cell] = core.scale * model.at<double>(cell);
    }
  });
}

SplitDistance sparse_distance(const Runtime& runtime, const DenseView& core, const Factors& factors,
                              const CellList& cells, const double* values, double scale) {
  const CellEvaluator model(core, factors, cells);
  const Pieces pieces = model.pieces();
  std::vector<CompensatedSum> covered(pieces.count());
  const double at_cells = parallel_sum(runtime, model.load(), [&](size_t piece, size_t) {
    long double sum = 0;
    for (size_t cell = pieces.begin(piece); cell < pieces.end(piece); ++cell) {
      const auto value = model.at<long double>(cell);
      covered[piece].add(value * value);
      sum += (value - scale * values[cell]) * (value - scale * values[cell]);
    }
    return static_cast<double>(sum);
  });
  CompensatedSum elsewhere;
  elsewhere.add(model_squared_norm(runtime, core, factors));
  for (const CompensatedSum& part : covered) elsewhere.add(-part.value());
  return {at_cells, static_cast<double>(elsewhere.value())};
}

}  // namespace hooi
