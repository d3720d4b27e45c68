// Items in other units, such as one variable in grams among others in kilograms.
//
// The noise of such an item is as large as its values. Ranks are sought under equal noise, so the
// search would use every component on that noise. The fit is therefore made in common units.
#ifndef HOOI_COMPLETE_ITEM_UNITS_H
#define HOOI_COMPLETE_ITEM_UNITS_H

#include "complete/posterior.h"
#include "linalg/cellwise.h"

namespace hooi {

// A list of cells, each divided by the units of its items.
class CommonUnits {
 public:
  // The unit of an item is its size over the median item's, where that is far from 1, and 1
  // otherwise. There are none if they would make little difference.
  static std::unique_ptr<CommonUnits> find(ObservedCells& original);

  CommonUnits(ObservedCells& original, ItemScales units);

  ObservedCells& cells() { return cells_; }
  // Added to a loss of those cells, this makes it compare with one of the original cells.
  double log_jacobian() const;

  // Orthonormal factors for those cells, from factors for the original ones.
  Factors to_common(const Factors& factors) const;
  Factors to_original(const Factors& factors) const;
  // The rows and the core are then point estimates, with no posterior spread.
  Posterior to_original(Posterior posterior) const;

 private:
  ObservedCells& original_;
  ItemScales units_;
  std::vector<double> values_;
  ObservedCells cells_;
};

}  // namespace hooi

#endif
