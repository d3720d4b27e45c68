#include "tucker/imputer.h"

#include "tucker/tangent_space.h"

namespace hooi {
namespace {

constexpr double kLeastDamping = 1e-6;
constexpr double kEasing = 0.5;
constexpr double kTightening = 8;

}  // namespace

Imputer::Imputer(TensorSource& x, const Factors& factors, bool exact) : x_(x.incomplete()) {
  if (x_ == nullptr) return;
  work_.reshape(x.shape());
  damping_ = x_->share_seen();
  const Model zero{factors, DenseTensor::zeros(projected_shape(x.shape(), factors))};
  forecast(zero, false, exact ? Effort{0, 1e-12, 2000} : Effort{0.01 * damping_, 1e-2, 20});
}

void Imputer::fill(const Model& model) {
  if (x_ == nullptr) return;
  forecast(model, true, {damping_, 0.1, damping_ < 1 ? size_t{30} : size_t{0}});
}

bool Imputer::accept(const Model& before, const Model& after) {
  if (x_ == nullptr) return true;
  const bool is_worse = after.rss > before.rss + before.rounding && damping_ < 1;
  held_back_ = damping_ > 0.5 * x_->share_seen() && after.rss < before.rss - before.rounding;
  damping_ = std::clamp(damping_ * (is_worse ? kTightening : kEasing), kLeastDamping, 1.0);
  return !is_worse;
}

// Conjugate gradients on the normal equations, preconditioned by the share seen of each slice.
void Imputer::forecast(const Model& model, bool with_factors, Effort effort) {
  TangentSpace tangents(x_->runtime(), model, with_factors);
  const double mu = effort.damping;
  std::vector<arma::vec> row_weights;
  for (size_t mode = 0; mode < x_->shape().size(); ++mode) {
    row_weights.emplace_back(1 / (mu + 1e-9 + (1 - mu) * x_->shares_seen(mode)));
  }
  const double core_weight = 1 / (mu + (1 - mu) * x_->share_seen());

  expand(x_->runtime(), model.core.view(), model.factors, work_.data());
  x_->to_residual(work_);
  arma::vec residual = tangents.project(work_);
  arma::vec change(residual.n_elem, arma::fill::zeros);
  arma::vec search = tangents.rescale(residual, core_weight, row_weights);
  double size = arma::accu(residual % search);
  const double enough = effort.tolerance * effort.tolerance * size;
  for (size_t step = 0; step < effort.most_steps && size > enough; ++step) {
    tangents.expand(search, 0, work_);
    x_->weigh_holes(mu, work_);
    const arma::vec image = tangents.project(work_);
    const double curvature = arma::accu(search % image);
    if (!(curvature > 1e-14 * arma::accu(arma::square(search)))) break;
    change += size / curvature * search;
    residual -= size / curvature * image;
    const arma::vec scaled = tangents.rescale(residual, core_weight, row_weights);
    const double last_size = std::exchange(size, arma::accu(residual % scaled));
    search = scaled + size / last_size * search;
  }
  tangents.expand(change, 1, work_);
  x_->fill(work_);
}

}  // namespace hooi
