#ifndef HOOI_TUCKER_MOMENTUM_H
#define HOOI_TUCKER_MOMENTUM_H

#include "tucker/model.h"

namespace hooi {

// Where the gains of the sweeps shrink slowly, starts each sweep beyond the current factors, along
// their last step. A sweep that fits worse from there is done again from the factors themselves.
class Momentum {
 public:
  explicit Momentum(bool is_allowed) : is_allowed_(is_allowed) {}

  Factors start(const Runtime& runtime, const Groups& groups, const Factors& current) const;
  // Call after each sweep. Returns false if it should be done again.
  bool accept(const Model& before, const Model& after);
  // An extrapolated sweep can gain little by overshooting, so only a plain one shows convergence.
  bool is_moving() const { return weight_ > 0; }
  void stop() { weight_ = 0; }

 private:
  bool is_allowed_;
  double weight_ = 0;
  double last_gain_ = 0;
  Factors previous_;
};

}  // namespace hooi

#endif
