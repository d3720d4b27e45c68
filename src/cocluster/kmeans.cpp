#include "cocluster/kmeans.h"

#include <algorithm>
#include <limits>
#include <numeric>
#include <random>

namespace hooi {
namespace {

using std::size_t;

constexpr size_t kMostPasses = 100;
constexpr double kInfinity = std::numeric_limits<double>::infinity();
// A move must gain more than rounding, relative and absolute, or points could cycle.
constexpr double kLeastMoveShare = 1e-12;
constexpr double kLeastMoveGain = 1e-28;
// In cells read: the cost of one coordinate of a distance, and of a pass that Ctrl-C would wait
// for.
constexpr double kCoordinateCost = 4;
constexpr double kLongPass = 1e7;
// Runs that are in memory at once.
constexpr size_t kRunsPerBatch = 16;

double squared_distance(const double* a, const double* b, size_t dimension) {
  double sum = 0;
  for (size_t j = 0; j < dimension; ++j) sum += (a[j] - b[j]) * (a[j] - b[j]);
  return sum;
}

class KmeansRun {
 public:
  KmeansRun(const Points& points, size_t k)
      : points_(points), k_(k), labels_(points.count), sizes_(k), centres_(k * points.dimension) {}

  // k-means++: each centre is a point, drawn in proportion to its squared distance from the others.
  void seed(std::uint64_t seed) {
    std::mt19937_64 bits(seed);
    std::vector<double> distances(points_.count, kInfinity);
    std::vector<double> cumulative(points_.count);
    std::vector<bool> taken(points_.count);
    std::iota(cumulative.begin(), cumulative.end(), 1.0);
    for (size_t cluster = 0; cluster < k_; ++cluster) {
      // The top 53 bits make a uniform draw from 0 to 1.
      const double target = static_cast<double>(bits() >> 11) * 0x1p-53 * cumulative.back();
      size_t chosen =
          std::upper_bound(cumulative.begin(), cumulative.end(), target) - cumulative.begin();
      if (chosen == points_.count) {  // Fewer distinct points than clusters.
        chosen = std::find(taken.begin(), taken.end(), false) - taken.begin();
      }
      taken[chosen] = true;
      for (size_t i = 0; i < points_.count; ++i) {
        const double distance = squared_distance(points_[i], points_[chosen], points_.dimension);
        if (distance < distances[i] || i == chosen) {
          distances[i] = distance;
          labels_[i] = cluster;
        }
      }
      std::partial_sum(distances.begin(), distances.end(), cumulative.begin());
    }
    std::fill(sizes_.begin(), sizes_.end(), 0.0);
    std::fill(centres_.begin(), centres_.end(), 0.0);
    for (size_t i = 0; i < points_.count; ++i) shift(labels_[i], i, 1);
  }

  // One pass of Hartigan's rule, which moves a point whenever that lowers the cost. It escapes
  // many of Lloyd's local optima and never empties a cluster. Returns whether any point moved.
  bool improve() {
    bool moved = false;
    for (size_t i = 0; i < points_.count; ++i) {
      const size_t from = labels_[i];
      if (sizes_[from] == 1) continue;
      double best =
          distance_to(from, i) * sizes_[from] / (sizes_[from] - 1) * (1 - kLeastMoveShare) -
          kLeastMoveGain;
      for (size_t to = 0; to < k_; ++to) {
        if (to == from) continue;
        const double added = distance_to(to, i) * sizes_[to] / (sizes_[to] + 1);
        if (added < best) {
          best = added;
          labels_[i] = to;
        }
      }
      if (labels_[i] == from) continue;
      shift(from, i, -1);
      shift(labels_[i], i, 1);
      moved = true;
    }
    return moved;
  }

  double cost() const {
    double sum = 0;
    for (size_t i = 0; i < points_.count; ++i) sum += distance_to(labels_[i], i);
    return sum;
  }

  const Labels& labels() const { return labels_; }

 private:
  double distance_to(size_t cluster, size_t point) const {
    return squared_distance(points_[point], &centres_[cluster * points_.dimension],
                            points_.dimension);
  }

  // Adds a point to a cluster, or with `sign` -1 takes it out.
  void shift(size_t cluster, size_t point, double sign) {
    sizes_[cluster] += sign;
    double* centre = &centres_[cluster * points_.dimension];
    for (size_t j = 0; j < points_.dimension; ++j) {
      centre[j] += sign * (points_[point][j] - centre[j]) / sizes_[cluster];
    }
  }

  Points points_;
  size_t k_;
  Labels labels_;
  std::vector<double> sizes_;
  std::vector<double> centres_;
};

}  // namespace

Labels kmeans(const Runtime& runtime, const Points& points, size_t k,
              const std::vector<std::uint64_t>& seeds) {
  const double pass_cost =
      kCoordinateCost * static_cast<double>(points.count * points.dimension * k);
  // Large runs advance a pass at a time, so that Ctrl-C never waits for a whole one.
  const size_t passes_at_once = pass_cost > kLongPass ? 1 : kMostPasses;
  const Pieces batches{seeds.size(), kRunsPerBatch};
  Labels best;
  double best_cost = kInfinity;
  for (size_t batch = 0; batch < batches.count(); ++batch) {
    std::vector<KmeansRun> runs(batches.size(batch), KmeansRun(points, k));
    std::vector<char> moving(runs.size(), 1);
    const Workload load{runs.size(), pass_cost * static_cast<double>(runs.size())};
    for (size_t done = 0; done < kMostPasses && std::count(moving.begin(), moving.end(), 1) > 0;
         done += passes_at_once) {
      parallel_for(runtime, load, [&](size_t run, size_t) {
        if (done == 0) runs[run].seed(seeds[batches.begin(batch) + run]);
        for (size_t pass = 0; pass < passes_at_once && moving[run] == 1; ++pass) {
          moving[run] = runs[run].improve() ? 1 : 0;
        }
      });
    }
    for (const KmeansRun& run : runs) {
      const double cost = run.cost();
      if (best.empty() || cost < best_cost) {
        best = run.labels();
        best_cost = cost;
      }
    }
  }
  return best;
}

}  // namespace hooi
