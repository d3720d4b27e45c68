#include "tucker/tangent_space.h"

#include "kernels/kernel_table.h"

namespace hooi {

TangentSpace::TangentSpace(const Runtime& runtime, const Model& model, bool with_factors)
    : runtime_(runtime), model_(model), size_(model.core.size()), chain_(runtime) {
  for (size_t mode = 0; mode < model.factors.size(); ++mode) {
    const Factor& u = model.factors[mode];
    if (!u) continue;
    const bool moves = with_factors && !u.is_held() && u->n_cols < u->n_rows;
    directions_.push_back({mode, size_,
                           moves ? core_whitener(runtime, model, mode)
                                 : arma::mat(u->n_cols, u->n_cols, arma::fill::zeros)});
    size_ += u->n_elem;
  }
  // Growing the largest mode last keeps the partial products small.
  std::stable_sort(
      directions_.begin(), directions_.end(), [&](const Direction& a, const Direction& b) {
        return model.factors[a.mode].compression() > model.factors[b.mode].compression();
      });
}

arma::mat TangentSpace::part(const arma::vec& coordinates, const Direction& direction) const {
  const arma::mat& u = *model_.factors[direction.mode];
  return {coordinates.memptr() + direction.offset, u.n_rows, u.n_cols};
}

arma::vec TangentSpace::project(const DenseTensor& y) {
  arma::vec coordinates(size_, arma::fill::zeros);
  chain_.forget();
  for (const auto& [mode, offset, whitener] : directions_) {
    if (whitener.is_zero()) continue;
    const arma::mat& u = *model_.factors[mode];
    arma::mat change(u.n_rows, u.n_cols, arma::fill::none);
    cross_product(runtime_, chain_.project(y.view(), without(model_.factors, mode)).unfolding(mode),
                  model_.core.view().unfolding(mode), change.memptr());
    change = multiply(runtime_, change, whitener);
    project_out(runtime_, u, change);
    std::copy(change.begin(), change.end(), coordinates.begin() + offset);
  }
  std::copy_n(chain_.project(y.view(), model_.factors).data, model_.core.size(),
              coordinates.begin());
  return coordinates;
}

void TangentSpace::expand(const arma::vec& coordinates, double models, DenseTensor& y) {
  const KernelTable& kernels = *runtime_.kernels;
  // The product rule, a mode at a time: `plain` is the model so far, and `sum` its change.
  DenseTensor plain = DenseTensor::copy_of(model_.core.view());
  DenseTensor sum = DenseTensor::copy_of({coordinates.memptr(), plain.shape()});
  kernels.add_scaled(models, plain.data(), sum.data(), sum.size());
  for (const Direction& direction : directions_) {
    const bool is_last = &direction == &directions_.back();
    const StridedMatrix u = strided(*model_.factors[direction.mode]).transposed();
    DenseTensor grown;
    if (is_last) std::swap(grown, y);  // The full-sized result reuses the memory of y.
    contract(runtime_, sum.view(), direction.mode, u, grown);
    sum = std::move(grown);
    if (!direction.whitener.is_zero()) {
      const arma::mat change =
          multiply(runtime_, part(coordinates, direction), direction.whitener.t());
      contract(runtime_, plain.view(), direction.mode, strided(change).transposed(), term_);
      kernels.add_scaled(1, term_.data(), sum.data(), sum.size());
    }
    if (!is_last) plain = contract(runtime_, plain.view(), direction.mode, u);
  }
  y = std::move(sum);
}

arma::vec TangentSpace::rescale(const arma::vec& coordinates, double core_weight,
                                const std::vector<arma::vec>& row_weights) const {
  arma::vec result = core_weight * coordinates;
  for (const Direction& direction : directions_) {
    arma::mat change = part(coordinates, direction);
    change.each_col() %= row_weights[direction.mode];
    project_out(runtime_, *model_.factors[direction.mode], change);
    std::copy(change.begin(), change.end(), result.begin() + direction.offset);
  }
  return result;
}

}  // namespace hooi
