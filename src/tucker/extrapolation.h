#ifndef HOOI_TUCKER_EXTRAPOLATION_H
#define HOOI_TUCKER_EXTRAPOLATION_H

#include "tucker/secant_history.h"

namespace hooi {

// Where the gains of the sweeps shrink slowly, starts each sweep beyond the current factors: at the
// estimate of their limit or, on the way out of a saddle, along their last step. A sweep that fits
// worse from there is done again from the factors themselves.
class Extrapolation {
 public:
  Extrapolation(const Runtime& runtime, Groups groups, bool is_allowed);

  // The factors that the next sweep starts from, or none if those are the current ones.
  std::optional<Factors> start(const Factors& current);
  // Call after each sweep that is kept, and after each that is not.
  void accept(const Model& before, const Model& after);
  void forget();
  // What the next sweep will gain if the gains keep their pace. It is infinite before they have
  // one.
  double expected_gain() const { return last_gain_ > 0 ? rate_ * last_gain_ : arma::datum::inf; }

 private:
  const Runtime& runtime_;
  Groups groups_;
  bool is_allowed_;
  double weight_ = 0;
  double last_gain_ = 0;
  double rate_ = 1;
  Factors earlier_;
  std::optional<SecantHistory> history_;
};

}  // namespace hooi

#endif
