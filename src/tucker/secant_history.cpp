#include "tucker/secant_history.h"

#include "kernels/kernel_table.h"
#include "linalg/cholesky.h"

namespace hooi {
namespace {

// On 15 fits of real arrays, remembering four sweeps took as many in all as remembering six.
constexpr size_t kRememberedSweeps = 5;
// Large factors get a shorter history, of about this many numbers but at least two sweeps.
constexpr size_t kRememberedEntries = size_t{1} << 24;
// A secant model is trusted this far: in lengths of the last step, and as an angle.
constexpr double kMostSteps = 30;
constexpr double kMostAngle = 0.5;

}  // namespace

SecantHistory::SecantHistory(const Runtime& runtime, Groups groups, const Factors& start)
    : runtime_(runtime), groups_(std::move(groups)) {
  for (const Group& group : groups_) {
    entries_ += start_.emplace_back(*start[group.modes.front()]).n_elem;
  }
}

double SecantHistory::dot(const arma::vec& a, const arma::vec& b) const {
  return runtime_.kernels->dot(a.memptr(), b.memptr(), entries_);
}

void SecantHistory::record(const Factors& end) {
  if (ends_.size() == std::clamp<size_t>(kRememberedEntries / 2 / entries_, 2, kRememberedSweeps)) {
    ends_.pop_front();
    steps_.pop_front();
    step_products_.shed_row(0);
    step_products_.shed_col(0);
  }
  double* point = ends_.emplace_back(entries_, arma::fill::none).memptr();
  double* step = steps_.emplace_back(entries_, arma::fill::none).memptr();
  for (size_t k = 0; k < groups_.size(); ++k) {
    const arma::mat& u = *end[groups_[k].modes.front()];
    arma::mat turned =
        multiply(runtime_, u, orthonormalize(runtime_, inner_products(runtime_, u, start_[k])));
    point = std::copy(turned.begin(), turned.end(), point);
    step = std::transform(turned.begin(), turned.end(), start_[k].begin(), step, std::minus<>());
    start_[k] = std::move(turned);
  }
  const size_t last = steps_.size() - 1;
  step_products_.resize(last + 1, last + 1);
  for (size_t j = 0; j <= last; ++j) {
    step_products_.at(last, j) = step_products_.at(j, last) = dot(steps_[j], steps_[last]);
  }
}

std::optional<arma::vec> SecantHistory::fixed_point() const {
  arma::vec weights = arma::sum(positive_inverse(runtime_, step_products_), 1);
  weights /= arma::accu(weights);
  weights.back() -= 1;
  arma::vec shift(entries_, arma::fill::zeros);
  for (size_t j = 0; j < ends_.size(); ++j) {
    runtime_.kernels->add_scaled(weights[j], ends_[j].memptr(), shift.memptr(), entries_);
  }
  const double reach = std::min(kMostSteps * std::sqrt(step_products_.back()), kMostAngle);
  if (!(dot(shift, steps_.back()) > 0 && dot(shift, shift) < reach * reach)) return std::nullopt;
  return shift += ends_.back();
}

arma::vec SecantHistory::beyond(double weight) const {
  return (1 + weight) * ends_.back() - weight * ends_[ends_.size() - 2];
}

void SecantHistory::move_to(const arma::vec& point, Factors& factors) {
  const double* entries = point.memptr();
  for (size_t k = 0; k < groups_.size(); ++k) {
    start_[k] = orthonormalize(runtime_, arma::mat(entries, start_[k].n_rows, start_[k].n_cols));
    entries += start_[k].n_elem;
    set_factor(factors, groups_[k], start_[k]);
  }
}

}  // namespace hooi
