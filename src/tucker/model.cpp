#include "tucker/model.h"

#include "linalg/warm_subspace.h"

namespace hooi {
namespace {

// Entries within this share of the largest differ by rounding only.
constexpr double kTiedEntry = 1e-12;
// A Gram matrix gives the squares above this share of its largest to about ten digits.
constexpr double kAccurateSquare = 1e-6;

// Entries that tie to rounding must not let rounding pick the sign, so the first of them does.
bool points_down(const arma::mat& u, size_t column) {
  const double* entries = u.colptr(column);
  const double largest = arma::abs(u.col(column)).max();
  return *std::find_if(entries, entries + u.n_rows - 1, [&](double entry) {
    return std::abs(entry) >= largest * (1 - kTiedEntry);
  }) < 0;
}

Eigenpairs mode_spectrum(const Runtime& runtime, const DenseTensor& core, size_t mode,
                         size_t count) {
  return leading_subspace(runtime, DenseUnfolding(runtime, core.view().unfolding(mode)), count);
}

arma::vec sorted_roots(const arma::vec& squares) {
  arma::vec roots = arma::sqrt(squares);
  std::sort(roots.begin(), roots.end(), std::greater<>());
  return roots;
}

}  // namespace

Groups moving_groups(Groups groups) {
  const auto is_held = [](const Group& group) { return group.held.is_held(); };
  groups.erase(std::remove_if(groups.begin(), groups.end(), is_held), groups.end());
  return groups;
}

Factors held_factors(const Groups& groups, size_t order) {
  Factors factors(order);
  for (const Group& group : groups) {
    for (const size_t mode : group.modes) factors[mode] = group.held;
  }
  return factors;
}

void set_factor(Factors& factors, const Group& group, arma::mat u, arma::mat extra) {
  const Factor shared = Factor::with_extra(std::move(u), std::move(extra));
  for (const size_t mode : group.modes) factors[mode] = shared;
}

// A pass costs some ten multiplications per cell, so a saving of less than one is not worth the
// risk of another sweep.
size_t extra_count(const TensorSource& x, const Group& group, const Shape& sizes) {
  if (group.modes.size() > 1) return 0;
  const size_t mode = group.modes.front();
  return extra_count(static_cast<double>(x.shape()[mode]),
                     approximate_cells(resized(sizes, mode, 1)), sizes[mode], x.stored_cells());
}

arma::mat core_whitener(const Runtime& runtime, const Model& model, size_t mode) {
  Eigenpairs axes = mode_spectrum(runtime, model.core, mode, model.factors[mode]->n_cols);
  for (size_t j = 0; j < axes.values.n_elem; ++j) {
    const bool is_real = axes.values[j] > kRoundingComponent * axes.values[0];
    axes.vectors.col(j) *= is_real ? 1 / std::sqrt(axes.values[j]) : 0;
  }
  return axes.vectors;
}

arma::vec spectrum_of(const Eigenpairs& pairs) {
  arma::vec spectrum = pairs.values;
  spectrum.resize(spectrum.n_elem + 1);
  spectrum.back() = pairs.next;
  return spectrum;
}

double summed_rounding(double rss, double total) {
  const double noise = kRounding * std::sqrt(total);
  return noise * (std::sqrt(rss) + noise);
}

std::vector<arma::vec> make_canonical(const Runtime& runtime, const Groups& groups, Model& model) {
  std::vector<arma::vec> singular_values(model.factors.size());
  for (const Group& group : groups) {
    const arma::mat& u = *model.factors[group.modes.front()];
    Eigenpairs axes = mode_spectrum(runtime, model.core, group.modes.front(), u.n_cols);
    arma::mat rotated = multiply(runtime, u, axes.vectors);
    for (size_t j = 0; j < rotated.n_cols; ++j) {
      if (!points_down(rotated, j)) continue;
      rotated.col(j) *= -1;
      axes.vectors.col(j) *= -1;
    }
    for (const size_t mode : group.modes) {
      model.core = contract(runtime, model.core.view(), mode, strided(axes.vectors));
      singular_values[mode] = sorted_roots(axes.values);
    }
    set_factor(model.factors, group, std::move(rotated));
  }
  for (size_t mode = 0; mode < singular_values.size(); ++mode) {
    if (!model.factors[mode]) {
      singular_values[mode] = mode_singular_values(runtime, model.core.view(), mode);
    }
  }
  return singular_values;
}

arma::vec mode_singular_values(const Runtime& runtime, const DenseView& x, size_t mode) {
  StridedMatrix w = x.unfolding(mode);
  if (w.columns.count < w.rows.count) w = w.transposed();
  const DenseUnfolding short_side(runtime, w);
  const arma::vec squares =
      SymmetricEigen(runtime, short_side.gram(Precision::kDouble, {})).values(w.rows.count);
  // Small values need the vectors of the large ones, to take those out first.
  if (squares.min() > kAccurateSquare * squares.max()) return arma::sqrt(squares);
  return sorted_roots(leading_subspace(runtime, short_side, w.rows.count).values);
}

}  // namespace hooi
