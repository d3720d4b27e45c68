#include "bounds/noise_block.h"

#include "bounds/schatten.h"
#include "kernels/kernel_table.h"
#include "tensor/product_chain.h"

namespace hooi {
namespace {

constexpr size_t kMostAscentSteps = 30;
// Every step gives a lower bound, so the ascent may stop at a gain of this share.
constexpr double kAscentTolerance = 1e-5;
// The pull of a shared V towards its current value, as a share of the gradient's largest entry.
constexpr double kAscentPull = 0.5;

void remove_subspace(const Runtime& runtime, const arma::mat& u, size_t mode, DenseTensor& x) {
  const DenseTensor coordinates = contract(runtime, x.view(), mode, strided(u));
  const DenseTensor inside = contract(runtime, coordinates.view(), mode, strided(u).transposed());
  runtime.kernels->add_scaled(-1, inside.data(), x.data(), x.size());
}

// The tensor whose unfolding along `mode` is m'.
DenseTensor refold(const arma::mat& m, const Shape& shape, size_t mode) {
  DenseTensor result(shape);
  const ModeSplit split = split_at(shape, mode);
  for (size_t slab = 0; slab < split.right; ++slab) {
    for (size_t j = 0; j < split.size; ++j) {
      std::copy_n(m.colptr(j) + slab * split.left, split.left,
                  result.data() + (slab * split.size + j) * split.left);
    }
  }
  return result;
}

}  // namespace

double schatten_excess(size_t rank, double q) {
  return std::pow(static_cast<double>(rank), std::max(0.0, 1 / q - 0.5));
}

NoiseBlock::NoiseBlock(TensorSource& noise, const Groups& groups, const Factors& truth, size_t free,
                       const Shape& outside, double q)
    : runtime_(noise.runtime()), truth_(truth), free_(free), q_(q) {
  Factors inside = without(truth, free);
  for (const size_t mode : outside) inside[mode] = Factor();
  cells_ = noise.project(inside);
  for (const size_t mode : outside) remove_subspace(runtime_, *truth[mode], mode, cells_);
  for (const Group& group : groups) {
    Group shared{{}, group.rank};
    std::set_intersection(group.modes.begin(), group.modes.end(), outside.begin(), outside.end(),
                          std::back_inserter(shared.modes));
    if (!shared.modes.empty()) outside_.push_back(shared);
  }
}

double NoiseBlock::upper_end() const {
  // The free unfolding is multiplied by a Kronecker product of the V and an identity. Its singular
  // values come in runs as long as that identity, and one of each run has q-norm at most 1.
  size_t run = cells_.size() / cells_.shape()[free_];
  for (const Group& group : outside_) {
    for (const size_t mode : group.modes) run /= cells_.shape()[mode];
  }
  double best = leading_norm(runtime_, cells_.view(), free_, std::min(run, rank(free_)), q_);
  // Or bound the Frobenius norm through one V alone, by Hoelder's inequality.
  const double exponent = q_ <= 2 ? arma::datum::inf : 1 / (0.5 - 1 / q_);
  for (const Group& group : outside_) {
    const double frobenius =
        leading_norm(runtime_, cells_.view(), group.modes.front(), group.rank, exponent);
    best = std::min(best, schatten_excess(rank(free_), q_) * frobenius);
  }
  return best;
}

arma::mat NoiseBlock::unit_matrix(const arma::mat& direction) const {
  const Alignment aligned = best_alignment(runtime_, strided(direction), direction.n_cols, q_);
  return multiply(runtime_, aligned.left, aligned.right.t());
}

double NoiseBlock::lower_end(std::uint64_t seed) const {
  Factors v(truth_.size());
  for (const Group& group : outside_) {
    const size_t size = cells_.shape()[group.modes.front()];
    set_factor(v, group, unit_matrix(pseudo_random_matrix(size, group.rank, seed++)));
  }
  ProductChain chain(runtime_);
  double best = 0;
  double last = 0;
  for (size_t step = 0; step < kMostAscentSteps; ++step) {
    const DenseView y = chain.project(cells_.view(), without(v, free_));
    const Alignment dual = best_alignment(runtime_, y.unfolding(free_), rank(free_), conjugate(q_));
    best = std::max(best, dual.inner_product);
    if (std::abs(dual.inner_product - last) <= kAscentTolerance * best) break;
    last = dual.inner_product;
    // With the dual matrix held fixed, the value is linear in each V.
    const DenseTensor weights =
        refold(dual.right, resized(y.shape, free_, dual.left.n_cols), free_);
    v[free_] = Factor(dual.left);
    for (const Group& group : outside_) {
      const size_t mode = group.modes.front();
      arma::mat gradient(v[mode]->n_rows, group.rank, arma::fill::none);
      cross_product(runtime_, chain.project(cells_.view(), without(v, mode)).unfolding(mode),
                    weights.view().unfolding(mode), gradient.memptr());
      // A shared V makes the value a polynomial, which a pull towards the current V keeps rising.
      if (group.modes.size() > 1) gradient += kAscentPull * arma::abs(gradient).max() * *v[mode];
      set_factor(v, group, unit_matrix(gradient));
    }
  }
  return best;
}

}  // namespace hooi
