#include "tensor/long_table.h"

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <utility>

namespace hooi {
namespace {

// The multiplier of Fibonacci hashing.
constexpr std::uint64_t kGoldenRatioBits = 0x9E3779B97F4A7C15ULL;
// The hash table starts with 2 to this power of slots, and stays mostly empty so that searches are
// short.
constexpr int kFirstSlotBits = 12;
constexpr size_t kSlotsPerKey = 4;
constexpr int kWordBits = 64;

// Numbers distinct 64-bit keys in order of first appearance. Unlike R's unique() and match(), it
// takes one pass, and its table grows with the distinct keys only, so it stays in the cache.
class KeyNumbers {
 public:
  int number(std::uint64_t key, size_t row) {
    Slot& slot = find(key);
    if (slot.number != 0) return slot.number;
    first_rows_.push_back(static_cast<int>(row + 1));
    slot = {key, static_cast<int>(first_rows_.size())};
    if (kSlotsPerKey * first_rows_.size() > slots_.size()) grow();
    return static_cast<int>(first_rows_.size());
  }
  const std::vector<int>& first_rows() const { return first_rows_; }

 private:
  struct Slot {
    std::uint64_t key;
    int number;
  };

  Slot& find(std::uint64_t key) {
    size_t place = ((key ^ (key >> 32)) * kGoldenRatioBits) >> shift_;
    while (slots_[place].number != 0 && slots_[place].key != key)
      place = (place + 1) & (slots_.size() - 1);
    return slots_[place];
  }

  void grow() {
    --shift_;
    for (const Slot& slot : std::exchange(slots_, std::vector<Slot>(2 * slots_.size()))) {
      if (slot.number != 0) find(slot.key) = slot;
    }
  }

  int shift_ = kWordBits - kFirstSlotBits;
  std::vector<Slot> slots_ = std::vector<Slot>(size_t{1} << kFirstSlotBits);
  std::vector<int> first_rows_;
};

template <class Key, class Visit>
void visit_keys(const void* keys, size_t begin, size_t end, const Visit& visit) {
  for (size_t row = begin; row < end; ++row) {
    Key key = 0;
    std::memcpy(&key, static_cast<const char*>(keys) + row * sizeof key, sizeof key);
    visit(row, key);
  }
}

// Calls visit(row, key), with rows counted from 0.
template <class Visit>
void for_each_key(const KeyColumn& column, size_t begin, size_t end, const Visit& visit) {
  if (column.width == sizeof(std::uint64_t)) {
    visit_keys<std::uint64_t>(column.keys, begin, end, visit);
  } else {
    visit_keys<std::uint32_t>(column.keys, begin, end, visit);
  }
}

constexpr size_t kTableRowsAtOnce = 4096;

class ColumnLevels {
 public:
  explicit ColumnLevels(const ModeColumn& column) : column_(column) {
    for (const int row : column.first_rows) {
      for_each_key(column.values, row - 1, row,
                   [&](size_t at, std::uint64_t key) { keys_.number(key, at); });
    }
  }

  // Calls visit(row, level).
  template <class Visit>
  void for_each(size_t begin, size_t end, const Visit& visit) {
    for_each_key(column_.values, begin, end, [&](size_t row, std::uint64_t key) {
      visit(row, column_.levels[keys_.number(key, row) - 1]);
    });
  }

 private:
  const ModeColumn& column_;
  KeyNumbers keys_;
};

}  // namespace

std::vector<int> first_rows(const KeyColumn& column) {
  KeyNumbers keys;
  for_each_key(column, 0, column.rows,
               [&](size_t row, std::uint64_t key) { keys.number(key, row); });
  return keys.first_rows();
}

size_t count_table_cells(const std::vector<ModeColumn>& columns) {
  const size_t rows = columns.front().values.rows;
  double cells = 1;
  for (const ModeColumn& column : columns) cells *= static_cast<double>(column.levels.size());
  // A bit for each cell, unless a word for each row is less.
  const bool is_small = cells <= kWordBits * static_cast<double>(rows);
  std::vector<bool> taken(is_small ? static_cast<size_t>(cells) : 0);
  std::vector<std::uint64_t> hashes;
  std::vector<ColumnLevels> modes(columns.begin(), columns.end());
  size_t count = 0;
  const Pieces blocks{rows, kTableRowsAtOnce};
  for (size_t block = 0; block < blocks.count(); ++block) {
    const size_t begin = blocks.begin(block);
    std::vector<std::uint64_t> places(blocks.end(block) - begin);
    for (size_t mode = 0; mode < modes.size(); ++mode) {
      const std::uint64_t radix = is_small ? columns[mode].levels.size() : kGoldenRatioBits;
      modes[mode].for_each(begin, blocks.end(block), [&](size_t row, int level) {
        places[row - begin] = places[row - begin] * radix + (level - 1);
      });
    }
    if (!is_small) {
      hashes.insert(hashes.end(), places.begin(), places.end());
      continue;
    }
    for (const std::uint64_t place : places) {
      count += !taken[place];
      taken[place] = true;
    }
  }
  std::sort(hashes.begin(), hashes.end());
  return count + (std::unique(hashes.begin(), hashes.end()) - hashes.begin());
}

void write_table_index(const std::vector<ModeColumn>& columns, int* index) {
  for (const ModeColumn& column : columns) {
    ColumnLevels(column).for_each(0, column.values.rows,
                                  [&](size_t, int level) { *index++ = level; });
  }
}

bool write_table_cells(const std::vector<ModeColumn>& columns,
                       const std::vector<const double*>& variables, const Shape& shape,
                       double* cells) {
  std::vector<bool> taken(cell_count(shape));
  std::vector<ColumnLevels> modes(columns.begin(), columns.end());
  const Pieces blocks{columns.front().values.rows, kTableRowsAtOnce};
  for (size_t block = 0; block < blocks.count(); ++block) {
    const size_t begin = blocks.begin(block);
    const size_t end = blocks.end(block);
    size_t places[kTableRowsAtOnce] = {};
    for (size_t mode = 0; mode < shape.size(); ++mode) {
      const size_t stride = split_at(shape, mode).left;
      modes[mode].for_each(
          begin, end, [&](size_t row, int level) { places[row - begin] += (level - 1) * stride; });
    }
    for (size_t row = begin; row < end; ++row) {
      if (taken[places[row - begin]]) return false;
      taken[places[row - begin]] = true;
    }
    for (size_t j = 0; j < variables.size(); ++j) {
      double* slice = cells + j * taken.size();
      for (size_t row = begin; row < end; ++row) slice[places[row - begin]] = variables[j][row];
    }
  }
  return true;
}

}  // namespace hooi
