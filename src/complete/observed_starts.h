#ifndef HOOI_COMPLETE_OBSERVED_STARTS_H
#define HOOI_COMPLETE_OBSERVED_STARTS_H

#include "complete/posterior.h"

namespace hooi {

// Orthonormal factors from diagonal deletion, led by a constant column where the data has a mean or
// main effects.
Factors spectral_start(ObservedCells& data, const Shape& ranks);

// A posterior's factors, orthonormal and extended to `ranks` from its residuals.
Factors extended_start(ObservedCells& data, const Posterior& posterior, const Shape& ranks);

}  // namespace hooi

#endif
