#include "complete/row_solver.h"

#include "linalg/cholesky.h"

namespace hooi {
namespace {

// A pivot that is not far above the lift of its diagonal owes nothing to the cells.
constexpr double kLeastPivotShare = 1000 * kDiagonalLift;

}  // namespace

RowSolver::RowSolver(const RowProblem& problem)
    : problem_(problem),
      rank_(problem.old.means.length()),
      precision_(rank_ * rank_),
      root_(rank_ * rank_),
      covariance_(rank_ * rank_),
      gradient_(rank_) {}

double RowSolver::solve(size_t item, double weight, const double* information,
                        const double* products, RowPosteriors& rows) {
  const double* old = problem_.old.means.row(item);
  from_pairs(information, rank_, kBothOrders, precision_.data());
  for (size_t i = 0; i < precision_.size(); ++i) {
    precision_[i] = weight * precision_[i] + problem_.prior_precision[i];
  }
  for (size_t p = 0; p < rank_; ++p) {
    gradient_[p] =
        weight * products[p] + problem_.prior_pull[p] - inner(&precision_[p * rank_], old, 0);
  }
  invert();
  // As a step from the old row, the answer has no bias from the lifted diagonal.
  double* mean = rows.means.row(item);
  for (size_t p = 0; p < rank_; ++p) {
    mean[p] = old[p] + problem_.step * inner(&covariance_[p * rank_], gradient_.data(), 0);
  }
  const bool has_spread = problem_.rule == Rule::kShrink;
  const double log_volume = has_spread ? damp_covariance(item) : 0;
  double* moments = rows.moments.row(item);
  for (size_t p = 0; p < rank_; ++p) {
    for (size_t q = 0; q <= p; ++q) {
      *moments++ = mean[p] * mean[q] + (has_spread ? covariance_[p * rank_ + q] : 0);
    }
  }
  return log_volume;
}

int RowSolver::undetermined() const {
  int count = 0;
  for (size_t i = 0; i < root_.size(); i += rank_ + 1) {
    const double kept = 1 / (root_[i] * root_[i]);
    if (kept <= kLeastPivotShare * precision_[i] || precision_[i] <= 0) ++count;
  }
  return count;
}

double RowSolver::inner(const double* a, const double* b, size_t first) const {
  double sum = 0;
  for (size_t i = first; i < rank_; ++i) sum += a[i] * b[i];
  return sum;
}

void RowSolver::invert() {
  inverse_root(precision_.data(), rank_, root_.data());
  for (size_t p = 0; p < rank_; ++p) {
    for (size_t q = 0; q <= p; ++q) {
      covariance_[p * rank_ + q] = covariance_[q * rank_ + p] =
          inner(&root_[p * rank_], &root_[q * rank_], p);
    }
  }
}

double RowSolver::damp_covariance(size_t item) {
  if (problem_.step == 1) return -log_determinant(root_.data(), rank_);
  const double* mean = problem_.old.means.row(item);
  const double* moments = problem_.old.moments.row(item);
  for (size_t p = 0; p < rank_; ++p) {
    for (size_t q = 0; q < rank_; ++q) {
      const double old = moments[pair_index(p, q)] - mean[p] * mean[q];
      covariance_[p * rank_ + q] = old + problem_.step * (covariance_[p * rank_ + q] - old);
    }
  }
  inverse_root(covariance_.data(), rank_, root_.data());
  return log_determinant(root_.data(), rank_);
}

}  // namespace hooi
