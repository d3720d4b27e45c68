#ifndef HOOI_COCLUSTER_LLOYD_H
#define HOOI_COCLUSTER_LLOYD_H

#include "tucker/model.h"

namespace hooi {

// For each mode, one label per item, from 0. An item that belongs nowhere has kNoCluster, and a
// mode that is not clustered has no labels.
using ModeLabels = std::vector<std::vector<int>>;
constexpr int kNoCluster = -1;

struct Clustering {
  ModeLabels labels;
  // The share of the sum of squares that the block model explains.
  double explained;
};

// Lloyd steps on the block model. An item's profile is its slice, summed over the clusters of the
// other modes, and each item moves to the cluster whose mean profile is nearest: by distance, or
// `by_angle`, which ignores its degree. A group's rank is its number of clusters; none is emptied.
Clustering refine_clusters(TensorSource& x, const Groups& groups, ModeLabels labels, bool by_angle);

// The same rule for new items. Profiles, centres and the weights of the profiles' entries have one
// row each. An item with no weight has kNoCluster.
std::vector<int> nearest_centres(const Runtime& runtime, const arma::mat& profiles,
                                 const arma::mat& centres, const arma::mat& weights, bool by_angle);

}  // namespace hooi

#endif
