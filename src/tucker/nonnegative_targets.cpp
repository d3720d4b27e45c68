#include "tucker/nonnegative_targets.h"

namespace hooi {
namespace {

// Below this share of the sum of squares, a loss from Gram matrices has under eight digits left.
constexpr double kLeastGramLoss = 1e-6;

}  // namespace

double Target::loss(const Model& model, double less_total) {
  if (total() + less_total >= kLeastGramLoss * total()) return total() + less_total;
  // A sparse source measures its distance to orthonormal factors only.
  Factors bases(model.factors.size());
  Factors triangles(bases.size());
  for (const size_t mode : projected_modes(model.factors)) {
    bases[mode] = Factor(orthonormalize(runtime(), *model.factors[mode]));
    triangles[mode] = Factor(inner_products(runtime(), *bases[mode], *model.factors[mode]));
  }
  DenseTensor core(model.core.shape());
  expand(runtime(), model.core.view(), triangles, core.data());
  return data_.squared_distance(core, bases);
}

FilledTarget::FilledTarget(TensorSource& data)
    : Target(data),
      observed_(data.project(Factors(data.shape().size()))),
      weights_(data.runtime(), observed_, nullptr),
      filled_(data.shape()),
      working_(data, filled_) {
  const double sum =
      weights_.sum([cells = observed_.data()](size_t i, double) { return cells[i]; });
  std::fill_n(filled_.data(), filled_.size(), sum / weights_.total());
  restore_observed(arma::datum::inf);
}

void FilledTarget::restore_observed(double largest_imputed) {
  weights_.for_each(
      [largest_imputed, to = filled_.data(), data = observed_.data()](size_t i, double weight) {
        to[i] = data[i] + (1 - weight) * std::min(std::max(to[i], 0.0), largest_imputed);
      });
  working_.forget();
}

void FilledTarget::prepare(const Model& model) {
  expand(runtime(), model.core.view(), model.factors, filled_.data());
  restore_observed(arma::datum::inf);
}

void FilledTarget::impute_within_range(const Model& model) {
  expand(runtime(), model.core.view(), model.factors, filled_.data());
  restore_observed(*std::max_element(observed_.data(), observed_.data() + observed_.size()));
}

// It leaves the imputed values of this model.
double FilledTarget::loss(const Model& model, double /*less_total*/) {
  expand(runtime(), model.core.view(), model.factors, filled_.data());
  working_.forget();
  return weights_.sum([cells = filled_.data(), data = observed_.data()](size_t i, double weight) {
    const double residual = weight * (data[i] - cells[i]);
    cells[i] += residual;
    return residual * residual;
  });
}

CompressedTarget::CompressedTarget(TensorSource& data, Factors bases)
    : Target(data),
      bases_(std::move(bases)),
      compressed_(data.project(bases_)),
      chain_(data.runtime()),
      squares_(std::max(total(), squared_norm(runtime(), compressed_))),
      last_factors_(bases_.size()),
      last_coordinates_(bases_.size()) {}

// An unchanged factor keeps its coordinates' serial number, and so its partial products.
const Factors& CompressedTarget::coordinates(const Factors& factors) {
  for (const size_t mode : projected_modes(factors)) {
    if (last_factors_[mode].serial() == factors[mode].serial()) continue;
    last_factors_[mode] = factors[mode];
    last_coordinates_[mode] = Factor(inner_products(runtime(), *bases_[mode], *factors[mode]));
  }
  return last_coordinates_;
}

DenseTensor CompressedTarget::project(const Factors& factors) {
  return DenseTensor::copy_of(chain_.project(compressed_.view(), coordinates(factors)));
}

arma::mat CompressedTarget::times_core(size_t mode, const Factors& factors, const DenseView& core) {
  const DenseView others = chain_.project(compressed_.view(), without(coordinates(factors), mode));
  return multiply(runtime(), *bases_[mode], unfolding_products(runtime(), others, core, mode));
}

double CompressedTarget::loss(const Model& /*model*/, double less_total) {
  return std::max(0.0, squares_ + less_total);
}

}  // namespace hooi
