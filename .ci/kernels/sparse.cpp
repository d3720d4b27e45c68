// Kernels whose entries select rows of a table.
#include <cstdint>

#include "harness.h"

namespace hooi::test {
namespace {

using Indices = std::vector<std::uint32_t>;

constexpr size_t kTableRows = 11;

Indices random_rows(size_t count) {
  Indices index(count);
  for (std::uint32_t& row : index) row = static_cast<std::uint32_t>(random_below(kTableRows));
  return index;
}

// A run of `count` random entries, with some others on both sides. The first rank leads.
class RandomEntries {
 public:
  RandomEntries(const std::vector<size_t>& ranks, size_t count)
      : values_(random_values(count + 5)) {
    size_t weights = 1;
    for (const size_t rank : ranks) {
      if (!tables_.empty()) weights *= rank;
      rows_.push_back(random_values(kTableRows * rank + kWidestVector));
      indices_.push_back(random_rows(values_.size()));
      tables_.push_back({rows_.back().data(), rank, indices_.back().data()});
    }
    run.values = values_.data();
    run.begin = 3;
    run.end = run.begin + count;
    run.entries = values_.size();
    run.lead = tables_.front();
    run.others = tables_.data() + 1;
    run.other_count = tables_.size() - 1;
    run.weight_count = weights;
    run.sums_stride = round_up(run.lead.rank, kWidestVector);
  }

  // Cuts the run into fibres of one to four entries, which share their other rows.
  Indices make_fibres() {
    Indices firsts;
    for (size_t entry = run.begin; entry < run.end; ++entry) {
      const bool is_first = firsts.empty() || entry - firsts.back() > random_below(4);
      if (is_first) firsts.push_back(entry);
      for (size_t k = 1; k < indices_.size(); ++k) indices_[k][entry] = indices_[k][firsts.back()];
    }
    firsts.push_back(run.end);
    return firsts;
  }

  double weight(size_t entry, size_t column) const {
    double product = values_[entry];
    for (size_t other = 1; other < tables_.size(); column /= tables_[other++].rank) {
      const RowTable& table = tables_[other];
      product *= table.rows[table.index[entry] * table.rank + column % table.rank];
    }
    return product;
  }

  Values scratch() const {
    return random_values(kEntryBatch * (run.sums_stride + run.weight_count + kWidestVector));
  }

  Values without_padding(const Values& padded) const {
    Values kept;
    for (size_t i = 0; i < padded.size(); ++i) {
      if (i % run.sums_stride < run.lead.rank) kept.push_back(padded[i]);
    }
    return kept;
  }

  EntryRun run{};

 private:
  Values values_;
  std::vector<Values> rows_;
  std::vector<Indices> indices_;
  std::vector<RowTable> tables_;
};

void for_each_run(const std::function<void(RandomEntries&, Sizes)>& visit) {
  for (const size_t lead : {1, 3, 8, 9, 21}) {
    for (std::vector<size_t> ranks : {std::vector<size_t>{}, {1}, {13}, {5, 3}, {2, 3, 3}}) {
      ranks.insert(ranks.begin(), lead);
      for (const size_t count : Sizes{1, 7, kEntryBatch, 2 * kEntryBatch + 1}) {
        RandomEntries entries(ranks, count);
        visit(entries, {lead, entries.run.weight_count, count});
      }
    }
  }
}

void gathered_entries(const KernelTable& kernels) {
  for_each_run([&](RandomEntries& entries, Sizes sizes) {
    const Indices fibres = entries.make_fibres();
    EntryRun run = entries.run;
    Values sums = random_values(run.sums_stride * run.weight_count), expected(sums.size());
    for (size_t entry = run.begin; entry < run.end; ++entry) {
      const double* row = run.lead.rows + run.lead.index[entry] * run.lead.rank;
      for (size_t j = 0; j < run.weight_count; ++j) {
        const double weight = entries.weight(entry, j);
        for (size_t i = 0; i < run.lead.rank; ++i) {
          expected[i + run.sums_stride * j] += row[i] * weight;
        }
      }
    }
    kernels.gather_entries(run, entries.scratch().data(), sums.data());
    expect_near(entries.without_padding(sums), entries.without_padding(expected), sizes);
    if (run.other_count == 0) return;
    run.fibres = fibres.data();
    run.begin = 0;
    run.end = fibres.size() - 1;
    sums = random_values(sums.size());
    kernels.gather_entries(run, entries.scratch().data(), sums.data());
    expect_near(entries.without_padding(sums), entries.without_padding(expected), sizes);
  });
}

void scattered_entries(const KernelTable& kernels) {
  for_each_run([&](const RandomEntries& entries, Sizes sizes) {
    const EntryRun& run = entries.run;
    const Values sums = random_values(run.sums_stride * run.weight_count);
    Values result = random_values(kTableRows * run.sums_stride), expected = result;
    for (size_t entry = run.begin; entry < run.end; ++entry) {
      double* row = expected.data() + run.lead.index[entry] * run.sums_stride;
      for (size_t j = 0; j < run.weight_count; ++j) {
        const double weight = entries.weight(entry, j);
        for (size_t i = 0; i < run.lead.rank; ++i) row[i] += sums[i + run.sums_stride * j] * weight;
      }
    }
    kernels.scatter_entries(run, sums.data(), entries.scratch().data(), result.data());
    expect_near(entries.without_padding(result), entries.without_padding(expected), sizes);
  });
}

void expect_fibre_sums(const KernelTable& kernels, size_t width, bool valued, bool weighted) {
  const Indices starts{2, 3, 3, 8, 45};  // One fibre is empty.
  const size_t fibres = starts.size() - 1, entries = starts.back();
  const Indices index = random_rows(entries);
  const Values rows = random_values(kTableRows * width);
  const Values values = random_values(entries), weights = random_values(kTableRows);
  Values sums = random_values(fibres * width), expected(sums.size());
  for (size_t fibre = 0; fibre < fibres; ++fibre) {
    for (size_t entry = starts[fibre]; entry < starts[fibre + 1]; ++entry) {
      const double weight = (valued ? values[entry] : 1) * (weighted ? weights[index[entry]] : 1);
      for (size_t i = 0; i < width; ++i) {
        expected[fibre * width + i] += weight * rows[index[entry] * width + i];
      }
    }
  }
  kernels.sum_fibres({rows.data(), width, index.data(), valued ? values.data() : nullptr,
                      weighted ? weights.data() : nullptr, entries, starts.data(), fibres,
                      sums.data()});
  expect_near(sums, expected, {width, valued, weighted});
}

void summed_fibres(const KernelTable& kernels) {
  for (size_t width = kWidestVector; width <= 9 * kWidestVector; width += kWidestVector) {
    for (const bool valued : {false, true}) {
      for (const bool weighted : {false, true}) expect_fibre_sums(kernels, width, valued, weighted);
    }
  }
}

const Case kSparseCases[] = {{"gather_entries", gathered_entries},
                             {"scatter_entries", scattered_entries},
                             {"sum_fibres", summed_fibres}};

}  // namespace
}  // namespace hooi::test
