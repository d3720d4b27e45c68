// One translation unit; see Makevars.
#include "api_algebra.cpp"
#include "api_bounds.cpp"
#include "api_cocluster.cpp"
#include "api_convert.cpp"
#include "api_machine.cpp"
#include "api_source.cpp"
#include "api_sparse.cpp"
#include "api_tucker.cpp"
