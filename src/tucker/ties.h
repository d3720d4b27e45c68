#ifndef HOOI_TUCKER_TIES_H
#define HOOI_TUCKER_TIES_H

#include "tucker/hooi.h"

namespace hooi {

// The first modes of the groups whose subspace is not unique, because their rank falls between
// equal singular values: of the fit's last sweep, or of the data, as its start saw them.
Shape tied_modes(Objective& objective, const Groups& groups, const Start& start, const Fit& fit,
                 SweepOptions sweeps);

}  // namespace hooi

#endif
