// A Tucker model with a prior on its parts, and what the observed cells say of them.
//
// A cell is the model's value plus Gaussian noise. The rows of a factor are drawn from one
// Gaussian, and the core from a Gaussian of mean zero whose covariance is a Kronecker product.
// Variational Bayes gives each row, and the core, a Gaussian posterior of its own, and learns the
// priors and the noise by lowering the same loss. Least squares is the case of no prior and no
// spread.
#ifndef HOOI_COMPLETE_POSTERIOR_H
#define HOOI_COMPLETE_POSTERIOR_H

#include "complete/item_noise.h"
#include "complete/observed_cells.h"
#include "complete/pairs.h"
#include "complete/tree_walks.h"

namespace hooi {

enum class Rule {
  kLeastSquares,
  // Ridge regressions that are taken as exact. A new component is a poor guess at first, and
  // kShrink would switch it off before it had turned towards the signal.
  kWarmUp,
  kShrink,
};

// The expected rss is a difference of sums near the data's own, so a variance below this is
// rounding.
constexpr double kLeastVariance = 1e-13;

struct RowPosteriors {
  ItemRows means;
  // The pairs of each row's second moments.
  ItemRows moments;
};

struct ModePosterior {
  // They never change, so a posterior is cheap to copy.
  std::shared_ptr<const RowPosteriors> rows;
  arma::vec prior_mean;
  arma::mat prior_covariance;
  // This mode's term in the covariance of the core's prior.
  arma::mat core_covariance;
  // Of the rows from their prior, by Kullback and Leibler.
  double divergence = 0;
  ItemNoise noise{};
  // For each item, the directions of its row that nothing determines.
  std::vector<int> undetermined{};

  size_t rank() const { return rows->means.length(); }
};

struct Posterior {
  std::vector<ModePosterior> modes;
  arma::vec core;
  // Its second moments, of shape pair_shape(ranks()).
  arma::vec core_moments;
  double core_divergence = 0;
  // Of the noise, in a cell whose items have weights of 1.
  double variance = 1;
  // Whether Rule::kShrink learns those weights.
  bool learns_noise = false;
  // Of the posterior means, and unweighted.
  double rss = 0;

  Shape ranks() const;
  ModeRows means() const;
  ModeRows moments() const;
  Factors factors() const;
  void set(const Group& group, const ModePosterior& mode);
};

// Rows that are known exactly, with a prior around their mean.
ModePosterior exact_rows(const arma::mat& rows);

// The unweighted rss of the posterior means.
double residual_squares(ObservedCells& data, const Posterior& posterior);

// A core with one mode summed against the rows of `u`. `shape` follows.
arma::vec contract_core(const Runtime& runtime, const arma::vec& core, Shape& shape, size_t mode,
                        const arma::mat& u);

// The same posterior in the basis where the rows' second moments are the identity, and components
// come in decreasing order of the mean square that they give a cell. Those up to `least_square`, or
// beyond `most_ranks`, are dropped.
Posterior in_principal_axes(const ObservedCells& data, Posterior posterior, double least_square,
                            const Shape& most_ranks);

}  // namespace hooi

#endif
