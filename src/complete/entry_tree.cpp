#include "complete/entry_tree.h"

namespace hooi {
namespace {

// A few milliseconds of work.
constexpr size_t kEntriesPerPiece = size_t{1} << 14;

}  // namespace

EntryTree::EntryTree(const Runtime& runtime, const SparseEntries& entries, const Shape& shape,
                     size_t mode, double scale)
    : values_(entries.cells.count) {
  levels_.push_back({mode, {}, {}});
  for (size_t other = 0; other < shape.size(); ++other) {
    if (other != mode) levels_.push_back({other, {}, {}});
  }
  std::stable_sort(levels_.begin() + 1, levels_.end(),
                   [&](const Level& a, const Level& b) { return shape[a.mode] < shape[b.mode]; });
  const EntryOrder sorted = order(runtime, entries.cells, shape);
  const size_t count = sorted.size();
  for (size_t i = 0; i < count; ++i) values_[i] = scale * entries.values[sorted[i]];
  // Whether each entry is the first of a node in the level above.
  std::vector<bool> opens(count);
  opens[0] = true;
  std::vector<std::uint32_t> items(count);
  for (size_t depth = 0; depth < levels_.size(); ++depth) {
    runtime.poll();
    Level& level = levels_[depth];
    for (size_t i = 0; i < count; ++i) items[i] = entries.cells.index(sorted[i], level.mode);
    for (size_t i = 0; i < count; ++i) {
      if (opens[i] && depth > 0) levels_[depth - 1].starts.push_back(level.items.size());
      if (opens[i] || items[i] != items[i - 1] || depth > fibre_level()) {
        opens[i] = true;
        level.items.push_back(items[i]);
      }
    }
    level.items.shrink_to_fit();
    if (depth == 0) continue;
    levels_[depth - 1].starts.push_back(level.items.size());
    levels_[depth - 1].starts.shrink_to_fit();
  }
}

Shape EntryTree::inner_modes() const {
  Shape modes;
  for (size_t level = levels_.size(); level-- > 1;) modes.push_back(levels_[level].mode);
  return modes;
}

EntryOrder EntryTree::order(const Runtime& runtime, const CellList& cells,
                            const Shape& shape) const {
  // The order within a fibre does not matter.
  Shape keys;
  for (size_t level = fibre_level() + 1; level-- > 0;) keys.push_back(levels_[level].mode);
  return sort_entries(runtime, cells, shape, keys);
}

size_t EntryTree::first_entry(size_t level, size_t node) const {
  for (; level <= fibre_level(); ++level) node = levels_[level].starts[node];
  return node;
}

Shape EntryTree::pieces(size_t most_slices) const {
  const size_t slices = levels_.front().items.size();
  Shape firsts{0};
  for (size_t slice = 1; slice <= slices; ++slice) {
    if (slice == slices || slice - firsts.back() == most_slices ||
        first_entry(0, slice) - first_entry(0, firsts.back()) >= kEntriesPerPiece) {
      firsts.push_back(slice);
    }
  }
  return firsts;
}

}  // namespace hooi
