#include "tensor/sparse_layout.h"

#include <numeric>

namespace hooi {
namespace {

// Where fibres are more than this share of the entries, their uneven lengths cost what they save.
constexpr double kFewFibres = 0.6;
constexpr size_t kEntriesPerPiece = size_t{1} << 16;
constexpr int kStartsFibre = 1;
constexpr int kStartsRun = 2;
constexpr size_t kEntriesPerPoll = size_t{1} << 20;
// Gathering an entry's indices from scattered places, in cells read in order.
constexpr double kGatherCost = 20;

// Whether the entries already come in the order of the first `count` keys.
bool is_sorted_by(const CellList& cells, const Shape& keys, size_t count) {
  for (size_t entry = 1; entry < cells.count; ++entry) {
    size_t k = count - 1;
    while (k > 0 && cells.index(entry, keys[k]) == cells.index(entry - 1, keys[k])) --k;
    if (cells.index(entry, keys[k]) < cells.index(entry - 1, keys[k])) return false;
  }
  return true;
}

}  // namespace

EntryOrder sort_entries(const Runtime& runtime, const CellList& cells, const Shape& shape,
                        const Shape& keys) {
  EntryOrder order(cells.count);
  std::iota(order.begin(), order.end(), 0);
  size_t done = keys.size();
  while (done > 0 && !is_sorted_by(cells, keys, done)) --done;
  EntryOrder sorted(done < keys.size() ? cells.count : 0);
  for (; done < keys.size(); ++done) {
    const size_t mode = keys[done];
    EntryOrder next(shape[mode] + 1);
    for (size_t entry = 0; entry < cells.count; ++entry) ++next[cells.index(entry, mode) + 1];
    std::partial_sum(next.begin(), next.end(), next.begin());
    for (size_t i = 0; i < cells.count; ++i) {
      if (i % kEntriesPerPoll == 0) runtime.poll();
      sorted[next[cells.index(order[i], mode)]++] = order[i];
    }
    order.swap(sorted);
  }
  return order;
}

SparseLayout::SparseLayout(const Runtime& runtime, const SparseEntries& entries, const Shape& shape,
                           Shape keys, double scale)
    : keys_(std::move(keys)),
      entries_(entries.cells.count),
      indices_(shape.size()),
      values_(entries_) {
  const CellList& cells = entries.cells;
  Shape shared;  // By the entries of a fibre.
  for (size_t mode = 0; mode < shape.size(); ++mode) {
    if (std::find(keys_.begin(), keys_.end(), mode) == keys_.end()) shared.push_back(mode);
  }
  if (!shared.empty()) {
    const auto longest = std::max_element(shared.begin(), shared.end(),
                                          [&](size_t a, size_t b) { return shape[a] < shape[b]; });
    leaf_ = *longest;
    shared.erase(longest);
  }
  shared.insert(shared.end(), keys_.begin(), keys_.end());
  const EntryOrder order = sort_entries(runtime, cells, shape, shared);
  for (Buffer<std::uint32_t>& column : indices_) column.reserve(entries_);
  const Pieces pieces{entries_, kEntriesPerPiece};
  parallel_for(runtime, {pieces.count(), kGatherCost * static_cast<double>(entries_)},
               [&](size_t piece, size_t) {
                 const size_t end = pieces.end(piece);
                 for (size_t i = pieces.begin(piece); i < end; ++i)
                   values_.data()[i] = scale * entries.values[order[i]];
                 for (size_t mode = 0; mode < shape.size(); ++mode) {
                   std::uint32_t* column = indices_[mode].data();
                   for (size_t i = pieces.begin(piece); i < end; ++i)
                     column[i] = cells.index(order[i], mode);
                 }
               });
  find_starts(runtime, shared);
  for (const size_t mode : keys_) {
    Buffer<std::uint32_t> by_run(runs());
    for (size_t run = 0; run < runs(); ++run) by_run.data()[run] = indices(mode)[starts_[run]];
    indices_[mode] = std::move(by_run);
  }
}

Buffer<unsigned char> SparseLayout::mark_starts(const Runtime& runtime, const Shape& shared) const {
  Buffer<unsigned char> marks(entries_ + 1);
  const Pieces pieces{entries_, kEntriesPerPiece};
  const Workload load{pieces.count(), static_cast<double>(entries_ * shared.size())};
  parallel_for(runtime, load, [&](size_t piece, size_t) {
    unsigned char* mark = marks.data();
    const size_t end = pieces.end(piece);
    std::fill(mark + pieces.begin(piece), mark + end, 0);
    for (size_t k = 0; k < shared.size(); ++k) {
      const std::uint32_t* index = indices(shared[k]);
      const int bit = k + keys_.size() < shared.size() ? kStartsFibre : kStartsRun;
      for (size_t i = std::max<size_t>(pieces.begin(piece), 1); i < end; ++i) {
        mark[i] |= index[i] != index[i - 1] ? bit : 0;
      }
    }
  });
  marks.data()[0] = marks.data()[entries_] = kStartsRun;
  return marks;
}

void SparseLayout::find_starts(const Runtime& runtime, const Shape& shared) {
  const Buffer<unsigned char> marks = mark_starts(runtime, shared);
  const unsigned char* mark = marks.data();
  const auto count_marked = [&](int least) {
    return std::count_if(mark, mark + entries_ + 1, [=](int found) { return found >= least; });
  };
  // Writing every entry, and moving on after the marked ones only, needs no branch.
  const auto list_marked = [&](int least) {
    std::vector<std::uint32_t> firsts(count_marked(least));
    for (size_t i = 0, found = 0; i <= entries_; found += mark[i++] >= least ? 1 : 0)
      firsts[found] = i;
    return firsts;
  };
  starts_ = list_marked(kStartsRun);
  if (shared.size() == keys_.size() || static_cast<double>(count_marked(kStartsFibre)) >
                                           kFewFibres * static_cast<double>(entries_)) {
    return;
  }
  fibres_ = list_marked(kStartsFibre);
  for (size_t fibre = 0; fibre < fibres_.size(); ++fibre) {
    if (mark[fibres_[fibre]] >= kStartsRun) first_fibres_.push_back(fibre);
  }
}

Shape SparseLayout::balanced_pieces(size_t count) const {
  Shape firsts{0};
  for (size_t piece = 1; piece <= count; ++piece) {
    const size_t entry = entries_ * piece / count;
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
  tables_.push_back({rows_[mode].data(), m.n_cols, layout_.indices(mode)});
}

EntryRun RowTables::run() const {
  EntryRun run{};
  run.values = layout_.values();
  run.entries = layout_.entries();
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
