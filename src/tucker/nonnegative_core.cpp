#include "tucker/nonnegative_core.h"

#include "kernels/kernel_table.h"
#include "linalg/nonnegative_solvers.h"

namespace hooi {
namespace {

// Within the range of 1.5 to 1.8 that is usual for ADMM.
constexpr double kOverRelaxation = 1.6;
// Equal columns have an eigenvalue of zero, which would take the penalty with it.
constexpr double kLeastPenaltyEigenvalue = 1e-6;
// ADMM need not descend at first. It gets this many rounds of its steps to do so.
constexpr size_t kDescentRounds = 4;
// A core has converged when a round of steps moves it by this share of its length.
constexpr double kCoreTolerance = 1e-11;
constexpr size_t kStepsPerCoreRound = 25;
constexpr size_t kMostCoreRounds = 2000;

// ADMM, which alternates a ridge regression with clipping. The regression is diagonal in the Gram
// matrices' eigenvectors, so a step costs two rounds of mode products.
class CoreSplitting {
 public:
  CoreSplitting(const Runtime& runtime, const DenseTensor& projected, const Factors& grams)
      : runtime_(runtime), projected_(projected), axes_(grams.size()), from_axes_(grams.size()) {
    arma::vec eigenvalues{1.0};
    for (size_t mode = 0; mode < grams.size(); ++mode) {
      arma::vec own(projected.shape()[mode], arma::fill::ones);
      if (grams[mode]) {
        Eigenpairs pairs = SymmetricEigen(runtime, *grams[mode]).leading(own.n_elem);
        own = positive_part(pairs.values);
        from_axes_[mode] = Factor(pairs.vectors.t());
        axes_[mode] = Factor(std::move(pairs.vectors));
      }
      // The geometric mean of the eigenvalues. A third of it or three times it did no better.
      penalty_ *= std::exp(arma::mean(arma::log(own + kLeastPenaltyEigenvalue)));
      eigenvalues = arma::vectorise(eigenvalues * own.t());
    }
    largest_eigenvalue_ = eigenvalues.max();
    shrinkage_ = 1 / (eigenvalues + penalty_);
  }

  double largest_eigenvalue() const { return largest_eigenvalue_; }

  // The multipliers are those that would hold if this core were the best.
  void begin(const arma::vec& core, const arma::vec& gradient) {
    state_ = core;
    for (size_t i = 0; i < core.n_elem; ++i) {
      if (core[i] == 0) state_[i] = -std::max(0.0, gradient[i]) / penalty_;
    }
  }

  arma::vec advance(size_t steps) {
    const arma::vec products(projected_.data(), projected_.size());
    for (size_t step = 0; step < steps; ++step) {
      arma::vec ridge = products + penalty_ * arma::abs(state_);
      ridge = kronecker_times(runtime_, {ridge.memptr(), projected_.shape()}, axes_) % shrinkage_;
      ridge = kronecker_times(runtime_, {ridge.memptr(), projected_.shape()}, from_axes_);
      state_ += kOverRelaxation * (ridge - 0.5 * (state_ + arma::abs(state_)));
    }
    return positive_part(state_);
  }

 private:
  const Runtime& runtime_;
  const DenseTensor& projected_;
  Factors axes_;
  Factors from_axes_;
  double penalty_ = 1;
  double largest_eigenvalue_;
  arma::vec shrinkage_;
  // Its positive part is the core, and its negative part the multipliers over the penalty.
  arma::vec state_;
};

}  // namespace

Factors factor_grams(const Runtime& runtime, const Factors& factors) {
  Factors grams(factors.size());
  for (const size_t mode : projected_modes(factors)) {
    grams[mode] = Factor(gram(runtime, strided(*factors[mode]).transposed()));
  }
  return grams;
}

arma::vec kronecker_times(const Runtime& runtime, const DenseView& core, const Factors& matrices) {
  arma::vec cells(core.data, cell_count(core.shape));
  cells *= core.scale;
  arma::vec next(cells.n_elem, arma::fill::none);
  DenseView view{cells.memptr(), core.shape};
  for (size_t mode = 0; mode < matrices.size(); ++mode) {
    if (!matrices[mode]) continue;
    contract(runtime, view, mode, strided(*matrices[mode]), next.memptr());
    cells.swap(next);
    view.data = cells.memptr();
  }
  return cells;
}

arma::mat component_gram(const Runtime& runtime, const DenseView& core, const Factors& factors,
                         size_t mode) {
  const arma::vec weighted =
      kronecker_times(runtime, core, factor_grams(runtime, without(factors, mode)));
  return unfolding_products(runtime, {weighted.memptr(), core.shape}, core, mode);
}

double improve_core(const Runtime& runtime, const DenseTensor& projected, size_t steps,
                    Model& model) {
  const Factors grams = factor_grams(runtime, model.factors);
  const auto times_gram = [&](const arma::vec& cells) {
    return kronecker_times(runtime, {cells.memptr(), projected.shape()}, grams);
  };
  const auto dot = [&](const arma::vec& a, const arma::vec& b) {
    return runtime.kernels->dot(a.memptr(), b.memptr(), a.n_elem);
  };
  const arma::vec products(projected.data(), projected.size());
  const arma::vec core(model.core.data(), model.core.size());
  const arma::vec gradient = times_gram(core) - products;
  const auto rise_to = [&](const arma::vec& other) {
    const arma::vec change = other - core;
    return dot(change, times_gram(change) + 2 * gradient);
  };
  CoreSplitting splitting(runtime, projected, grams);
  splitting.begin(core, gradient);
  arma::vec next = splitting.advance(steps);
  for (size_t round = 1; rise_to(next) > 0; ++round) {
    if (round == kDescentRounds) {
      next = positive_part(core - gradient / splitting.largest_eigenvalue());
      break;
    }
    next = splitting.advance(steps);
  }
  std::copy(next.begin(), next.end(), model.core.data());
  return dot(next, times_gram(next) - 2 * products);
}

DenseTensor solve_core(const Runtime& runtime, const DenseTensor& projected,
                       const Factors& factors) {
  CoreSplitting splitting(runtime, projected, factor_grams(runtime, factors));
  arma::vec core(projected.size(), arma::fill::zeros);
  splitting.begin(core, core);
  bool converged = false;
  for (size_t round = 0; round < kMostCoreRounds && !converged; ++round) {
    const arma::vec before = std::exchange(core, splitting.advance(kStepsPerCoreRound));
    converged = arma::norm(core - before) <= kCoreTolerance * arma::norm(core);
  }
  if (!converged) warn_unsolved(runtime);
  return DenseTensor::copy_of({core.memptr(), projected.shape()});
}

}  // namespace hooi
