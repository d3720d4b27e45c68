#include "tensor/centered_source.h"

#include "kernels/kernel_table.h"

namespace hooi {
namespace {

// Below this length, the part of a centring that is not an orthogonal projection is rounding.
constexpr double kLeastSkew = 1e-12;

// Keeps its own cells, so that it outlives the next call on a source.
class CopiedUnfolding final : public DenseUnfolding {
 public:
  CopiedUnfolding(const Runtime& runtime, const StridedMatrix& w)
      : DenseUnfolding(runtime, w), cells_(gather_columns(w, 0, w.columns.count)) {
    w_ = strided(cells_);
  }

 private:
  arma::mat cells_;
};

template <class Part>
struct Signed {
  double sign;
  Part part;
};

// Q'Q = I - a a' + b b', so a centred mode with no factor makes up to three terms of each term.
void expand_terms(const Centering& centering, size_t mode, std::vector<Signed<Factors>>& terms) {
  const double length = arma::norm(centering.profile);
  const arma::vec a = centering.profile / length;
  const arma::vec b = a - length * centering.weights;
  std::vector<Signed<Factor>> columns{{-1, Factor(a)}};
  if (arma::norm(b) > kLeastSkew) columns.push_back({1, Factor(b)});
  const size_t count = terms.size();
  for (const Signed<Factor>& column : columns) {
    for (size_t i = 0; i < count; ++i) {
      Signed<Factors> term{terms[i].sign * column.sign, terms[i].part};
      term.part[mode] = column.part;
      terms.push_back(std::move(term));
    }
  }
}

// Its Gram matrix is Q (the signed sum of the terms' Gram matrices) Q'.
class CenteredUnfolding final : public Unfolding {
 public:
  using Terms = std::vector<Signed<std::unique_ptr<Unfolding>>>;

  CenteredUnfolding(const Runtime& runtime, Terms terms, const Centering& own)
      : runtime_(runtime), terms_(std::move(terms)), own_(own) {}

  size_t rows() const override { return terms_.front().part->rows(); }
  double columns() const override { return terms_.front().part->columns(); }
  size_t largest_gram() const override { return terms_.front().part->largest_gram(); }

  arma::mat gram(Precision /*precision*/, const arma::mat& removed) const override {
    arma::mat half =
        own_.times(sum([](const Unfolding& w) { return w.gram(Precision::kDouble, {}); }));
    project_out(runtime_, removed, half);
    arma::mat whole = own_.times(half.t());
    project_out(runtime_, removed, whole);
    return arma::symmatl(whole);
  }

  arma::mat gram_times(const arma::mat& v) const override {
    return own_.times(sum_times(own_.transposed_times(v)));
  }

  arma::vec gram_diagonal() const override {
    arma::vec diagonal = sum([](const Unfolding& w) { return w.gram_diagonal(); });
    if (own_) {
      const arma::vec image = sum_times(own_.weights);
      diagonal += own_.profile % (arma::accu(own_.weights % image) * own_.profile - 2 * image);
    }
    return arma::clamp(diagonal, 0, arma::datum::inf);
  }

 private:
  template <class Measure>
  arma::mat sum(const Measure& measure) const {
    arma::mat total = measure(*terms_.front().part);
    for (size_t i = 1; i < terms_.size(); ++i) total += terms_[i].sign * measure(*terms_[i].part);
    return total;
  }
  arma::mat sum_times(const arma::mat& v) const {
    return sum([&](const Unfolding& w) { return w.gram_times(v); });
  }

