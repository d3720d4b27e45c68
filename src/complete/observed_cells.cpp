#include "complete/observed_cells.h"

namespace hooi {

ObservedCells::ObservedCells(const Runtime& runtime, const SparseEntries& entries, Shape shape,
                             Groups groups, double scale)
    : runtime_(runtime),
      entries_(entries),
      shape_(std::move(shape)),
      groups_(std::move(groups)),
      scale_(scale),
      trees_(shape_.size()) {
  std::stable_sort(groups_.begin(), groups_.end(), [&](const Group& a, const Group& b) {
    return shape_[a.modes.front()] > shape_[b.modes.front()];
  });
  for (const Group& group : groups_) {
    for (size_t k = 2; k <= group.modes.size(); ++k) weight_ /= static_cast<double>(k);
  }
  long double sum = 0;
  long double squares = 0;
  for (size_t i = 0; i < entries.cells.count; ++i) {
    const double value = scale * entries.values[i];
    sum += value;
    squares += value * value;
  }
  mean_ = static_cast<double>(sum) / count();
  squared_norm_ = static_cast<double>(squares);
}

const EntryTree& ObservedCells::tree(size_t mode) {
  std::optional<EntryTree>& own = trees_[mode];
  return own ? *own : own.emplace(runtime_, entries_, shape_, mode, scale_);
}

}  // namespace hooi
