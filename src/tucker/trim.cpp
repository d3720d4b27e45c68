#include "tucker/trim.h"

#include "kernels/kernel_table.h"

namespace hooi {
namespace {

// The sum of squares over the cells from `begin` up to `end` in the first `modes` modes.
double box_sum(const Runtime& runtime, const double* cells, const Shape& shape, const Shape& begin,
               const Shape& end, size_t modes) {
  const size_t mode = modes - 1;
  if (mode == 0) return runtime.kernels->dot(cells + begin[0], cells + begin[0], end[0] - begin[0]);
  const size_t stride = split_at(shape, mode).left;
  double sum = 0;
  for (size_t i = begin[mode]; i < end[mode]; ++i) {
    sum += box_sum(runtime, cells + i * stride, shape, begin, end, mode);
  }
  return sum;
}

struct Cut {
  Shape ranks;
  double loss = 0;
  double loss_per_number = arma::datum::inf;
};

Cut cut_group(const TensorSource& x, const DenseTensor& core, const Group& group,
              const Shape& ranks) {
  Cut cut{ranks};
  for (const size_t mode : group.modes) {
    const Shape begin = resized(Shape(ranks.size(), 0), mode, ranks[mode] - 1);
    cut.loss += box_sum(x.runtime(), core.data(), core.shape(), begin, cut.ranks, ranks.size());
    --cut.ranks[mode];
  }
  const size_t saved = cell_count(ranks) - cell_count(cut.ranks) + x.shape()[group.modes.front()];
  cut.loss_per_number = cut.loss / static_cast<double>(saved);
  return cut;
}

}  // namespace

bool trim_ranks(Objective& objective, const Groups& groups, double budget, Model& model) {
  const TensorSource& x = objective.working();
  make_canonical(x.runtime(), groups, model);
  Shape ranks = model.core.shape();
  for (double slack = budget - model.rss - model.rounding;;) {
    x.runtime().poll();
    Cut best;
    for (const Group& group : groups) {
      const ModeSplit split = split_at(ranks, group.modes.front());
      if (split.size == 1) continue;
      const Cut cut = cut_group(x, model.core, group, ranks);
      const bool is_empty =
          cut.loss == 0 || (split.size > split.left * split.right && cut.loss <= model.rounding);
      if ((is_empty || cut.loss <= slack) && cut.loss_per_number < best.loss_per_number) best = cut;
    }
    if (best.ranks.empty()) break;
    ranks = best.ranks;
    slack -= best.loss;
  }
  if (ranks == model.core.shape()) return false;
  Factors factors = model.factors;
  for (const Group& group : groups) {
    const size_t mode = group.modes.front();
    set_factor(factors, group, factors[mode]->head_cols(ranks[mode]));
  }
  model = objective.evaluate(factors);
  return true;
}

}  // namespace hooi
