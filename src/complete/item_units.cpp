#include "complete/item_units.h"

#include "kernels/scan.h"

namespace hooi {
namespace {

// One slice at 10 times the size of the others made the search for ranks 20 times as slow.
constexpr double kLargeItem = 5;
// A small item misleads no search, but at 1e-6 of the others it kept the sweeps from converging.
constexpr double kSmallItem = 1e-4;
// Fewer non-zero values than this could be that large or small by chance.
constexpr double kFewestSizedValues = 8;
// Large items matter if they hold at least this share of the sum of squares.
constexpr double kDominantShare = 0.5;

// The size of an item is the geometric mean of its non-zero values, which one outlier hardly moves.
arma::vec mode_units(const ObservedCells& data, const std::vector<double>& values, size_t mode) {
  arma::vec logs(data.shape()[mode], arma::fill::zeros);
  arma::vec counts = logs;
  for (size_t i = 0; i < values.size(); ++i) {
    if (values[i] == 0) continue;
    const size_t item = data.entries().cells.index(i, mode);
    logs[item] += std::log(std::abs(values[i]));
    ++counts[item];
  }
  arma::vec units(logs.n_elem, arma::fill::ones);
  const auto log_size = [&](size_t item) { return logs[item] / counts[item]; };
  Shape items;
  for (size_t item = 0; item < units.n_elem; ++item) {
    if (counts[item] >= kFewestSizedValues) items.push_back(item);
  }
  if (items.empty()) return units;
  // The lower median, so that of two sizes it is the larger that is rescaled.
  const auto median = items.begin() + static_cast<std::ptrdiff_t>((items.size() - 1) / 2);
  std::nth_element(items.begin(), median, items.end(),
                   [&](size_t a, size_t b) { return log_size(a) < log_size(b); });
  for (const size_t item : items) {
    const double ratio = std::exp(log_size(item) - log_size(*median));
    if (ratio > kLargeItem || ratio < kSmallItem) units[item] = ratio;
  }
  return units;
}

// A mode whose units are empty is left as it is.
std::vector<double> values_in(const ObservedCells& data, const ItemScales& units) {
  const SparseEntries& entries = data.entries();
  std::vector<double> values(entries.cells.count);
  for (size_t i = 0; i < values.size(); ++i) {
    values[i] = data.scale() * entries.values[i];
    for (size_t mode = 0; mode < units.size(); ++mode) {
      if (!units[mode].is_empty()) values[i] /= units[mode][entries.cells.index(i, mode)];
    }
  }
  return values;
}

double squares_of(const ObservedCells& data, const std::vector<double>& values) {
  return sum_of_squares(data.runtime(), values.data(), values.size());
}

}  // namespace

std::unique_ptr<CommonUnits> CommonUnits::find(ObservedCells& original) {
  ItemScales units(original.shape().size());
  std::vector<double> values = values_in(original, units);
  bool has_small_item = false;
  for (const Group& group : original.groups()) {
    const arma::vec own = mode_units(original, values, group.modes.front());
    if (arma::all(own == 1)) continue;
    has_small_item = has_small_item || own.min() < 1;
    for (const size_t mode : group.modes) units[mode] = own;
    values = values_in(original, units);
  }
  const bool matters = has_small_item || squares_of(original, values) <
                                             (1 - kDominantShare) * original.squared_norm();
  return matters ? std::make_unique<CommonUnits>(original, std::move(units)) : nullptr;
}

CommonUnits::CommonUnits(ObservedCells& original, ItemScales units)
    : original_(original),
      units_(std::move(units)),
      values_(values_in(original, units_)),
      cells_(original.runtime(), {original.entries().cells, values_.data()}, original.shape(),
             original.groups(),
             unit_scale(std::sqrt(squares_of(original, values_) / original.count()))) {}

double CommonUnits::log_jacobian() const {
  const CellList& cells = cells_.entries().cells;
  double sum = -cells_.count() * std::log(cells_.scale());
  for (size_t mode = 0; mode < units_.size(); ++mode) {
    if (units_[mode].is_empty()) continue;
    const arma::vec logs = arma::log(units_[mode]);
    for (size_t i = 0; i < cells.count; ++i) sum += logs[cells.index(i, mode)];
  }
  return cells_.weight() * sum;
}

Factors CommonUnits::to_common(const Factors& factors) const {
  Factors common = factors;
  for (const Group& group : cells_.groups()) {
    const size_t mode = group.modes.front();
    if (units_[mode].is_empty()) continue;
    set_factor(common, group,
               orthonormalize(cells_.runtime(), factors[mode]->each_col() / units_[mode]));
  }
  return common;
}

Factors CommonUnits::to_original(const Factors& factors) const {
  Factors original = factors;
  for (size_t mode = 0; mode < units_.size(); ++mode) {
    if (!units_[mode].is_empty()) original[mode] = Factor(factors[mode]->each_col() % units_[mode]);
  }
  return original;
}

Posterior CommonUnits::to_original(Posterior posterior) const {
  const Factors factors = to_original(posterior.factors());
  for (size_t k = 0; k < units_.size(); ++k) {
    if (units_[k].is_empty()) continue;
    ModePosterior& mode = posterior.modes[k];
    // The prior is that of the rows as they now are, since new items come in the original units.
    const arma::mat spread = mode.prior_covariance - arma::cov(mode.rows->means.to_matrix(), 1);
    mode.prior_covariance = arma::cov(*factors[k], 1) + spread;
    mode.rows = exact_rows(*factors[k]).rows;
    if (mode.noise.weights.is_empty()) mode.noise.weights.ones(units_[k].n_elem);
    mode.noise.weights /= arma::square(units_[k]);
  }
  posterior.core /= cells_.scale();
  posterior.variance /= cells_.scale() * cells_.scale();
  posterior.rss = residual_squares(original_, posterior);
  return posterior;
}

}  // namespace hooi
