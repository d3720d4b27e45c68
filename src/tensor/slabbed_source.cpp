#include "tensor/slabbed_source.h"

namespace hooi {
namespace {

// Beyond this many cells, a product is too large to rewrite for each slab.
constexpr double kLargeProduct = 1e6;

}  // namespace

class SlabbedSource::StreamedUnfolding final : public Unfolding {
 public:
  StreamedUnfolding(SlabbedSource& x, size_t mode, Factors factors)
      : x_(x),
        mode_(mode),
        factors_(std::move(factors)),
        slab_mode_(x.free_slab_mode(factors_, mode)) {}

  size_t rows() const override { return x_.shape()[mode_]; }
  double columns() const override {
    return approximate_cells(resized(projected_shape(x_.shape(), factors_), mode_, 1));
  }
  size_t largest_gram() const override { return slab_mode_ ? x_.limits_.largest_gram : 0; }
  bool gains_from_single() const override { return slab_mode_.has_value(); }

  arma::mat gram(Precision precision, const arma::mat& removed) const override {
    if (!slab_mode_) return gram_by_products(x_.runtime(), *this, removed);
    return ask(precision == Precision::kSingle ? SlabRequest::kSingleGram : SlabRequest::kGram,
               removed);
  }

  arma::mat gram_times(const arma::mat& v) const override {
    if (slab_mode_) return ask(SlabRequest::kGramTimes, v);
    // The rows lie in different slabs, so W' v and W times it take a pass each.
    Factors with_v = factors_;
    with_v[mode_] = Factor(v);
    DenseTensor half;
    x_.ask({SlabRequest::kProject, with_v}, mode_, half);
    const StridedMatrix flipped = half.view().unfolding(mode_).transposed();
    return ask(SlabRequest::kTimes, gather_columns(flipped, 0, v.n_cols)).t();
  }

  arma::vec gram_diagonal() const override {
    return ask(slab_mode_ ? SlabRequest::kGramDiagonal : SlabRequest::kOwnDiagonal, {}).t();
  }

 private:
  arma::mat ask(SlabRequest::Kind kind, const arma::mat& operand) const {
    DenseTensor result;
    x_.ask({kind, factors_, mode_, operand}, slab_mode_.value_or(mode_), result);
    return {result.data(), result.shape()[0], result.shape()[1]};
  }

  SlabbedSource& x_;
  size_t mode_;
  Factors factors_;
  std::optional<size_t> slab_mode_;
};

void SlabbedSource::ask(const SlabRequest& request, size_t slab_mode, DenseTensor& result) {
  AnswerBuilder answer(request, shape(), result);
  pass(request, slab_mode, answer);
  ++passes_;
}

std::optional<size_t> SlabbedSource::free_slab_mode(const Factors& factors, size_t mode) const {
  for (const size_t candidate : limits_.slab_modes) {
    if (!factors[candidate] && candidate != mode) return candidate;
  }
  return std::nullopt;
}

bool SlabbedSource::has_room(const Factors& factors) const {
  return approximate_cells(projected_shape(shape(), factors)) <= limits_.kept_cells;
}

bool SlabbedSource::is_kept(const Factors& factors) const {
  return std::equal(
      kept_factors_.begin(), kept_factors_.end(), factors.begin(), factors.end(),
      [](const Factor& kept, const Factor& u) { return !kept || kept.serial() == u.serial(); });
}

DenseView SlabbedSource::partial_product(const Factors& factors) {
  const size_t cheapest = limits_.slab_modes.front();
  if (!is_kept(factors)) {
    // Summing over the slabs' own mode would rewrite the whole result for each, so it comes last.
    Factors chosen(factors.size());
    Factors pending = without(factors, cheapest);
    while (!has_room(chosen)) {
      const std::optional<size_t> mode = next_mode(pending);
      chosen[mode.value_or(cheapest)] = factors[mode.value_or(cheapest)];
      if (!mode) break;
      pending[*mode] = Factor();
    }
    const bool is_large = approximate_cells(projected_shape(shape(), chosen)) > kLargeProduct;
    const std::optional<size_t> free = free_slab_mode(chosen, factors.size());
    kept_factors_.clear();
    chain_.forget();
    ask({SlabRequest::kProject, chosen}, is_large && free ? *free : cheapest, kept_);
    kept_factors_ = chosen;
  }
  Factors rest = factors;
  for (size_t mode = 0; mode < rest.size(); ++mode) {
    if (kept_factors_[mode]) rest[mode] = Factor();
  }
  return chain_.project(kept_.view(), rest);
}

std::unique_ptr<Unfolding> SlabbedSource::unfolding(size_t mode, const Factors& factors) {
  const Factors others = without(factors, mode);
  const bool is_projected = next_mode(others).has_value();
  if (has_room(others) || (is_projected && !free_slab_mode(others, mode))) {
    return std::make_unique<DenseUnfolding>(runtime(), partial_product(others).unfolding(mode));
  }
  return std::make_unique<StreamedUnfolding>(*this, mode, others);
}

DenseTensor SlabbedSource::project(const Factors& factors) {
  return DenseTensor::copy_of(partial_product(factors));
}

arma::mat SlabbedSource::times_core(size_t mode, const Factors& factors, const DenseView& core) {
  const Factors others = without(factors, mode);
  const std::optional<size_t> slab_mode = free_slab_mode(others, mode);
  if (has_room(others) || !slab_mode) {
    return unfolding_products(runtime(), partial_product(others), core, mode);
  }
  const arma::mat cells(core.data, cell_count(core.shape), 1);
  DenseTensor result;
  ask({SlabRequest::kTimesCore, factors, mode, core.scale * cells}, *slab_mode, result);
  return {result.data(), result.shape()[0], result.shape()[1]};
}

double SlabbedSource::squared_distance(const DenseTensor& core, const Factors& factors) {
  DenseTensor result;
  ask({SlabRequest::kDistance, factors, 0, arma::mat(core.data(), core.size(), 1)},
      limits_.slab_modes.front(), result);
  return *result.data();
}

}  // namespace hooi
