// Fits in which some cells weigh far more than the rest.
//
// Such cells take over the start, and then hold every sweep to a tiny step: a step that is right to
// first order misses them by its square, and their weight magnifies that. The optimum itself hardly
// changes once a cell is heavy. So the weights are capped at first, and the cap is raised in
// stages.
#ifndef HOOI_TUCKER_HEAVY_WEIGHTS_H
#define HOOI_TUCKER_HEAVY_WEIGHTS_H

#include "tucker/decompose.h"

namespace hooi {

using MakeObjective =
    std::function<std::unique_ptr<Objective>(TensorSource&, const double* weights)>;

// As decompose(), and also in stages if any weight is heavy. `weights` is null, or has a
// number up to 1 for each cell.
Decomposition decompose_weighted(TensorSource& x, const double* weights,
                                 const MakeObjective& make_objective, const Plan& plan);

}  // namespace hooi

#endif
