#include "tensor/sparse_layout.h"

#include <numeric>

namespace hooi {

EntryOrder sort_entries(const Runtime& runtime, const CellList& cells, const Shape& shape,
                        const Shape& keys) {
  EntryOrder order(cells.count);
  std::iota(order.begin(), order.end(), 0);
  EntryOrder sorted(cells.count);
  for (const size_t mode : keys) {
    EntryOrder next(shape[mode] + 1);
    for (size_t entry = 0; entry < cells.count; ++entry) ++next[cells.index(entry, mode) + 1];
    std::partial_sum(next.begin(), next.end(), next.begin());
    for (size_t i = 0; i < cells.count; ++i) {
      if (i % (size_t{1} << 20) == 0) runtime.poll();
      sorted[next[cells.index(order[i], mode)]++] = order[i];
    }
    order.swap(sorted);
  }
  return order;
}

SparseLayout::SparseLayout(const Runtime& runtime, const SparseEntries& entries, const Shape& shape,
                           Shape keys, double scale)
    : keys_(std::move(keys)), indices_(shape.size()), values_(entries.cells.count) {
  const CellList& cells = entries.cells;
  const EntryOrder order = sort_entries(runtime, cells, shape, keys_);
  for (std::vector<std::uint32_t>& column : indices_) column.resize(cells.count);
  const Pieces pieces{cells.count, size_t{1} << 16};
  parallel_for(runtime, {pieces.count(), 20 * static_cast<double>(cells.count)},
               [&](size_t piece, size_t) {
                 const size_t end = pieces.end(piece);
                 for (size_t i = pieces.begin(piece); i < end; ++i)
                   values_[i] = scale * entries.values[order[i]];
                 for (size_t mode = 0; mode < shape.size(); ++mode) {
                   for (size_t i = pieces.begin(piece); i < end; ++i)
                     indices_[mode][i] = cells.index(order[i], mode);
                 }
               });
  for (size_t i = 0; i < cells.count; ++i) {
    const auto changes = [&](size_t mode) { return indices_[mode][i] != indices_[mode][i - 1]; };
    if (i == 0 || std::any_of(keys_.begin(), keys_.end(), changes)) starts_.push_back(i);
  }
  for (const size_t mode : keys_) {
    for (size_t run = 0; run < starts_.size(); ++run)
      indices_[mode][run] = indices_[mode][starts_[run]];
    indices_[mode].resize(starts_.size());
    indices_[mode].shrink_to_fit();
  }
  starts_.push_back(cells.count);
}

Shape SparseLayout::balanced_pieces(size_t count) const {
  Shape firsts{0};
  for (size_t piece = 1; piece <= count; ++piece) {
    const size_t entry = values_.size() * piece / count;
    const size_t run = std::lower_bound(starts_.begin(), starts_.end(), entry) - starts_.begin();
    if (run > firsts.back()) firsts.push_back(run);
  }
  return firsts;
}

void RowTables::add(size_t mode, const arma::mat& m) {
  rows_[mode].reserve(m.n_elem + kWidestVector);
  double* rows = rows_[mode].data();
  for (size_t i = 0; i < m.n_rows; ++i) {
    for (size_t j = 0; j < m.n_cols; ++j) *rows++ = m.at(i, j);
  }
  std::fill_n(rows, kWidestVector, 0.0);
  tables_.push_back({rows_[mode].data(), m.n_cols, layout_.indices(mode).data()});
}

EntryRun RowTables::run() const {
  EntryRun run{};
  run.values = layout_.values().data();
  run.entries = layout_.values().size();
  run.lead = tables_.front();
  run.sums_stride = round_up(run.lead.rank, kWidestVector);
  run.others = tables_.data() + 1;
  run.other_count = tables_.size() - 1;
  run.weight_count = 1;
  for (size_t table = 1; table < tables_.size(); ++table) run.weight_count *= tables_[table].rank;
  return run;
}

size_t RowTables::scratch_size() const {
  return kEntryBatch * (run().sums_stride + run().weight_count + kWidestVector);
}

}  // namespace hooi
