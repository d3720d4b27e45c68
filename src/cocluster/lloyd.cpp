#include "cocluster/lloyd.h"

namespace hooi {
namespace {

constexpr size_t kMostLloydSteps = 50;
// Keeps the angle to a centre of zeros finite.
constexpr double kLeastCentreSquare = 1e-300;
// Affinities within this share of the largest differ by rounding only.
constexpr double kTiedAffinity = 1e-12;

// Orthonormal columns, one per cluster, with entries in proportion to `weights`.
arma::mat membership(const std::vector<int>& labels, size_t k, const arma::vec& weights) {
  arma::mat u(labels.size(), k, arma::fill::zeros);
  for (size_t i = 0; i < labels.size(); ++i) {
    if (labels[i] != kNoCluster) u.at(i, labels[i]) = weights[i];
  }
  return arma::normalise(u);
}

Factors memberships(const Groups& groups, const ModeLabels& labels) {
  Factors factors(labels.size());
  for (const Group& group : groups) {
    const std::vector<int>& own = labels[group.modes.front()];
    set_factor(factors, group, membership(own, group.rank, arma::ones(own.size())));
  }
  return factors;
}

// How well each item (a row) would fit each cluster (a column); larger is better. It needs the
// products of the profiles with the centres, and the squared lengths of the centres.
arma::mat closeness(const arma::mat& products, const arma::mat& squares, bool by_angle) {
  if (!by_angle) return products - squares / 2;
  return products / arma::sqrt(arma::clamp(squares, kLeastCentreSquare, arma::datum::inf));
}

arma::mat affinities(TensorSource& x, const Group& group, const Factors& factors, bool by_angle) {
  const size_t mode = group.modes.front();
  const arma::mat& u = *factors[mode];
  // Column j is the profiles' products with the mean profile of cluster j.
  const arma::rowvec roots = arma::sum(u, 0);
  const arma::mat means = u.each_row() / roots;
  arma::mat products = x.unfolding(mode, factors)->gram_times(means);
  const arma::rowvec squares = arma::sum(means % products, 0);
  return closeness(products, arma::repmat(squares, products.n_rows, 1), by_angle);
}

bool move_items(const arma::mat& affinity, std::vector<int>& labels) {
  Shape sizes(affinity.n_cols);
  for (const int label : labels) {
    if (label != kNoCluster) ++sizes[label];
  }
  const double tie = kTiedAffinity * arma::abs(affinity).max();
  bool moved = false;
  for (size_t i = 0; i < labels.size(); ++i) {
    if (labels[i] == kNoCluster || sizes[labels[i]] == 1) continue;
    const size_t best = affinity.row(i).index_max();
    if (affinity.at(i, best) <= affinity.at(i, labels[i]) + tie) continue;
    --sizes[labels[i]];
    ++sizes[best];
    labels[i] = static_cast<int>(best);
    moved = true;
  }
  return moved;
}

// With `by_angle`, each item is weighted by its profile's length along its cluster's.
double explained_share(TensorSource& x, const Groups& groups, const ModeLabels& labels,
                       bool by_angle) {
  const Factors plain = memberships(groups, labels);
  Factors factors = plain;
  for (const Group& group : by_angle ? groups : Groups()) {
    const size_t mode = group.modes.front();
    const arma::mat own = affinities(x, group, plain, true) % arma::sign(*plain[mode]);
    set_factor(factors, group, membership(labels[mode], group.rank, arma::sum(own, 1)));
  }
  const double kept = squared_norm(x.runtime(), x.project(factors));
  return kept > 0 ? kept / x.squared_norm() : 0;
}

}  // namespace

std::vector<int> nearest_centres(const Runtime& runtime, const arma::mat& profiles,
                                 const arma::mat& centres, const arma::mat& weights,
                                 bool by_angle) {
  const arma::mat scores =
      closeness(multiply(runtime, arma::mat(weights % profiles), centres.t()),
                multiply(runtime, weights, arma::square(centres).t()), by_angle);
  std::vector<int> labels(profiles.n_rows, kNoCluster);
  for (size_t i = 0; i < labels.size(); ++i) {
    if (!weights.row(i).is_zero()) labels[i] = static_cast<int>(scores.row(i).index_max());
  }
  return labels;
}

Clustering refine_clusters(TensorSource& x, const Groups& groups, ModeLabels labels,
                           bool by_angle) {
  // Items of a symmetric group move together, so they can swap places for ever.
  std::vector<ModeLabels> visited;
  while (visited.size() < kMostLloydSteps &&
         std::find(visited.begin(), visited.end(), labels) == visited.end()) {
    visited.push_back(labels);
    for (const Group& group : groups) {
      std::vector<int> own = labels[group.modes.front()];
      if (!move_items(affinities(x, group, memberships(groups, labels), by_angle), own)) continue;
      for (const size_t mode : group.modes) labels[mode] = own;
    }
  }
  Clustering best{labels, explained_share(x, groups, labels, by_angle)};
  if (labels != visited.back()) {
    const double other = explained_share(x, groups, visited.back(), by_angle);
    if (other > best.explained) best = {visited.back(), other};
  }
  return best;
}

}  // namespace hooi
