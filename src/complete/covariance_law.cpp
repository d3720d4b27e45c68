#include "complete/covariance_law.h"

#include "linalg/cellwise.h"
#include "linalg/conjugate_gradients.h"

namespace hooi {
namespace {

// Solves stop at this squared error per cell, in units of its conditional variance. Looser ones
// stall where a slice has few observed cells. Each round goes on from the last, so a hard solve
// need not finish.
constexpr double kDrawTolerance = 1e-3;
constexpr double kMeanTolerance = 1e-4;
constexpr size_t kMostSolverSteps = 40;

ModeMap transposed_map(const ModeMap& map) { return map.n_cols == 1 ? map : ModeMap(map.t()); }

// For each mode, the correlation between being missing in two cells of one fibre.
arma::vec fibre_correlations(const DenseView& cells, double share) {
  arma::vec correlations(cells.shape.size(), arma::fill::zeros);
  for (size_t mode = 0; mode < cells.shape.size(); ++mode) {
    const ModeSplit split = split_at(cells.shape, mode);
    if (split.size == 1 || share == 0) continue;
    arma::mat counts(split.left, split.right, arma::fill::zeros);
    const double* cell = cells.data;
    for (size_t slab = 0; slab < split.right; ++slab) {
      for (size_t item = 0; item < split.size; ++item) {
        for (size_t i = 0; i < split.left; ++i) counts.at(i, slab) += std::isnan(*cell++) ? 1 : 0;
      }
    }
    const double both =
        arma::accu(counts % (counts - 1)) / static_cast<double>(split.cells() * (split.size - 1));
    correlations[mode] = std::clamp((both - share * share) / (share * (1 - share)), 0.0, 1.0);
  }
  return correlations;
}

}  // namespace

void map_mode(const Runtime& runtime, const ModeMap& map, size_t mode, DenseTensor& cells,
              DenseTensor& scratch) {
  if (map.n_cols == 1) {
    ItemScales scales(cells.shape().size());
    scales[mode] = map;
    scale_items(runtime, cells.view(), scales, cells.data());
  } else {
    contract(runtime, cells.view(), mode, strided(map).transposed(), scratch.data());
    std::swap(cells, scratch);
  }
}

void signal_ratios(const Runtime& runtime, const Covariances& modes, DenseTensor& result) {
  ItemScales ratios;
  for (const ModeCovariance& mode : modes) ratios.push_back(mode.ratios);
  std::fill_n(result.data(), result.size(), 1.0);
  scale_items(runtime, result.view(), ratios, result.data());
}

ConditionalLaw::ConditionalLaw(const Runtime& runtime, const DenseView& cells)
    : runtime_(runtime),
      cells_(cells),
      precisions_(cells.shape),
      preconditioner_(cells.shape),
      work_(cells.shape),
      scratch_(cells.shape) {
  for (size_t i = 0, count = work_.size(); i < count; ++i) {
    if (std::isnan(cells.data[i])) missing_.push_back(i);
  }
  persistence_ = fibre_correlations(
      cells, static_cast<double>(missing_.size()) / approximate_cells(cells.shape));
}

// The preconditioner is the diagonal, in the joint basis, of the mean precision of missing cells
// that fall at random. They blur it along every mode but those in which they persist.
void ConditionalLaw::set_model(const Covariances& modes) {
  Maps blurs;
  for (Maps* maps : {&to_joint_, &to_joint_transposed_, &from_joint_, &from_joint_transposed_}) {
    maps->clear();
  }
  for (size_t k = 0; k < modes.size(); ++k) {
    to_joint_.push_back(modes[k].to_joint);
    from_joint_.push_back(modes[k].from_joint);
    to_joint_transposed_.push_back(transposed_map(to_joint_[k]));
    from_joint_transposed_.push_back(transposed_map(from_joint_[k]));
    if (modes[k].is_diagonal()) {
      blurs.push_back(arma::ones(modes[k].ratios.n_elem));
      continue;
    }
    blurs.push_back((1 - persistence_[k]) * inner_products(runtime_, arma::square(from_joint_[k]),
                                                           arma::square(to_joint_transposed_[k])));
    blurs.back().diag() += persistence_[k];
  }
  signal_ratios(runtime_, modes, precisions_);
  for_each_cell(runtime_, work_.size(), [own = precisions_.data(), copy = work_.data()](size_t i) {
    copy[i] = own[i] = 1 / (own[i] + 1);
  });
  map_all(blurs);
  const double share = static_cast<double>(missing_.size()) / approximate_cells(cells_.shape);
  for_each_cell(
      runtime_, work_.size(),
      [share, to = preconditioner_.data(), sharp = precisions_.data(), blurred = work_.data()](
          size_t i) { to[i] = 1 / (share * sharp[i] + (1 - share) * blurred[i]); });
}

void ConditionalLaw::map_all(const Maps& maps) {
  for (size_t mode = 0; mode < maps.size(); ++mode) {
    map_mode(runtime_, maps[mode], mode, work_, scratch_);
  }
}

arma::vec ConditionalLaw::gather() const {
  arma::vec values(missing_.size(), arma::fill::none);
  for_each_cell(runtime_, missing_.size(),
                [to = values.memptr(), from = work_.data(), at = missing_.data()](size_t i) {
                  to[i] = from[at[i]];
                });
  return values;
}

void ConditionalLaw::scatter(const arma::vec& values) {
  for_each_cell(runtime_, missing_.size(),
                [from = values.memptr(), to = work_.data(), at = missing_.data()](size_t i) {
                  to[at[i]] = from[i];
                });
}

DenseTensor& ConditionalLaw::filled(const arma::vec& imputed) {
  std::copy_n(cells_.data, work_.size(), work_.data());
  scatter(imputed);
  return work_;
}

DenseTensor& ConditionalLaw::joint_cells(const arma::vec& imputed) {
  filled(imputed);
  map_all(to_joint_);
  return work_;
}

arma::vec ConditionalLaw::block_times(const Maps& forth, const DenseTensor& weights,
                                      const Maps& back, const arma::vec& values) {
  std::fill_n(work_.data(), work_.size(), 0.0);
  scatter(values);
  map_all(forth);
  for_each_cell(runtime_, work_.size(),
                [cells = work_.data(), by = weights.data()](size_t i) { cells[i] *= by[i]; });
  map_all(back);
  return gather();
}

// The mean makes the whole tensor's precision times its cells vanish in the missing ones. Noise
// with that precision as its covariance, added there, turns the mean into a draw.
arma::vec ConditionalLaw::solve(const arma::vec& guess, const double* noise) {
  for_each_cell(runtime_, work_.size(),
                [noise, cells = joint_cells(guess).data(), by = precisions_.data()](size_t i) {
                  cells[i] = (noise ? noise[i] * std::sqrt(by[i]) : 0) - cells[i] * by[i];
                });
  map_all(to_joint_transposed_);
  const LinearSystem system{
      [this](const arma::vec& v) {
        runtime_.poll();
        return block_times(to_joint_, precisions_, to_joint_transposed_, v);
      },
      0, kMostSolverSteps,
      [this](const arma::vec& v) {
        return block_times(from_joint_transposed_, preconditioner_, from_joint_, v);
      },
      (noise ? kDrawTolerance : kMeanTolerance) * static_cast<double>(missing_.size())};
  return guess + conjugate_gradients(system, gather()).values;
}

arma::vec ConditionalLaw::lone_variances() {
  Maps squares;
  for (const ModeMap& map : to_joint_transposed_) squares.push_back(arma::square(map));
  std::copy_n(precisions_.data(), work_.size(), work_.data());
  map_all(squares);
  return 1 / gather();
}

}  // namespace hooi