  const Runtime& runtime_;
  Terms terms_;
  const Centering& own_;
};

arma::mat less_outer(arma::mat m, const arma::vec& along, const arma::vec& measured_by) {
  if (along.is_empty()) return m;
  for (size_t j = 0; j < m.n_cols; ++j) m.col(j) -= arma::accu(measured_by % m.col(j)) * along;
  return m;
}

void center_cells(const Runtime& runtime, const Centering& centering, size_t mode, DenseTensor& y) {
  const DenseTensor means = contract(runtime, y.view(), mode, strided(centering.weights));
  const ModeSplit split = split_at(y.shape(), mode);
  const KernelTable& kernels = *runtime.kernels;
  for (size_t k = 0; k < split.right; ++k) {
    const double* mean = means.data() + k * split.left;
    double* cells = y.data() + k * split.size * split.left;
    if (split.left == 1) {
      kernels.add_scaled(-*mean, centering.profile.memptr(), cells, split.size);
      continue;
    }
    for (size_t i = 0; i < split.size; ++i) {
      kernels.add_scaled(-centering.profile[i], mean, cells + i * split.left, split.left);
    }
  }
}

}  // namespace

arma::mat Centering::times(const arma::mat& m) const { return less_outer(m, profile, weights); }

arma::mat Centering::transposed_times(const arma::mat& m) const {
  return less_outer(m, weights, profile);
}

CenteredSource::CenteredSource(std::unique_ptr<TensorSource> raw, std::vector<Centering> centerings,
                               double norm)
    : TensorSource(raw->runtime(), raw->shape(), norm),
      raw_(std::move(raw)),
      centerings_(std::move(centerings)),
      given_(shape().size()),
      folded_(shape().size()) {}

void CenteredSource::measure() {
  const auto first_plain = std::find_if(centerings_.begin(), centerings_.end(),
                                        [](const Centering& centering) { return !centering; });
  const size_t mode = (first_plain - centerings_.begin()) % centerings_.size();
  const double squares = arma::accu(unfolding(mode, Factors(shape().size()))->gram_diagonal());
  set_norm(std::sqrt(squares) / scale());
}

Factors CenteredSource::raw_factors(const Factors& factors) {
  Factors result = factors;
  for (size_t mode = 0; mode < factors.size(); ++mode) {
    if (!factors[mode] || !centerings_[mode]) continue;
    if (factors[mode].serial() != given_[mode].serial()) {
      given_[mode] = factors[mode];
      folded_[mode] = Factor(centerings_[mode].transposed_times(*factors[mode]));
    }
    result[mode] = folded_[mode];
  }
  return result;
}

DenseTensor CenteredSource::project(const Factors& factors) {
  DenseTensor projected = raw_->project(raw_factors(factors));
  for (const size_t mode : kept_modes(factors)) {
    if (centerings_[mode]) center_cells(runtime(), centerings_[mode], mode, projected);
  }
  return projected;
}

std::unique_ptr<Unfolding> CenteredSource::unfolding(size_t mode, const Factors& factors) {
  const Factors others = without(factors, mode);
  std::vector<Signed<Factors>> terms{{1, raw_factors(others)}};
  for (const size_t other : kept_modes(others)) {
    if (other != mode && centerings_[other]) expand_terms(centerings_[other], other, terms);
  }
  std::unique_ptr<Unfolding> w = raw_->unfolding(mode, terms.front().part);
  if (terms.size() == 1 && !centerings_[mode]) return w;
  if (w->in_memory() != nullptr) {
    partial_ = project(others);
    return std::make_unique<DenseUnfolding>(runtime(), partial_.view().unfolding(mode));
  }
  CenteredUnfolding::Terms parts;
  parts.push_back({1, std::move(w)});
  for (size_t i = 1; i < terms.size(); ++i) {
    w = raw_->unfolding(mode, terms[i].part);
    if (w->in_memory() != nullptr)
      w = std::make_unique<CopiedUnfolding>(runtime(), *w->in_memory());
    parts.push_back({terms[i].sign, std::move(w)});
  }
  return std::make_unique<CenteredUnfolding>(runtime(), std::move(parts), centerings_[mode]);
}

// The factors are orthonormal.
double CenteredSource::squared_distance(const DenseTensor& core, const Factors& factors) {
  DenseTensor projected = project(factors);
  const double outside = squared_norm() - hooi::squared_norm(runtime(), projected);
  runtime().kernels->add_scaled(-1, core.data(), projected.data(), projected.size());
  return (outside > distance_rounding() ? outside : 0) + hooi::squared_norm(runtime(), projected);
}

double CenteredSource::distance_rounding() { return kRounding * raw_->squared_norm(); }

}  // namespace hooi
