#ifndef HOOI_TUCKER_SECANT_HISTORY_H
#define HOOI_TUCKER_SECANT_HISTORY_H

#include <deque>
#include <optional>

#include "tucker/model.h"

namespace hooi {

// Where the last few sweeps started and ended, for some groups. A factor is only known up to a
// rotation, so each is turned to lie closest to the one before it. Their entries then combine.
class SecantHistory {
 public:
  SecantHistory(const Runtime& runtime, Groups groups, const Factors& start);

  // The sweep from the last start ended here. Unless moved, the next one starts here too.
  void record(const Factors& end);

  // Anderson's estimate of the fixed point: the mixture of the ends whose steps cancel best. It is
  // as much drawn to a saddle as to an optimum, so there is none where it would turn back.
  std::optional<arma::vec> fixed_point() const;
  // The last end, and `weight` times the way to it from the one before. Both need two sweeps.
  arma::vec beyond(double weight) const;

  // Moves the next start to `point`, and writes its factors.
  void move_to(const arma::vec& point, Factors& factors);

 private:
  double dot(const arma::vec& a, const arma::vec& b) const;

  const Runtime& runtime_;
  Groups groups_;
  std::vector<arma::mat> start_;
  size_t entries_ = 0;
  std::deque<arma::vec> ends_, steps_;
  arma::mat step_products_;
};

}  // namespace hooi

#endif
